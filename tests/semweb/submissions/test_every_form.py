"""Every form on the site in Chromium: with a bad value, after its session has ended, and twice.

The routes come from the URL configuration, and their forms from the sample's pages. A new route
that takes a form fails here until some page in an app's `routes.py` has that form.
"""

from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from django.apps import apps
from django.db import connection, transaction
from django.urls import get_resolver, resolve
from playwright.sync_api import Error

from semweb.accounts.users import sign_in_link
from semweb.storage.tables import dump_rows, stored_tables
from tests.semweb.routes import ROLES, access_table, store_sample
from tests.semweb.submissions import states
from tests.semweb.submissions.support import forms_in
from tests.semweb.test_access import send, views

PASSWORD = "a long enough phrase"
TYPED = "Typed & kept"

# These take a POST from htmx or from an earlier release's page, and no page has a form for them.
NO_FORM = {"jobs:cancel", "fetching:seen", "events:note", "events:review"}

# What a form needs beyond its first values and some text in each empty field that takes text.
VALUES = {
    "accounts:sign_in": {"username": "admin", "password": PASSWORD},
    "accounts:account": dict.fromkeys(["new_password1", "new_password2"], f"{PASSWORD}!")
    | {"old_password": PASSWORD},
    "accounts:users": {"username": "newcomer"},
    "accounts:user": {"role": "regulator"},
    "fetching:news": {"email": "someone@example.org"},
    "investigations:what_if": {"demand_add_mw": "7"},
    "investigations:add_period": {"time": "{further_time}"},
    "proposals:create": {"price_cap": "31"},
    "proposals:decide": {"decide-rule_set_name": "Approved"},
    "proposals:copy": {"price_cap": "31"},
}


def routes_that_take_a_form(made, client_for):
    examples = {}
    for row, who in access_table().items():
        method, url = row.format_map(vars(made)).split()
        examples.setdefault(resolve(urlsplit(url).path).func, []).append((method, url, who))
    for pattern in views(get_resolver()):
        method, url, who = max(examples[pattern.callback])
        if url.startswith("/api/"):
            continue
        if method == "POST":
            yield from {
                name_of(url) for method, url, _ in examples[pattern.callback] if method == "POST"
            }
        else:
            client = client_for(getattr(made, min(who & set(ROLES))))
            assert not send(client, "POST", url)[1], f"POST {url} is in no routes.py"


def name_of(url):
    return resolve(urlsplit(url).path).view_name


def forms_of_pages(made, client_for, further_pages):
    """By route: the role, the page, and the path that its form is sent to."""
    rows = (row.format_map(vars(made)).split() for row in access_table())
    pages = [url for method, url in rows if method == "GET" and not url.startswith("/api/")]
    pages = [url for url in pages if not any(x in url for x in ("export", "html", "docx", "zip"))]
    clients, found = {role: client_for(getattr(made, role)) for role in ROLES}, {}
    for url in [*further_pages, *pages]:
        # Admins see most forms. Only proposals and queries have others.
        for role in ROLES[::-1] if url.startswith(("/proposals", "/queries")) else ["admin"]:
            response = clients[role].get(url)
            if response.status_code == 200 and "text/html" in response["Content-Type"]:
                for action in (to for form in forms_in(response) for to in form["actions"]):
                    found.setdefault(name_of(action), (role, url, urlsplit(action).path))
    return found


@contextmanager
def copied_database():
    """Gives a function that puts every row back."""
    tables = connection.introspection.table_names()

    def run(*statements):
        with transaction.atomic(), connection.cursor() as cursor:
            for statement in statements:
                for number, table in enumerate(tables):
                    cursor.execute(statement.format(table=table, copy=f"copy_{number}"))

    run("CREATE TEMPORARY TABLE {copy} AS SELECT * FROM {table}")
    yield lambda: run("DELETE FROM {table}", "INSERT INTO {table} SELECT * FROM {copy}")
    run("DROP TABLE {copy}")


def stored():
    return [list(dump_rows(table)) for table in stored_tables(apps)]


class Walk:
    def __init__(self, page, client_for, made, route, role, url, path):
        self.page, self.client_for, self.route, self.url = page, client_for, route, url
        self.user = getattr(made, role) if role else None
        values = {name: text.format_map(vars(made)) for name, text in VALUES.get(route, {}).items()}
        self.filling = [path, values, TYPED, made.corrected_day]

    def open(self):
        context = self.page.context
        context.clear_cookies(name="sessionid")
        if self.user:
            session = self.client_for(self.user).cookies["sessionid"].value
            context.add_cookies([{"name": "sessionid", "value": session, "url": self.page.site}])
        self.page.goto(self.url, wait_until="domcontentloaded")
        self.page.evaluate("walk.prepare", self.filling)

    def click(self):
        with self.page.expect_navigation(wait_until="domcontentloaded") as arrival:
            self.page.evaluate("walked.form.requestSubmit(walked.button)")
        return arrival.value.status

    def with_a_bad_value(self):
        self.open()
        if not self.page.evaluate("walk.spoil"):
            return
        before, typed = (
            stored(),
            any(TYPED in value for _, value in self.page.evaluate("walk.sent")),
        )
        if (status := self.click()) not in (200, 400):
            yield f"a bad value gets {status}"
        if status == 200 and not self.page.locator(".errorlist, .notice.bad").count():
            yield "a bad value gets no error"
        if typed and not self.page.evaluate("walk.holds", TYPED):
            yield "a bad value loses what was typed"
        if stored() != before:
            yield "a bad value changes what is stored"
        self.open()

    def after_its_session(self):
        """On the page that is open."""
        if not self.user:
            return
        before, sent = stored(), self.page.evaluate("walk.sent")
        self.page.context.clear_cookies(name="sessionid")
        self.click()
        if stored() != before:
            yield "it acts without a session"
        if self.route in ("accounts:sign_out", "accounts:account"):  # Nothing, or only passwords.
            if urlsplit(self.page.url).path != "/sign-in/":
                yield "it does not lead to signing in"
        else:
            self.page.evaluate("window.walked = { form: document.querySelector('[data-unsent]') }")
            kept = [
                pair
                for pair in self.page.evaluate("walk.sent")
                if not pair[0].startswith("sign_in-")
            ]
            # A file input that was left empty arrives as an empty text.
            if [pair for pair in kept if pair != ["file", ""]] != sent:
                yield f"an ended session keeps {kept} of {sent}"
        self.open()

    def twice(self):
        """On the page that is open."""
        if not self.page.evaluate("walk.firstClick"):
            self.click()
            said = self.page.locator(".errorlist, .notice.bad, .prose").all_inner_texts()
            yield f"it was refused, so give it VALUES: {said}"
            return
        once = stored()
        if (status := self.click()) != 200:
            yield f"a second click gets {status}"
        if stored() != once:
            yield "a second click acts again"


@pytest.mark.usefixtures("pictures_drawn_once")
def test_every_form(page_for, client_for, live_server, settings):
    settings.MAIL_IS_SET_UP = True  # For the digest's form. No worker runs, so nothing is sent.
    made = store_sample()
    made.admin.set_password(PASSWORD)
    made.admin.save()
    found = forms_of_pages(made, client_for, states.further_pages(made))
    found["accounts:sign_in"] = None, "/sign-in/", "/sign-in/"
    routes = set(routes_that_take_a_form(made, client_for))
    found["accounts:link"] = None, sign_in_link(made.newcomer, "", by=None), "/sign-in/link/"
    assert routes - found.keys() == NO_FORM
    assert len(found) > 40

    page, faults = page_for(None), []
    page.add_init_script(path=Path(__file__).with_name("walk.js"))
    page.site = live_server.url
    # Charts, polls and styles play no part, and take most of the time.
    blocker = page.context.new_cdp_session(page)
    blocker.send("Network.enable")
    blocker.send(
        "Network.setBlockedURLs", {"urls": ["*/charts.js", "*htmx*", "*.ttf", "*.css", "*.svg"]}
    )
    with copied_database() as put_back:
        for route, place in sorted(found.items()):
            walk = Walk(page, client_for, made, route, *place)
            try:
                for step in (walk.with_a_bad_value, walk.after_its_session, walk.twice):
                    faults += [f"{route}: {fault}" for fault in step()]
            except Error as error:
                faults.append(f"{route}: {error.message.splitlines()[0]}")
            put_back()
    page.errors[:] = [error for error in page.errors if "Failed to load resource" not in error]
    assert not faults, "\n".join(faults)
