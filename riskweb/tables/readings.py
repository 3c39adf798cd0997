"""How the figures in a column are to be read."""

from dataclasses import dataclass, field

from riskweb.wording import plain

PERCENT = 0.01


@dataclass(frozen=True)
class Reading:
    """The default takes the figures as they stand.

    unit:       of lengths. Blank means the study's.
    scale:      what each bare figure is multiplied by, such as `PERCENT` or 1000.
    opposite:   a chance is taken from 1, and a rating is turned end for end.
    cumulative: lengths add up down the column, so each is taken less the one above.
    clock:      lengths are written with a colon, and `unit` is that of the part before it.
    """

    unit: str = ""
    scale: float = 1
    opposite: bool = False
    cumulative: bool = False
    clock: bool = False

    def __str__(self) -> str:
        """A phrase that can follow "read"."""
        phrases = []
        if self.clock:
            phrases.append("as minutes:seconds" if self.unit == "min" else "as hours:minutes")
        elif self.unit:
            phrases.append(f"in {self.unit}")
        if self.scale == PERCENT and not self.unit:
            phrases.append("in percent")
        elif self.scale != 1:
            phrases.append(f"times {plain(self.scale)}")
        if self.opposite:
            phrases.append("turned round")
        if self.cumulative:
            phrases.append("as a running total")
        return ", ".join(phrases) or "as written"


AS_WRITTEN = Reading()


@dataclass(frozen=True)
class Offer:
    """A likely answer to a question about a heading: read the column at `position` like this.

    With no `reading`, the heading's own words say how.
    """

    label: str
    position: int
    reading: Reading | None = None


@dataclass(frozen=True)
class Understood:
    """How one column is read. While a question about it is open, `reading` is the likeliest.

    `is_chosen` says that the reading is the user's. `dates` is the order that the heading gives.
    `units` has each row's own unit by the row's number, if another column gives them.
    """

    position: int
    heading: str
    reading: Reading
    is_chosen: bool = False
    dates: str = ""
    units: dict[int, str] = field(default_factory=dict)
