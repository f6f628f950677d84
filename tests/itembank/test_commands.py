"""What every command shares."""

import io
import sys

import pytest
from django.core.management import call_command

from assembly.blueprints.files import read_toml
from assembly.blueprints.stored import save_blueprint
from tests.assembly.runs.helpers import spec
from tests.factories import make_bank

pytestmark = pytest.mark.django_db


def written_in_ascii(monkeypatch, *arguments):
    output = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(output, "ascii"))
    call_command(*arguments)
    stream.flush()
    return output.getvalue()


@pytest.mark.parametrize("command", ["export_blueprint", "suggest_bounds"])
def test_a_file_on_standard_output_is_utf8_whatever_the_locale(monkeypatch, command):
    rule = {"name": "géométrie", "kind": "count", "where": 'topic == "geometry"', "min": 1}
    save_blueprint(name="exam", bank=make_bank(), spec=spec(rules=[rule]))
    assert read_toml(written_in_ascii(monkeypatch, command, "exam")).rules[0].name == "géométrie"


def test_a_name_that_the_locale_lacks_does_not_fail_a_command(monkeypatch):
    save_blueprint(name="exam", bank=make_bank(), spec=spec())
    output = written_in_ascii(monkeypatch, "assemble", "exam", "--pool", "春", "--forms", 2)
    assert rb'The pool "\u6625" is ready' in output
