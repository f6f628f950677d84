import pytest

from tests.processes import Installation, postgres_database

SET_UP = """
import os
from pathlib import Path
from django.core.management import call_command
from assembly.blueprints.stored import save_blueprint
from tests.assembly.runs.helpers import spec
from tests.factories import make_bank
call_command("migrate", verbosity=0)
bank = make_bank(items=200)
save_blueprint(name="roomy", bank=bank, spec=spec())
save_blueprint(name="tight", bank=bank, spec=spec(max_overlap=2))
# Compiles the search now, so that no test waits for it.
call_command("assemble", "roomy", output=Path(os.devnull), forms=100, verbosity=0)
"""


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("template")) as template:
        template.python(SET_UP)
    return template


@pytest.fixture(scope="session")
def postgres_template(tmp_path_factory):
    with postgres_database() as url:
        with Installation(tmp_path_factory.mktemp("template"), url) as template:
            template.python(SET_UP)
        yield url


@pytest.fixture
def on_sqlite(sqlite_template, tmp_path):
    """An installation with a bank, a blueprint "roomy", and a blueprint "tight" whose search goes on and on."""
    with Installation(tmp_path).copy_of(sqlite_template) as installation:
        yield installation


@pytest.fixture
def on_postgres(postgres_template, tmp_path):
    with postgres_database(postgres_template) as url, Installation(tmp_path, url) as installation:
        yield installation
