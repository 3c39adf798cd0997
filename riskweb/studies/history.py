"""Every change to a study is made inside `locked`, and ends with `record`."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, wraps
from threading import Lock
from typing import Any, Concatenate, ParamSpec, TypeVar

from django.db import connection, transaction
from django.db.models import F, Model
from django.dispatch import Signal

from riskweb.models import Study, User

_P = ParamSpec("_P")
_T = TypeVar("_T")
# Sent with `study`, inside the transaction that changed it.
inputs_changed = Signal()
# Sent likewise, before `record`, when drafts and results may show too much of an expert.
names_withdrawn = Signal()
_writing = Lock()
# After this long without its turn, a thread leaves the waiting to the database.
_TURN_SECONDS = 1


@contextmanager
def _turn_to_write() -> Iterator[None]:
    """Queue this process's writers to SQLite.

    Left to SQLite, each sleeps for ever longer between tries, and a newcomer can overtake it.
    """
    # An open transaction has the database already, and must not wait for one that wants it.
    must_queue = connection.vendor == "sqlite" and not connection.in_atomic_block
    has_turn = must_queue and _writing.acquire(timeout=_TURN_SECONDS)
    try:
        yield
    finally:
        if has_turn:
            _writing.release()


@contextmanager
def locked(study: Study) -> Iterator[None]:
    """One transaction, in which nobody else changes the study. `study` is refreshed first."""
    with _turn_to_write(), transaction.atomic():
        study.refresh_from_db(from_queryset=Study.objects.select_for_update(no_key=True))
        yield


def record(
    study: Study, actor: User | None, summary: str, inputs: bool = True, **details: Any
) -> None:
    """Add a line to the history. `inputs` says that the results may now be out of date."""
    # Dates, and whatever else JSON has no form of, become text.
    storable = json.loads(json.dumps(details, default=str))
    study.changes.create(actor=actor, summary=summary, details=storable)
    if inputs:
        Study.objects.filter(pk=study.pk).update(revision=F("revision") + 1)
        study.revision += 1
        inputs_changed.send(Study, study=study)


def until_changed(
    read: Callable[Concatenate[Study, _P], _T], most: int = 8
) -> Callable[Concatenate[Study, _P], _T]:
    """Keep what a page reads from a study until its history grows.

    Callers share the result, and must not alter it. `most` is how many results are kept.
    """

    @lru_cache(maxsize=most)
    def kept(version: object, study: Study, *args: Any, **kwargs: Any) -> _T:
        return read(study, *args, **kwargs)

    @wraps(read)
    def latest(study: Study, /, *args: _P.args, **kwargs: _P.kwargs) -> _T:
        # The time tells apart rows whose id was used again.
        last_change = study.changes.values_list("pk", "at").last()
        # The revision dates `study` itself, which was read earlier.
        version = (last_change, study.revision)
        return kept(version, study, *args, **kwargs)  # type: ignore[arg-type]

    return latest


def assign(instance: Model, **values: Any) -> dict[str, Any]:
    """Save these values, and return each that differed as [old, new], for the history."""
    if instance._state.adding:
        before = dict.fromkeys(values)
    else:
        instance.refresh_from_db()
        before = {name: getattr(instance, name) for name in values}
    for name, value in values.items():
        setattr(instance, name, value)
    instance.save()
    changed = {}
    for name, value in values.items():
        if before[name] != value:
            changed[name] = [before[name], value]
    return changed


@contextmanager
def one_instant() -> Iterator[None]:
    """A transaction that reads the database as it first stood, and keeps no writer waiting."""
    nested = connection.in_atomic_block
    connection.ensure_connection()
    # SQLite's transactions otherwise begin by taking the write lock.
    mode = getattr(connection, "transaction_mode", None)
    connection.transaction_mode = None  # type: ignore[attr-defined]
    try:
        with transaction.atomic():
            if connection.vendor == "postgresql" and not nested:
                connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield
    finally:
        connection.transaction_mode = mode  # type: ignore[attr-defined]


@contextmanager
def at_one_instant(study: Study) -> Iterator[None]:
    """Like `one_instant`, for one study, which is refreshed first."""
    # Inside a transaction, only the study's lock can hold it still.
    held_still = locked(study) if connection.in_atomic_block else one_instant()
    with held_still:
        study.refresh_from_db()
        yield
