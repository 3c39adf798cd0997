"""A header of two rows, such as each environment above its probability and its confidence."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from elicitation.importing.wide_headings import COMPANIONS, FIGURE
from riskweb.tables.cells import HEADER_SEARCH_ROWS, Sheet
from riskweb.tables.columns import Table, is_bare
from riskweb.tables.names import find_name
from riskweb.tables.references import Ids, folded


def with_one_header(sheet: Sheet, tables: Sequence[Table], names: Mapping[str, Ids]) -> Sheet:
    """With two rows of headings made into one, as "Confidence [Under ice]"."""
    if not any(FIGURE in table.header for table in tables):
        return sheet
    opening = sheet.rows[:HEADER_SEARCH_ROWS]
    for index in range(len(opening) - 1):
        _, upper = opening[index]
        number, lower = opening[index + 1]
        # Under a whole header, two rows of answers may look like anything.
        if any(_is_whole(upper, table) for table in tables):
            break
        headings = _Stack(upper, lower, tables, names).headings()
        if headings:
            rows = [*sheet.rows[:index], (number, headings), *sheet.rows[index + 2 :]]
            return replace(sheet, rows=rows)
    return sheet


def _is_whole(cells: list[str], table: Table) -> bool:
    required = {column.name for column in table.columns if not column.optional}
    named = {folded(cell) for cell in cells}
    return required <= named


class _Stack:
    def __init__(
        self, upper: list[str], lower: list[str], tables: Sequence[Table], names: Mapping[str, Ids]
    ) -> None:
        width = max(len(upper), len(lower))
        self._upper = upper + [""] * (width - len(upper))
        self._lower = lower + [""] * (width - len(lower))
        self._names = names
        self._counts = Counter(folded(cell) for cell in lower if cell)
        self._columns = []
        for table in tables:
            self._columns += [each for each in table.columns if each.name in (FIGURE, *COMPANIONS)]

    def headings(self) -> list[str]:
        """Nothing if these two rows are not one header."""
        if not self._is_a_header():
            return []
        headings = []
        group = ""
        for above, below in zip(self._upper, self._lower, strict=True):
            # A merged cell's text stands in its first column alone.
            is_in_the_group = self._counts[folded(below)] > 1
            group = above or (group if is_in_the_group else "")
            if not (group and below) or group == below:
                headings.append(below or above)
            elif self._is_a_name(below):
                headings.append(f"{group} [{below}]")
            else:
                headings.append(f"{below} [{group}]")
        return headings

    def _is_a_header(self) -> bool:
        if any(map(is_bare, self._lower)):
            return False
        over_columns = set()
        over_names = set()
        for above, below in zip(self._upper, self._lower, strict=True):
            if not (above and below) or above == below:
                continue
            is_repeated = self._counts[folded(below)] > 1
            if not self._is_a_name(below) and self._heads_a_group(above, below, is_repeated):
                over_columns.add(above)
            elif is_repeated and self._is_a_name(below) and self._is_a_column(above):
                over_names.add(above)
        return len(over_columns) > 1 or len(over_names) > 1

    def _heads_a_group(self, above: str, below: str, is_repeated: bool) -> bool:
        """Any two of three signs will do, since the study may not know the name or the words."""
        signs = [self._is_a_name(above), self._is_a_column(below), is_repeated]
        return below[0].isalpha() and sum(signs) > 1

    def _is_a_name(self, cell: str) -> bool:
        return any(known.find(cell) for known in self._names.values())

    def _is_a_column(self, cell: str) -> bool:
        return any(find_name(cell, column) for column in self._columns)
