"""All the free text that a study holds, whichever app holds it.

It is found from the models, so that a new field cannot be forgotten.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from django.db import models

from riskweb.models import Study

Rewrite = Callable[[str], str]

# A report is frozen, with its decisions. A network's text is a program, whose ids must stay.
_NOT_PROSE = ("reports.Report", "bbn.Network")
# Other short fields are ids, choices or names.
_SHORT_PROSE = ("title", "archived")


class _Column(NamedTuple):
    rows: models.QuerySet[Any]
    name: str
    longest: int | None


def _tables(study: Study) -> Iterator[models.QuerySet[Any]]:
    """The study's rows in each table, from its own row outwards."""
    paths: dict[Any, str] = {Study: "pk"}
    waiting: list[Any] = [Study]
    while waiting:
        model = waiting.pop(0)
        yield model._base_manager.filter(**{paths[model]: study.pk})
        for relation in model._meta.related_objects:
            child = relation.related_model
            belongs = not relation.many_to_many and not relation.field.null
            if belongs and child not in paths and child._meta.label not in _NOT_PROSE:
                paths[child] = f"{relation.field.name}__{paths[model]}"
                waiting.append(child)


def _columns(study: Study) -> Iterator[_Column]:
    for rows in _tables(study):
        for field in rows.model._meta.fields:
            is_short_prose = isinstance(field, models.CharField) and field.name in _SHORT_PROSE
            if is_short_prose or isinstance(field, models.TextField):
                yield _Column(rows=rows, name=field.name, longest=field.max_length)


def _texts(rows: models.QuerySet[Any], field: str) -> list[tuple[int, str]]:
    return list(rows.exclude(**{field: ""}).values_list("pk", field))


def all_prose(study: Study) -> Iterator[str]:
    """Without the details of its history."""
    for column in _columns(study):
        for _, text in _texts(column.rows, column.name):
            yield text


def rewrite_field(
    rows: models.QuerySet[Any], field: str, rewrite: Rewrite, longest: int | None = None
) -> None:
    for pk, text in _texts(rows, field):
        rewritten = rewrite(text)[:longest]
        if rewritten != text:
            rows.filter(pk=pk).update(**{field: rewritten})


def rewrite_prose(study: Study, rewrite: Rewrite) -> None:
    """With the details of its history, which hold what each text used to be."""
    for column in _columns(study):
        rewrite_field(column.rows, column.name, rewrite, column.longest)
    for pk, details in list(study.changes.values_list("pk", "details")):
        rewritten = _rewritten(details, rewrite)
        if rewritten != details:
            study.changes.filter(pk=pk).update(details=rewritten)
    study.refresh_from_db()


def _rewritten(value: Any, rewrite: Rewrite) -> Any:
    if isinstance(value, str):
        return rewrite(value)
    if isinstance(value, list):
        return [_rewritten(item, rewrite) for item in value]
    if isinstance(value, dict):
        return {key: _rewritten(item, rewrite) for key, item in value.items()}
    return value
