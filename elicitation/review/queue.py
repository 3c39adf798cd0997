"""Which answers are odd, and what has been done about each.

The rules are those of "Odd answers", under "Pools" in docs/methods.md.
"""

from dataclasses import dataclass
from itertools import takewhile

from elicitation import flags
from elicitation.inputs import Answer
from elicitation.queries import Exchange, exchanges
from elicitation.review.losses import STUDIES_KEPT, Losses, losses_of
from elicitation.review.passes import Shown, load_passes
from riskweb.models import Study
from riskweb.studies.history import until_changed

# About that of 35% against a median of 2%.
_ODD_ANYWHERE = 1.0
# About that of 30% against 10%, which is enough among the first few of an environment.
_ODD_IF_LEADING = 0.25
_LEADING = 25

WAITING = "waiting"
QUERIED = "queried"
KEPT = "kept"
PASSED = "passed"
ORDINARY = "ordinary"


@dataclass(frozen=True, slots=True)
class Entry:
    """`milder` is the expert's higher answer in a milder environment, if there is one."""

    answer: Answer
    flag: flags.Flag | None
    milder: Answer | None
    exchange: Exchange | None
    state: str


class Queue:
    """`entries` has a list for each judged environment, by its id.

    First come the answers far from the others, then those that are only out of order, and then
    the rest of the direct answers. Settling one never moves it, so that pages keep their place.
    """

    def __init__(self, losses: Losses, passed: set[Shown]) -> None:
        self.losses = losses
        self._passed = passed
        all_exchanges = exchanges(losses.panel.study)
        self._exchanges = {exchange.query.thread: exchange for exchange in all_exchanges}
        self.entries = {judged.id: self._entries(judged.id) for judged in losses.environments}
        self.waiting = {}
        for environment, entries in self.entries.items():
            self.waiting[environment] = sum(entry.state == WAITING for entry in entries)

    def _entries(self, environment: str) -> list[Entry]:
        ranked = flags.flags(self.losses.panel, environment)
        flag_of = {flag.answer: flag for flag in ranked}
        odd = dict.fromkeys(flag.answer for flag in takewhile(_is_far, ranked))
        for answer in self.losses.out_of_order:
            if answer.quantity.environment == environment:
                odd[answer] = None

        entries = [self._entry(answer, flag_of.get(answer), is_odd=True) for answer in odd]
        for flag in ranked:
            if flag.answer not in odd:
                entries.append(self._entry(flag.answer, flag, is_odd=False))
        return entries

    def _entry(self, answer: Answer, flag: flags.Flag | None, is_odd: bool) -> Entry:
        exchange = self._exchanges.get(answer.thread)
        if exchange and exchange.after is None:
            state = QUERIED
        elif exchange and _was_kept(answer, exchange):
            state = KEPT
        elif not is_odd:
            state = ORDINARY
        elif Shown.of(answer) in self._passed:
            state = PASSED
        else:
            state = WAITING
        milder = self.losses.out_of_order.get(answer) if is_odd else None
        return Entry(answer=answer, flag=flag, milder=milder, exchange=exchange, state=state)


def _is_far(flag: flags.Flag) -> bool:
    least = _ODD_IF_LEADING if flag.rank <= _LEADING else _ODD_ANYWHERE
    return flag.oddness >= least


def _was_kept(answer: Answer, exchange: Exchange) -> bool:
    """Whether its expert stood by these very figures."""
    if exchange.before is None or exchange.after is None:
        return False
    return Shown.of(exchange.before) == Shown.of(exchange.after) == Shown.of(answer)


def _read_queue(study: Study) -> Queue:
    return Queue(losses_of(study), set(load_passes(study)))


queue_of = until_changed(_read_queue, most=STUDIES_KEPT)
