"""The examples of docs/extending.md, run as they are printed."""

import re
import runpy
from collections import Counter
from contextlib import ExitStack

import pytest

from assembly.models import Run
from assembly.pools import verify_pool
from itembank.models import Pool
from itembank.pools.delivery.assigning import assign_form
from itembank.signals import form_assigned, forms_withdrawn, pool_published
from tests.assembly.rules.helpers import temporary_kinds
from tests.assembly.runs.helpers import codes_of, command
from tests.factories import make_bank, make_pool
from tests.itembank.delivery.books import retire
from tests.serving import ROOT

pytestmark = pytest.mark.django_db


def example(heading, language="python"):
    """The first block in that language under the heading."""
    section = (ROOT / "docs/extending.md").read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.search(rf"```{language}\n(.*?)```", section, re.DOTALL)[1]


def run_example(heading, folder):
    """Runs it as a module, and returns its names."""
    (file := folder / "example.py").write_text(example(heading), "utf-8")
    return runpy.run_path(str(file))


def test_a_rule_kind(tmp_path):
    bank, file = make_bank(items=16), tmp_path / "exam.toml"
    topic_of = {item.code: item.attributes["topic"][0] for item in bank.items.all()}
    sizes = Counter(topic_of.values())
    file.write_text("length = 6\nmax_overlap = 5\n" + example("A rule kind", "toml"))
    with temporary_kinds():
        run_example("A rule kind", tmp_path)
        command("assemble", file, "--bank", bank.name, "--pool", "p", "--forms", 40, "--seed", 1, "--threads", 1)
        pool = Pool.objects.get()
        held = [Counter(map(topic_of.get, form)) for form in codes_of(pool)]
        assert len(held) == 40 and all(2 * count <= sizes[topic] for form in held for topic, count in form.items())
        assert verify_pool(pool=pool).ok

        by_topic = sorted(range(16), key=lambda place: topic_of[sorted(topic_of)[place]])
        unbalanced = make_pool(bank, [by_topic[:6]], blueprint=Run.objects.get().spec)
        assert 'Form 1 breaks rule "protect each topic"' in verify_pool(pool=unbalanced).found.breaches[0].message


def test_signals(tmp_path, caplog, django_capture_on_commit_callbacks):
    pool = make_pool(make_bank(items=4), [[0, 1], [2, 3], [1, 2]])
    caplog.set_level("INFO", "exams")
    with ExitStack() as connected:
        names = run_example("Signals", tmp_path)
        for signal in (pool_published, form_assigned, forms_withdrawn):
            for name in ("log_publication", "log_assignment", "log_withdrawal"):
                connected.callback(signal.disconnect, names[name])
        with django_capture_on_commit_callbacks(execute=True):
            command("publish_pool", "pool")
        with django_capture_on_commit_callbacks(execute=True):
            assign_form(pool=pool, candidate="ada")
            retire("I003")
    assert [record.message for record in caplog.records if record.name == "exams"] == [
        "pool is open, with 3 unused forms.",
        "ada has form 1 of pool.",
        "Stop delivering forms [2, 3] of pool.",
    ]
