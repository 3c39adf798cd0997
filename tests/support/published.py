"""Each published figure beside Riskweb's. As a module, it rewrites docs/published-figures.csv."""

from functools import cache
from typing import NamedTuple

import numpy as np

from bbn.methods.inference import Engine
from bbn.methods.revision import revise, transitions
from reports.analysis import analyse
from reports.folder import read_study
from riskweb.tables.writer import write_csv
from tests.support.studies import EXAMPLES, ROOT, one, reference

FILE = ROOT / "docs" / "published-figures.csv"
VERDICT_CASES = ROOT / "tests" / "data" / "verdicts"


@cache
def example(name):
    return read_study(EXAMPLES / name)


@cache
def results(name):
    """An example's tables. Every test in the process shares them, so none may change them."""
    return analyse(example(name))


@cache
def verdict_case(name):
    """The tables of a study that was built to make the published figure flatter a plan."""
    return analyse(read_study(VERDICT_CASES / name))


def found_for(name, figure):
    """What an example gives for one row of a file of expected figures."""
    where = {}
    for condition in figure["where"].split(";"):
        column, value = condition.split("=", 1)
        where[column] = float(value) if column in ("distance", "monitoring") else value
    row = one(results(name), figure["table"], **where)
    return row[figure["column"]]


class Comparison(NamedTuple):
    study: str
    table: str
    where: str
    column: str
    published: str
    riskweb: str


def side_by_side():
    yield from _examples_side_by_side()
    yield from _sea_ice_side_by_side()


def _examples_side_by_side():
    for file in ("autosub3", "ellsworth", "aur-lab", "ise-explorer", "autosub3-misses"):
        name = file.removesuffix("-misses")
        for figure in reference(file):
            if figure["source"] == "published":
                yield Comparison(
                    study=name,
                    table=figure["table"],
                    where=figure["where"],
                    column=figure["column"],
                    published=figure["value"],
                    riskweb=f"{found_for(name, figure):.4g}",
                )


def _sea_ice_side_by_side():
    study = example("autosub3")
    rows = reference("sea_ice_update")
    mean = np.array([float(row["mean"] or 0) for row in rows])
    variance = np.array([float(row["variance"] or 0) for row in rows])
    moves = transitions(Engine(study.networks[0]), study.scenarios[0])
    for row, revised in zip(rows, revise(mean, variance, moves), strict=True):
        yield Comparison(
            study="sea ice",
            table="Table I",
            where=f"fault={row['fault']}",
            column="revised",
            published=row["published"],
            riskweb=f"{revised:.4g}",
        )


if __name__ == "__main__":
    FILE.write_bytes(write_csv(Comparison._fields, side_by_side()))
