"""The register of fixes."""

from django.contrib import messages
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from elicitation.inputs import MITIGATION, Quantity
from elicitation.loading import load_panel
from elicitation.log_rules import no_fix_of_its_own
from elicitation.storing import pks
from riskweb.display import Anchor
from riskweb.models import Role
from riskweb.pages import attempt, form_page, posted
from riskweb.studies.access import StudyRequest, for_roles
from survival import actions, inputs
from survival.fixes import assess_fixes, with_logged_trials
from survival.forms import MitigationForm
from survival.models import Mitigation
from survival.register import belief_chart, register_with_sources
from survival.storage import load_mitigations
from survival.trials import repeats_table, trial_cautions, trials_table


@for_roles(Role.FACILITATOR)
def register(request: StudyRequest) -> HttpResponse:
    study, faults = request.study, pks(request.study.faults.filter(archived=""))
    url = reverse("fixes", args=[study.pk])
    if request.GET.get("fault") in faults:
        return redirect("fix", study.pk, faults[request.GET["fault"]])
    panel, mitigations = load_panel(study, quantity__kind=MITIGATION), load_mitigations(study)
    fixes = assess_fixes(panel, mitigations)
    table = register_with_sources(
        panel.study, mitigations, fixes, lambda fault: Anchor(fault, f"{url}{faults[fault]}/")
    )
    unfixed = [fault for fault in panel.study.faults if fault.id not in fixes and not fault.repeats]
    return render(request, "fixes/register.html", {"table": table, "unfixed": unfixed})


@for_roles(Role.FACILITATOR)
def fix(request: StudyRequest, fault_pk: int) -> HttpResponse:
    study, fault = request.study, get_object_or_404(request.study.faults, pk=fault_pk, archived="")
    if fault.repeats:
        messages.error(request, no_fix_of_its_own(fault.code, fault.repeats.code))
        return redirect("fix", study.pk, fault.repeats.pk)
    if "delete" in request.POST:
        with attempt(request, f"The fix of {fault} is deleted."):
            actions.delete_mitigation(study, request.user, fault)
        return redirect("fixes", study.pk)
    row = Mitigation.objects.filter(fault=fault).first()
    form = MitigationForm(posted(request), initial=model_to_dict(row) if row else None)
    unrated = study.faults.filter(
        archived="", mitigation__asked=False, mitigation__probability=None
    )
    next_unrated = unrated.filter(pk__gt=fault.pk).first()

    def save() -> HttpResponse:
        actions.save_mitigation(study, request.user, fault, **form.cleaned_data)
        messages.success(request, f"The fix of {fault} is saved.")
        return redirect(
            "fix",
            study.pk,
            next_unrated.pk if next_unrated and "onward" in request.POST else fault.pk,
        )

    panel = load_panel(study, quantity__kind=MITIGATION, quantity__item=fault.code)
    typed = next(
        (each for each in load_mitigations(study) if each.fault == fault.code),
        inputs.Mitigation(fault.code),
    )
    assessed = assess_fixes(panel, [typed])[fault.code]
    (counted,) = with_logged_trials(panel.study, [typed])
    log, faults = reverse("faults", args=[study.pk]), pks(study.faults)
    context = {
        "fault": fault,
        "saved": row,
        "next_unrated": next_unrated,
        "fix": assessed,
        "belief": assessed and belief_chart(counted, assessed),
        "counted": counted,
        "trials": trials_table(panel.study, typed),
        "cautions": trial_cautions(panel.study, typed),
        "repeats": repeats_table(
            panel.study, typed, lambda repeat: Anchor(repeat, f"{log}{faults[repeat]}/")
        ),
        "judged_by": len(panel.by_quantity.get(Quantity(MITIGATION, fault.code), [])),
    }
    return form_page(request, form, save, "fixes/fix.html", **context)
