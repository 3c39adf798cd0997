"""Editing a fault in its row, and recording many fixes on one page."""

import datetime
from dataclasses import replace

import pytest

from riskweb import limits
from survival.inputs import Mitigation
from survival.storage import load_mitigations
from tests.support.cast import text
from tests.support.going_on import going_on
from tests.support.studies import small


def sent_by(forms):
    """What a browser would send of these forms as they are shown."""
    fields = {}
    for form in forms:
        for field in form or ():
            fields[field.html_name] = "" if field.value() is None else field.value()
    return fields


class Editor:
    """A row that someone has opened."""

    def __init__(self, cast, code):
        self.person = cast.facilitator
        self.pk = cast.pk("faults", code)
        self.page = self.person.get("fault_row", self.pk)

    def save(self, fix=(), **changes):
        """Returns whether it was saved."""
        editor = self.page.context["editor"]
        fields = sent_by([editor.form, editor.fix_form])
        fields |= {f"fault-{self.pk}-{name}": value for name, value in changes.items()}
        fields |= {f"fix-{self.pk}-{name}": value for name, value in dict(fix).items()}
        response = self.person.post("fault_row", self.pk, **fields)
        if response.status_code == 204:
            return True
        self.page = response
        return False


def save_sheet(cast, page, **by_fault):
    fields = sent_by(form for _, form in page.context["lines"])
    for code, changes in by_fault.items():
        pk = cast.pk("faults", code)
        fields |= {f"fix-{pk}-{name}": value for name, value in changes.items()}
    return cast.facilitator.client.post(page.wsgi_request.get_full_path(), fields, follow=True)


def fixes(cast):
    return {fix.fault: fix for fix in load_mitigations(cast.study)}


def test_a_row_saves_its_fault_and_its_fix_and_leaves_the_rest(cast):
    cast.use(going_on())
    before = fixes(cast)["F1"]
    assert Editor(cast, "F1").save(code="T1", subsystem="Drive", fix={"probability": "90%"})
    fault = cast.study.faults.get(code="T1")
    assert (fault.subsystem, fault.at, fault.mission.code) == ("Drive", 2.5, "M1")
    assert fixes(cast) == {"T1": replace(before, fault="T1", probability=0.9)}
    assert cast.pooled("T1", "ice") == pytest.approx(0.2)


def test_saving_untouched_rows_changes_nothing(cast):
    cast.use(going_on(mitigations=f"fault,action,probability\nF1,Seal,{1 / 3}\nF2,,0\n"))
    cast.study.faults.filter(code="F1").update(description=" Two\r\nlines ", subsystem="a  b")
    cast.study.faults.filter(code="F2").update(description="")
    changes = cast.study.changes.count()
    for code in ("F1", "F2", "F3", "R1"):
        assert Editor(cast, code).save()
    assert "No fix was changed" in text(save_sheet(cast, cast.facilitator.get("record_fixes")))
    assert cast.study.changes.count() == changes


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"code": "F2"}, "Another fault has this id"),
        ({"at": "11"}, "whole length would be 10 km"),
        ({"description": ""}, "Fill this in"),
    ],
)
def test_a_refused_row_saves_no_part_and_keeps_what_was_typed(cast, wrong, message):
    editor = Editor(cast, "F1")
    changes = cast.study.changes.count()
    assert not editor.save(fix={"action": "<b>New seal"}, **wrong)
    assert message in text(editor.page)
    assert b"&lt;b&gt;New seal" in editor.page.content
    assert (fixes(cast), cast.study.changes.count()) == ({}, changes)
    assert editor.save(code="F1", at="", description="Stalled")
    assert fixes(cast)["F1"].action == "<b>New seal"


def test_two_peoples_edits_of_different_fields_both_stand(cast):
    first = Editor(cast, "F1")
    second = Editor(cast, "F1")
    assert first.save(description="Stalled at depth", fix={"action": "New seal"})
    assert second.save(subsystem="Drive", fix={"probability": "0.9"})
    fault = cast.study.faults.get(code="F1")
    assert (fault.description, fault.subsystem) == ("Stalled at depth", "Drive")
    assert fixes(cast) == {"F1": Mitigation("F1", action="New seal", probability=0.9)}


def test_a_newer_edit_of_the_same_field_is_shown_before_it_is_replaced(cast):
    late = Editor(cast, "F1")
    other = cast.pk("missions", "M2")
    assert Editor(cast, "F1").save(description="Theirs", mission=other, subsystem="Drive")
    assert not late.save(description="Mine", mission="")
    assert "Someone has since changed this to “Theirs”" in text(late.page)
    assert "Someone has since changed this to “M2”" in text(late.page)
    assert Editor(cast, "F1").save(description="Theirs again")
    assert not late.save()
    assert cast.study.faults.get(code="F1").description == "Theirs again"
    assert late.save()
    fault = cast.study.faults.get(code="F1")
    assert (fault.description, fault.mission, fault.subsystem) == ("Mine", None, "Drive")


def test_a_fault_that_was_archived_or_made_a_repeat_meanwhile_says_so(cast):
    archived = Editor(cast, "F1")
    repeat = Editor(cast, "F2")
    cast.facilitator.post("archive_fault", archived.pk, reason="Twice")
    assert Editor(cast, "F2").save(repeats=cast.pk("faults", "F3"))
    assert not archived.save(description="Mine")
    assert "has since been archived" in text(archived.page)
    assert not repeat.save(fix={"action": "Heater"})
    assert "Give the fix to F3" in text(repeat.page)
    assert b"Heater" in repeat.page.content


def test_an_emptied_fix_goes_unless_it_has_trials_or_is_put_to_the_panel(cast):
    table = "fault,action,probability,trials\nF1,a,0.5,\nF2,b,0.5,4\n"
    cast.use(small(mitigations=table))
    cast.facilitator.post("fix", cast.pk("faults", "F3"), action="c", asked="on")
    empty = {"action": "", "probability": ""}
    assert [Editor(cast, code).save(fix=empty) for code in ("F1", "F2", "F3")] == [
        True,
        True,
        False,
    ]
    assert fixes(cast) == {
        "F2": Mitigation("F2", trials=4),
        "F3": Mitigation("F3", action="c", asked=True),
    }


def test_ten_fixes_are_recorded_on_one_page_of_the_largest_log(cast):
    faults = "fault,mission,description\n"
    faults += "".join(f"F{number},M1,Invented\n" for number in range(1, limits.FAULTS + 1))
    cast.use(small(faults=faults))
    page = cast.facilitator.get("record_fixes", page=3)
    typed = {}
    for number in range(51, 61):
        typed[f"F{number}"] = {"action": f"Part {number}", "probability": f"{number}%"}
    typed["F60"]["since"] = "2024-05-01"
    saved = save_sheet(cast, page, **typed)
    assert "Saved 10 fixes" in text(saved)
    assert saved.wsgi_request.GET["page"] == "3"
    stored = fixes(cast)
    assert list(stored) == list(typed)
    assert stored["F60"] == Mitigation("F60", "Part 60", 0.6, since=datetime.date(2024, 5, 1))


def test_one_wrong_chance_or_newer_edit_saves_no_fix_and_loses_none(cast):
    page = cast.facilitator.get("record_fixes")
    cast.facilitator.post("fix", cast.pk("faults", "F3"), action="Theirs", probability="0.7")
    page = save_sheet(
        cast, page, F1={"action": "Seal"}, F2={"probability": "150%"}, F3={"probability": "0.2"}
    )
    assert "Nothing was saved" in text(page)
    assert "Someone has since changed this to “70%”" in text(page)
    assert b'value="150%"' in page.content
    assert list(fixes(cast)) == ["F3"]
    assert "Saved 3 fixes" in text(save_sheet(cast, page, F2={"probability": "15%"}))
    assert fixes(cast) == {
        "F1": Mitigation("F1", "Seal"),
        "F2": Mitigation("F2", probability=0.15),
        "F3": Mitigation("F3", "Theirs", 0.2),
    }


def test_a_fix_whose_fault_has_gone_is_quoted_and_another_study_is_untouched(cast):
    foreign = cast.pk("faults", "F1")
    other_study = cast.study
    cast.use(small())
    page = cast.facilitator.get("record_fixes")
    cast.facilitator.post("archive_fault", cast.pk("faults", "F1"), reason="Twice")
    page = save_sheet(cast, page, F1={"action": "Seal"}, F2={"action": "Heater"})
    assert "Fault F1 has since been archived" in text(page)
    assert "You typed “Seal”" in text(page)
    assert "Saved 1 fix" in text(save_sheet(cast, page))
    assert list(fixes(cast)) == ["F2"]

    fields = {f"fix-{foreign}-seen": "", f"fix-{foreign}-action": "Glue"}
    assert "has since left the log" in text(cast.facilitator.post("record_fixes", **fields))
    assert cast.facilitator.get("fault_row", foreign).status_code == 404
    assert load_mitigations(other_study) == ()


def test_the_button_that_retries_a_failed_analysis_is_no_part_of_the_sheet(cast):
    cast.study.jobs.update(state="failed", error="Invented")
    page = cast.facilitator.get("record_fixes").content.decode()
    sheet = page.split('id="sheet"')[1].split("</form>")[0]
    assert "Try again" in page
    assert "<form" not in sheet
