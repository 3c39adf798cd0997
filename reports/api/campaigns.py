import re
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from reports.analysis.standing import STANDINGS
from reports.planning.forms import CampaignForm, as_typed
from reports.results.current import current
from riskweb import limits
from riskweb.api.bodies import Body, Number, cleaned, line, probability
from riskweb.api.views import EditableEntries, opened
from riskweb.models import Role
from riskweb.problems import InputError, Problem
from riskweb.studies.access import READERS
from survival import actions, inputs
from survival.models import Campaign
from survival.storage import load_campaigns

# A list that must hold at least one.
_SOME: dict[str, Any] = {"many": True, "allow_empty": False, "max_length": 1000}


class LegSerializer(Body):
    environment = line()
    distance = Number(min_value=0)


class PlannedMissionSerializer(Body):
    count = serializers.IntegerField(min_value=1, max_value=limits.COUNT, default=1)
    legs = LegSerializer(**_SOME)


class CampaignSerializer(Body):
    id = serializers.IntegerField(read_only=True)
    code = line(read_only=True)
    name = line()
    missions = PlannedMissionSerializer(**_SOME)
    acceptable_loss = probability(allow_null=True, default=None)
    monitoring = Number(min_value=0, default=0.0)
    clean_trials = serializers.ListField(child=Number(min_value=0), default=list, max_length=1000)
    standing = serializers.ChoiceField(
        STANDINGS,
        read_only=True,
        allow_null=True,
        help_text="Null while the results are being worked out.",
    )


class LimitSerializer(Body):
    acceptable_loss = probability()


def _place(field: str) -> str:
    """Where a field of the planner's form is in the body: `m0-l1-…` is `missions[0].legs[1].…`."""
    with_leg = re.sub(r"-l(\d+)-", r"-legs[\1].", field)
    return re.sub(r"^m(\d+)-", r"missions[\1].", with_leg)


def _plan(given: dict[str, Any]) -> inputs.Campaign:
    missions = []
    for mission in given["missions"]:
        legs = tuple(inputs.Leg(**leg) for leg in mission["legs"])
        missions.append(inputs.PlannedMission(legs=legs, count=mission["count"]))
    return inputs.Campaign(
        id="",
        name=given["name"],
        missions=tuple(missions),
        acceptable_loss=given["acceptable_loss"],
        monitoring=given["monitoring"],
        clean_trials=tuple(given["clean_trials"]),
    )


class Campaigns(EditableEntries):
    queryset = Campaign.objects.all()
    serializer_class = CampaignSerializer
    roles = {
        **EditableEntries.roles,
        **opened(READERS, "list", "retrieve"),
        **opened([Role.OWNER], "limit"),
    }

    def described(self, rows: Iterable[Campaign]) -> Iterable[dict[str, Any]]:
        plans = {plan.id: asdict(plan) for plan in load_campaigns(self.study)}
        standings = self._standings()
        described = []
        for row in rows:
            more = {"id": row.pk, "code": row.code, "standing": standings.get(row.code)}
            described.append(plans[row.code] | more)
        return described

    def _standings(self) -> dict[str, str]:
        # This request may have changed the study.
        self.study.refresh_from_db(fields=["revision"])
        state = current(self.study)
        if state.stale or not state.assessment:
            return {}
        verdicts = state.assessment.results.rows("verdicts")
        return {verdict["campaign"]: verdict["standing"] for verdict in verdicts}

    def save(self, entry: Campaign | None, given: dict[str, Any]) -> Campaign:
        if entry and entry.limit_set_by_id:
            keeps_limit = given["acceptable_loss"] in (None, entry.acceptable_loss)
            if not keeps_limit:
                message = (
                    "An owner has set this limit, and only an owner can change it. Leave it out."
                )
                raise InputError([Problem(message, column="acceptable_loss")])
        form = CampaignForm(self.study, as_typed(_plan(given)), bound=True)
        cleaned(form, _place)
        code = entry.code if entry else ""
        return actions.save_campaign(self.study, self.user, form.campaign(code))

    def destroy(self, request: Request, **_: Any) -> Response:
        actions.delete_campaign(self.study, self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=LimitSerializer)
    @action(["put"], detail=True)
    def limit(self, request: Request, **_: Any) -> Response:
        """An owner sets the acceptable loss."""
        campaign = self.get_object()
        given = self.given(LimitSerializer)
        actions.set_acceptable_loss(self.study, self.user, campaign, given["acceptable_loss"])
        return self.shown(campaign)
