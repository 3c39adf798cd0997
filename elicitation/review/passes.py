"""An answer as the facilitator saw it, and those that they have passed."""

import json
from typing import NamedTuple, Self

from elicitation.inputs import LOSS, Answer, Quantity
from elicitation.models import Pass
from riskweb.models import Study


class Shown(NamedTuple):
    """An answer about a loss. Once its figures change it is another, whatever its round."""

    expert: str
    fault: str
    environment: str
    form: str
    figures: str

    @classmethod
    def of(cls, answer: Answer) -> Self:
        numbers = answer.quartiles or [answer.loss]
        return cls(
            expert=answer.expert,
            fault=answer.quantity.item,
            environment=answer.quantity.environment,
            form=answer.form,
            figures=" ".join(str(number) for number in numbers),
        )

    @classmethod
    def from_token(cls, token: str) -> Self:
        """Raises ValueError if it is no token."""
        parts = json.loads(token)
        if not isinstance(parts, list) or len(parts) != len(cls._fields):
            raise ValueError(token)
        if not all(isinstance(part, str) and "\0" not in part for part in parts):
            raise ValueError(token)
        return cls(*parts)

    @property
    def token(self) -> str:
        """What stands for it in a form."""
        return json.dumps(self)

    @property
    def quantity(self) -> Quantity:
        return Quantity(LOSS, self.fault, self.environment)


def load_passes(study: Study) -> dict[Shown, int]:
    """Each with its row's primary key. The answer may have changed since."""
    fields = ("expert__code", "quantity__item", "quantity__environment__code", "form", "figures")
    rows = Pass.objects.filter(expert__study=study).values_list("pk", *fields)
    return {Shown(*values): pk for pk, *values in rows}
