"""The register of fixes."""

from collections.abc import Callable, Mapping
from typing import Any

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
from riskweb.models import Role, Study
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
    study = request.study
    fault_pks = pks(study.faults.filter(archived=""))
    chosen = request.GET.get("fault")
    if chosen in fault_pks:
        return redirect("fix", study.pk, fault_pks[chosen])

    panel = load_panel(study, quantity__kind=MITIGATION)
    mitigations = load_mitigations(study)
    fixes = assess_fixes(panel, mitigations)
    link = _linker(reverse("fixes", args=[study.pk]), fault_pks)
    table = register_with_sources(panel.study, mitigations, fixes, link)
    unfixed = [fault for fault in panel.study.faults if fault.id not in fixes and not fault.repeats]
    return render(request, "fixes/register.html", {"table": table, "unfixed": unfixed})


def _linker(url: str, fault_pks: Mapping[str, int]) -> Callable[[str], Anchor]:
    """Makes a fault's id into a link to its page below `url`."""
    return lambda fault: Anchor(fault, f"{url}{fault_pks[fault]}/")


@for_roles(Role.FACILITATOR)
def fix(request: StudyRequest, fault_pk: int) -> HttpResponse:
    """Add, change or delete one fault's fix. A repeat leads to its original's."""
    study = request.study
    fault = get_object_or_404(study.faults, pk=fault_pk, archived="")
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
        if next_unrated and "onward" in request.POST:
            return redirect("fix", study.pk, next_unrated.pk)
        return redirect("fix", study.pk, fault.pk)

    context = {"fault": fault, "saved": row, "next_unrated": next_unrated}
    context |= _assessment(study, fault.code)
    return form_page(request, form, save, "fixes/fix.html", **context)


def _assessment(study: Study, fault: str) -> dict[str, Any]:
    """What the page says of a fault's fix as it is saved."""
    panel = load_panel(study, quantity__kind=MITIGATION, quantity__item=fault)
    registered = {mitigation.fault: mitigation for mitigation in load_mitigations(study)}
    typed = registered.get(fault, inputs.Mitigation(fault))
    assessed = assess_fixes(panel, [typed])[fault]
    (counted,) = with_logged_trials(panel.study, [typed])
    link = _linker(reverse("faults", args=[study.pk]), pks(study.faults))
    answers = panel.by_quantity.get(Quantity(MITIGATION, fault), [])
    return {
        "fix": assessed,
        "belief": belief_chart(counted, assessed) if assessed else None,
        "counted": counted,
        "trials": trials_table(panel.study, typed),
        "cautions": trial_cautions(panel.study, typed),
        "repeats": repeats_table(panel.study, typed, link),
        "judged_by": len(answers),
    }
