"""Performance weights: the scores, and what using them would do to the verdicts."""

from dataclasses import asdict, replace

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from elicitation.calibration.scores import interval_charts, score_table
from reports.analysis.cross_checks import check_of
from reports.analysis.model import Model
from reports.analysis.study_warnings import FEW_QUESTIONS
from reports.labels import CHOICE_LABELS
from reports.snapshot import CHOICES, Options
from reports.storage import take_snapshot
from riskweb.display import TextTable
from riskweb.models import Role
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.studies.actions import edit_study
from riskweb.wording import exact_percent, percent


@for_roles(Role.FACILITATOR)
def weights(request: StudyRequest) -> HttpResponse:
    study = request.study
    if (chosen := request.POST.get("weights")) in CHOICES["weights"]:
        edit_study(
            study, request.user, options=asdict(Options(**study.options)) | {"weights": chosen}
        )
        messages.success(request, f"Experts are now weighed {CHOICE_LABELS[chosen][0].lower()}.")
        return redirect("weights", study.pk)
    snapshot = take_snapshot(study)
    if not snapshot.calibration:
        return render(request, "experts/weights.html")
    models = [
        Model(replace(snapshot, options=replace(snapshot.options, weights=each)))
        for each in CHOICES["weights"]
    ]
    rows, check_rows = [], []
    for plan in snapshot.campaigns:
        limit = plan.acceptable_loss
        published = [percent(model.best.loss(plan, model.options), limit) for model in models]
        checks = [percent(check_of(model, plan).loss, limit) for model in models]
        rows.append([plan.name, exact_percent(limit), *published])
        check_rows.append([plan.name, exact_percent(limit), *checks])
    headings = [
        CHOICE_LABELS[each][0] + " (in use)" * (each == snapshot.options.weights)
        for each in CHOICES["weights"]
    ]
    panel = models[0].panel
    context = {
        "scores": score_table(panel),
        "few": panel.scores and panel.scores.questions < FEW_QUESTIONS,
        "unscored": [
            each.name or each.id for each in snapshot.people if each.id not in panel.scored_experts
        ],
        "effect": TextTable(["Campaign", "Limit", *headings], rows, "w", stacked=True),
        "effect_on_check": TextTable(
            ["Campaign", "Limit", *headings], check_rows, "w", stacked=True
        ),
        "in_use": snapshot.options.weights == "performance",
        "charts": list(interval_charts(panel)),
    }
    return render(request, "experts/weights.html", context)
