"""Texts that are too long for a spreadsheet's row, which shows about 27 lines at its tallest."""

# Three of these may share a cell: a description, an earlier answer and a query.
_CHARACTERS = 500
_LINES = 8


def pieces(text: str) -> list[str]:
    """The text in parts that each fit a row, cut between words where it has any."""
    parts = []
    while len(text) > _CHARACTERS or text.count("\n") >= _LINES:
        lines = text[:_CHARACTERS].splitlines(keepends=True)
        part = "".join(lines[:_LINES])
        last_space = max(part.rfind(" "), part.rfind("\n"))
        if last_space > len(part) / 2:
            part = part[: last_space + 1]
        parts.append(part)
        text = text[len(part) :]
    return [*parts, text]


class LongTexts:
    """Gathers those that are to be given in full on the sheet named `sheet`."""

    def __init__(self, sheet: str) -> None:
        self._sheet = sheet
        self._headings: dict[str, str] = {}

    def opening(self, text: str) -> str:
        """The text if it is short. Otherwise its start, and where to find it all."""
        first, *rest = pieces(text)
        if not rest:
            return text
        heading = self._headings.setdefault(text, f"Text {len(self._headings) + 1}")
        return f"{first.rstrip()}… [In full on the sheet “{self._sheet}”, as {heading}.]"

    def by_heading(self) -> list[tuple[str, str]]:
        return [(heading, text) for text, heading in self._headings.items()]
