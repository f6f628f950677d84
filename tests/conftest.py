import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def test_data():
    """The folder of third-party banks, files and schemas."""
    if not os.environ.get("ITEMBANK_TEST_DATA"):
        pytest.skip("ITEMBANK_TEST_DATA does not name the folder of third-party data")
    return Path(os.environ["ITEMBANK_TEST_DATA"]).resolve()
