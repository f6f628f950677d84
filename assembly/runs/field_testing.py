"""From verified forms to the same forms in full, with their pretest items. Nothing here is stored."""

import numpy as np

from assembly.blueprints.field_test import FieldTest
from assembly.blueprints.positions import Positions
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
        dealt = _dealt(plan, forms[held:], np.random.default_rng([seed, held]), threads)
    full = np.vstack([plan.stored_in_full, dealt]) if held else dealt
    found = check_forms(plan.terms, full, threads=threads, only="field_test").verification

    def is_kept(first: int) -> bool:
        some = slice(first, first + FORMS_AT_ONCE)
        before, after = forms[some], scored_part(full[some], plan.snapshot, plan.spec.length)
        if plan.spec.anchor_positions:
            before, after = np.sort(before), np.sort(after)
        return np.array_equal(before, after)

    if not all(on_threads(is_kept, range(0, len(forms), FORMS_AT_ONCE), threads)):
        found.add(1, [Breach("field_test", None, "Adding the pretest items has changed a form's scored items.")])
    refuse_breaches(plan, found)
    return full


def _dealt(plan: Plan, forms: Forms, rng: np.random.Generator, threads: int) -> Forms:
    """A section at a time, and around any fixed anchors."""
    field_test = FieldTest(plan.spec, plan.snapshot, plan.terms.stages[-1]["exclusions"])
    if not (plan.spec.sections or plan.spec.anchor_positions):
        return add_field_test(field_test.for_engine(), forms, plan.stored_in_full, rng, threads)
    positions = Positions(plan.spec, plan.snapshot)
    scored = forms[~positions.is_fixed[forms]].reshape(len(forms), forms.shape[1] - len(positions.anchors))
    full, first = np.full((len(forms), plan.spec.full_length), -1, dtype=np.int32), 0
    full[:, positions.columns] = positions.anchors
    columns = [positions.free_columns(span) for span in positions.spans]
    for span, own in zip(positions.spans, columns, strict=True):
        length = len(own) - span.field_test
        full[:, own[:length]], first = scored[:, first : first + length], first + length
    for number, (span, own) in enumerate(zip(positions.spans, columns, strict=True)):
        if span.field_test:
            items, earlier = field_test.for_engine(number), plan.stored_in_full[:, own]
            others = full if len(items.enemies) else None
            full[:, own] = add_field_test(items, full[:, own[: -span.field_test]], earlier, rng, threads, others)
    return full
