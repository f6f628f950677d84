import pytest

from itembank.groups import COORDINATORS, REVIEWERS, WRITERS
from tests.factories import make_bank
from tests.itembank.admin.pages import client_in


@pytest.fixture
def bank(db):
    return make_bank(items=6)


@pytest.fixture
def item(bank):
    return bank.items.get(code="I001")


@pytest.fixture
def writer(db):
    return client_in(WRITERS, "writer")


@pytest.fixture
def reviewer(db):
    return client_in(REVIEWERS, "reviewer")


@pytest.fixture
def coordinator(db):
    return client_in(COORDINATORS, "coordinator")
