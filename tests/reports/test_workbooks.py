"""A workbook in a study's folder is read as a person sees it. All the data are invented."""

import datetime
import io
import random
import zipfile
from contextlib import suppress

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from reports.analysis import analyse
from reports.folder import read_files, study_files
from riskweb.problems import Findings, InputError
from riskweb.tables.hints import Hints
from riskweb.tables.sheets import read_sheets
from riskweb.tables.writer import write_xlsx
from tests.support.studies import refusal, small, small_files, warnings_of
from tests.support.workbooks import formatting, hiding, rewritten, striking, workbook

HEADER = ["mission", "distance"]
LOG = [HEADER, ["M1", 10], ["M2", 20], ["M3", 40], ["M4", 80]]
LENGTHS = {"M1": 10, "M2": 20, "M3": 40, "M4": 80}
WITH_A_TRIAL = [*LOG[:3], ["SIM", 500], *LOG[3:]]
OLD = [HEADER, ["M1", 99], ["M2", 99], ["M3", 99]]


def study(content, table="missions", **hints):
    files = small_files(others={f"{table}.xlsx": content}, **{table: None})
    return read_files(files, Hints(**hints))


def lengths(snapshot):
    return {mission.id: mission.distance for mission in snapshot.missions}


def left_out(snapshot):
    return " ".join(str(notice) for notice in snapshot.notices if notice.left_out)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            workbook(WITH_A_TRIAL, hiding(4)),
            "missions.xlsx: 1 row is hidden, and was left out: row 4.",
        ),
        (rewritten(workbook(WITH_A_TRIAL), {'<row r="4"': '<row r="4" ht="0"'}), "1 row is hidden"),
        (workbook(WITH_A_TRIAL, striking("A4", "B4")), "1 row is struck through"),
    ],
    ids=["hidden", "dragged shut", "struck"],
)
def test_a_row_that_is_hidden_or_struck_is_left_out_with_a_decision_warning(content, words):
    snapshot = study(content)
    assert lengths(snapshot) == LENGTHS
    assert words in warnings_of(analyse(snapshot), level="decision")


@pytest.mark.parametrize(
    ("change", "hint"), [(hiding(4), "hidden"), (striking("A4", "B4"), "struck")]
)
def test_the_user_can_say_whether_such_a_row_counts(change, hint):
    content = workbook(WITH_A_TRIAL, change)
    assert lengths(study(content, **{hint: "read"})) == LENGTHS | {"SIM": 500}
    skipped = study(content, **{hint: "skip"})
    assert lengths(skipped) == LENGTHS
    assert not left_out(skipped)


def test_a_refusal_names_the_hidden_row_that_may_have_caused_it():
    assert "hidden" in refusal(study, workbook(LOG, hiding(2)))


def test_a_remark_beside_a_struck_row_does_not_keep_it():
    rows = [[*HEADER, "note", "by"], *LOG[1:], ["SIM", 500, "withdrawn", "JB"]]
    snapshot = study(workbook(rows, striking("A6", "B6")))
    assert lengths(snapshot) == LENGTHS
    assert "struck" in left_out(snapshot)


@pytest.mark.parametrize("cell", ["A4", "B4", "B1"])
def test_one_struck_cell_is_asked_about(cell):
    assert "struck through" in refusal(study, workbook(WITH_A_TRIAL, striking(cell)))


def test_a_figure_that_is_struck_and_corrected_in_its_cell_gives_the_correction():
    corrected = CellRichText(TextBlock(InlineFont(strike=True), "1"), "80")
    snapshot = study(workbook([*LOG[:4], ["M4", corrected]]))
    assert lengths(snapshot) == LENGTHS
    assert "struck through" in str(snapshot.notices[0])


def test_a_rule_that_strikes_rows_through_is_warned_of():
    def add_rule(sheet):
        rule = FormulaRule(formula=["$B2>100"], font=Font(strike=True))
        sheet.conditional_formatting.add("A2:B9", rule)

    assert "A2:B9 may be struck through" in left_out(study(workbook(LOG, add_rule)))


@pytest.mark.parametrize("change", [hiding("B"), striking("B1")])
def test_a_column_that_is_set_aside_gives_way_to_the_visible_one(change):
    rows = [["mission", "distance", "Length (km)"], *[[id_, 999, km] for id_, km in LOG[1:]]]
    snapshot = study(workbook(rows, change))
    assert lengths(snapshot) == LENGTHS
    assert 'The column "distance" is' in left_out(snapshot)


def test_a_hidden_column_that_would_change_the_figures_is_asked_about():
    content = workbook([[*HEADER, "outcome"], *LOG[1:4], ["M4", 80, "lost"]], hiding("C"))
    assert "column outcome: This column is hidden" in refusal(study, content)
    assert study(content, hidden="read").missions[-1].outcome == "lost"
    assert study(content, hidden="skip").missions[-1].outcome == "recovered"


@pytest.mark.parametrize("old_name", ["Plan", "missions"])
@pytest.mark.parametrize("step", [1, -1])
def test_a_hidden_sheet_never_stands_for_the_visible_one(old_name, step):
    sheets = dict([(old_name, OLD), ("Log", LOG)][::step])
    snapshot = study(workbook(sheets, hiding(old_name)))
    assert lengths(snapshot) == LENGTHS
    assert f'hidden sheet "{old_name}"' in left_out(snapshot)


def test_a_table_that_is_only_on_a_hidden_sheet_is_refused():
    content = workbook({"Cover": [["Season 2024"]], "Data": LOG}, hiding("Data"))
    assert 'hidden sheet "Data"' in refusal(study, content)


@pytest.mark.parametrize(
    "names", [("2023", "2024"), ("missions", "Missions cont."), ("Sheet1", "Sheet2")]
)
def test_a_table_over_several_sheets_is_read_whole(names):
    first, second = names
    turned = [row[::-1] for row in [HEADER, *LOG[3:]]]
    snapshot = study(workbook({first: LOG[:3], second: turned}))
    assert lengths(snapshot) == LENGTHS
    assert not left_out(snapshot)


@pytest.mark.parametrize("names", [("First expert", "Second expert"), ("Ann", "Bob")])
def test_each_expert_may_have_a_sheet(names):
    header = ["expert", "fault", "environment", "probability"]
    sheets = {}
    for name, expert, probability in zip(names, ("Ann", "Bob"), (0.1, 0.3), strict=True):
        sheets[name] = [header, [expert, "F1", "ice", probability], [expert, "F2", "ice", 0.5]]
    answers = study(workbook(sheets), table="judgments").answers
    assert sorted(answer.probability for answer in answers) == [0.1, 0.3, 0.5, 0.5]


@pytest.mark.parametrize("name", ["Log", "missions"])
def test_a_sheet_whose_name_says_more_is_not_joined_on_a_guess(name):
    content = workbook({name: LOG, "Simulated": [HEADER, ["S1", 500]]})
    assert f'"{name}" and "Simulated" each have' in refusal(study, content)


def test_a_row_that_is_on_two_sheets_is_refused():
    assert "sheet 2024, row 2" in refusal(study, workbook({"2023": LOG, "2024": OLD}))


@pytest.mark.parametrize("rows", [OLD, [["mission", "how far"], ["M5", 5]], [["M5", 5], ["M6", 6]]])
def test_an_unread_sheet_that_looks_like_a_part_is_warned_of(rows):
    snapshot = study(workbook({"Other": rows, "missions": LOG}))
    assert lengths(snapshot) == LENGTHS
    assert '"Other"' in left_out(snapshot)


def with_formulas(cell, calculation='<calcPr calcId="1"/>', formula="5*2"):
    """A log whose last two lengths are formulas, each stored as `cell` with the formula put in."""
    content = workbook([*LOG, ["M5", "=1"], ["M6", "=1"]])
    stored = rf'<c r="\1"{cell.format(f"<f>{formula}</f>")}</c>'
    return rewritten(content, {r'<c r="(B[67])">.*?</c>': stored, "<calcPr[^>]*>": calculation})


@pytest.mark.parametrize(
    "content",
    [
        with_formulas(">{}<v>0</v>", '<calcPr fullCalcOnLoad="1"/>'),
        with_formulas(">{}<v>0</v>"),
        with_formulas(">{}<v></v>"),
        with_formulas(">{}"),
        with_formulas(' t="str">{}'),
        with_formulas(' t="str">{}<v></v>'),
        with_formulas(' t="str">{}<v></v>', '<calcPr fullCalcOnLoad="true"/>', "SUM(C1:C2)"),
        with_formulas(">{}<v>7</v>", '<calcPr calcMode="manual" calcOnSave="0"/>'),
    ],
    ids=range(8),
)
def test_a_formula_that_was_never_calculated_is_refused(content):
    words = refusal(study, content)
    assert "row 6, column distance" in words
    assert "This formula has not been calculated" in words


@pytest.mark.parametrize("calculation", ["<calcPr/>", '<calcPr fullCalcOnLoad="1"/>'])
def test_a_formula_gives_its_stored_result(calculation):
    snapshot = study(with_formulas(">{}<v>10</v>", calculation))
    assert lengths(snapshot) == LENGTHS | {"M5": 10, "M6": 10}


def test_a_formula_whose_result_is_empty_text_is_an_empty_cell():
    content = workbook([*LOG, ['=IF(C6="","",C6)']])
    changes = {'<c r="A6">': '<c r="A6" t="str">', "<calcPr[^>]*>": "<calcPr/>"}
    assert lengths(study(rewritten(content, changes))) == LENGTHS


@pytest.mark.parametrize(
    ("number_format", "value", "digits", "label", "is_percent"),
    [
        ('0.0 "nmi"', 6.48, "6.48", "nmi", False),
        (r"0.0\ \y\d", 6.5, "6.5", "yd", False),
        ('General" miles"', 6, "6", "miles", False),
        ('"NM "0', 6, "6", "NM", False),
        ("0.0 [$nmi-809]", 6, "6", "nmi", False),
        ('0.0,"km"', 12500, "12.5", "km", False),
        ('[<1000]0" m";0.0," km"', 900, "900", "m", False),
        ('[<1000]0" m";0.0," km"', 1500, "1.5", "km", False),
        ('0.0"%"', 0.5, "0.5", "%", False),
        (r"0\%", 30, "30", "%", False),
        ("0.0%", 0.3, "0.3", "", True),
        ("0.00E+00", 0.003, "0.003", "", False),
        ("# ?/8", 0.5, "0.5", "", False),
        ("#,##0.00;[Red]-#,##0.00", 1250.5, "1250.5", "", False),
        ('_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)', 0, "0", "", False),
    ],
)
def test_a_number_carries_what_its_format_prints(number_format, value, digits, label, is_percent):
    content = workbook([[value]], formatting(number_format, "A1"))
    (sheet,) = read_sheets(content, "file.xlsx", Findings())
    ((_, (cell,)),) = sheet.rows
    assert (cell, cell.label, cell.is_percent) == (digits, label, is_percent)


@pytest.mark.parametrize(
    ("number_format", "km"), [('0.0 "nmi"', 37.04), (r"0\ \m", 0.02), ('0" km"', 20)]
)
def test_a_unit_in_one_cells_format_is_converted(number_format, km):
    snapshot = study(workbook(LOG, formatting(number_format, "B3")))
    assert lengths(snapshot) == pytest.approx(LENGTHS | {"M2": km})


def test_an_unknown_word_in_a_format_is_refused():
    assert "laps" in refusal(study, workbook(LOG, formatting('0 "laps"', "B3")))


@pytest.mark.parametrize(("number_format", "chance"), [('0.0"%"', 0.005), ("0.0%", 0.5)])
def test_a_percent_sign_in_a_format_is_read_as_it_is_shown(number_format, chance):
    rows = [["expert", "fault", "environment", "probability"], ["A", "F1", "ice", 0.5]]
    (answer,) = study(workbook(rows, formatting(number_format, "D2")), table="judgments").answers
    assert answer.probability == pytest.approx(chance)


@pytest.mark.parametrize("number_format", [";;;", "0.0,"])
def test_a_figure_that_its_format_hides_or_scales_is_refused(number_format):
    assert "number format" in refusal(study, workbook(LOG, formatting(number_format, "B3")))


def test_an_id_is_read_with_the_letters_of_its_format():
    rows = [HEADER, [1, 10], [2, 20], [3, 40], [4, 80]]
    assert lengths(study(workbook(rows, formatting('"M"0', "A2", "A3", "A4", "A5")))) == LENGTHS


def test_strict_open_xml_is_read():
    content = workbook([[*HEADER, "date"], ["M1", 10, "DAY"], *LOG[2:]])
    usual = "http://schemas.openxmlformats.org"
    strict = "http://purl.oclc.org/ooxml"
    changes = {
        f"{usual}/spreadsheetml/2006/main": f"{strict}/spreadsheetml/main",
        f"{usual}/officeDocument/2006/relationships": f"{strict}/officeDocument/relationships",
        '<c r="C2".*?</c>': '<c r="C2" t="d"><v>2024-03-25</v></c>',
    }
    snapshot = study(rewritten(content, changes))
    assert lengths(snapshot) == LENGTHS
    assert snapshot.missions[0].date == datetime.date(2024, 3, 25)


def test_a_workbook_that_names_a_drawing_which_it_lacks_is_read():
    """As R's openxlsx writes them."""
    buffer = io.BytesIO(workbook(LOG))
    schemas = "http://schemas.openxmlformats.org"
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.writestr(
            "xl/worksheets/_rels/sheet1.xml.rels",
            f'<Relationships xmlns="{schemas}/package/2006/relationships"><Relationship Id="rId1" '
            f'Type="{schemas}/officeDocument/2006/relationships/drawing" '
            'Target="../drawings/drawing1.xml"/></Relationships>',
        )
    assert lengths(study(buffer.getvalue())) == LENGTHS


@pytest.mark.parametrize("stored", ["NaN", "Inf", "NA", "1e999"])
def test_a_number_that_is_none_is_refused_in_its_own_cell(stored):
    content = rewritten(workbook(LOG), {"<v>40</v>": f"<v>{stored}</v>"})
    assert "row 4, column distance" in refusal(study, content)


def test_no_damage_to_a_workbook_ends_in_a_traceback():
    content = workbook({"2023": LOG[:3], "2024": [HEADER, *LOG[3:]]}, hiding(3, "B"))
    chance = random.Random(0)
    for pattern in ('r="[A-Z]?\\d+"', 't="\\w+"', "<v>\\d+</v>", "<row.*?</row>", 'name="\\d+"'):
        for wrong in ("", 'r="0"', 'r="ZZ9"', 't="d"', "<v>-1</v>", 'name=""', 's="99"'):

            def sometimes(found, wrong=wrong):
                return wrong if chance.random() < 0.3 else found[0]

            with suppress(InputError):
                study(rewritten(content, {pattern: sometimes}), hidden="read")


@pytest.mark.parametrize(
    "content",
    [
        workbook({"Read me": [["Kept by the pilots"]], "Log": LOG, "Next year": [HEADER]}),
        workbook({"Log": LOG, "Lists": [["recovered"], ["lost"]]}, hiding("Lists")),
        workbook({"Log": LOG, "Faults": [["fault", "mission", "what"], ["F1", "M1", "Leak"]]}),
        workbook(LOG, hiding(9, "F")),
        workbook([["Draft"], *LOG], striking("A1", "D4")),
        workbook([[*HEADER, "working"], ["M1", 10, "=B2*2"], *LOG[2:]], hiding("C")),
        workbook([[*HEADER, "note"], ["M1", 10, "Check"], *LOG[2:]], striking("C2")),
    ],
    ids=range(7),
)
def test_a_harmless_workbook_is_read_without_a_question_or_a_warning(content):
    snapshot = study(content)
    assert lengths(snapshot) == LENGTHS
    assert not left_out(snapshot)


def test_a_study_reads_the_same_with_every_table_as_a_workbook_of_riskwebs():
    files = {}
    for name, content in study_files(small()).items():
        if name.endswith(".csv"):
            (sheet,) = read_sheets(content, name, Findings())
            header, *rows = [cells for _, cells in sheet.rows]
            files[name.replace(".csv", ".xlsx")] = write_xlsx({name[:-4]: (header, rows)})
        else:
            files[name] = content
    snapshot = read_files(files)
    assert snapshot == small()
    assert not snapshot.notices
