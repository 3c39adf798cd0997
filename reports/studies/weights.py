"""Performance weights: the scores, and what using them would do to the verdicts."""

from dataclasses import asdict, replace

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from elicitation.calibration.scores import interval_charts, score_table
from reports.analysis.cross_checks import check_of
from reports.analysis.model import Model
from reports.analysis.study_warnings import FEW_QUESTIONS
from reports.labels import choice_label
from reports.snapshot import CHOICES, Options, Snapshot
from reports.storage import take_snapshot
from riskweb.display import TextTable
from riskweb.models import Role
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.studies.actions import edit_study
from riskweb.wording import exact_percent, percent


@for_roles(Role.FACILITATOR)
def weights(request: StudyRequest) -> HttpResponse:
    study = request.study
    chosen = request.POST.get("weights")
    if chosen in CHOICES["weights"]:
        options = replace(Options(**study.options), weights=chosen)
        edit_study(study, request.user, options=asdict(options))
        label = choice_label("weights", chosen)
        messages.success(request, f"Experts are now weighed {label.lower()}.")
        return redirect("weights", study.pk)

    snapshot = take_snapshot(study)
    if not snapshot.calibration:
        return render(request, "experts/weights.html")
    models = [_model_with_weights(snapshot, choice) for choice in CHOICES["weights"]]
    effect, effect_on_check = _effects(snapshot, models)
    # The scores are the same whichever weights are in use.
    panel = models[0].panel
    unscored = [person for person in snapshot.people if person.id not in panel.scored_experts]
    context = {
        "scores": score_table(panel),
        "few": panel.scores and panel.scores.questions < FEW_QUESTIONS,
        "unscored": [person.name or person.id for person in unscored],
        "effect": effect,
        "effect_on_check": effect_on_check,
        "in_use": snapshot.options.weights == "performance",
        "charts": list(interval_charts(panel)),
    }
    return render(request, "experts/weights.html", context)


def _model_with_weights(snapshot: Snapshot, choice: str) -> Model:
    options = replace(snapshot.options, weights=choice)
    return Model(replace(snapshot, options=options))


def _effects(snapshot: Snapshot, models: list[Model]) -> tuple[TextTable, TextTable]:
    """The published figures and the cross-checks, with a column for each model's weights."""
    headings = ["Campaign", "Limit"]
    for model in models:
        heading = choice_label("weights", model.options.weights)
        if model.options.weights == snapshot.options.weights:
            heading += " (in use)"
        headings.append(heading)

    published_rows = []
    check_rows = []
    for campaign in snapshot.campaigns:
        limit = campaign.acceptable_loss
        published = [percent(model.best.loss(campaign, model.options), limit) for model in models]
        checks = [percent(check_of(model, campaign).loss, limit) for model in models]
        published_rows.append([campaign.name, exact_percent(limit), *published])
        check_rows.append([campaign.name, exact_percent(limit), *checks])
    return (
        TextTable(headings, published_rows, align="w", stacked=True),
        TextTable(headings, check_rows, align="w", stacked=True),
    )
