import pytest

from itembank.groups import COORDINATORS, WRITERS
from itembank.models import Pool
from tests.assembly.runs.helpers import command
from tests.callers import FORMS, as_user, make_exam, with_token
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import client_in


@pytest.fixture
def pool(db):
    return make_pool(make_bank(items=9), FORMS, status=Pool.Status.PUBLISHED)


@pytest.fixture
def coordinator(db):
    return client_in(COORDINATORS, "coordinator")


@pytest.fixture
def writer(db):
    return client_in(WRITERS, "writer")


@pytest.fixture
def staff(db):
    return as_user(group=COORDINATORS)


@pytest.fixture
def exam(db):
    """That of `make_exam`, published by the command, with a token that sees keys."""
    exam = make_exam()
    Pool.objects.update(status=Pool.Status.READY)
    command("publish_pool", "pool")
    exam.at, exam.token = f"pools/{exam.pool.pk}", with_token(exam.pool, sees_keys=True)
    exam.ask = lambda name, **more: exam.token.post(f"{exam.at}/assignments/", {"candidate": name, **more})
    exam.form = lambda name, **more: exam.ask(name, **more).json()["form"]
    exam.page = lambda name: f"/admin/itembank/pool/{exam.pool.pk}/{name}/"
    return exam
