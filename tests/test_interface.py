"""The Python names that have been released, held against the code and docs/python.md. Only ever add to them."""

import dataclasses
import inspect
import re
from pydoc import locate

import pytest
from django.contrib.auth.models import User

from assembly.models import Blueprint
from assembly.pools import recheck_pool, verify_pool
from assembly.runs import create_run
from itembank.errors import UserError
from itembank.models import Pool
from tests.assembly.runs.helpers import command
from tests.factories import make_bank
from tests.serving import ROOT

REFERENCE = (ROOT / "docs/python.md").read_text("utf-8")
# "..." stands for a default that is not a literal.
SIGNATURES = {
    "assembly.runs.create_run": (
        "*, blueprint=None, bank=None, pool_name='', pool=None, method='auto', parameters=None, forms=None, "
        "seconds=None, seed=None, threads=None, user=None"
    ),
    "assembly.runs.queue_run": "*, run",
    "assembly.runs.stop_run": "*, run",
    "assembly.runs.cancel_run": "*, run",
    "assembly.runs.resume_run": "*, run",
    "assembly.runs.worker_alive": "",
    "assembly.pools.verify_pool": "*, pool, threads=None",
    "assembly.pools.recheck_pool": "*, pool",
    "assembly.pools.delete_pool": "*, pool",
    "assembly.rules.Value": "value, min=-inf, max=inf",
    "itembank.hooks.register_export_format": ("name, write, *, label, suffix, content_type, with_content=False"),
    "itembank.hooks.register_pool_action": (
        "name, view, *, label='', permissions=..., methods=..., statuses=..., path=''"
    ),
    "itembank.hooks.register_pool_panel": ("panel, *, page='pool'"),
    "itembank.linking.sync_bank": "*, bank, user=None, dry_run=False, cautious=False",
    "itembank.irt.Parameters": "model, a=None, b=None, c=None, u=None, steps=()",
    "itembank.irt.information": "items, theta, *, scale",
    "itembank.irt.expected_score": "items, theta, *, scale",
    "itembank.irt.probabilities": "item, theta, *, scale",
    "itembank.scoring.estimate_abilities": "items, scores, *, scale, method='eap', prior=...",
    "assembly.engine.assemble": (
        "problem, method='auto', stop=..., seed=None, start=None, on_progress=None, *, threads=None, parameters=None, "
        "code=None"
    ),
    "assembly.engine.verify": "problem, forms, *, threads=None, code=None",
    "assembly.engine.Problem": (
        "length, max_overlap, rows, max_exposure=None, anchors=(), excluded=(), enemies=(), bundles=(), stimuli=None, "
        "earlier=..., item_names=()"
    ),
    "assembly.engine.Rows": "weights, lower=-inf, upper=inf, names=()",
    "assembly.engine.Stimuli": "of_item, min_items, max_items, rows, names=()",
    "assembly.engine.Stop": "forms=None, seconds=None, requested=None",
}
CALIBRATION = "model a b c u steps parameters"
ATTRIBUTES = {
    "assembly.engine.Result": "forms reason seed seconds curve notes verification code",
    "assembly.engine.StopReason": "TARGET TIME REQUESTED MAXIMAL STALLED FINISHED",
    "assembly.engine.Progress": "phase forms seconds snapshot code",
    "assembly.engine.Verification": "ok forms pairs pairs_proved breach_count largest_overlap breaches",
    "assembly.engine.Breach": "kind form message",
    "assembly.engine.EngineError": "",
    "assembly.rules.SelectionKind": "compile value",
    "itembank.irt.ParameterError": "",
    "itembank.scoring.Estimates": "raw theta se flag",
    "itembank.errors.UserError": "",
    "itembank.signals.pool_ready": "",
    "itembank.signals.pool_published": "",
    "itembank.signals.form_assigned": "",
    "itembank.signals.forms_withdrawn": "",
    "itembank.models.Bank": "name description scale synced_at created_at groups items stimuli pools",
    "itembank.models.Item": (
        f"bank code status kind stem options key content_reference attributes stimulus enemies {CALIBRATION} "
        "exposure_count source_key version author memberships pool_items"
    ),
    "itembank.models.Stimulus": "bank code title text attributes version items",
    "itembank.models.Pool": (
        "name bank status scale length form_count used_count withdrawn_count left_count reuse_forms needs_recheck "
        "reserved_count revision created_at published_at blueprint verification summary recheck forms items "
        "assignments runs min_length field_test_count"
    ),
    "itembank.models.PoolItem": (
        f"pool item code attributes stimulus_code stimulus_attributes enemy_ids exposure_count {CALIBRATION} "
        "field_test form_count withdrawn"
    ),
    "itembank.models.Form": "pool number times_used withdrawn memberships assignments",
    "itembank.models.Membership": "form position item",
    "itembank.models.Assignment": "pool form candidate attempt offline revision created_at",
    "assembly.models.Blueprint": (
        "name bank length max_overlap max_exposure max_deliveries pass_mark earlier_pools updated_at runs"
    ),
    "assembly.models.Run": (
        "bank blueprint pool_name pool extends method parameters seed threads max_forms max_seconds state phase "
        "forms_found seconds_searched stop_reason error log outcome can_resume version created_by created_at "
        "started_at finished_at"
    ),
}


def short(name):
    return name.rpartition(".")[2]


def missing_from_row(name, words):
    """Those of `words` that the reference does not give in its row on `name`."""
    row = "".join(re.findall(rf"^\| `{name}` \|.*", REFERENCE, re.MULTILINE))
    return [word for word in words.split() if not re.search(rf"`{word}(\(\))?`", row)]


def test_the_names_are_those_of_the_public_interface():
    rows = re.findall(
        r"^\| `((?:itembank|assembly)\.\w+)` \| (.*)", (ROOT / "docs/interface.md").read_text("utf-8"), re.M
    )
    promised = {f"{module}.{name}" for module, names in rows for name in re.findall(r"`(\w+)`", names)}
    assert promised == {*SIGNATURES, *ATTRIBUTES}


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_released_call_still_means_the_same(name):
    assert f"`{short(name)}({SIGNATURES[name]})`" in REFERENCE
    signature = inspect.signature(locate(name))
    positional, _, named = (re.findall(r"(\w+)(?:=([^,]+))?", part) for part in SIGNATURES[name].partition("*"))
    in_order = [argument for argument, _ in positional]
    assert list(signature.bind_partial(*in_order).arguments) == in_order
    defaults = dict(positional + named)
    signature.bind(**defaults)
    signature.bind(**{argument: None for argument, default in defaults.items() if not default})
    for argument, default in defaults.items():
        if default not in ("", "...") and argument in signature.parameters:
            assert repr(signature.parameters[argument].default) == default, argument


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_a_released_class_keeps_its_attributes(name):
    found = locate(name)
    assert found is not None and f"`{short(name)}`" in REFERENCE
    fields = [field.name for field in dataclasses.fields(found)] if dataclasses.is_dataclass(found) else []
    assert [word for word in ATTRIBUTES[name].split() if word not in fields and not hasattr(found, word)] == []
    assert missing_from_row(short(name), ATTRIBUTES[name]) == []


@pytest.mark.django_db
def test_a_run_takes_every_released_option_and_its_pool_gives_the_released_results():
    bank, user = make_bank(), User.objects.create()
    blueprint = Blueprint.objects.create(name="exam", bank=bank, length=3, max_overlap=1)
    options = {"method": "rbp", "parameters": {"alpha": 0.5}, "seed": 7, "threads": 1}
    run = create_run(blueprint=blueprint, bank=bank, pool_name="p", forms=2, seconds=3600, user=user, **options)
    command("assemble", "--resume", "p")
    run.refresh_from_db()
    assert {name: getattr(run, name) for name in options} == options
    assert (run.max_forms, run.max_seconds, run.created_by, run.state) == (2, 3600, user, "done")

    pool = Pool.objects.get()
    for name, result, words in (
        ("verify_pool", verify_pool(pool=pool, threads=1), "ok message notes found as_dict"),
        (
            "recheck_pool",
            recheck_pool(pool=pool),
            "forms outside examples limits items_changed items_uncalibrated message as_dict",
        ),
    ):
        assert [word for word in words.split() if not hasattr(result, word)] == missing_from_row(name, words) == []
    with pytest.raises(UserError) as refusal:
        create_run(pool=pool, forms=0)
    assert refusal.value.field == "forms"
    assert create_run(pool=pool, forms=1).extends
