"""Changes to the panel and its rounds."""

import secrets
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any

from django.db.models import Max, QuerySet, RestrictedError

from elicitation.apps import EMAIL
from elicitation.experts.consent import assign_details, printed_of
from elicitation.inputs import CONSENSUS
from elicitation.models import Environment, Expert, Fault, Round
from riskweb import limits
from riskweb.accounts import links
from riskweb.models import Link, Role, Study, User
from riskweb.problems import InputError
from riskweb.studies.history import assign, locked, names_withdrawn, record
from riskweb.tables.references import folded


def panel_of(study: Study) -> QuerySet[Expert]:
    """The study's experts, without the row that holds the consensus."""
    return study.experts.exclude(code=CONSENSUS)


def free_codes(taken: Iterable[str]) -> Iterator[str]:
    """Codes are numbered, since initials would name people."""
    used = {folded(code) for code in taken}
    numbered = (f"E{number}" for number in count(1))
    return (code for code in numbered if folded(code) not in used)


def add_experts(
    study: Study, actor: User, people: Sequence[tuple[str, str]], form: str
) -> list[Expert]:
    """Add each (name, email) that is not on the panel yet."""
    with locked(study):
        panel = list(panel_of(study))
        known = {(folded(expert.name), folded(expert.email)) for expert in panel}
        new = {}
        for name, email in people:
            identity = (folded(name), folded(email))
            if identity not in known:
                new[identity] = (name, email)
        if len(panel) + len(new) > limits.EXPERTS:
            raise InputError(f"A study may have at most {limits.EXPERTS} experts.")
        codes = free_codes(expert.code for expert in panel)
        added = []
        for name, email in new.values():
            added.append(study.experts.create(code=next(codes), name=name, email=email, form=form))
        for expert in added:
            record(study, actor, f"Added the expert {expert.code}")
        return added


def edit_expert(
    study: Study,
    actor: User,
    expert: Expert,
    faults: Iterable[Fault],
    environments: Iterable[Environment],
    **values: Any,
) -> None:
    """No `faults`, or no `environments`, means that they are asked about all of them."""
    with locked(study):
        faults = set(faults)
        environments = set(environments)
        details_changed = assign_details(expert, **values)
        if details_changed or not _is_assigned(expert, faults, environments):
            expert.faults.set(faults)
            expert.environments.set(environments)
            record(study, actor, f"Changed the details or questions of the expert {expert.code}")


def _is_assigned(expert: Expert, faults: set[Fault], environments: set[Environment]) -> bool:
    """Whether the expert has exactly these already."""
    own_faults = set(expert.faults.all())
    own_environments = set(expert.environments.all())
    return own_faults == faults and own_environments == environments


def remove_expert(study: Study, actor: User, expert: Expert) -> None:
    with locked(study):
        revoke_links(study, actor, expert)
        study.memberships.filter(user=expert.user_id).delete()
        try:
            expert.delete()
        except RestrictedError:
            raise InputError(
                f"{expert} has taken part, and so stays on record. Revoke their links instead."
            ) from None
        if any(printed_of(expert)):
            names_withdrawn.send(Study, study=study)
        record(study, actor, f"Removed the expert {expert.code}")


def issue_link(study: Study, actor: User, expert: Expert) -> str:
    """A new personal link's token. If the study has no round yet, this opens the first.

    Earlier links go on working, so a reminder spoils no invitation.
    """
    with locked(study):
        expert.refresh_from_db()
        if expert.user is None:
            expert.user = User.objects.create_user(f"guest-{secrets.token_hex(12)}", is_guest=True)
            expert.save()
            study.memberships.create(user=expert.user, role=Role.EXPERT)
        if not study.rounds.exists():
            start_round(study, actor)
        record(study, actor, f"Made a link for the expert {expert.code}", inputs=False)
        return links.issue(Link.Purpose.SIGN_IN, study=study, user=expert.user)


def revoke_links(study: Study, actor: User, expert: Expert) -> None:
    with locked(study):
        # An email that is waiting would make a new link.
        study.jobs.filter(kind=EMAIL, arguments__expert=expert.pk).delete()
        if expert.user:
            expert.user.links.all().delete()
            # Sessions are tied to this value, so a new one signs the expert out everywhere.
            expert.user.set_unusable_password()
            expert.user.save()
            record(study, actor, f"Revoked the links of the expert {expert.code}", inputs=False)


def with_exposed_links(study: Study) -> list[Expert]:
    """The experts whose link a facilitator who has left may hold."""
    return list(panel_of(study).filter(user__links__exposed=True).distinct())


def revoke_exposed_links(study: Study, actor: User) -> list[Expert]:
    """Returns the experts who now need a new one."""
    with locked(study):
        experts = with_exposed_links(study)
        for expert in experts:
            revoke_links(study, actor, expert)
        return experts


def keep_exposed_links(study: Study, actor: User) -> None:
    with locked(study):
        if study.links.filter(exposed=True).update(exposed=False):
            record(study, actor, "Kept the experts' links after a facilitator left", inputs=False)


def start_round(study: Study, actor: User, asks: str = Round.Asks.ALL) -> Round:
    """Open the next round. One that asks everything again closes those before it."""
    with locked(study):
        if asks == Round.Asks.ALL:
            latest = study.rounds.last()
            if latest and latest.open and latest.asks == asks and not latest.answers.exists():
                raise InputError(
                    f"{latest} is open and has no answers yet, so there is no need for another."
                )
            study.rounds.update(open=False)
        last_number = study.rounds.aggregate(last=Max("number"))["last"] or 0
        number = last_number + 1
        record(study, actor, f"Opened round {number}")
        return study.rounds.create(number=number, open=True, asks=asks)


def edit_round(study: Study, actor: User, edited: Round, **values: Any) -> None:
    with locked(study):
        changed = assign(edited, **values)
        if changed:
            record(study, actor, f"Changed round {edited.number}", **changed)
