"""The register of fixes."""

from typing import Any

from django import forms
from django.contrib import messages
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from elicitation.inputs import MITIGATION, Quantity
from elicitation.loading import load_panel
from elicitation.storing import pks
from riskweb.display import Anchor
from riskweb.forms import Form, NumberField, ProbabilityField, TextField, WholeField
from riskweb.models import Role
from riskweb.pages import attempt, form_page, posted
from riskweb.studies.access import StudyRequest, for_roles
from survival import actions, inputs
from survival.fixes import assess_fixes
from survival.models import Mitigation
from survival.register import belief_chart, register_table
from survival.storage import load_mitigations


class MitigationForm(Form):
    action = TextField(label="What was done")
    probability = ProbabilityField(required=False, label="Chance that it works", help_text="Such as 0.9 or 90%.")
    asked = forms.BooleanField(required=False, label="Ask the panel for this chance. Their answers then replace yours.")
    variance = NumberField(
        required=False,
        help_text=(
            "Leave it empty for the published default, which is give or take 5 to 8 points in 100. "
            "Otherwise square your own give-or-take: 10 points is 0.01."
        ),
    )
    trials = WholeField(required=False, help_text="Missions run since the fix.")
    recurrences = WholeField(required=False, help_text="On how many of them the fault came back.")

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("asked") and not given.get("action"):
            self.add_error("action", "Say what was done, or the panel has nothing to judge.")
        return given | {name: given.get(name) or 0 for name in ("trials", "recurrences")}


@for_roles(Role.FACILITATOR)
def register(request: StudyRequest) -> HttpResponse:
    study, faults = request.study, pks(request.study.faults.filter(archived=""))
    url = reverse("fixes", args=[study.pk])
    if request.GET.get("fault") in faults:
        return redirect("fix", study.pk, faults[request.GET["fault"]])
    panel, mitigations = load_panel(study, quantity__kind=MITIGATION), load_mitigations(study)
    fixes = assess_fixes(panel, mitigations)
    table = register_table(mitigations, fixes, lambda fault: Anchor(fault, f"{url}{faults[fault]}/"))
    return render(
        request,
        "fixes/register.html",
        {"table": table, "unfixed": [f for f in panel.study.faults if f.id not in fixes]},
    )


@for_roles(Role.FACILITATOR)
def fix(request: StudyRequest, fault_pk: int) -> HttpResponse:
    study, fault = request.study, get_object_or_404(request.study.faults, pk=fault_pk, archived="")
    if "delete" in request.POST:
        with attempt(request, f"The fix of {fault} is deleted."):
            actions.delete_mitigation(study, request.user, fault)
        return redirect("fixes", study.pk)
    row = Mitigation.objects.filter(fault=fault).first()
    form = MitigationForm(posted(request), initial=model_to_dict(row) if row else None)
    unrated = study.faults.filter(archived="", mitigation__asked=False, mitigation__probability=None)
    next_unrated = unrated.filter(pk__gt=fault.pk).first()

    def save() -> HttpResponse:
        actions.save_mitigation(study, request.user, fault, **form.cleaned_data)
        messages.success(request, f"The fix of {fault} is saved.")
        return redirect("fix", study.pk, next_unrated.pk if next_unrated and "onward" in request.POST else fault.pk)

    panel = load_panel(study, quantity__kind=MITIGATION, quantity__item=fault.code)
    typed = next((each for each in load_mitigations(study) if each.fault == fault.code), inputs.Mitigation(fault.code))
    assessed = assess_fixes(panel, [typed])[fault.code]
    context = {
        "fault": fault,
        "saved": row,
        "next_unrated": next_unrated,
        "fix": assessed,
        "belief": assessed and belief_chart(typed, assessed),
        "judged_by": len(panel.by_quantity.get(Quantity(MITIGATION, fault.code), [])),
    }
    return form_page(request, form, save, "fixes/fix.html", **context)
