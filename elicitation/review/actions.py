from collections.abc import Mapping, Sequence

from elicitation import inputs
from elicitation.experts.actions import start_round
from elicitation.files.people import RESERVED_GROUPS
from elicitation.inputs import Quantity, thread_of
from elicitation.loading import load_queries, saved_answers
from elicitation.models import Clarification, Environment, Expert, GroupMember, Round
from elicitation.questionnaire.subjects import subjects
from elicitation.storing import store_queries
from riskweb.models import Study, User
from riskweb.problems import InputError
from riskweb.studies.history import assign, locked, record
from riskweb.tables.references import folded

# It must not hint at the other answers, which only the round's own setting may reveal.
QUERY_MESSAGE = "Please look again at this answer. Keep it or change it, and tell us why."


def send_query(
    study: Study, actor: User, expert: Expert, quantity: Quantity, form: str, message: str = ""
) -> int:
    """Ask the expert again, in a round later than their answer so that both stay on record. Returns that round."""
    with locked(study):
        own = {"expert": expert, "quantity__item": quantity.item}
        given = [
            saved.answer.round
            for saved in saved_answers(study, **own)
            if saved.answer.thread == thread_of(expert.code, quantity, form)
        ]
        if not given:
            raise InputError(f"{expert} has given no such answer.")
        if not any((subject.kind, subject.item) == quantity[:2] for subject in subjects(study)):
            raise InputError(
                "That question is not put to the panel, so they would not see a query. Ask it of them first."
            )
        later = study.rounds.filter(open=True, number__gt=max(given)).last() or start_round(
            study, actor, Round.Asks.QUERIES
        )
        if any(
            (query.quantity, query.round) == (quantity, later.number)
            for query in load_queries(study, **own)
        ):
            raise InputError(f"{expert} already has a query about this in round {later.number}.")
        store_queries(
            study,
            [inputs.Query(expert.code, quantity, later.number, form, message or QUERY_MESSAGE)],
        )
        record(study, actor, f"Queried the answer of {expert.code} on {' '.join(quantity).strip()}")
        return later.number


def reply_with_detail(
    study: Study, actor: User, clarification: Clarification, question: str, reply: str
) -> None:
    with locked(study):
        if changed := assign(clarification, question=question, reply=reply):
            record(study, actor, f"Gave detail on fault {clarification.fault.code}", **changed)


def set_groups(
    study: Study, actor: User, environment: Environment, groups: Mapping[Expert, Sequence[str]]
) -> None:
    """Replace an environment's groups. A name that differs only in case from one in use is that one."""
    with locked(study):
        members = GroupMember.objects.filter(expert__study=study)
        spelling = {folded(name): name for name in members.values_list("group", flat=True)}
        wanted = [
            (expert, name)
            for expert, names in groups.items()
            for name in dict.fromkeys(spelling.setdefault(folded(each), each) for each in names)
        ]
        if reserved := [name for _, name in wanted if folded(name) in RESERVED_GROUPS]:
            raise InputError(f"Riskweb makes the group {reserved[0]} itself. Choose another name.")
        in_use = study.options.get("group", inputs.ALL)
        remaining = {name for _, name in wanted} | set(
            members.exclude(environment=environment).values_list("group", flat=True)
        )
        if in_use not in (*RESERVED_GROUPS, *remaining):
            raise InputError(
                f"The verdicts use the group {in_use}, which would be left empty. Change the analysis options first."
            )
        environment.group_members.all().delete()
        GroupMember.objects.bulk_create(
            GroupMember(environment=environment, group=n, expert=e) for e, n in wanted
        )
        record(
            study,
            actor,
            f"Set the groups in {environment.code}",
            members=[(e.code, name) for e, name in wanted],
        )
