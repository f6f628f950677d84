import pytest
from django.contrib.auth.models import Group

from itembank.groups import COORDINATORS
from tests.assembly.admin.helpers import client_of, make_blueprint
from tests.assembly.runs.helpers import built_pool
from tests.factories import make_bank


@pytest.fixture
def coordinator(db):
    return client_of("coordinator", group=Group.objects.get(name=COORDINATORS))


@pytest.fixture
def bank(db):
    return make_bank()


@pytest.fixture
def blueprint(bank):
    return make_blueprint(bank)


@pytest.fixture
def pool(bank):
    return built_pool(bank, rules=[{"name": "topics", "kind": "count", "each": "topic", "min": 2}])
