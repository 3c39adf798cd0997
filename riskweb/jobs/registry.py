"""The kinds of job, which apps register as they start."""

from collections.abc import Callable

from django.utils.module_loading import import_string

from riskweb.models import Job

# Reports a percentage and what is being done.
Progress = Callable[[int, str], None]
# Stores what a job made. It runs in the transaction that marks the job done, and so exactly once.
Save = Callable[[], None]
Work = Callable[[Job, Progress], Save]

_kinds: dict[str, str] = {}
# Kinds that the job routes, which owners may use, leave out. Their app shows them itself.
PRIVATE_KINDS: set[str] = set()


def register(kind: str, dotted_path: str, private: bool = False) -> None:
    """Name a kind's `Work` by its path, so that the web server need not import it."""
    _kinds[kind] = dotted_path
    if private:
        PRIVATE_KINDS.add(kind)


def work_for(kind: str) -> Work:
    return import_string(_kinds[kind])
