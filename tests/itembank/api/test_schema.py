"""The API against its own OpenAPI document."""

import pytest
import schemathesis
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode, checks

from itembank.models import Reservation
from tests.callers import secret_for

pytestmark = pytest.mark.database


@pytest.fixture
def schema(staff):
    document = schemathesis.openapi.from_dict(staff.get("schema/").json())
    document.app = get_wsgi_application()
    # As Django's test client does, or the first request would close the test's connection.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield document
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def test_the_document_is_valid_openapi_and_made_without_warnings(capsys, schema):
    schema.validate()
    assert "Warning" not in capsys.readouterr().err
    assert len({operation.ok().definition.raw["operationId"] for operation in schema.get_all_operations()}) == 49


def test_every_answer_to_any_request_is_as_documented(schema, exam, staff):
    keys = {name: getattr(row, "pk", None) for name, row in vars(exam).items()} | {"number": 1}
    keys["reservation"] = Reservation.objects.create(pool=exam.pool, revision=1).pk
    callers = {"token": f"Bearer {secret_for(exam.pool)}", "password": staff.defaults["HTTP_AUTHORIZATION"]}
    conformance = [checks.not_a_server_error, checks.status_code_conformance, checks.content_type_conformance]
    conformance.append(checks.response_schema_conformance)
    succeeded = set()

    def fuzz(operation, mode):
        @settings(max_examples=8, phases=[Phase.generate])
        @given(operation.as_strategy(mode), st.sampled_from(operation.definition.raw["security"]))
        def call(case, security):
            # Keys drawn at random would only ever find nothing.
            case.path_parameters = {name: keys[name] for name in case.path_parameters or ()}
            with transaction.atomic():
                response = case.call(headers={"Authorization": callers[next(iter(security))]})
                transaction.set_rollback(True)
            case.validate_response(response, checks=conformance)
            if response.status_code < 300:
                succeeded.add(operation.label)

        call()

    operations = [result.ok() for result in schema.get_all_operations()]
    for operation in operations:
        fuzz(operation, GenerationMode.POSITIVE)
        if operation.query or operation.body:
            fuzz(operation, GenerationMode.NEGATIVE)
    # These take a meaningful body or a failed run, which other tests give them.
    assert {operation.label for operation in operations} - succeeded <= {
        "POST /api/v1/blueprints/",
        "PUT /api/v1/blueprints/{blueprint}/",
        "POST /api/v1/pools/{pool}/scores/",
        "POST /api/v1/pools/{pool}/assignments/void/",
        "POST /api/v1/runs/",
        "POST /api/v1/runs/{run}/resume/",
    }
