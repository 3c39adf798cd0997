"""Files just over each limit. Run as a module, it reads them under a cap on memory and processor time."""

import io
import json
import resource
import sys
import zipfile
from pathlib import Path

from reports.folder import read_zip
from riskweb.archives import unzip, zipped
from riskweb.problems import InputError
from riskweb.tables.writer import write_xlsx
from tests.support.studies import JUDGMENTS, small_files
from tests.support.trees import gate, open_psa

# Beyond what Python and the libraries hold once loaded, and for each file.
MEMORY, SECONDS = 600_000_000, 20
LAUGHS = (
    '<!DOCTYPE x [<!ENTITY a0 "ha">'
    + "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(9))
    + "]>"
)


def study(**changes):
    return zipped(small_files(**changes))


def with_file(name, content):
    return study(others={name: content})


def bomb():
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.csv", "w") as file,
    ):
        for _ in range(201):
            file.write(bytes(1_000_000))
    return buffer.getvalue()


def workbook(old, new):
    parts = unzip(write_xlsx({"mitigations": (["fault", "action"], [["F1", "Seal"]])}), "")
    sheet = "xl/worksheets/sheet1.xml"
    return with_file("mitigations.xlsx", zipped(parts | {sheet: parts[sheet].replace(old, new, 1)}))


def network(nodes):
    """Binary nodes, by their parents."""
    blocks = (
        f'[nodes.n{name}]\nstates = ["a", "b"]\n'
        + (
            f"parents = {json.dumps([f'n{p}' for p in own])}\ntable = {[[0.5, 0.5]] * 2 ** min(len(own), 2)}"
            if own
            else "prior = [0.5, 0.5]"
        )
        for name, own in nodes.items()
    )
    return with_file("networks/n.toml", "\n".join(blocks))


def files():
    """By the words that must name each one's limit."""
    events, ladder = (
        [f"e{n}" for n in range(5001)],
        "".join(gate(f"G{n}", "or", f"G{n + 1}") for n in range(200)),
    )
    grid = {
        f"{r}_{c}": [f"{r - 1}_{c}"] * (r > 0) + [f"{r}_{c - 1}"] * (c > 0)
        for r in range(25)
        for c in range(25)
    }
    return {
        "limit of 200 MB": bomb(),
        "limit of 2,000 files": study(others={f"{n}.txt": "" for n in range(2001)}),
        "500,000 rows": study(missions="mission,distance\n" + "M,1\n" * 3_000_000),
        "5,000 faults": study(
            faults="fault,mission,description\n" + "".join(f"F{n},M1,x\n" for n in range(5001))
        ),
        "201 experts, and the limit is 200": study(
            judgments=JUDGMENTS + "".join(f"X{n},F1,ice,0.1,3,,\n" for n in range(201))
        ),
        "50 environments": study(
            more="".join(f'[[environment]]\nid = "e{n}"\nname = "E{n}"\n' for n in range(49))
        ),
        "5,000,000 cells#table": network({n: [] for n in range(40)} | {40: range(40)}),
        "5,000,000 cells#inference": network(grid),
        "5,000 events": with_file(
            "trees/t.xml", open_psa(gate("G", "or", *events), **dict.fromkeys(events, 0.1))
        ),
        "200 levels#gates": with_file(
            "trees/t.xml", open_psa(ladder + gate("G200", "or", "e"), e=0.1)
        ),
        "200 levels#nesting": with_file("trees/t.xml", "<opsa-mef>" + "<or>" * 1_000_000),
        "200,000 XML elements": with_file("trees/t.xml", "<opsa-mef>" + "<a/>" * 4_000_000),
        "declares entities#tree": with_file("trees/t.xml", f"{LAUGHS}<opsa-mef>&a9;</opsa-mef>"),
        "declares entities#network": with_file("networks/n.xdsl", f"{LAUGHS}<smile>&a9;</smile>"),
        "declares XML entities": workbook(b"<worksheet", LAUGHS.encode() + b"<worksheet"),
        "cells in a workbook": workbook(
            b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="A3:XFD99999"/></mergeCells>'
        ),
    }


if __name__ == "__main__":
    import psutil

    cases = {path.stem: path.read_bytes() for path in Path(sys.argv[1]).iterdir()}
    read_zip(network({0: []}))
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + MEMORY, -1))
    for name, content in cases.items():
        resource.setrlimit(
            resource.RLIMIT_CPU, (int(sum(psutil.Process().cpu_times()[:2])) + SECONDS, -1)
        )
        try:
            read_zip(content)
        except InputError as error:
            print(json.dumps([name, str(error)[:1000]]), flush=True)
