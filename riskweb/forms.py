"""Form fields that read numbers as people type them, and the one look for forms."""

import hashlib
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.forms.renderers import TemplatesSetting
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from riskweb import limits
from riskweb.numbers import (
    AmbiguousError,
    parse_number,
    parse_probability,
    typed,
    typed_probability,
)
from riskweb.tables.columns import Spelling, distance, same_unit
from riskweb.tables.decoding import normalised


class Renderer(TemplatesSetting):
    form_template_name = "parts/form_fields.html"
    field_template_name = "parts/field.html"


class LongSelect(forms.Select):
    """For hundreds of ungrouped options. Django's own is slow: it renders a template for each."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = self.format_value(value) or []
        options = []
        for key, label in self.choices:
            selected = " selected" if str(key) in chosen else ""
            options.append((key, selected, label))
        return format_html(
            '<select name="{}"{}>{}</select>',
            name,
            flatatt(self.build_attrs(self.attrs, attrs)),
            format_html_join("\n", '<option value="{}"{}>{}</option>', options),
        )


class Form(forms.Form):
    """The server does the checking, so that every error has the same look and names its remedy."""

    use_required_attribute = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""
        self.word_errors()

    def word_errors(self) -> None:
        """Put a remedy in place of Django's "This field is required"."""
        djangos_own = forms.Field.default_error_messages["required"]
        for field in self.fields.values():
            if field.error_messages["required"] == djangos_own:
                remedy = "Choose one." if isinstance(field, forms.ChoiceField) else "Fill this in."
                field.error_messages["required"] = remedy

    def forget_unsent(self, *names: str) -> None:
        """Drop unsent fields from `cleaned_data`, so that an older page or script wipes nothing."""
        for name in names:
            if self.add_prefix(name) not in self.data:
                self.cleaned_data.pop(name, None)


class VersionedForm(Form):
    """For something that is saved whole, so that nobody undoes another's work unawares."""

    version = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, saved: object, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._version = hashlib.sha256(repr(saved).encode()).hexdigest()[:16]
        self.fields["version"].initial = self._version

    def clean(self) -> dict[str, Any]:
        sent_version = self.cleaned_data.pop("version", "")
        if sent_version not in ("", self._version):
            # The form is shown again with today's version, so that saving again goes through.
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["version"] = self._version
            raise forms.ValidationError(
                "This was changed after you opened the page, and nothing was saved. "
                "Look at it in another tab, or save again to replace that change with yours."
            )
        return self.cleaned_data


def _with_plain_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


class LineField(forms.CharField):
    def __init__(self, max_length: int = limits.NAME_LENGTH, **options: Any) -> None:
        super().__init__(max_length=max_length, **options)

    def to_python(self, value: Any) -> str:
        text = normalised(super().to_python(value) or "")
        return " ".join(text.split())


class TextField(forms.CharField):
    def __init__(self, rows: int = 3, required: bool = False, **options: Any) -> None:
        options.setdefault("max_length", limits.TEXT_LENGTH)
        options.setdefault("widget", forms.Textarea({"rows": rows}))
        super().__init__(required=required, **options)

    def to_python(self, value: Any) -> str:
        text = normalised(super().to_python(value) or "")
        return _with_plain_newlines(text).strip()


class CodeField(TextField):
    """Long text whose spaces matter, such as an outline or a pasted table."""

    def __init__(self, rows: int, **options: Any) -> None:
        widget = forms.Textarea(
            {"rows": rows, "class": "code", "spellcheck": "false", "wrap": "off"}
        )
        super().__init__(
            required=True, max_length=limits.UPLOAD_BYTES, widget=widget, strip=False, **options
        )

    def to_python(self, value: Any) -> str:
        text = normalised(value or "")
        return _with_plain_newlines(text).rstrip()


class NumberField(forms.Field):
    """A number that is 0 or more, or with `positive` above 0."""

    # A text box, since number boxes refuse commas.
    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off", "class": "short"})

    def __init__(self, positive: bool = False, **options: Any) -> None:
        super().__init__(**options)
        self.positive = positive

    def parse(self, text: str) -> float:
        value = parse_number(text)
        if self.positive and value <= 0:
            raise ValueError("Write a number above 0.")
        if value < 0:
            raise ValueError("Write a number that is 0 or more.")
        return value

    def to_python(self, value: Any) -> float | None:
        if value is None:
            return None
        text = str(value).strip()[:100]
        if not text:
            return None
        try:
            return self.parse(text)
        except ValueError as error:
            readings = error.readings if isinstance(error, AmbiguousError) else ()
            # With params, Django treats the message as a format string.
            raise forms.ValidationError(
                "%(message)s", params={"message": error, "readings": readings}
            ) from None

    def prepare_value(self, value: Any) -> Any:
        return typed(value) if isinstance(value, float) else value


class LengthField(NumberField):
    """In a study that counts hours, it also takes 36:30, as an import does."""

    def __init__(self, unit: str, **options: Any) -> None:
        super().__init__(**options)
        self.unit = unit

    def parse(self, text: str) -> float:
        if ":" in text and same_unit(self.unit, "h"):
            hours = distance(text, Spelling(unit=self.unit))
            text = typed(hours)
        return super().parse(text)


class SignedField(NumberField):
    # A phone's decimal keypad may have no minus sign.
    widget = forms.TextInput({"autocomplete": "off", "class": "short"})

    def parse(self, text: str) -> float:
        return parse_number(text)


class WholeField(NumberField):
    def parse(self, text: str) -> int:
        value = super().parse(text)
        if not value.is_integer() or value > limits.COUNT:
            raise ValueError(f"Write a whole number, up to {limits.COUNT:,}.")
        return int(value)


class ProbabilityField(NumberField):
    def parse(self, text: str) -> float:
        return parse_probability(text)

    def prepare_value(self, value: Any) -> Any:
        return typed_probability(value) if isinstance(value, float) else value


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date", "class": "short"}, "%Y-%m-%d")


class UploadField(forms.FileField):
    def validate(self, value: UploadedFile | None) -> None:
        super().validate(value)
        if value and (value.size or 0) > limits.UPLOAD_BYTES:
            limit = limits.UPLOAD_BYTES // limits.MEGABYTE
            raise forms.ValidationError(
                f"This file is larger than the limit of {limit} MB. Split it."
            )
