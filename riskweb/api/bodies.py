"""A serializer says what shape a body has. The rules on its values are those of the pages' own forms."""

import math
from collections.abc import Callable
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from rest_framework import serializers

from riskweb import limits
from riskweb.numbers import sized
from riskweb.problems import InputError, Problem, suggestion


class Body(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        """A misspelt field is refused, since ignoring it would change the figures unseen."""
        if isinstance(data, dict) and (unknown := sorted(data.keys() - self.fields.keys())):
            hints = {
                name: [f"There is no such field.{suggestion(name, self.fields)}"]
                for name in unknown[:20]
            }
            raise serializers.ValidationError(hints)
        return super().to_internal_value(data)


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool | str) or not math.isfinite(
            value := super().to_internal_value(data)
        ):
            self.fail("invalid")
        try:
            return sized(value)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None


def probability(**options: Any) -> Number:
    return Number(min_value=0, max_value=1, **options)


def line(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=limits.NAME_LENGTH, **options)


def text(most: int = limits.TEXT_LENGTH, **options: Any) -> serializers.CharField:
    """It may be left out."""
    return serializers.CharField(max_length=most, allow_blank=True, default="", **options)


def cleaned(form: forms.BaseForm, place: Callable[[str], str] = str) -> dict[str, Any]:
    """`place` gives the body's name for one of the form's fields."""
    if not form.is_valid():
        raise InputError(
            Problem(str(message), column="" if name == NON_FIELD_ERRORS else place(name))
            for name, messages in form.errors.items()
            for message in messages
        )
    return form.cleaned_data
