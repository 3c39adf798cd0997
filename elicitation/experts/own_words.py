"""Erasing what an expert wrote and what was written to them, with the copies of it."""

from elicitation.inputs import CONSENSUS
from elicitation.models import Answer, Expert, Note, Proposal, Vote
from riskweb.studies.prose import rewrite_field

# Not a blank, since a dissent needs a reason, and readers should know that one was given.
ERASED = "(erased)"
# Fewer words than these, inside a longer text, need not be a quotation.
_QUOTATION_WORDS = 4


def erase_words(expert: Expert) -> None:
    """Their figures and votes stay. The caller holds the study's lock."""
    reasons = [
        expert.answers.exclude(reason=""),
        Vote.objects.filter(expert=expert).exclude(reason=""),
    ]
    written = {expert.experience, expert.interests} - {""}
    for rows in reasons:
        written.update(rows.values_list("reason", flat=True))
        rows.update(reason=ERASED)
    _erase_quotations(expert, written)
    _erase_requests(expert)
    expert.queries.update(message="")


def _erase_quotations(expert: Expert, written: set[str]) -> None:
    """Deferring to an expert copies their reason. Others' own reasons are theirs, even if alike."""
    study = expert.study
    quotable = [text for text in written if len(text.split()) >= _QUOTATION_WORDS]
    quotable.sort(key=len, reverse=True)

    def unquoted(text: str) -> str:
        if text in written:
            return ERASED
        for quotation in quotable:
            text = text.replace(quotation, ERASED)
        return text

    agreed = Answer.objects.filter(expert__study=study, expert__code=CONSENSUS)
    rewrite_field(agreed, "reason", unquoted)
    rewrite_field(Proposal.objects.filter(item__workshop__study=study), "reason", unquoted)
    rewrite_field(Note.objects.filter(item__workshop__study=study), "text", unquoted)


def _erase_requests(expert: Expert) -> None:
    """A reply is the facilitator's, and stays. The history holds each rewording of a request."""
    wordings = set(expert.clarifications.values_list("question", flat=True))
    for change in expert.study.changes.filter(details__has_key="question").reverse():
        before, after = change.details["question"]
        if after in wordings:
            wordings.add(before)
            del change.details["question"]
            change.save(update_fields=["details"])
    expert.clarifications.filter(reply="").delete()
    expert.clarifications.update(question=ERASED)
