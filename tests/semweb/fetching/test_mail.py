"""The digest, sent to a real SMTP server on loopback that SEMWEB_EMAIL_URL names."""

import email
import email.policy
import re
import runpy
from contextlib import ExitStack
from urllib.parse import quote

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from django.conf import global_settings

import semweb.settings
from benchmarks.harness.servers import free_port
from semweb.fetching.digests import subscribe
from tests.semweb.fetching.support import fetch, publish
from tests.support import loopback_tls

pytestmark = pytest.mark.django_db

SITE = "https://semweb.example.com"
PASSWORD = "p@ss:w/rd+%41"


class Inbox:
    """`refusals` holds the server's reply to an address that it will not take."""

    def __init__(self):
        self.envelopes, self.refusals = [], {}

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.envelopes.append(envelope)
        return "250 OK"

    @property
    def recipients(self):
        return sorted(envelope.rcpt_tos for envelope in self.envelopes)


def check_password(server, session, envelope, mechanism, given):
    right = (given.login, given.password) == (b"desk@example.com", PASSWORD.encode())
    return AuthResult(success=right, handled=False)


@pytest.fixture
def mail(settings, monkeypatch, service, wait, analyst, regulator):
    """`mail(start)` points the site at a free port, where two users have a digest to come.

    It returns `serve(**options)`, which starts the server there and gives its inbox.
    """
    port = free_port()

    def serve(**options):
        server = Controller(Inbox(), "127.0.0.1", port, server_hostname="mail", **options)
        server.start()
        servers.callback(server.stop)
        return server.handler

    def set_up(start):
        monkeypatch.setenv("SEMWEB_EMAIL_URL", f"{start}127.0.0.1:{port}")
        monkeypatch.setenv("SEMWEB_PUBLIC_URL", SITE)
        monkeypatch.delenv("SEMWEB_EMAIL_FROM", raising=False)
        read_afresh = runpy.run_path(semweb.settings.__file__)
        for name, value in (vars(global_settings) | read_afresh).items():
            if "MAIL" in name or name == "PUBLIC_URL":
                setattr(settings, name, value)
        for user in analyst, regulator:
            subscribe(user, f"{user.username}@example.com")
        publish(service, [900])
        fetch()
        return serve

    with ExitStack() as servers:
        yield set_up


def errors(jobs):
    return [job.error for job in jobs if job.error]


def test_a_digest_arrives_whole_and_its_links_open(mail, wait, analyst_client):
    inbox = mail("smtp://")()
    assert errors(wait(hours=13)) == []
    assert inbox.recipients == [["analyst@example.com"], ["regulator@example.com"]]
    for envelope in inbox.envelopes:
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        assert message["Subject"].strip() == "semweb: 1 new price event, reaching €900.00/MWh"
        assert [message["To"]] == envelope.rcpt_tos
        assert message["From"] == envelope.mail_from == "semweb@semweb.example.com"
        assert "Oil's offer at €900.00 set it." in message.get_content()
    event, stop = re.findall(rf"{re.escape(SITE)}(\S+)", message.get_content())
    assert "€900.00" in analyst_client.get(event).text
    assert 'id="digest"' in analyst_client.get(stop.removesuffix("#digest")).text


def test_a_server_that_is_down_or_refuses_is_reported_and_tried_each_hour(mail, wait):
    serve = mail("smtp://")
    [down] = errors(wait(hours=13))
    assert down.count("could not be sent") == down.count("The mail server at 127.0.0.1") == 2
    inbox = serve()
    inbox.refusals["analyst@example.com"] = "452 Mailbox full"
    assert wait(minutes=59) == []
    assert errors(wait(minutes=1)) == [
        "The digest for analyst could not be sent. The mail server answered “452 Mailbox full”."
    ]
    assert inbox.recipients == [["regulator@example.com"]]
    inbox.refusals.clear()
    assert errors(wait(hours=1)) == wait(hours=1) == []
    assert inbox.recipients == [["analyst@example.com"], ["regulator@example.com"]]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Requiring AUTH while not requiring TLS")
@pytest.mark.parametrize("way", ["tls", "ssl"])
def test_a_password_goes_only_to_a_server_that_is_trusted(way, mail, wait, tmp_path, monkeypatch):
    context, certificate = loopback_tls(tmp_path)
    serve = mail(f"smtp+{way}://desk%40example.com:{quote(PASSWORD, safe='')}@")
    inbox = serve(
        **{f"{way}_context": context},
        authenticator=check_password,
        auth_required=True,
        auth_require_tls=way == "tls",  # The server counts only STARTTLS as that.
    )
    [distrusted] = errors(wait(hours=13))
    assert "certificate" in distrusted and inbox.envelopes == []
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert errors(wait(hours=1)) == []
    assert len(inbox.envelopes) == 2
