"""Files just over each limit. Run as a module, it reads them under caps on memory and time."""

import io
import json
import resource
import sys
import zipfile
from pathlib import Path

import psutil

from reports.folder import read_zip
from riskweb.archives import unzip, zipped
from riskweb.problems import InputError
from riskweb.tables.writer import write_xlsx
from tests.support.studies import JUDGMENTS, small_files
from tests.support.trees import gate, open_psa

# Beyond what Python and the libraries hold once loaded, and for each file.
MEMORY, SECONDS = 600_000_000, 20


def _nested_entities():
    """Each entity is ten of the one before, so that a9 is a billion laughs."""
    entities = '<!ENTITY a0 "ha">'
    for level in range(1, 10):
        ten_of_the_last = f"&a{level - 1};" * 10
        entities += f'<!ENTITY a{level} "{ten_of_the_last}">'
    return f"<!DOCTYPE x [{entities}]>"


LAUGHS = _nested_entities()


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
    parts[sheet] = parts[sheet].replace(old, new, 1)
    return with_file("mitigations.xlsx", zipped(parts))


def network(nodes):
    """Binary nodes, by their parents."""
    lines = []
    for name, parents in nodes.items():
        lines += [f"[nodes.n{name}]", 'states = ["a", "b"]']
        if parents:
            names = [f"n{parent}" for parent in parents]
            # A node with more parents is refused before its table is read.
            row_count = 2 ** min(len(parents), 2)
            lines.append(f"parents = {json.dumps(names)}")
            lines.append(f"table = {[[0.5, 0.5]] * row_count}")
        else:
            lines.append("prior = [0.5, 0.5]")
    return with_file("networks/n.toml", "\n".join(lines))


def _grid(size):
    """Each node's parents are the one above it and the one to its left."""
    nodes = {}
    for row in range(size):
        for column in range(size):
            parents = []
            if row > 0:
                parents.append(f"{row - 1}_{column}")
            if column > 0:
                parents.append(f"{row}_{column - 1}")
            nodes[f"{row}_{column}"] = parents
    return nodes


def files():
    """By the words that must name each one's limit. What follows a # only tells cases apart."""
    faults = "".join(f"F{n},M1,x\n" for n in range(5001))
    experts = "".join(f"X{n},F1,ice,0.1,3,,\n" for n in range(201))
    environments = "".join(f'[[environment]]\nid = "e{n}"\nname = "E{n}"\n' for n in range(49))
    roots = {n: [] for n in range(40)}
    events = {f"e{n}": 0.1 for n in range(5001)}
    wide_tree = open_psa(gate("G", "or", *events), **events)
    ladder = "".join(gate(f"G{n}", "or", f"G{n + 1}") for n in range(200))
    deep_tree = open_psa(ladder + gate("G200", "or", "e"), e=0.1)
    vast_merge = b'<mergeCells><mergeCell ref="A3:XFD99999"/></mergeCells>'
    return {
        "limit of 200 MB": bomb(),
        "limit of 2,000 files": study(others={f"{n}.txt": "" for n in range(2001)}),
        "500,000 rows": study(missions="mission,distance\n" + "M,1\n" * 3_000_000),
        "5,000 faults": study(faults="fault,mission,description\n" + faults),
        "201 experts, and the limit is 200": study(judgments=JUDGMENTS + experts),
        "50 environments": study(more=environments),
        "5,000,000 cells#table": network(roots | {"child": list(roots)}),
        "5,000,000 cells#inference": network(_grid(25)),
        "5,000 events": with_file("trees/t.xml", wide_tree),
        "200 levels#gates": with_file("trees/t.xml", deep_tree),
        "200 levels#nesting": with_file("trees/t.xml", "<opsa-mef>" + "<or>" * 1_000_000),
        "200,000 XML elements": with_file("trees/t.xml", "<opsa-mef>" + "<a/>" * 4_000_000),
        "declares entities#tree": with_file("trees/t.xml", f"{LAUGHS}<opsa-mef>&a9;</opsa-mef>"),
        "declares entities#network": with_file("networks/n.xdsl", f"{LAUGHS}<smile>&a9;</smile>"),
        "declares XML entities": workbook(b"<worksheet", LAUGHS.encode() + b"<worksheet"),
        "cells in a workbook": workbook(b"</sheetData>", b"</sheetData>" + vast_merge),
    }


def _print_refusals(folder):
    cases = {path.stem: path.read_bytes() for path in folder.iterdir()}
    # The libraries must be loaded before the cap is set.
    read_zip(network({0: []}))
    process = psutil.Process()
    resource.setrlimit(resource.RLIMIT_AS, (process.memory_info().vms + MEMORY, -1))
    for name, content in cases.items():
        times = process.cpu_times()
        spent = int(times.user + times.system)
        resource.setrlimit(resource.RLIMIT_CPU, (spent + SECONDS, -1))
        try:
            read_zip(content)
        except InputError as error:
            print(json.dumps([name, str(error)[:1000]]), flush=True)


if __name__ == "__main__":
    _print_refusals(Path(sys.argv[1]))
