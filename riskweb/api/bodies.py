"""A serializer says what shape a body has. The pages' own forms rule on its values."""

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
        errors = {}
        if isinstance(data, dict):
            unknown = sorted(data.keys() - self.fields.keys())
            for name in unknown[:20]:
                errors[name] = [f"There is no such field.{suggestion(name, self.fields)}"]
        if errors:
            raise serializers.ValidationError(errors)
        return super().to_internal_value(data)


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool | str):
            self.fail("invalid")
        value = super().to_internal_value(data)
        if not math.isfinite(value):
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
    """Text that may be blank or left out."""
    return serializers.CharField(max_length=most, allow_blank=True, default="", **options)


def cleaned(form: forms.BaseForm, place: Callable[[str], str] = str) -> dict[str, Any]:
    """The form's values, or InputError. `place` gives the body's name for each of its fields."""
    if form.is_valid():
        return form.cleaned_data
    problems = []
    for name, messages in form.errors.items():
        column = "" if name == NON_FIELD_ERRORS else place(name)
        for message in messages:
            problems.append(Problem(str(message), column=column))
    raise InputError(problems)
