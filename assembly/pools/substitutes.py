"""The items that could take another's place in a form, under every rule and every limit on the pool."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from assembly.blueprints.deliveries import overused_now
from assembly.blueprints.parts import scales_of
from assembly.blueprints.presentation import Presentation
from assembly.blueprints.requirements import field_test_enemies, stated_requirements
from assembly.engine import Problem, most_uses
from assembly.engine.problem import Floats, Forms, Ints
from assembly.fairness.extremes import extremes, sums_of
from assembly.fairness.standard import STEP, judged_ranges
from assembly.objectives.rows import FAIR_GAP, POINTS_FOR_DOUBLE, objective_rows, weights_of
from assembly.pools.checking import check_forms, pool_limits
from assembly.pools.reading import read_in_full, scored_part
from assembly.pools.rechecking import present_terms
from assembly.pools.summary import count_uses
from assembly.pools.terms import Terms, pools_to_avoid, stated_spec
from itembank.conditions.table import Mask
from itembank.errors import UserError
from itembank.models import Item, Pool
from itembank.pools.drift import drift_of
from itembank.storage.sql import batches

# The pool is read whole, and verified again while the coordinator waits.
MOST_MEMBERSHIPS = 250_000
# Losses that differ by less are the same to a coordinator, and the curves then decide.
DECIMALS = 4
MEASURED = ("expected_score", "information")


class Substitute(NamedTuple):
    # Its number among the pool's items.
    item: int
    # What the pool would then have, if it has an objective, and if it has parameters.
    value: float | None
    score_gap: float | None


@dataclass(frozen=True)
class Substitutes:
    # Without the bounds that an objective reached: a coordinator may give up a little of those, and is shown how much.
    terms: Terms
    forms: Forms
    number: int
    # In the form's scored part.
    position: int
    # The form with its pretest items.
    in_full: Ints
    # The best first.
    found: list[Substitute]
    # For each rule, limit or other cause, how many items it rules out.
    obstacles: Counter[str]

    @property
    def form(self) -> Ints:
        return self.forms[self.number - 1][self.forms[self.number - 1] >= 0]

    @property
    def leaver(self) -> int:
        return int(self.form[self.position - 1])


def refusal_to_replace(pool: Pool) -> str:
    """Empty unless the pool is too large."""
    if pool.form_count * pool.length <= MOST_MEMBERSHIPS:
        return ""
    return _("This pool is too large to change by hand. Withdraw the form, or block the item, and extend the pool.")


def substitutes_for(pool: Pool, number: int, position: int) -> Substitutes:
    """Both count from 1. Only items that the pool froze can be offered."""
    if refusal := refusal_to_replace(pool):
        raise UserError(refusal)
    terms = replace(Terms.of_pool(pool), spec=stated_spec(pool))
    full, scored = read_in_full(pool, terms.snapshot), len(terms.snapshot)
    forms = scored_part(full, terms.snapshot, pool.scored_length)
    if forms.min() < -1:
        raise UserError(_("A form holds an item that is not one of the pool’s. Verify the pool to see what is wrong."))
    if not (1 <= number <= len(forms) and 1 <= position <= (full[number - 1] >= 0).sum()):
        raise UserError(_("The pool has no item at that position of that form."))
    own = full[number - 1][full[number - 1] >= 0]
    if own[position - 1] >= scored:
        raise UserError(_("That is a pretest item. Only a scored item can be replaced."))
    position = int((own[:position] < scored).sum())
    asked = Substitutes(terms, forms, number, position, own, [], Counter())
    is_open = ~np.isin(np.arange(len(terms.snapshot)), asked.form)
    for cause, ruled_out in (*_unusable_now(pool, asked), *_against_limits(pool, asked, pool_limits(terms))):
        asked.obstacles[cause] += int((is_open & ruled_out).sum())
        is_open &= ~ruled_out
    items = np.flatnonzero(is_open).astype(np.int32)
    trials = np.tile(asked.form, (len(items), 1))
    trials[:, position - 1] = items
    trials = Presentation(terms.spec, terms.snapshot).present(trials)
    findings = check_forms(terms, trials, numbers=np.full(len(items), number), only="scored")
    obstacles = asked.obstacles + findings.forms_breaking
    items, trials = items[~findings.broken], trials[~findings.broken]
    if ruled_out_now := _against_present_values(pool, asked, trials):
        obstacles[_("The bank’s current parameters or attributes")] = len(ruled_out_now)
        items = np.delete(items, ruled_out_now)
    return replace(asked, found=_ranked(asked, items), obstacles=obstacles)


def _against_present_values(pool: Pool, asked: Substitutes, trials: Forms) -> list[int]:
    """The trials that a re-check would fail. If the form fails it already, one substitute may be unable to fix that."""
    if not (len(trials) and (drift := drift_of(pool, every_item=True))):
        return []
    terms = replace(present_terms(pool, drift), spec=asked.terms.spec)
    forms = Presentation(terms.spec, terms.snapshot).present(np.vstack([asked.form, trials]))
    broken = check_forms(terms, forms, numbers=np.full(len(forms), asked.number), only="scored").broken
    return [] if broken.all() else np.flatnonzero(broken[1:]).tolist()


def _unusable_now(pool: Pool, asked: Substitutes) -> Iterator[tuple[str, Mask]]:
    """What the bank has learnt since the pool was built counts too."""
    items = asked.terms.snapshot.items
    keys, rows = [item.item_id for item in items], Item.objects.filter(pool_items__pool=pool)
    inactive = list(rows.exclude(status=Item.Status.ACTIVE).values_list("pk", flat=True))
    yield _("No longer active, or blocked"), np.isin(keys, inactive) | np.array([item.withdrawn for item in items])
    if overused := [pk for each in overused_now(asked.terms.spec, pool) for pk in each["item_ids"]]:
        yield _("The delivery limit"), np.isin(keys, overused)
    staying = [asked.terms.snapshot.in_full.items[item].item_id for item in asked.in_full if item != asked.leaver]
    pairs = Item.enemies.through.objects.values_list("to_item", flat=True)
    enemies = [enemy for batch in batches(staying) for enemy in pairs.filter(from_item__in=batch)]
    yield _("The bank’s enemies"), np.isin(keys, enemies)
    if asked.terms.spec.field_test_count:
        of_unscored = field_test_enemies(asked.terms.spec, asked.terms.snapshot)
        barred = [enemy for item in asked.in_full.tolist() for enemy in of_unscored.get(item, ())]
        yield _("The enemies of the form’s pretest items"), np.isin(np.arange(len(items)), barred)


def _against_limits(pool: Pool, asked: Substitutes, limits: Problem) -> Iterator[tuple[str, Mask]]:
    terms, everything = asked.terms, np.ones(limits.items, dtype=bool)
    staying, others = np.delete(asked.form, asked.position - 1), np.delete(asked.forms, asked.number - 1, axis=0)
    uses = count_uses(asked.forms, limits.items)
    if uses[asked.leaver] <= limits.min_uses[asked.leaver]:
        yield _("The minimum uses of the replaced item"), everything
    # No two forms are the same, however short.
    unlike = np.maximum((others >= 0).sum(axis=1), len(asked.form)) - 1
    yield (
        _("The overlap limit"),
        _in_full_forms(others, staying, np.minimum(unlike, limits.overlap_limit), limits.items),
    )
    for record in pools_to_avoid(pool):
        limit = min(record.get("limit", limits.overlap_limit), limits.overlap_limit)
        cause = _("The overlap limit against “%s”") % record["name"]
        yield cause, _in_full_forms(terms.earlier.of([record]), staying, limit, limits.items)
    yield _("The exposure cap, or the maximum uses"), uses >= most_uses(limits, len(asked.forms))
    if limits.max_shared_stimuli is not None:
        stimulus_of, stimuli = np.append(terms.snapshot.stimulus_of, -1), len(terms.snapshot.stimulus_codes)
        held = np.sort(stimulus_of[others], axis=1)
        held[:, 1:][held[:, 1:] == held[:, :-1]] = -1
        own = np.setdiff1d(stimulus_of[staying], [-1])
        is_barred = np.append(_in_full_forms(held, own, limits.max_shared_stimuli, stimuli), False)
        is_barred[own] = False
        yield _("The limit on shared stimuli"), is_barred[stimulus_of[:-1]]


def _in_full_forms(forms: Forms, staying: Ints, limit: Ints | int, count: int) -> Mask:
    """What is held by any of the forms that already share their limit with `staying`."""
    is_staying, is_held = np.zeros((2, count + 1), dtype=bool)
    is_staying[staying] = True
    is_held[forms[is_staying[forms].sum(axis=1) >= limit]] = True
    return is_held[:-1]


def _ranked(asked: Substitutes, items: Ints) -> list[Substitute]:
    """By fairness where the objective asks for it, then by the objective, then by likeness to the other forms."""
    spec, snapshot = asked.terms.spec, asked.terms.snapshot
    values: list[float | None] = [None] * len(items)
    gaps, keys = list(values), []
    if snapshot.is_calibrated:
        part = next(part for part in scales_of(spec, snapshot) if asked.leaver in part.items)
        ranges = judged_ranges(part.spec, part.snapshot)
        curves = [
            part.spread(part.snapshot.measure(name, ranges.of(name).points(STEP / 4)), len(snapshot))
            for name in MEASURED
        ]
        scores, information = (_with_each(asked, items, each) for each in curves)
        gaps = np.ptp(scores, axis=0).max(axis=-1).tolist()
        middles = (scores[:2].mean(axis=0), information[:2].mean(axis=0)) if len(asked.forms) > 1 else None
        old_score, old_information = middles or (sums_of(each, asked.forms) for each in curves)
        shares = np.abs(information[-1] - old_information) / np.maximum(old_information, 1e-9)
        keys.append(np.maximum(np.abs(scores[-1] - old_score).max(axis=-1), POINTS_FOR_DOUBLE * shares.max(axis=-1)))
    else:
        keys.append(_distance_in_attributes(asked, items))
    if rows := objective_rows(spec, snapshot):
        sums = _with_each(asked, items, weights_of([*rows.own, *rows.alike], len(snapshot)))
        reached, unlikeness = rows.values_and_gaps(sums, len(snapshot))
        values = reached.tolist()
        keys.append(reached.round(DECIMALS) * (-1 if rows.objective.kind == "maximin" else 1))
        keys.append(np.maximum(unlikeness, FAIR_GAP).round(DECIMALS) * rows.objective.fair)
    return [Substitute(int(items[at]), values[at], gaps[at]) for at in np.lexsort(keys).tolist()]


def _with_each(asked: Substitutes, items: Ints, weights: Floats) -> Floats:
    """For each item and row: the least and the greatest sum of the other forms, if any, then this form's with it."""
    own = weights[:, asked.form].sum(axis=1) - weights[:, asked.leaver] + weights[:, items].T
    others = np.delete(asked.forms, asked.number - 1, axis=0)
    return np.array(np.broadcast_arrays(*(extremes(weights, others, 1) if len(others) else ()), own))


def _distance_in_attributes(asked: Substitutes, items: Ints) -> Floats:
    """From the item that leaves, in the numbers that the rules add up."""
    distance = np.zeros(len(items))
    for requirement in stated_requirements(asked.terms.spec, asked.terms.snapshot):
        if requirement.attribute and not requirement.on_stimuli and len(requirement.members):
            values = np.zeros(len(asked.terms.snapshot))
            values[requirement.members] = requirement.weights
            distance += np.abs(values[items] - values[asked.leaver]) / (values.std() or 1)
    return distance
