"""The OpenAPI schema, and schemathesis's requests against it."""

import os
from urllib.parse import urlsplit

import pytest
import schemathesis
from django.core import signals
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from semweb.accounts.tokens import issue_token
from tests.semweb.routes import ROLES, access_table, store_sample

pytestmark = pytest.mark.slow

EXAMPLES = int(os.environ.get("SEMWEB_TEST_API_EXAMPLES", 6))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def schema(db):
    # As Django's test client does, so that a request leaves the test's transaction open.
    signals.request_started.disconnect(close_old_connections)
    signals.request_finished.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", get_wsgi_application())
    signals.request_started.connect(close_old_connections)
    signals.request_finished.connect(close_old_connections)


def test_the_schema_is_valid_and_generated_without_a_warning(db, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/jobs/{id}/cancel/" in (tmp_path / "schema.yaml").read_text(encoding="utf-8")


def try_operation(operation, stored_ids, token):
    def check(case):
        with transaction.atomic():
            try:
                case.call_and_validate(headers={"Authorization": f"Bearer {token}"}, checks=CHECKS)
            finally:
                transaction.set_rollback(True)

    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.data())
    def fuzz(mode, data):
        case = data.draw(operation.as_strategy(generation_mode=mode))
        # Made-up ids find nothing, so most requests are turned on the stored sample.
        if data.draw(st.integers(0, 3)) < 3:
            case.path_parameters = stored_ids
        check(case)

    if operation.method.upper() == "GET":
        check(operation.Case(path_parameters=stored_ids))
    fuzz(schemathesis.GenerationMode.POSITIVE)
    if operation.body or operation.query:
        fuzz(schemathesis.GenerationMode.NEGATIVE)


@pytest.mark.usefixtures("pictures_drawn_once")
def test_no_request_breaks_an_endpoint_or_gets_an_answer_outside_the_schema(schema):
    made = store_sample()
    tokens = {role: issue_token(getattr(made, role), "test", by=None)[1] for role in ROLES}
    tried, faults = set(), []
    for row, allowed in access_table().items():
        method, url = row.format_map(vars(made)).split()
        path = urlsplit(url).path
        operation = schema.find_operation_by_path(method, path)
        if operation is None or operation.label in tried:
            continue
        tried.add(operation.label)
        parts = zip(operation.path.split("/"), path.split("/"), strict=True)
        stored_ids = {name.strip("{}"): part for name, part in parts if name.startswith("{")}
        try:
            try_operation(operation, stored_ids, tokens[min(allowed)])
        except (Exception, FailureGroup) as fault:
            found = getattr(fault, "exceptions", ())
            faults.append(f"{operation.label}: {fault} {[str(one)[:600] for one in found]}")
    assert not faults, "\n\n".join(faults)
    assert tried == {result.ok().label for result in schema.get_all_operations()}


def test_the_schema_comes_in_the_format_asked_and_every_operation_has_its_own_summary(db, client):
    assert client.get("/api/v1/schema/").content.startswith(b"openapi:")
    paths = client.get("/api/v1/schema/?format=json").json()["paths"]
    for path, operations in paths.items():
        summaries = [operation.get("summary") for operation in operations.values()]
        assert all(summaries) and len(set(summaries)) == len(summaries), path
