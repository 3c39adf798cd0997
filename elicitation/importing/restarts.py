"""Missions whose numbers start again on each sheet, as in a log with a sheet for each year."""

from collections.abc import Mapping

from elicitation.importing.questions import Asker, Question
from riskweb.tables import columns
from riskweb.tables.reader import Row
from riskweb.tables.references import folded

_APART = "apart"


def tell_apart_by_sheet(sheets: list[list[Row]], tabs: Mapping[str, str], asker: Asker) -> None:
    """Put the sheet's name before each id, if the user says so.

    `tabs` has the sheets' names, by what their rows give as their file.
    """
    with_lengths = [rows for rows in sheets if rows and "distance" in rows[0].cells]
    clash = _first_clash(with_lengths)
    if clash is None:
        return
    first, second = clash
    example = f"{tabs[second.file]}-{second['mission']}"
    question = Question(
        kind="sheets",
        about=(tabs[first.file], tabs[second.file]),
        text=(
            f"Mission {second['mission']} is on the sheets {tabs[first.file]} and "
            f"{tabs[second.file]}, with different lengths or dates. Do the ids start again?"
        ),
        options={
            _APART: f"Yes: tell the missions apart by sheet, as in {example}",
            "same": "No: one id is one mission",
        },
        lasting=(_APART,),
    )
    answer = asker.ask(second, "mission", question)
    # Until then they are kept apart, so that nobody is told to make their lengths agree.
    if answer != "same":
        for rows in with_lengths:
            for row in rows:
                if row["mission"]:
                    row.values["mission"] = _with_tab(row, tabs)


def _first_clash(sheets: list[list[Row]]) -> tuple[Row, Row] | None:
    """Rows of two sheets that give one id to missions that differ."""
    firsts: dict[str, Row] = {}
    for rows in sheets:
        for row in rows:
            if not row["mission"] or row["distance"] is None:
                continue
            first = firsts.setdefault(folded(row["mission"]), row)
            dates_differ = first["date"] and row["date"] and first["date"] != row["date"]
            if first.file != row.file and (first["distance"] != row["distance"] or dates_differ):
                return first, row
    return None


def _with_tab(row: Row, tabs: Mapping[str, str]) -> str:
    code = f"{tabs[row.file]}-{row['mission']}"
    try:
        return columns.identifier(code, columns.Spelling())
    except ValueError as error:
        row.refuse("mission", f"With its sheet's name this will not do. {error}")
        return row.text("mission")
