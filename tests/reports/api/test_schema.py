"""Schemathesis sends what the public schema allows, and what it does not."""

import os

import pytest
import schemathesis
from django.core import signals
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from riskweb.accounts import tokens
from tests.support.furnished import furnish

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 3))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def arguments(cast, blank_pdfs):
    return furnish(cast)[1]


@pytest.fixture
def application(arguments):
    """It must keep the test's connection open.

    Django's test client undoes that, so the furnishing comes first.
    """
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def test_the_schema_is_valid(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yml")
    assert "/api/v1/studies/{study_id}/reports/{id}/pdf/" in (tmp_path / "schema.yml").read_text()


@pytest.mark.slow
def test_every_answer_is_one_that_the_schema_describes(cast, arguments, application):
    cast.study.memberships.create(user=cast.facilitator.user, role="owner")
    cast.results()
    headers = {
        "Authorization": f"Bearer {tokens.issue(cast.facilitator.user, 'Fuzzing')}",
        "Accept-Encoding": "identity",
    }
    schema = schemathesis.openapi.from_wsgi("/api/schema/", application)
    statuses = set()

    def exercise(operation, mode):
        @settings(
            max_examples=EXAMPLES, suppress_health_check=list(HealthCheck), phases=[Phase.generate]
        )
        @given(operation.as_strategy(generation_mode=mode))
        def send(case):
            # Real ids, or nearly every request would stop at a 404.
            if "{study_id}" in operation.path:
                case.path_parameters["study_id"] = cast.study.pk
            if "{id}" in operation.path:
                things = operation.path.removeprefix("/api/v1/studies/{study_id}/").split("/")[0]
                case.path_parameters["id"] = arguments[f"api:{things}-detail"][0]
            with transaction.atomic():
                statuses.add(case.call_and_validate(headers=headers, checks=CHECKS).status_code)
                transaction.set_rollback(True)

        send()

    for found in schema.get_all_operations():
        operation = found.ok()
        exercise(operation, schemathesis.GenerationMode.POSITIVE)
        if operation.body:
            exercise(operation, schemathesis.GenerationMode.NEGATIVE)
    assert {200, 201, 400} <= statuses
