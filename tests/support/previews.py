"""Using the forms of an import's preview as a browser would."""

import tinyhtml5

from reports.storage import take_snapshot


def _page(preview):
    return tinyhtml5.parse(preview.content.decode(), namespace_html_elements=False)


def _words(element):
    return "".join(element.itertext()).strip()


def _fields(form):
    fields = {}
    for field in form.iter("input"):
        if field.get("type") != "checkbox" or "checked" in field.attrib:
            fields[field.get("name")] = field.get("value", "")
    for field in form.iter("select"):
        chosen = field.findall("option[@selected]") or field.findall("option")
        fields[field.get("name")] = chosen[0].get("value")
    return fields


def press(person, preview, label):
    """Send the first form whose button begins with `label`. Returns the new preview."""
    for form in _page(preview).iter("form"):
        for button in form.iter("button"):
            if _words(button).startswith(label):
                own = {button.get("name"): button.get("value")} if button.get("name") else {}
                return person.choose(preview, **_fields(form), **own)
    raise AssertionError(f"No button says {label}")


def change(person, preview, heading, **aspects):
    """Send a form in the line of one column: that of its meaning, or that of its reading."""
    lines = _page(preview).findall(".//td/label/../..")
    (line,) = [line for line in lines if _words(line.find("td/label")) == heading]
    form = line.findall(".//form")[0 if "means" in aspects else 1]
    fields = _fields(form)
    for aspect, value in aspects.items():
        (name,) = [name for name in fields if f"-{aspect}-" in name]
        offered = form.findall(f".//select[@name='{name}']/option")
        assert not offered or value in [option.get("value") for option in offered]
        fields[name] = value
    return person.choose(preview, **fields)


def imported(person, preview, field="probability"):
    """What the import adds or changes, by expert, fault and environment."""
    before = take_snapshot(person.study).answers
    person.apply(preview)
    found = {}
    for answer in take_snapshot(person.study).answers:
        if answer not in before:
            about = f"{answer.expert} {answer.quantity.item} {answer.quantity.environment}"
            found[about] = getattr(answer, field)
    return found


def asked(person, content, name="answers.csv"):
    preview = person.upload("import_answers", content, name)
    assert not imported(person, preview)
    return preview
