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
    names = []
    if awkward:
        names = [str(name) for name in random.permutation(_AWKWARD)]
    events = []
    for number in range(draw(st.integers(1, 9))):
        events.append(_event(random, names, f"e{number}"))
    gates = []
    for number in range(draw(st.integers(1, 7))):
        name = names.pop() if names else f"g{number}"
        gates.append(_gate(random, name, events, gates))
    return in_reading_order(Tree("invented", tuple(reversed(gates)), tuple(events)))


def _event(random, awkward_names, name):
    """Now and then a switch. It may use up one of the awkward names."""
    if random.random() < 0.1:
        details = {"probability": float(random.integers(2)), "house": True}
    else:
        details = {"probability": round(random.random(), 3), "label": "Some # words"}
    if awkward_names and random.random() < 0.6:
        name = awkward_names.pop()
    return Event(name, **details)


def _gate(random, name, events, gates):
    known = [part.name for part in (*events, *gates)]
    chosen = set(map(str, random.choice(known, random.integers(1, 5))))
    if gates:
        # So that the last gate is the only top.
        chosen.add(gates[-1].name)
    kind = str(random.choice(["and", "or", "atleast"]))
    least = 0
    if kind == "atleast":
        least = int(random.integers(1, len(chosen) + 1))
    return Gate(name, kind, tuple(map(Input, sorted(chosen))), least)


def happens(tree, failed, name=None):
    """Whether the top event, or the named part, happens when these events have failed."""
    part = tree.by_name[name or tree.gates[0].name]
    if isinstance(part, Event):
        return bool(part.probability) if part.house else part.name in failed
    count = sum(happens(tree, failed, child.name) for child in part.inputs)
    needed = {"and": len(part.inputs), "or": 1, "atleast": part.least}
    return count >= needed[part.kind]


def open_psa(body, name="t", **events):
    """A file of these gates, with each event's probability or None."""
    defined = ""
    for event, probability in events.items():
        value = "" if probability is None else f"<float value='{probability}'/>"
        defined += f'<define-basic-event name="{event}">{value}</define-basic-event>'
    tree = f'<define-fault-tree name="{name}">{body}\n{defined}</define-fault-tree>'
    return f"<opsa-mef>{tree}</opsa-mef>"


def gate(name, kind, *inputs, **attributes):
    """Inputs with a capital G in their names are gates."""
    listed = ""
    for child in inputs:
        tag = "gate" if "G" in child else "basic-event"
        listed += f'<{tag} name="{child}"/>'
    extra = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f'<define-gate name="{name}"><{kind}{extra}>{listed}</{kind}></define-gate>'


def deployment(settings="", transitions=None, quartiles=None, **trees):
    """A study with no fault log: only these trees, and perhaps a chain."""
    files = {"study.toml": f'format = 1\ntitle = "Invented probe"\n{settings}'}
    for name, content in trees.items():
        files[f"trees/{name}.xml"] = content
    if transitions:
        files["transitions.csv"] = transitions
    if quartiles:
        files["quartiles.csv"] = QUARTILES + quartiles
    return read_files({name: content.encode() for name, content in files.items()})
