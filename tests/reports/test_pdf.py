import io
import json
import re
from dataclasses import replace
from html import unescape

import pytest
from pypdf import PdfReader

from reports.analysis import analyse
from reports.pdf import report_pdf
from tests.support.published import example, results
from tests.support.studies import TABLES, pdf_pages, small

MARKUP = '_<b>Zoë</b> $x$ & <img src="file:///etc/hostname">'


def printed(study, paper="a4", full=False):
    return report_pdf(study, analyse(study), paper, full=full)


def printed_example(name, paper="a4"):
    return report_pdf(example(name), results(name), paper)


@pytest.fixture(scope="module")
def autosub3():
    """On Letter, which is the shorter paper."""
    return printed_example("autosub3", "letter")


@pytest.fixture(scope="module")
def autosub3_pages(autosub3):
    return pdf_pages(autosub3)


def test_page_1_holds_the_whole_decision_for_several_campaigns(autosub3_pages):
    first, second, *_ = autosub3_pages
    for words in (
        "All 4 campaigns are over their limits",
        "Minimum programme, no fast ice No. Over the limit 12% 64% 10%",
        "It errs high",
        "Autosub3, which did come home",
        "The log has 63 faults in 39 missions",
        "First fly 196 clean trials of 60 km",
        "rest on only 2 experts",
    ):
        assert words in first
    assert "autious" not in first
    assert "Contents" in second


def test_the_usual_report_is_short_and_gives_each_campaign_a_page_that_stands_alone(autosub3_pages):
    pages = autosub3_pages
    assert len(pages) <= 16
    assert "Appendix" not in "".join(pages)
    figures = [("12%", "64%"), ("24%", "80%"), ("31%", "90%"), ("44%", "94%")]
    for number, (published, check) in enumerate(figures, 1):
        for words in (
            f"Campaign {number}:",
            "it should not go as planned",
            f"is {published}, which is over the limit",
            f"it is {check}, also over it",
            "It errs high",
            "How often faults come",
            "Cure faults 416_1",
            "rest on only 2 experts",
        ):
            assert words in pages[number + 1]
    assert "12% 3.7% to 35% 43%" in "".join(pages)
    assert not re.search(r"true chance|really over|\bfirm\b", "".join(pages))


def test_it_is_pdf_a_with_bookmarks_page_numbers_and_no_bitmaps(autosub3, autosub3_pages):
    reader = PdfReader(io.BytesIO(autosub3))
    pages = autosub3_pages
    assert b'pdfaid:part="2"' in reader.xmp_metadata.stream.get_data()
    bookmarks = [entry.title for entry in reader.outline if not isinstance(entry, list)]
    assert bookmarks[6:] == [
        "Where the risk comes from",
        "What the figures hang on",
        "Survival curves",
        "The faults that matter most",
        "Fixes and trials",
        "The panel",
        "Assumptions and limits",
        "Methods",
    ]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    assert not any(page.images for page in reader.pages)
    assert "Chance of survival" in "".join(pages)
    assert list(reader.pages[0].mediabox) == [0, 0, 612, 792]


def test_the_full_report_of_one_campaign_has_the_long_tables_with_repeated_headers():
    study = example("autosub3")
    pages = pdf_pages(printed(replace(study, campaigns=study.campaigns[:1]), full=True))
    for words in (
        "is 12%, which is over the limit of 10%",
        "for 29.3 km",
        "rest on only 2 experts",
    ):
        assert words in pages[0]
    for words in (
        "Scenario: Amundsen Sea",
        "The networks",
        "Appendix 1: The log",
        "Appendix 4: Campaign losses",
    ):
        assert words in pages[1]
    assert sum("Fault Mission Description" in page for page in pages) > 1


def test_the_fleets_first_page_says_which_may_go_why_two_figures_and_what_would_change_it():
    first, second, *_ = pdf_pages(printed_example("fleet"))
    for words in (
        "Open-water survey Yes. Within the limit 0.55% 2.5% 15%",
        "Under the ice Not cleared. Not shown to be within the limit 9.0% 17% 15%",
        "Why there are two figures",
        "First fly 8 clean trials of 120 km",
        "A vehicle was lost on mission M32",
    ):
        assert words in first
    assert "Contents" in second


def test_a_study_with_no_campaign_leaves_out_what_it_lacks():
    pages = pdf_pages(printed_example("ise-explorer"))
    assert "No campaign, so no verdict" in pages[0]
    assert "Fixes and trials" in pages[1]
    assert "weak evidence" in "".join(pages)
    assert not re.search("Survival curves|Leg by leg|Campaign losses", "".join(pages))


def test_a_blank_figure_is_explained_and_never_printed_as_a_number():
    pages = pdf_pages(printed(small(faults=TABLES["faults"] + "F4,M4,Modem silent\n")))
    assert "cannot be shown to meet the limit of 25%" in pages[0]
    assert "Nobody has judged 1 fault in Under ice: F4" in pages[0]
    assert not re.search(r"\bnan\b|\bNone\b|is –", "".join(pages))


@pytest.mark.slow
def test_users_text_stays_text_in_the_pdf_on_pages_and_in_charts(cast):
    study = small(judgments=TABLES["judgments"].replace("0.4,3,", "0.4,3,<i>my reason</i>"))
    study = replace(
        study,
        title=MARKUP,
        vehicle=MARKUP,
        environments=tuple(replace(place, name=MARKUP + place.id) for place in study.environments),
        faults=tuple(replace(fault, description=MARKUP) for fault in study.faults),
        campaigns=(replace(study.campaigns[0], name=MARKUP),),
    )
    pages = pdf_pages(printed(study))
    assert MARKUP in pages[0]
    assert "“<i>my reason</i>”" in "".join(pages)

    cast.use(study).results()
    for route in (
        "study",
        "faults",
        "environments",
        "campaigns",
        "results",
        "survival",
        "review_pools",
        "new_campaign",
    ):
        page = cast.facilitator.get(route).content.decode()
        assert "<b>" not in page
        for figure in re.findall(r'data-figure="([^"]*)"', page):
            assert "<" not in json.dumps(json.loads(unescape(figure)))
    disposition = cast.facilitator.get("export").headers["Content-Disposition"]
    assert disposition.startswith("attachment; filename*=utf-8''bzo%C3%ABb-x")
