"""The manual is true. Its tutorial, its script and its Python examples have tests of their own."""

import csv
import re
import shlex
import tomllib

import pytest
from django.core.management import get_commands, load_command_class
from django.urls import reverse

from availability.outline import read_outline
from bbn.files import read_network
from reports.analysis.results import COLUMNS
from riskweb.environment import Environment
from tests.support.published import FILE, side_by_side
from tests.support.studies import ROOT

PAGES = {path.stem: path.read_text() for path in (ROOT / "docs").glob("*.md")}


def test_every_page_is_served_and_listed_and_every_link_in_it_leads_somewhere(cast):
    urls = [reverse("help", args=[name]) for name in PAGES]
    served = {url: cast.owner.client.get(url).content.decode() for url in urls}
    for url in served.keys() - {"/help/README/"}:
        assert f'href="{url}"' in served["/help/README/"]
    for url, html in served.items():
        main = html[html.index("<main") :]
        for target, anchor in re.findall(r'href="([^"#]*)#?([^"]*)"', main):
            assert target in (*served, "", "/", "/help/"), (url, target)
            if anchor:
                assert f'id="{anchor}"' in served[target or url], (url, target, anchor)
        for image in re.findall(r'src="([^"]*)"', main):
            assert b"".join(cast.owner.client.get(image).streaming_content).startswith(b"\x89PNG")
    for target in re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text()):
        assert (ROOT / target).is_file(), target


def test_every_command_in_a_block_of_shell_is_understood():
    everything = "".join(PAGES.values()) + (ROOT / "README.md").read_text()
    blocks = re.findall(r"```sh\n(.*?)```", everything, re.DOTALL)
    lines = re.findall(r"\briskweb ([a-z].*)", "".join(blocks))
    commands = [shlex.split(line, comments=True) for line in lines]
    assert {name for name, *_ in commands} == {"analyse", "backup", "restore", "setup"}
    for name, *arguments in commands:
        command = load_command_class(get_commands()[name], name)
        command.create_parser("riskweb", name).parse_args(arguments)


def test_every_setting_and_result_column_is_documented():
    assert all(f"`{name}`" in PAGES["running"] for name in Environment({})._known)
    for table, columns in COLUMNS.items():
        row = re.findall(rf"^\| `{table}` .*", PAGES["formats"], re.MULTILINE)[-1]
        assert set(columns) <= set(re.findall(r"\w+", row)), table


def test_the_examples_of_a_network_and_an_outline_can_be_read():
    (network,) = re.findall(r"```toml\n(.*?)```", PAGES["formats"], re.DOTALL)
    assert read_network(network.encode(), "n.toml").target == tomllib.loads(network)["target"]
    (outline,) = re.findall(r"```text\n(.*?)```", PAGES["deployments"], re.DOTALL)
    assert len(read_outline(outline, "t").events) == 5


def test_the_validation_page_gives_todays_figures():
    today = list(side_by_side())
    _, *filed = csv.reader(FILE.read_text().splitlines())
    assert list(map(tuple, filed)) == today
    printed = re.findall(r"\| ([\d.]+) \| ([\d.]+) \|$", PAGES["validation"], re.MULTILINE)
    headline = [row for row in today if row.table not in ("pools", "mitigations", "Table I")]
    for (published, ours), row in zip(printed, headline, strict=True):
        assert float(published) == float(row.published)
        assert float(ours) == pytest.approx(float(row.riskweb), rel=2.5e-3)
    ratios = [float(row.riskweb) / float(row.published) for row in today if row.table == "Table I"]
    far_off = [ratio for ratio in ratios if not 0.5 <= ratio <= 2]
    assert f"factor of two | {len(far_off)} |" in PAGES["validation"]
