"""From verified forms to the same forms in full, with their pretest items. Nothing here is stored."""

import numpy as np

from assembly.blueprints.field_test import FieldTest
from assembly.engine import Breach, add_field_test, on_threads
from assembly.engine.problem import Forms
from assembly.pools.checking import check_forms
from assembly.pools.reading import scored_part
from assembly.runs.plans import Plan
from assembly.runs.searching import refuse_breaches

FORMS_AT_ONCE = 20_000


def in_full(plan: Plan, forms: Forms, seed: int, threads: int, dealt: Forms | None = None) -> Forms:
    """The whole pool, checked. Its new forms are `dealt` already where an earlier attempt got so far."""
    if not plan.spec.field_test_count:
        return forms
    held = len(plan.stored)
    if dealt is None:
        items = FieldTest(plan.spec, plan.snapshot, plan.terms.stages[-1]["exclusions"]).for_engine()
        dealt = add_field_test(items, forms[held:], plan.stored_in_full, np.random.default_rng([seed, held]), threads)
    full = np.vstack([plan.stored_in_full, dealt]) if held else dealt
    found = check_forms(plan.terms, full, threads=threads, only="field_test").verification

    def is_kept(first: int) -> bool:
        some = slice(first, first + FORMS_AT_ONCE)
        return np.array_equal(scored_part(full[some], plan.snapshot, plan.spec.length), forms[some])

    if not all(on_threads(is_kept, range(0, len(forms), FORMS_AT_ONCE), threads)):
        found.add(1, [Breach("field_test", None, "Adding the pretest items has changed a form's scored items.")])
    refuse_breaches(plan, found)
    return full
