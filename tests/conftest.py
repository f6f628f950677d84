import os
from pathlib import Path

import pytest
from django.db import connection
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Each starts servers, workers and browsers of its own, so more would gain little.
MOST_PROCESSES = 4
# Files, or starts of tests' names, that `-m quick` leaves out for the time that they take.
SLOW = (
    "tests/assembly/engine/test_brute_force.py",
    "tests/assembly/engine/test_mixed_rules.py",
    "tests/assembly/rules/test_properties.py",
    "tests/itembank/api/test_schema.py",
    "tests/upgrade/",
)


def pytest_xdist_auto_num_workers(config):
    """The whole suite is shared among the cores. Tests named on the command line run in this process."""
    return 0 if config.args_source == pytest.Config.ArgsSource.ARGS else min(MOST_PROCESSES, os.cpu_count())


# Before `-m` makes its choice.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    marks = ((item, item.get_closest_marker("only_on")) for item in items)
    others = {item for item, mark in marks if mark and connection.vendor not in mark.args}
    config.hook.pytest_deselected(items=list(others))
    items[:] = [item for item in items if item not in others]
    for item in items:
        needs_more = item.get_closest_marker("process") or "test_data" in item.fixturenames
        if not needs_more and not item.nodeid.startswith(SLOW):
            item.add_marker("quick")


@pytest.fixture(scope="session")
def test_data():
    """The folder of third-party banks, files and schemas."""
    if not os.environ.get("ITEMBANK_TEST_DATA"):
        pytest.skip("ITEMBANK_TEST_DATA does not name the folder of third-party data")
    return Path(os.environ["ITEMBANK_TEST_DATA"]).resolve()
