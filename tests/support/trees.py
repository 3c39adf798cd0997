"""Invented fault trees and chains."""

import numpy as np
from hypothesis import strategies as st

from availability.forest import in_reading_order
from availability.inputs import Event, Gate, Input, Tree
from reports.folder import read_files

QUARTILES = "expert,kind,item,lower,q1,median,q3,upper,confidence\n"
_AWKWARD = [
    "pump: A",
    "x = y",
    "No. #2",
    "007",
    "Zoë 氷",
    'say "no"',
    "<b>&",
    "- dash",
    "a.b",
    "a b",
    "a_b",
    "# hash",
]


@st.composite
def trees(draw, awkward=False):
    """Up to nine events, with shared events and subtrees, votes and switches."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    names = [str(n) for n in random.permutation(_AWKWARD)] if awkward else []
    events = [
        Event(names.pop() if names and random.random() < 0.6 else f"e{n}", *kind)
        for n in range(draw(st.integers(1, 9)))
        for kind in [
            (float(random.integers(2)), "", True)
            if random.random() < 0.1
            else (round(random.random(), 3), "Some # words")
        ]
    ]
    gates = []
    for number in range(draw(st.integers(1, 7))):
        known = [each.name for each in (*events, *gates)]
        chosen = {
            *map(str, random.choice(known, random.integers(1, 5))),
            *(each.name for each in gates[-1:]),
        }
        kind = str(random.choice(["and", "or", "atleast"]))
        least = int(random.integers(1, len(chosen) + 1)) if kind == "atleast" else 0
        gates.append(
            Gate(
                names.pop() if names else f"g{number}",
                kind,
                tuple(map(Input, sorted(chosen))),
                least,
            )
        )
    return in_reading_order(Tree("invented", tuple(reversed(gates)), tuple(events)))


def happens(tree, failed, name=None):
    part = tree.by_name[name or tree.gates[0].name]
    if isinstance(part, Event):
        return bool(part.probability) if part.house else part.name in failed
    count = sum(happens(tree, failed, each.name) for each in part.inputs)
    return count >= {"and": len(part.inputs), "or": 1, "atleast": part.least}[part.kind]


def open_psa(body, name="t", **events):
    defined = "".join(
        f'<define-basic-event name="{event}">{"" if p is None else f"<float value={str(p)!r}/>"}</define-basic-event>'
        for event, p in events.items()
    )
    return f'<opsa-mef><define-fault-tree name="{name}">{body}\n{defined}</define-fault-tree></opsa-mef>'


def gate(name, kind, *inputs, **attributes):
    """Inputs that start with a capital G are gates."""
    listed = "".join(
        f'<{"gate" if "G" in each else "basic-event"} name="{each}"/>' for each in inputs
    )
    extra = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f'<define-gate name="{name}"><{kind}{extra}>{listed}</{kind}></define-gate>'


def deployment(settings="", transitions=None, quartiles=None, **trees):
    files = {"study.toml": f'format = 1\ntitle = "Invented probe"\n{settings}'}
    files |= {f"trees/{name}.xml": content for name, content in trees.items()}
    tables = {"transitions": transitions, "quartiles": quartiles and QUARTILES + quartiles}
    files |= {f"{name}.csv": content for name, content in tables.items() if content}
    return read_files({name: content.encode() for name, content in files.items()})
