"""What an invented workbook hides, through the preview and the API to the verdict."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from reports.studies.actions import import_zip
from riskweb.archives import zipped
from tests.support.cast import text
from tests.support.studies import small_files, warnings_of
from tests.support.workbooks import hiding, striking, workbook

LOG = [["mission", "distance"], ["M5", 25], ["SIM", 500]]
MARKS = [(hiding(3), "hidden"), (striking("A3", "B3"), "struck")]


def has_mission(cast, code):
    return cast.study.missions.filter(code=code).exists()


def left_out(cast):
    return warnings_of(cast.results(), subject="Left out", level="decision")


@pytest.mark.parametrize(("change", "mark"), MARKS)
def test_a_row_left_out_unasked_stays_beside_the_verdict_until_it_is_checked(cast, change, mark):
    preview = cast.facilitator.upload("import_log", workbook(LOG, change), "log.xlsx")
    assert f"1 row is {mark}" in text(preview)
    cast.facilitator.apply(preview)
    assert has_mission(cast, "M5")
    assert not has_mission(cast, "SIM")
    assert f"1 row is {mark}" in left_out(cast)
    assert f"1 row is {mark}" in text(cast.owner.get("campaign", cast.pk("campaigns", "season")))

    assert "remove the warning" in text(cast.facilitator.get("warnings"))
    assert "remove the warning" not in text(cast.owner.get("warnings"))
    cast.facilitator.post("accept_omission", omission=cast.study.omissions.get().pk)
    assert not left_out(cast)
    assert "Accepted that data was left out" in cast.study.changes.last().summary


@pytest.mark.parametrize("answer", ["read", "skip"])
@pytest.mark.parametrize(("change", "mark"), MARKS)
def test_what_the_user_chose_is_not_warned_of(cast, change, mark, answer):
    preview = cast.facilitator.upload("import_log", workbook(LOG, change), "log.xlsx")
    cast.facilitator.apply(cast.facilitator.choose(preview, **{mark: answer}))
    assert has_mission(cast, "M5")
    assert has_mission(cast, "SIM") == (answer == "read")
    assert not left_out(cast)


def test_a_hidden_sheet_is_read_only_if_the_user_says_so(cast):
    content = workbook({"Plan": LOG, "Log": LOG[:2]}, hiding("Plan"))
    response = cast.facilitator.api(
        "POST", "faults/upload/", {"file": SimpleUploadedFile("log.xlsx", content)}
    )
    assert 'hidden sheet "Plan"' in response.json()["notices"][0]
    assert not has_mission(cast, "SIM")
    assert "hidden sheet" in left_out(cast)

    preview = cast.facilitator.upload("import_log", content, "log.xlsx")
    cast.facilitator.apply(cast.facilitator.choose(preview, **{"0-table": "fault log"}))
    assert has_mission(cast, "SIM")


def test_a_hidden_column_of_figures_is_warned_of_without_a_name(cast):
    rows = [["fault", "environment", "A", "B"], ["F1", "ice", 0.15, 0.9]]
    preview = cast.facilitator.upload("import_answers", workbook(rows, hiding("D")), "Ann Lee.xlsx")
    cast.facilitator.apply(preview)
    # The mean of A's new 0.15 and B's old 0.3.
    assert cast.pooled("F1", "ice") == pytest.approx(0.225)
    assert 'The column "…" is hidden' in left_out(cast)
    assert "Ann Lee" not in left_out(cast)


def test_an_imported_study_keeps_the_warning(cast):
    missions = [["mission", "distance"], ["M1", 10], ["SIM", 500], ["M2", 20], ["M3", 40]]
    files = small_files(missions=None, others={"missions.xlsx": workbook(missions, hiding(3))})
    cast.study, _ = import_zip(cast.facilitator.user, "study.zip", zipped(files))
    assert "1 row is hidden" in left_out(cast)
