"""The warning, before a report is made, that some of its letters would not print."""

from reports.folder import study_files
from reports.storage import take_snapshot
from riskweb.letters import missing_letters_warning
from riskweb.models import Study, User
from riskweb.pdf import missing_letters
from riskweb.problems import InputError


def letters_warning(study: Study, author: User) -> str:
    """Blank if all would print. It reads the whole study, which is more than a report prints."""
    files = study_files(take_snapshot(study).without_identities())
    texts = [content.decode("utf-8-sig", errors="ignore") for content in files.values()]
    try:
        return missing_letters_warning(missing_letters("".join([*texts, str(author)])))
    except InputError as no_pango:
        return str(no_pango)
