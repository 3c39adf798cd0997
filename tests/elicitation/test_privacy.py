"""No page, chart data or download gives an expert another's answer before it is revealed."""

import io
import zipfile

import pytest
from django.urls import NoReverseMatch, URLResolver, get_resolver

from tests.support.studies import JUDGMENTS, csv_text, small

# The other expert's name, reason and figures, and the pool (0.1 + 0.7317) / 2, in every way that
# they are written.
SECRETS = ["Secret name", "Secret reason", "0.7317", "73.17%", "73%", "0.41585", "42%"]


@pytest.fixture
def expert(cast):
    rows = ""
    for fault in ("F1", "F2", "F3"):
        rows += f"A,{fault},ice,0.1,3,,\nB,{fault},ice,0.7317,3,Secret reason,\n"
    cast.use(small(judgments=JUDGMENTS + rows, people="expert,name\nA,\nB,Secret name\n"))
    cast.results()
    return cast.expert("A")


def leaked(*responses):
    def contents(data):
        if not data.startswith(b"PK"):
            return data
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return b"".join(map(archive.read, archive.namelist()))

    seen = b"".join(contents(response.content) for response in responses)
    return [secret for secret in SECRETS if secret.encode() in seen]


def route_names(patterns):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(pattern.url_patterns)
        else:
            yield pattern.name


def everything(person, cast):
    """A GET of every route that there is, with every id that might fit."""
    ids = set()
    for things in (cast.study.faults, cast.study.experts, cast.study.reports, cast.study.campaigns):
        ids.update(things.values_list("pk", flat=True))
    attempts = [[]]
    for pk in ids:
        attempts += [[pk], ["loss", pk]]
    # Plotly's own script is the same for everyone, and full of digits before percent signs.
    for route in set(route_names(get_resolver().url_patterns)) - {"plotly"}:
        for arguments in attempts:
            try:
                yield person.get(route, *arguments, environment="ice", like=cast.pk("faults", "F2"))
            except NoReverseMatch:
                continue


@pytest.mark.slow
def test_nothing_leaks_even_when_the_expert_is_queried(cast, expert):
    cast.issue_report()
    cast.query("A", "F1", "ice")
    theirs = csv_text("""
        expert,fault,environment,probability,round
        B,F1,ice,0.5,1
        A,F2,ice,0.5,1
    """)
    posts = [
        expert.upload("upload_own", theirs),
        expert.save("F2", "ice", probability="0.5", seen=""),
        expert.save("F1", "ice", probability="0.1", confidence=3),
    ]
    assert leaked(*posts, *everything(expert, cast)) == []
    assert leaked(*everything(cast.facilitator, cast)) == SECRETS


@pytest.mark.slow
def test_a_round_reveals_just_what_the_facilitator_chose_and_only_on_its_own_questions(
    cast, expert
):
    cast.query("A", "F1", "ice")
    cast.facilitator.post("round", 2, reveals="pool")
    assert leaked(*everything(expert, cast)) == ["42%"]
    cast.facilitator.post("round", 2, reveals="answers")
    assert leaked(*everything(expert, cast)) == ["Secret reason", "73.17%", "42%"]
    assert leaked(expert.page("F2")) == []
    cast.facilitator.post("round", 2, open="false")
    assert leaked(*everything(expert, cast)) == []


def test_answers_given_in_the_revealing_round_itself_stay_hidden(cast, expert):
    cast.facilitator.post("rounds")
    cast.facilitator.post("round", 2, reveals="answers")
    cast.expert("B").save("F1", "ice", probability="0.99", reason="Second thoughts")
    page = expert.page("F1")
    assert "Secret reason" in leaked(page)
    assert b"Second thoughts" not in page.content


def test_a_latecomer_gives_a_first_answer_unprompted(cast, expert):
    cast.facilitator.post("rounds")
    cast.facilitator.post("round", 2, reveals="answers")
    assert leaked(cast.expert("C").page("F1")) == []


def test_an_expert_cannot_open_or_apply_anothers_upload(cast):
    first = cast.expert("A")
    second = cast.expert("B")
    first.upload("upload_own", "expert,fault,environment,probability\nA,F1,ice,0.987\n")
    upload = cast.study.uploads.get().pk
    assert second.get("own_preview", upload).status_code == 404
    assert second.post("own_preview", upload).status_code == 404
