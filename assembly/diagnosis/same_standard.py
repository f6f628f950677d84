"""Suggested bounds for a bank, which keep the standard of a reference pool or say how far they leave it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from assembly.blueprints.cut_score import following
from assembly.blueprints.spec import BlueprintSpec
from assembly.blueprints.standard import lengths_by_scale, with_marks_of
from assembly.blueprints.stored import reference_pool_of, snapshot_for
from assembly.diagnosis.bounds import Suggestion, suggest_bounds
from assembly.diagnosis.centre import Centre, Mix
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import shown
from itembank.errors import UserError
from itembank.models import Bank, Pool
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.standards import earlier_standards, shift_in_words
from itembank.pools.policy import Policy


def suggest_for_bank(
    spec: BlueprintSpec, bank: Bank, *, reference_pool: str | None = None, keeps_marks: bool = False, **asked: Any
) -> Suggestion:
    """`reference_pool` replaces the blueprint's, and brings its cut scores unless the blueprint `keeps_marks`."""
    if reference_pool and asked.get("reference"):
        raise UserError("Give either a reference form or a reference pool, not both.")
    spec = spec if reference_pool is None else replace(spec, reference_pool=reference_pool)
    if not (pool := reference_pool_of(spec, bank)):
        found = suggest_bounds(spec, snapshot_for(spec, bank), **asked)
        shifts = [note for other in earlier_standards(bank.pk) for note in _shifts(found, other)]
        return replace(found, message="\n".join([found.message, *shifts]), as_asked=found.as_asked and not shifts)
    marked = with_marks_of(pool, spec, overrule=bool(reference_pool) and not keeps_marks)
    marked = replace(marked, objective=following(spec.objective, spec.pass_mark, marked.pass_mark))
    frozen = Snapshot.of_pool(pool)
    # As for the total, the mean form is that of the forms that were first published.
    uses = [
        item.form_count if item.published_form_count is None else item.published_form_count for item in frozen.items
    ]
    mix = Mix(frozen, np.array(uses) / (pool.published_count or pool.form_count))
    found = suggest_bounds(marked, snapshot_for(marked, bank), centres=_centres(pool, spec), mix=mix, **asked)
    note = f"New pools take over the scoring policy of {shown(pool.name)}, and give equated scores on its scale."
    if marked != spec:
        note += " The blueprint now has that pool's cut score."
    return replace(found, message=f"{found.message}\n{note}")


def _centres(pool: Pool, spec: BlueprintSpec) -> dict[str, Centre]:
    """The pool's mean form on each scale that the blueprint has too, stretched to the blueprint's length."""
    lengths = lengths_by_scale(spec)

    def centre(scorer: PoolScorer, length: float) -> Centre:
        return lambda measure, thetas: scorer.mean_curve(measure, thetas) * length / scorer.mean_length

    return {name: centre(one, lengths[name]) for name, one in PoolScorer(pool).by_scale.items() if name in lengths}


def _shifts(found: Suggestion, pool: Pool) -> Iterator[str]:
    for name, theirs in _centres(pool, found.spec).items() if pool.is_calibrated else ():
        policy = Policy.of(pool).of_scale(name)
        theta = policy.prior.mean if policy.pass_mark is None else policy.pass_mark
        own, old = (float(centre("expected_score", [theta])[0]) for centre in (found.centres[name], theirs))
        for shift in shift_in_words(name, theta, own, old):
            lead = f"These bounds leave the standard of the published pool {shown(pool.name)}."
            yield f"{lead} {shift} If both are for the same exam, give that pool as the reference."
