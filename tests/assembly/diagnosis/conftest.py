import pytest

from tests.factories import make_bank


@pytest.fixture
def bank(db):
    """60 items, 20 of each topic, that take from 30 to 90 seconds."""
    return make_bank()
