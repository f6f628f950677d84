"""Small pools, and what their forms hold."""

import pytest

from assembly.blueprints.spec import BlueprintSpec
from assembly.engine import Stop
from assembly.pools import verify_pool
from assembly.runs import create_run, searching
from assembly.runs.options import OBJECTIVE_SECONDS
from itembank import irt
from itembank.models import Bank, Membership, Stimulus
from tests.assembly.engine.problems import after_checks
from tests.assembly.runs.helpers import executed

TIME = {"kind": "minimax", "totals": [{"attribute": "time", "target": 500}]}


@pytest.fixture(autouse=True)
def counted_turns(monkeypatch):
    """An objective's search ends after so many turns, and not by the clock."""

    def stop(forms, seconds=None, requested=None):
        return after_checks(25, forms) if seconds == OBJECTIVE_SECONDS else Stop(forms, seconds, requested)

    monkeypatch.setattr(searching, "Stop", stop)


def run_of(bank, name="p", forms=None, seed=1, **keys):
    spec = BlueprintSpec.from_dict({"length": 8, "max_overlap": 0, **keys})
    return executed(create_run(bank=bank, spec=spec, pool_name=name, forms=forms, seed=seed, threads=2))


def pool_of(bank, *arguments, **keys):
    run = run_of(bank, *arguments, **keys)
    assert run.state == "done", run.error
    assert verify_pool(pool=run.pool).ok
    return run.pool


def forms_of(pool):
    rows = Membership.objects.filter(form__pool=pool).order_by("position").select_related("item__stimulus")
    return [[row.item for row in rows.filter(form__number=n)] for n in range(1, pool.form_count + 1)]


def information(form, thetas):
    return irt.information([item.parameters for item in form], thetas, scale=1.7).sum(axis=1)


def minutes(form):
    return sum(int(item.attributes["time"][0]) for item in form)


def without_parameters(bank):
    bank.items.update(model="", a=None, b=None)
    Bank.objects.filter(pk=bank.pk).update(scale=None)
    return Bank.objects.get(pk=bank.pk)


def with_stimuli(bank, size):
    for place, item in enumerate(bank.items.order_by("pk")):
        item.stimulus = Stimulus.objects.get_or_create(bank=bank, code=f"S{place // size}", text="Read.")[0]
        item.save()
    return bank
