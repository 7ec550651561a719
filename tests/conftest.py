"""Fixtures for the dashboard's tests. A test that uses none of them needs no database."""

import shutil
import signal

import pytest

from tests.slow import is_slow
from tests.support import require


def pytest_sessionstart():
    """A shell's background job ignores Ctrl-C, and so would every process that a test starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in filter(is_slow, items):
        item.add_marker("slow")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_finish(session):
    """The longest test goes first, so that the others run beside it and not before it."""
    session.items.sort(key=lambda item: item.name != "test_every_page")


def _user(name):
    from semweb.accounts.models import User

    return User.objects.get_or_create(username=name, defaults={"role": name})[0]


@pytest.fixture
def analyst(db):
    return _user("analyst")


@pytest.fixture
def regulator(db):
    return _user("regulator")


@pytest.fixture
def admin(db):
    return _user("admin")


@pytest.fixture
def client_for(db):
    """`client_for(user)` is signed in, for pages and API alike."""
    from django.test import Client

    def make(user):
        client = Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        return client

    return make


@pytest.fixture
def analyst_client(client_for, analyst):
    return client_for(analyst)


@pytest.fixture
def regulator_client(client_for, regulator):
    return client_for(regulator)


@pytest.fixture
def admin_client(client_for, admin):
    return client_for(admin)


@pytest.fixture
def api_for(db):
    """`api_for(user)` sends that user's token, and its bodies as JSON."""
    from rest_framework.test import APIClient

    from semweb.accounts.tokens import issue_token

    def make(user):
        _, secret = issue_token(user, "test", by=None)
        return APIClient(headers={"Authorization": f"Bearer {secret}"})

    return make


def run_queued_jobs():
    """Run jobs in this process until none is queued, and return them. A fault is raised."""
    from semweb.jobs.claims import claim_next, finish, held
    from semweb.jobs.execution import call_handler

    jobs = []
    while job := claim_next("test"):
        said = [""]
        error = call_handler(job, said.append)
        held(job).update(progress=said[-1])
        finish(job, error)
        job.refresh_from_db()
        jobs.append(job)
    return jobs


@pytest.fixture
def run_jobs(db):
    return run_queued_jobs


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    require(path, "Chromium is not on the PATH")
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=flags)
        yield chromium
        chromium.close()


@pytest.fixture
def page_for(browser, live_server, transactional_db, client_for):
    """`page_for(user)` is a signed-in Chromium page, and `page_for(None)` a stranger's.

    Paths are relative to the live server. The test fails on any entry left in `page.errors`,
    which collects console errors and uncaught exceptions.
    """
    pages = []

    def make(user, **options):
        options = {"viewport": {"width": 1280, "height": 900}, "locale": "en-IE", **options}
        context = browser.new_context(base_url=live_server.url, **options)
        if user:
            session = client_for(user).cookies["sessionid"].value
            context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
        page = context.new_page()
        errors = page.errors = []
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on(
            "console",
            lambda said: said.type == "error" and errors.append(f"{said.text} {said.location}"),
        )
        pages.append(page)
        return page

    yield make
    for page in pages:
        page.context.close()
    assert [error for page in pages for error in page.errors] == []


@pytest.fixture
def page(page_for, analyst):
    return page_for(analyst)


@pytest.fixture
def assert_accessible():
    """`assert_accessible(page)` fails on any serious or critical finding of axe."""
    from axe_playwright_python.sync_playwright import Axe

    def check(page):
        serious = [
            (found["id"], found["help"], [node["html"][:200] for node in found["nodes"][:3]])
            for found in Axe().run(page).response["violations"]
            if found["impact"] in ("serious", "critical")
        ]
        assert serious == [], page.url

    return check


@pytest.fixture
def pictures_drawn_once(monkeypatch):
    """For tests that download one Word file many times. Its charts take most of the time."""
    from semweb.ui.papers import word

    draw, drawn = word.picture, {}

    def picture(*chart):
        if (key := repr(chart)) not in drawn:
            drawn[key] = draw(*chart)
        return drawn[key]

    monkeypatch.setattr(word, "picture", picture)


@pytest.fixture
def stored_case(db):
    """`stored_case("merit_order")` stores one of the small cases and returns its version."""
    from scheduler.files import read_day
    from semweb.days.store import store_day
    from tests.support import CASES

    return lambda name: store_day(read_day(CASES / f"{name}.json"), name, user=None).version


@pytest.fixture
def solved_case(stored_case, analyst, run_jobs):
    """`solved_case("costly_start", "lr", under_generation=0.5)` returns a stored run, ended."""
    from pricing.rules import Rules
    from scheduler.settings import SolveOptions
    from semweb.runs.models import StoredRun
    from semweb.runs.running import queue_run

    def make(name, solver="mip", **factors):
        settings = {"rules": Rules().with_factors(factors), "options": SolveOptions(solver=solver)}
        run = queue_run(stored_case(name), user=analyst, **settings)
        run_jobs()
        return StoredRun.objects.get(pk=run.pk)

    return make
