"""Invitations go by a job, through a real mail server, and the panel shows what became of each."""

import re
import ssl

import pytest
from aiosmtpd.smtp import AuthResult
from django.test import Client

from riskweb.environment import Environment
from riskweb.jobs.workers import run_waiting
from riskweb.models import Job
from tests.support.cast import links_on, text
from tests.support.certificates import certificate
from tests.support.mail import mail_server, use_mail_server
from tests.support.server import free_port, silent_port

TWO = "First first@example.org\nSecond second@example.org"


def invite(cast, people=TWO):
    return cast.facilitator.post("add_experts", people=people, form="direct", invite="")


def states(cast):
    panel = cast.facilitator.get("experts").context["panel"]
    return [member.state for member in panel if member.expert.email]


def test_nobody_is_invited_until_the_mail_server_has_taken_their_email(cast, settings):
    with mail_server(settings) as inbox:
        page = invite(cast)
        assert "2 emails are on their way" in text(page)
        assert (inbox, states(cast)) == ([], ["Sending", "Sending"])
        run_waiting()
    assert states(cast) == ["Invited", "Invited"]
    assert "Invitation emailed" in text(cast.facilitator.get("experts"))
    assert [to for to, _ in inbox] == [["first@example.org"], ["second@example.org"]]
    link = re.search(r"http://testserver(/link/(\S+)/)", inbox[0][1].get_content())
    assert "Welcome, First" in text(Client().post(link[1], follow=True))
    stored = str(list(Job.objects.values()))
    assert link[2] not in stored
    assert "example.org" not in stored


def test_a_silent_server_is_tried_once_and_the_emails_can_be_sent_again(cast, settings):
    settings.EMAIL_TIMEOUT = 0.2
    with silent_port() as port:
        use_mail_server(settings, port)
        assert len(links_on(invite(cast))) == 2
        run_waiting()
    assert states(cast) == ["Not emailed", "Not emailed"]
    assert "The mail server did not answer" in text(cast.facilitator.get("experts"))
    attempts = cast.study.jobs.filter(kind="email").values_list("attempts", flat=True)
    assert list(attempts) == [1, 0]
    with mail_server(settings) as inbox:
        cast.facilitator.post("retry_emails")
        run_waiting()
    assert len(inbox) == 2
    assert states(cast) == ["Invited", "Invited"]


def test_a_refused_address_holds_up_no_other(cast, settings):
    with mail_server(settings) as inbox:
        invite(cast, "nobody@example.org\nsecond@example.org")
        run_waiting()
    assert len(inbox) == 1
    assert states(cast) == ["Not emailed", "Invited"]
    assert "refused the address" in text(cast.facilitator.get("experts"))
    assert "nobody" not in str(list(Job.objects.values()))


def test_revoking_links_stops_an_email_that_is_waiting(cast, settings):
    with mail_server(settings) as inbox:
        invite(cast)
        cast.facilitator.post("revoke_links", cast.pk("experts", "E1"))
        run_waiting()
    assert [to for to, _ in inbox] == [["second@example.org"]]
    assert states(cast) == ["No link", "Invited"]


def test_a_query_is_emailed_by_a_job_too(cast, settings):
    cast.study.experts.filter(code="A").update(email="a@example.org")
    with mail_server(settings) as inbox:
        cast.query("A", "F1", "ice")
        assert inbox == []
        run_waiting()
    assert [message["Subject"] for _, message in inbox] == ["A query about an answer: Small study"]


def test_an_owner_neither_sees_nor_resends_an_email(cast, settings):
    use_mail_server(settings, free_port())
    invite(cast)
    run_waiting()
    job = cast.study.jobs.filter(kind="email").first()
    assert cast.owner.post("retry_job", job.pk).status_code == 404
    assert cast.owner.api("POST", f"jobs/{job.pk}/retry/").status_code == 404
    assert "email" not in cast.owner.api("GET", "jobs/").content.decode()


def signs_in(server, session, envelope, mechanism, given):
    return AuthResult(success=given.password == b"right", handled=False)


@pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
@pytest.mark.parametrize("security", ["yes", "ssl"])
@pytest.mark.parametrize(
    ("trusted", "password", "shown"),
    [
        (True, "right", "Invitation emailed"),
        (True, "wrong", "refused the account"),
        (False, "right", "certificate is not trusted"),
    ],
)
def test_starttls_and_ssl(cast, settings, tmp_path, security, trusted, password, shown):
    made = certificate(tmp_path)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(made.file, made.key)
    if security == "ssl":
        options = {"ssl_context": context, "auth_require_tls": False}
    else:
        options = {"tls_context": context, "require_starttls": True}
    with mail_server(settings, authenticator=signs_in, auth_required=True, **options) as inbox:
        settings.EMAIL_USE_TLS = security == "yes"
        settings.EMAIL_USE_SSL = security == "ssl"
        settings.EMAIL_HOST_USER = "riskweb"
        settings.EMAIL_HOST_PASSWORD = password
        settings.CA_FILE = str(made.authority) if trusted else ""
        invite(cast, "first@example.org")
        run_waiting()
    assert shown in text(cast.facilitator.get("experts"))
    assert len(inbox) == (shown == "Invitation emailed")


@pytest.mark.parametrize(
    ("given", "port"),
    [
        ({}, 587),
        ({"EMAIL_TLS": "no"}, 587),
        ({"EMAIL_TLS": "SSL"}, 465),
        ({"EMAIL_TLS": "ssl", "EMAIL_PORT": "2465"}, 2465),
    ],
)
def test_the_port_follows_the_kind_of_security(given, port):
    assert Environment(given).email_port == port
