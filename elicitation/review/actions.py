"""What the facilitator does on reviewing the answers."""

from collections.abc import Mapping, Sequence

from elicitation import inputs
from elicitation.experts.actions import start_round
from elicitation.files.people import RESERVED_GROUPS
from elicitation.inputs import CONSENSUS, LOSS, Quantity, thread_of
from elicitation.loading import load_counted, load_queries, saved_answers
from elicitation.models import Clarification, Environment, Expert, GroupMember, Pass, Round
from elicitation.panel import in_force
from elicitation.questionnaire.subjects import subjects
from elicitation.review.passes import Shown, load_passes
from elicitation.storing import pks, quantity_pks, store_queries
from riskweb.models import Study, User
from riskweb.problems import InputError
from riskweb.studies.history import assign, locked, record
from riskweb.tables.references import folded

# It must not hint at the other answers, which only the round's own setting may reveal.
QUERY_MESSAGE = "Please look again at this answer. Keep it or change it, and tell us why."


def send_query(
    study: Study, actor: User, expert: Expert, quantity: Quantity, form: str, message: str = ""
) -> int:
    """Ask the expert again, and return the number of the round for their reply.

    It is later than their answer's, so that both stay on record.
    """
    with locked(study):
        answered_in = _rounds_answered(study, expert, quantity, form)
        if not answered_in:
            raise InputError(f"{expert} has given no such answer.")
        if not _is_put_to_panel(study, quantity):
            raise InputError(
                "That question is not put to the panel, so they would not see a query. "
                "Ask it of them first."
            )
        later = study.rounds.filter(open=True, number__gt=max(answered_in)).last()
        if later is None:
            later = start_round(study, actor, Round.Asks.QUERIES)
        for sent in load_queries(study, expert=expert, quantity__item=quantity.item):
            if sent.quantity == quantity and sent.round == later.number:
                raise InputError(
                    f"{expert} already has a query about this in round {later.number}."
                )
        query = inputs.Query(
            expert=expert.code,
            quantity=quantity,
            round=later.number,
            form=form,
            message=message or QUERY_MESSAGE,
        )
        store_queries(study, [query])
        about = f"{quantity.kind} {quantity.item} {quantity.environment}".strip()
        record(study, actor, f"Queried the answer of {expert.code} on {about}")
        return later.number


def query_answers(
    study: Study, actor: User, shown: Sequence[Shown], message: str = ""
) -> dict[Shown, str]:
    """Query each that can be queried, and return why each of the rest could not."""
    with locked(study):
        refused = _no_longer_standing(study, shown)
        experts = {expert.code: expert for expert in study.experts.all()}
        for answer in shown:
            if answer in refused:
                continue
            expert = experts[answer.expert]
            try:
                send_query(study, actor, expert, answer.quantity, answer.form, message)
            except InputError as error:
                refused[answer] = str(error)
        return refused


def pass_answers(study: Study, actor: User, shown: Sequence[Shown]) -> dict[Shown, str]:
    """Pass each that still stands, and return why each of the rest could not be passed."""
    with locked(study):
        refused = _no_longer_standing(study, shown)
        passed = [answer for answer in shown if answer not in refused]
        expert_pks = pks(study.experts)
        quantities = quantity_pks(study, {answer.quantity for answer in passed})
        for answer in passed:
            Pass.objects.update_or_create(
                expert_id=expert_pks[answer.expert],
                quantity_id=quantities[answer.quantity],
                form=answer.form,
                defaults={"figures": answer.figures},
            )
            record(study, actor, f"Passed {_named(answer)}", inputs=False)
        return refused


def take_back_passes(study: Study, actor: User, shown: Sequence[Shown]) -> None:
    with locked(study):
        stored = load_passes(study)
        for answer in shown:
            if answer in stored:
                Pass.objects.filter(pk=stored[answer]).delete()
                record(study, actor, f"Took back the pass of {_named(answer)}", inputs=False)


def _named(answer: Shown) -> str:
    return f"the answer of {answer.expert} on loss {answer.fault} {answer.environment}"


def _no_longer_standing(study: Study, shown: Sequence[Shown]) -> dict[Shown, str]:
    """Nobody may act on a figure that they have not seen."""
    faults = {answer.fault for answer in shown}
    counted = load_counted(study, quantity__kind=LOSS, quantity__item__in=faults)
    standing = set()
    for answer in in_force(counted.answers):
        if answer.expert != CONSENSUS:
            standing.add(Shown.of(answer))
    why = "This answer has changed. Reload the page to see it."
    return {answer: why for answer in shown if answer not in standing}


def _rounds_answered(study: Study, expert: Expert, quantity: Quantity, form: str) -> list[int]:
    thread = thread_of(expert.code, quantity, form)
    own = saved_answers(study, expert=expert, quantity__item=quantity.item)
    return [saved.answer.round for saved in own if saved.answer.thread == thread]


def _is_put_to_panel(study: Study, quantity: Quantity) -> bool:
    for subject in subjects(study):
        if subject.kind == quantity.kind and subject.item == quantity.item:
            return True
    return False


def reply_with_detail(
    study: Study, actor: User, clarification: Clarification, question: str, reply: str
) -> None:
    """Answer a request for detail. Every expert then sees both the question and the reply."""
    with locked(study):
        changed = assign(clarification, question=question, reply=reply)
        if changed:
            record(study, actor, f"Gave detail on fault {clarification.fault.code}", **changed)


def set_groups(
    study: Study, actor: User, environment: Environment, groups: Mapping[Expert, Sequence[str]]
) -> None:
    """Replace an environment's groups.

    A name that differs only in case from one in use is that one.
    """
    with locked(study):
        members = GroupMember.objects.filter(expert__study=study)
        wanted = _memberships(groups, in_use=list(members.values_list("group", flat=True)))
        for _, name in wanted:
            if folded(name) in RESERVED_GROUPS:
                raise InputError(f"Riskweb makes the group {name} itself. Choose another name.")

        elsewhere = members.exclude(environment=environment)
        remaining = set(elsewhere.values_list("group", flat=True))
        remaining.update(name for _, name in wanted)
        verdict_group = study.options.get("group", inputs.ALL)
        if verdict_group not in RESERVED_GROUPS and verdict_group not in remaining:
            raise InputError(
                f"The verdicts use the group {verdict_group}, which would be left empty. "
                "Change the analysis options first."
            )

        environment.group_members.all().delete()
        GroupMember.objects.bulk_create(
            GroupMember(environment=environment, group=name, expert=expert)
            for expert, name in wanted
        )
        by_code = [(expert.code, name) for expert, name in wanted]
        record(study, actor, f"Set the groups in {environment.code}", members=by_code)


def _memberships(
    groups: Mapping[Expert, Sequence[str]], in_use: list[str]
) -> list[tuple[Expert, str]]:
    """Each expert with each of their groups, once, and with one spelling for each group."""
    spelling = {folded(name): name for name in in_use}
    memberships = []
    for expert, typed_names in groups.items():
        names = []
        for typed in typed_names:
            name = spelling.setdefault(folded(typed), typed)
            if name not in names:
                names.append(name)
                memberships.append((expert, name))
    return memberships
