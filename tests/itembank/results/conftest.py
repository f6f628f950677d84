import csv
import io
from types import SimpleNamespace

import numpy as np
import pytest

from itembank import irt
from itembank.groups import COORDINATORS
from itembank.models import Pool
from tests.assembly.runs.helpers import built_pool, codes_of, command
from tests.callers import FORMS
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import client_in


def table(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


def results(*options, pool="pool"):
    return {row["candidate"]: row for row in table(command("export_results", pool, *options)[0])}


def raws(**options):
    return {name: row["raw"] for name, row in results(**options).items()}


def small_pool(bank, forms=FORMS, **scoring):
    pool = make_pool(bank, forms)
    for item in bank.items.all():
        pool.items.filter(item=item).update(kind=item.kind)
    Pool.objects.update(scoring={"decide": "raw", **scoring})
    command("publish_pool", "pool")
    return Pool.objects.get()


@pytest.fixture
def pool(db):
    """Form 1 is I003, I001, I002, and form 2 is I004, I006, I005. Every key is A, of three options."""
    return small_pool(make_bank(items=9), pass_mark=0)


@pytest.fixture
def run(tmp_path):
    """Runs a command on a file with this content, and keeps its notes."""

    def run(name, content, *options):
        (file := tmp_path / "r.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        out, run.notes = command(name, file, *options)
        return out

    return run


@pytest.fixture
def load(run):
    return lambda content, *options: run("import_responses", content, "--pool=pool", *options)


@pytest.fixture
def coordinator(db):
    return client_in(COORDINATORS, "coordinator")


@pytest.fixture
def sitting(db, load):
    """400 candidates, ten on each form of an assembled pool. A wrong answer is B or C."""
    bank, rng = make_bank(), np.random.default_rng(1)
    pool = built_pool(bank, "pool", pass_mark=0.4)
    command("publish_pool", "pool")
    items, forms = {item.code: item.parameters for item in bank.items.all()}, codes_of(pool)
    people = {}
    for place, theta in enumerate(rng.normal(0.3, 1, 400)):
        form = forms[place % 40]
        right = rng.random(8) < irt.expected_score([items[code] for code in form], theta, scale=1.7)[0]
        people[f"c{place:03}"] = (
            place % 40 + 1,
            dict(zip(form, np.where(right, "A", rng.choice([*"BC"], 8)), strict=True)),
        )
    lines = [f"{name},{form},{','.join(answers.values())}" for name, (form, answers) in people.items()]
    text = "\n".join([f"candidate,form,{','.join(f'item_{n + 1}' for n in range(8))}", *lines]) + "\n"
    load(text, "--answers")
    return SimpleNamespace(pool=Pool.objects.get(), items=items, forms=forms, people=people, text=text)
