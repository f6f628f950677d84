import io

import numpy as np
from django.core.management import call_command

from assembly.blueprints.spec import BlueprintSpec
from assembly.runs import create_run
from assembly.runs.runner import execute_run
from itembank.models import Membership

BLUEPRINT = {"length": 8, "max_overlap": 4, "information": [{"theta": 0, "min": 3.0, "max": 5.0}]}
TOML = "length = 8\nmax_overlap = 4\ninformation = [{ theta = 0, min = 3.0, max = 5.0 }]\n"


def spec(**changes):
    return BlueprintSpec.from_dict({**BLUEPRINT, **changes})


def executed(run):
    execute_run(run.pk)
    run.refresh_from_db()
    return run


def new_run(bank, name="p", forms=40, blueprint=None, **options):
    options = {"seed": 1, "threads": 1, **options}
    return create_run(bank=bank, spec=spec(**blueprint or {}), pool_name=name, forms=forms, **options)


def built_pool(bank, name="p", forms=40, **blueprint):
    run = executed(new_run(bank, name, forms, blueprint))
    assert run.state == "done", run.error
    return run.pool


def codes_of(pool):
    """Each form's item ids as presented, read with none of the product's readers."""
    rows = Membership.objects.filter(form__pool=pool).order_by("form__number", "position")
    return np.array(rows.values_list("item__code", flat=True)).reshape(-1, pool.length).tolist()


def command(*arguments):
    out, err = io.StringIO(), io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()
