import pytest

from itembank.models import Pool
from tests.callers import FORMS
from tests.factories import make_bank, make_pool


@pytest.fixture
def pool(db):
    return make_pool(make_bank(items=9), FORMS, status=Pool.Status.PUBLISHED)
