"""The longest texts that a study may hold, in the workbooks that Riskweb writes."""

import io

import pytest
from openpyxl import load_workbook

from riskweb import limits
from riskweb.problems import Findings
from riskweb.tables.sheets import read_sheets
from riskweb.tables.writer import write_xlsx
from tests.support.cast import text

LONGEST = "".join(f"leak{number:05} " for number in range(limits.TEXT_LENGTH // 10))


def test_a_questionnaire_gives_the_longest_description_whole_and_can_be_uploaded(cast):
    cast.study.faults.filter(code="F1").update(description=LONGEST)
    expert = cast.expert("C")
    book = load_workbook(io.BytesIO(expert.get("own_workbook").content))
    guide = book["read me"].iter_rows(values_only=True)
    assert LONGEST in "".join(piece for topic, piece in guide if topic == "Text 1")
    sheet = book["judgments"]
    headings = [cell.value for cell in sheet[1]]
    description = sheet.cell(2, headings.index("description") + 1).value
    assert description.startswith("leak00000")
    assert description.endswith("as Text 1.]")
    # A row shows 409 points at most, which is 27 lines of 70 characters.
    assert len(description) < 27 * 70

    sheet.cell(2, headings.index("probability") + 1, "2%")
    # As a questionnaire that was downloaded from an earlier release has it.
    sheet.cell(3, headings.index("description") + 1, f"{LONGEST} (Mission: M1).")
    filled = io.BytesIO()
    book.save(filled)
    preview = expert.upload("upload_own", filled.getvalue(), "answers.xlsx")
    assert "This will add 1 answer" in text(preview)


@pytest.mark.parametrize("character", ["a", "🐟", "\x07"])
def test_a_cell_is_never_longer_than_excel_allows_and_says_if_it_was_cut(character):
    content = write_xlsx({"warnings": (["message"], [[character * 40_000]])})
    (sheet,) = read_sheets(content, "results.xlsx", Findings())
    _, (cell,) = sheet.rows[1]
    assert len(cell.encode("utf-16-le")) <= 2 * 32_767
    assert cell.lstrip(character) == "… [Cut short: a cell can hold no more.]"
