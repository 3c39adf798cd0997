import uuid

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from availability.storage import load_chain
from reports.analysis import analyse
from reports.folder import read_study, read_zip
from reports.storage import take_snapshot
from tests.support.cast import text
from tests.support.studies import EXAMPLES, ROOT, one, pdf_pages
from tests.support.trees import deployment

OUTLINE = "Probe lost: OR\n  Winch jams = 10%\n  Cable parts  # under its own weight"


@pytest.fixture
def probe(cast):
    cast.use(deployment('[analysis]\nstatistic = "q95"'))
    cast.facilitator.post("new_tree", name="lowering", outline=OUTLINE)
    cast.tree = cast.pk("trees", "lowering")
    return cast


def rows(*transitions):
    fields = {}
    for number, (source, target, chance) in enumerate(transitions):
        fields[f"t{number}-from"] = source
        fields[f"t{number}-to"] = target
        fields[f"t{number}-chance"] = chance
    return fields


def test_an_open_event_goes_into_the_questionnaire_and_its_answer_into_the_tree(probe):
    probe.results()
    assert "1 event has no probability: Cable parts" in text(probe.owner.get("tree", probe.tree))
    probe.facilitator.post("ask_events", probe.tree, where="questionnaire")
    expert = probe.expert("A")
    pk = probe.pk("asked_events", "Cable parts")
    page = expert.get("task", "event", pk)
    assert "under its own weight" in text(page)
    assert "Winch" not in text(expert.get("tasks"))
    points = {
        "lower": "0",
        "q1": "5%",
        "median": "10%",
        "q3": "15%",
        "upper": "20%",
        "confidence": 3,
    }
    sent = page.context["cards"][0].version | points | {"key": uuid.uuid4()}
    expert.post("save_answer", "event", pk, **sent)

    assert one(probe.results(), "trees")["probability"] == pytest.approx(1 - 0.9 * 0.81, rel=1e-4)
    said = text(probe.owner.get("tree", probe.tree))
    assert "is 27%. That is built from each judged event's 95% point" in said
    assert "The top event's own 95% point is 27%" in said
    exported = deployment(t=probe.owner.get("export_tree", probe.tree).content.decode())
    in_the_study = one(probe.results(), "trees")["probability"]
    assert one(analyse(exported), "trees")["probability"] == in_the_study
    assert read_zip(probe.facilitator.get("export").content) == take_snapshot(probe.study)

    probe.facilitator.post("ask_events", probe.tree, where="nowhere")
    assert expert.get("task", "event", pk).status_code == 404


def test_the_editor_draws_as_one_types_and_keeps_an_outline_that_it_refuses(probe):
    def typing(outline):
        url = probe.facilitator.url("edit_tree", probe.tree)
        return probe.facilitator.client.post(
            url, {"outline": outline}, headers={"HX-Request": "true"}
        )

    assert "3 events, 2 with no probability yet" in text(typing(OUTLINE + "\n  <b>Ice</b>"))
    assert b"<b>" not in typing(OUTLINE + "\n  <b>Ice</b>").content
    editor = probe.facilitator.get("edit_tree", probe.tree)
    refused = probe.facilitator.submit(editor, outline=OUTLINE + "\n  Ice = 7")
    assert 'Line 4, "Ice": Do you mean 7%' in text(refused)
    assert b"  Ice = 7</textarea>" in refused.content


def test_a_chain_is_typed_checked_and_linked_to_a_tree(probe):
    form = probe.facilitator.get("edit_chain")
    ends = {"start": "Lowering", "success": "down"}
    refused = probe.facilitator.submit(
        form, **rows(("Lowering", "Lost", "0.2"), ("lowering", "Down", "0.7")), **ends
    )
    assert "The transitions from Lowering to Lost and Down sum to 0.9" in text(refused)
    assert not load_chain(probe.study)

    path = {"p0-name": "Straight down", "p0-states": "Lowering > Down", "p0-copies": "2"}
    probe.facilitator.submit(
        refused, **rows(("Lowering", "Lost", "lowering"), ("Lowering", "Down", "rest")), **path
    )
    probe.results()
    assert "cannot be worked out yet" in text(probe.owner.get("deployment"))
    assert "used by the chain" in text(probe.facilitator.post("edit_tree", probe.tree, delete=""))
    editor = probe.facilitator.get("edit_tree", probe.tree)
    probe.facilitator.submit(editor, outline=OUTLINE.replace("  #", " = 0.5 #"))
    probe.results()
    said = text(probe.owner.get("deployment"))
    assert "has a chance of 45% of succeeding" in said
    assert "by any of 2 copies 70%" in said


def test_a_chain_saved_as_it_was_shown_is_unchanged(cast):
    study = read_study(EXAMPLES / "ellsworth")
    cast.use(study)
    revision = cast.study.revision
    page = cast.facilitator.submit(cast.facilitator.get("edit_chain"))
    assert "Where the chance" not in text(page)
    assert take_snapshot(cast.study).chain == study.chain
    assert cast.study.revision == revision


@pytest.mark.slow
def test_a_study_with_only_a_chain_gets_a_first_page_that_answers_its_own_question(cast):
    report = cast.use(read_study(EXAMPLES / "ellsworth")).issue_report()
    first, second, *_ = pdf_pages(bytes(report.pdf))
    for words in (
        "has a chance of 87% of succeeding",
        "Ready to ship",
        "76%",
        "lost for good in “Deployment”",
    ):
        assert words in first
    assert "Contents" in second
    assert "87% of succeeding" in text(cast.owner.get("report", report.pk))
    assert "Deployment chain" in text(cast.facilitator.get("study"))


@pytest.mark.slow
def test_an_imported_tree_is_drawn_whole_in_the_pdf_and_a_bad_file_imports_nothing(probe):
    def bring(*contents):
        files = [SimpleUploadedFile(f"t{n}.xml", content) for n, content in enumerate(contents)]
        return probe.facilitator.post("import_trees", trees=files)

    good = (ROOT / "tests" / "data" / "water_sampler.xml").read_bytes()
    assert "uses XOR" in text(bring(good, good.replace(b"or>", b"xor>")))
    assert probe.study.trees.count() == 1
    assert "Imported 1 tree" in text(bring(good))
    printed = " ".join(pdf_pages(bytes(probe.issue_report().pdf)))
    assert "The chance of “SampleLost” is 2.4%" in printed
    assert all(name in printed for name in take_snapshot(probe.study).trees[1].by_name)
