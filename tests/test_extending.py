"""The examples of docs/extending.md, run as they are printed."""

import re
import runpy
from collections import Counter

import pytest

from assembly.models import Run
from assembly.pools import verify_pool
from itembank.models import Pool
from tests.assembly.rules.helpers import temporary_kinds
from tests.assembly.runs.helpers import codes_of, command
from tests.factories import make_bank, make_pool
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
