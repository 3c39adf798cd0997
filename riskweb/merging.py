"""Forms that save only what their user changed, and never over someone else's newer change."""

import hashlib
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Model

from riskweb.forms import Form


class MergingForm(Form):
    """Its hidden field `seen` has a fingerprint of each value as the page first showed it.

    `initial` must be what is stored now, so make a bound form inside the study's lock.
    """

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def get_initial_for_field(self, field: forms.Field, field_name: str) -> Any:
        if field_name == "seen":
            return " ".join(self._stored.values())
        return super().get_initial_for_field(field, field_name)

    @cached_property
    def _stored(self) -> dict[str, str]:
        fingerprints = {}
        for name, field in self.fields.items():
            if name == "seen":
                continue
            value = self.initial.get(name)
            if isinstance(field, forms.CharField):
                # As it would come back untouched, since a field tidies its text.
                value = field.to_python(value)
            fingerprints[name] = _fingerprint(value)
        return fingerprints

    @cached_property
    def _seen(self) -> dict[str, str]:
        sent = self.data.get(self.add_prefix("seen"), "").split()
        return dict(zip(self._stored, sent, strict=False))

    @property
    def edits(self) -> dict[str, Any]:
        """The cleaned values that the user changed, and that are not stored already."""
        edited = {}
        for name, stored in self._stored.items():
            if name not in self.cleaned_data or self.add_prefix(name) not in self.data:
                continue
            value = self.cleaned_data[name]
            if _fingerprint(value) not in (self._seen.get(name), stored):
                edited[name] = value
        return edited

    def clean(self) -> dict[str, Any]:
        super().clean()
        clashes = [name for name in self.edits if self._seen.get(name) != self._stored[name]]
        for name in clashes:
            self.add_error(
                name,
                f"Someone has since changed this to {self._stored_words(name)}. "
                "Save again to replace that with yours.",
            )
            self._seen[name] = self._stored[name]
        if clashes:
            # The user has now seen those values, so that saving again goes through.
            self.data = self.data.copy()  # type: ignore[attr-defined]
            fingerprints = [self._seen.get(name, "-") for name in self._stored]
            self.data[self.add_prefix("seen")] = " ".join(fingerprints)
        return self.cleaned_data

    def _stored_words(self, name: str) -> str:
        field = self.fields[name]
        value = self.initial.get(name)
        if value is None or value == "":
            return "nothing"
        if isinstance(field, forms.ModelChoiceField):
            return f"“{field.to_python(value)}”"
        return f"“{field.prepare_value(value)}”"


def _fingerprint(value: Any) -> str:
    if isinstance(value, Model):
        value = value.pk
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]
