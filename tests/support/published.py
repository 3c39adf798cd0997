"""Each published figure beside Riskweb's. Run as a module, it rewrites docs/published-figures.csv."""

from functools import cache

import numpy as np

from bbn.methods.inference import Engine
from bbn.methods.revision import revise, transitions
from reports.analysis import analyse
from reports.folder import read_study
from riskweb.tables.writer import write_csv
from tests.support.studies import EXAMPLES, ROOT, one, reference

FILE = ROOT / "docs" / "published-figures.csv"


@cache
def example(name):
    return read_study(EXAMPLES / name)


@cache
def results(name):
    """An example's tables. Every test in the process shares them, so none may change them."""
    return analyse(example(name))


def found_for(name, figure):
    where = dict(part.split("=", 1) for part in figure["where"].split(";"))
    where = {
        key: float(value) if key in ("distance", "monitoring") else value
        for key, value in where.items()
    }
    return one(results(name), figure["table"], **where)[figure["column"]]


def side_by_side():
    for file in ("autosub3", "ellsworth", "aur-lab", "ise-explorer", "autosub3-misses"):
        name = file.removesuffix("-misses")
        for figure in (each for each in reference(file) if each["source"] == "published"):
            yield (
                name,
                figure["table"],
                figure["where"],
                figure["column"],
                figure["value"],
                f"{found_for(name, figure):.4g}",
            )
    study, rows = read_study(EXAMPLES / "autosub3"), reference("sea_ice_update")
    mean, variance = (
        np.array([float(row[column] or 0) for row in rows]) for column in ("mean", "variance")
    )
    revised = revise(mean, variance, transitions(Engine(study.networks[0]), study.scenarios[0]))
    for row, value in zip(rows, revised, strict=True):
        yield (
            "sea ice",
            "Table I",
            f"fault={row['fault']}",
            "revised",
            row["published"],
            f"{value:.4g}",
        )


if __name__ == "__main__":
    FILE.write_bytes(
        write_csv(("study", "table", "where", "column", "published", "riskweb"), side_by_side())
    )
