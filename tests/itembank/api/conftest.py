import pytest

from tests.callers import as_user, make_exam, with_token


@pytest.fixture
def exam(db):
    return make_exam()


@pytest.fixture
def token(exam):
    return with_token(exam.pool)


@pytest.fixture
def staff(exam):
    return as_user(is_superuser=True)


@pytest.fixture
def at(exam):
    """The path of the exam's pool."""
    return f"pools/{exam.pool.pk}"
