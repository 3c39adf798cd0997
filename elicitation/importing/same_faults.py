"""Which of a study's faults each row of a log is, so that none is counted twice."""

from collections import Counter, defaultdict

from elicitation.importing.likeness import Respellings
from elicitation.importing.no_faults import says_no_fault
from elicitation.importing.questions import Asker, Question
from elicitation.importing.recurrences import settle_recurrences
from elicitation.importing.rewordings import as_an_option, recognise_rewordings
from elicitation.inputs import Elicitation, Fault
from riskweb import limits
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, Spellings, folded, refuse_repeats
from riskweb.wording import listed


def identify_faults(
    rows: list[Row], study: Elicitation, missions: set[str], asker: Asker, findings: Findings
) -> None:
    """Give an id to each of these rows, which all hold a fault. The file names `missions`."""
    _spell_ids(rows, study)
    refuse_repeats(
        rows,
        ["fault", "mission"],
        "Give each fault its own id, or take no column for the id and Riskweb will number them.",
    )
    renamed = _under_other_ids(rows, study, asker)
    _rename(rows, renamed)
    named = {row["fault"] for row in rows}
    settle_recurrences(rows, study, asker)
    _match_by_words(rows, study, named)

    named |= {row["fault"] for row in rows}
    absent = [fault for fault in study.faults if fault.id not in named]
    nameless = [row for row in rows if not row["fault"]]
    for row, fault in recognise_rewordings(nameless, absent, study, missions, asker):
        row.values["fault"] = fault.id
        absent.remove(fault)

    # A log that has gained ids since it was numbered here may have been corrected too.
    stored = {fault.id for fault in study.faults}
    strangers = [row for row in rows if row["fault"] and row["fault"] not in stored]
    numbered_here = [fault for fault in absent if _was_numbered_here(fault)]
    for row, fault in recognise_rewordings(strangers, numbered_here, study, missions, asker):
        renamed[row["fault"]] = fault.id
    _rename(rows, renamed)
    _number_the_rest(rows, taken=stored | named)

    if renamed:
        pairs = listed((f"{given} as {code}" for given, code in renamed.items()), most=8)
        findings.notices.append(Problem(f"Faults keep the study's ids, and were read so: {pairs}."))


def _spell_ids(rows: list[Row], study: Elicitation) -> None:
    """Spell each id as the study does, and clear any cell that only says something like "n/a"."""
    known = Ids("fault", (fault.id for fault in study.faults))
    spellings = Spellings()
    for row in rows:
        if says_no_fault(row.text("fault")):
            row.values["fault"] = None
        else:
            row.values["fault"] = known.find(row["fault"]) or spellings.resolve(row, "fault")


def _under_other_ids(rows: list[Row], study: Elicitation, asker: Asker) -> dict[str, str]:
    """The study's id for each of the file's that is a new name for one of its faults."""
    named = {row["fault"] for row in rows}
    stored = {fault.id for fault in study.faults}
    absent = {fault.id: fault for fault in study.faults if fault.id not in named}
    respellings = Respellings(absent)
    by_words = defaultdict(list)
    for fault in absent.values():
        if fault.description:
            by_words[fault.mission, folded(fault.description)].append(fault.id)

    renamed: dict[str, str] = {}
    for row in rows:
        given = row["fault"]
        if not given or given in stored or given in renamed:
            continue
        spelt_alike = [code for code in respellings.of(given) if code in absent]
        same_words = by_words[row.text("mission"), folded(row.text("description"))]
        worded_alike = [code for code in same_words if code in absent]
        both = [code for code in spelt_alike if code in worded_alike]
        candidates = both or worded_alike or spelt_alike
        if not candidates:
            continue
        fault = absent[candidates[0]]
        is_sure = both or (worded_alike and _was_numbered_here(fault))
        if is_sure or asker.ask(row, "fault", _is_it_renamed(row, fault)) == "same":
            renamed[given] = absent.pop(fault.id).id
    return renamed


def _is_it_renamed(row: Row, fault: Fault) -> Question:
    words = f" ({quoted(row['description'], longest=200)})" if row["description"] else ""
    return Question(
        kind="id",
        about=(row["fault"], fault.id),
        text=f"Is fault {row['fault']}{words} one that the study has under another id?",
        options={"same": as_an_option(fault), "new": "It is another fault"},
        lasting=("same", "new"),
    )


def _rename(rows: list[Row], renamed: dict[str, str]) -> None:
    given_ids = Ids("fault", renamed)
    for row in rows:
        if row["fault"] in renamed:
            row.values["fault"] = renamed[row["fault"]]
        original = given_ids.find(row.text("repeats"))
        if original:
            row.values["repeats"] = renamed[original]


def _match_by_words(rows: list[Row], study: Elicitation, named: set[str]) -> None:
    """A fault without an id is known by its mission and its words."""
    claimed = named | {row["fault"] for row in rows}
    unclaimed = defaultdict(list)
    for fault in study.faults:
        if fault.id not in claimed:
            unclaimed[fault.mission, folded(fault.description)].append(fault.id)
    for row in rows:
        same_faults = unclaimed[row.text("mission"), folded(row.text("description"))]
        if same_faults and not row["fault"]:
            row.values["fault"] = same_faults.pop(0)


def _number_the_rest(rows: list[Row], taken: set[str]) -> None:
    """Give each row that still has no id its mission's, with the next number that is free."""
    last_numbers: Counter[str] = Counter()
    for row in rows:
        stem = _stem(row.text("mission"))
        while not row["fault"]:
            last_numbers[stem] += 1
            candidate = f"{stem}_{last_numbers[stem]}"
            if candidate not in taken:
                row.values["fault"] = candidate


def _stem(mission: str) -> str:
    return mission[: limits.ID_LENGTH - 10] or "bench"


def _was_numbered_here(fault: Fault) -> bool:
    stem, _, number = fault.id.rpartition("_")
    return stem == _stem(fault.mission) and number.isdecimal()
