"""A workshop, led through HTTP."""

import uuid


class Room:
    """Its agenda is the practice item, then faults F1 and F2 under ice."""

    def __init__(self, cast):
        self.cast = cast
        self.facilitator = cast.facilitator
        self.workshop = self.facilitator.post("workshops", title="Ice workshop").context["workshop"]
        self.pk = self.workshop.pk
        self.facilitator.post("workshop", self.pk, faults=["F1", "F2"], environments=["ice"])

    def _where(self):
        """What a console that is up to date sends with each command."""
        self.workshop.refresh_from_db()
        where = {"stage": self.workshop.stage, "item": "", "round": 0}
        item = self.workshop.current
        if item:
            where["item"] = item.pk
            where["round"] = max(item.rounds or [0])
        return where

    def do(self, do, by=None, **fields):
        """Give a command at the console, and return the page that follows."""
        person = by or self.facilitator
        return person.post("console", self.pk, do=do, **self._where() | fields)

    def open(self, item="F1", lower="0", upper="0.8"):
        """Go to an item, and on to its private answers."""
        chosen = {"item": self.workshop.items.get(quantity__item=item).pk}
        self.facilitator.send("console", self.pk, do="go", **self._where() | chosen)
        bounds = {"lower": lower, "upper": upper}
        self.facilitator.send("console", self.pk, do="bounds", **self._where() | bounds)

    def join(self, code):
        expert = self.cast.expert(code)
        expert.post("phone", self.pk, join="")
        return expert

    def form_of(self, expert):
        """Returns a function that sends the form which the expert's phone shows now."""
        context = expert.get("phone", self.pk).context

        def send(q1, median, q3, **fields):
            points = {"q1": q1, "median": median, "q3": q3}
            sent = context["card"].version | points | {"key": uuid.uuid4()} | fields
            return expert.post("save_estimate", self.pk, context["item"].pk, **sent)

        return send

    def answer(self, expert, *quartiles, **fields):
        assert self.form_of(expert)(*quartiles, **fields).status_code == 200

    def agree(self, q1, median, q3):
        self.propose(q1, median, q3)
        return self.adopt()

    def adopt(self):
        """Enter A's vote for the proposal, and adopt it."""
        figures = self.facilitator.get("console", self.pk).context["figures"]
        self.do("vote", value="A", agrees="yes", figures=figures)
        return self.do("adopt")

    def propose(self, q1, median, q3):
        points = {"lower": "0", "upper": "0.8", "q1": q1, "median": median, "q3": q3}
        return self.do("consensus", **{f"room-{name}": value for name, value in points.items()})

    def ballot(self, expert):
        """Returns a function that votes on what the expert's phone shows now."""
        context = expert.get("phone", self.pk).context
        shown = {"item": context["item"].pk, "figures": context["figures"]}

        def send(agrees, reason=""):
            return expert.post("phone", self.pk, agrees=agrees, reason=reason, **shown)

        return send

    def vote(self, expert, agrees, reason=""):
        return self.ballot(expert)(agrees, reason)

    def screens(self, *phones):
        """Everything that the console, the projector and these phones would be sent now."""
        viewers = [(self.facilitator, "console"), (self.facilitator, "projector")]
        viewers += [(phone, "phone") for phone in phones]
        pages = []
        for viewer, route in viewers:
            pages.append(viewer.get(route, self.pk))
            pages.append(viewer.get(f"{route}_live", self.pk))
        assert {page.status_code for page in pages} == {200}
        return [page.content.decode() for page in pages]
