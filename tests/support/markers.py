"""A study with a word of its own in every private field, and the means to find those words.

The people are invented. B has not agreed to be named, and C has.
"""

import io
import re
import zipfile

from django.apps import apps

from elicitation.models import Clarification
from tests.support.room import Room
from tests.support.studies import pdf_pages, small

# Long enough that no random token spells one.
_MARKER = re.compile(r"zqxjv([a-z]+?)vjxqz", re.IGNORECASE)


def marker(name):
    return f"Zqxjv{name}vjxqz"


def mark(cast):
    """Go on with a marked study. Returns B and C, and the room, which is in a private round."""
    cast.use(small(others={"unread/contacts.txt": marker("unread")}))
    shy = _expert(cast, "B", prefix="", named=False)
    willing = _expert(cast, "C", prefix="willing", named=True)
    willing.save("F1", "ice", probability="0.2", confidence=3)
    shy.save("F1", "ice", probability="0.3", confidence=3, reason=marker("replaced"))
    shy.save("F1", "ice", probability="0.3", confidence=3, reason=marker("reason"))
    about = {"kind": "loss", "item": "F3", "environment": "ice", "form": "direct"}
    cast.facilitator.post("send_query", expert="B", message=marker("message"), **about)
    _ask_for_detail(cast, shy)
    return shy, willing, _hold_workshop(cast, shy, willing)


def _expert(cast, code, prefix, named):
    expert = cast.expert(code)
    name = marker(f"{prefix}name")
    email = f"{marker(f'{prefix}email')}@example.org"
    cast.facilitator.send("expert", cast.pk("experts", code), name=name, email=email, form="direct")
    profile = {part: marker(prefix + part) for part in ("experience", "interests")}
    expert.send("welcome", consent="on", named=str(named), **profile)
    return expert


def _ask_for_detail(cast, expert):
    expert.post("ask", "loss", expert.fault("F2"), question=marker("unanswered"))
    expert.post("ask", "loss", expert.fault("F3"), question=marker("reworded"))
    asked = Clarification.objects.get(question=marker("reworded"))
    cast.facilitator.send("reply", asked.pk, question=marker("question"), reply=marker("reply"))


def _hold_workshop(cast, shy, willing):
    room = Room(cast)
    room.open("F2")
    for expert in (shy, willing):
        expert.post("phone", room.pk, join="")
    room.answer(shy, "0.2", "0.4", "0.6", reason=marker("revealed"))
    room.answer(willing, "0.1", "0.2", "0.3")
    room.do("step", value=4)
    room.do("defer", value="B")
    room.vote(willing, "yes")
    room.vote(shy, "no", marker("dissent"))
    room.open("F1")
    room.answer(shy, "0.2", "0.4", "0.6", reason=marker("unrevealed"))
    return room


def readable(content):
    """A file's text, with a zip or a workbook unpacked and a PDF read."""
    if content.startswith(b"PK\3\4"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return "\n".join(name + readable(archive.read(name)) for name in archive.namelist())
    # What `blank_pdfs` writes has no version.
    if re.match(rb"%PDF-\d\.", content):
        # A narrow column may break a word.
        return re.sub(r"[\s\N{HYPHEN}-]", "", "".join(pdf_pages(content)))
    return content.decode(errors="replace")


def markers_in(content):
    return {name.lower() for name in _MARKER.findall(readable(content))}


def markers_in_database(*but_for):
    """Where each marker is, as "marker in table", in every row but those given."""
    found = set()
    for model in apps.get_models():
        skipped = [row.pk for row in but_for if isinstance(row, model)]
        for row in model._base_manager.exclude(pk__in=skipped).values_list():
            for value in row:
                is_file = isinstance(value, bytes | memoryview)
                content = bytes(value) if is_file else str(value).encode()
                found.update(f"{name} in {model.__name__}" for name in markers_in(content))
    return found
