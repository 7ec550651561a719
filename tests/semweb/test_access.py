"""Every route, by every method, as each role and as nobody, against the apps' `routes.py`."""

import re
from collections import defaultdict
from urllib.parse import urlsplit

import pytest
from django.db import connection, reset_queries, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, resolve

from tests.semweb.routes import ROLES, access_table, store_sample

pytestmark = pytest.mark.slow

WRITES = ("POST", "PUT", "PATCH", "DELETE")
INLINE_SCRIPT = re.compile(
    r"<script(?![^>]*(?:\ssrc=|application/json))|<[a-z][^<>]*\s(?:hx-on|on\w+=)"
)


def views(resolver):
    for entry in resolver.url_patterns:
        yield from views(entry) if isinstance(entry, URLResolver) else [entry]


def send(client, method, url):
    """The response, and whether it wrote to the database. Nothing that it did is kept."""
    kind = "application/json" if url.startswith("/api/") else "application/x-www-form-urlencoded"
    body = "{}" if url.startswith("/api/") else "sent=1"
    cookies = client.cookies.copy()
    reset_queries()  # A full log would capture nothing more.
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        response = client.generic(method, url, body if method in WRITES else "", kind)
        transaction.set_rollback(True)
    client.cookies.update(cookies)
    changes = [query["sql"] for query in queries if re.match("INSERT|UPDATE|DELETE", query["sql"])]
    return response, any("django_session" not in sql for sql in changes)


def verdict(response):
    if response.status_code in (401, 403) or response.get("Location", "").startswith("/sign-in/?"):
        return "refused"
    # A write is sent without its fields, so 400 shows that it was let through.
    passed = (400, 409, 415) if response.request["REQUEST_METHOD"] in WRITES else ()
    return "allowed" if response.status_code < 400 or response.status_code in passed else "broken"


def faults_of_page(response):
    if response.streaming or "text/html" not in response.get("Content-Type", ""):
        return
    if "<img src=x>" in response.text:
        yield "shows a user's text as markup"
    if "attachment" not in response.get("Content-Disposition", ""):
        if INLINE_SCRIPT.search(response.text):
            yield "has inline script"
        if "script-src 'self';" not in response["Content-Security-Policy"] + ";":
            yield "lacks the content security policy"


def faults_of_row(method, url, allowed, clients):
    for who, client in clients.items():
        response, wrote = send(client, method, url)
        expected = "allowed" if who in allowed else "refused"
        if verdict(response) != expected:
            yield f"{who} should be {expected}, and got {response.status_code}"
        if wrote and (method == "GET" or expected == "refused"):
            yield f"changed the database for {who}"
        yield from faults_of_page(response)
    if method in WRITES:
        forger = Client(enforce_csrf_checks=True)
        forger.cookies = clients["admin"].cookies
        if not re.search("CSRF Failed|form is out of date", send(forger, method, url)[0].text):
            yield "needs no CSRF token"


def is_served(client, method, url):
    response, wrote = send(client, method, url)
    # A page that only reads may answer a POST as it answers a GET.
    harmless = (401, 403, 405) if url.startswith("/api/") or method == "GET" else (200, 403, 405)
    return wrote or response.status_code not in harmless


@pytest.mark.usefixtures("pictures_drawn_once")
def test_every_route_admits_those_whom_the_table_names_and_nobody_else(db, client_for):
    made = store_sample()
    clients = {"nobody": Client(), **{role: client_for(getattr(made, role)) for role in ROLES}}
    faults, methods, examples = [], defaultdict(set), {}
    for row, allowed in access_table().items():
        method, url = row.format_map(vars(made)).split()
        faults += [f"{row}: {fault}" for fault in faults_of_row(method, url, allowed, clients)]
        match = resolve(urlsplit(url).path)
        methods[match.func, match.url_name].add(method)
        examples[match.func, match.url_name] = url, clients[min(allowed, default="admin")]

    for view in views(get_resolver()):
        if (key := (view.callback, view.name)) not in examples:
            faults.append(f"{view.lookup_str} ({view.pattern}) is in no routes.py")
            continue
        url, client = examples[key]
        for method in {"GET", *(WRITES if url.startswith("/api/") else ["POST"])} - methods[key]:
            if is_served(client, method, url):
                faults.append(f"{method} {url} is served, but is in no routes.py")
    assert not faults, "\n".join(dict.fromkeys(faults))
