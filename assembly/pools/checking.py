"""The one check of forms against a blueprint, for every path that calls a form verified.

It works out each rule's value from the items, and never sees the `Problem` that the search was given.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.requirements import anchors_of, items_to_use, stated_requirements
from assembly.blueprints.spec import BlueprintSpec
from assembly.engine import (
    Breach,
    Problem,
    Rows,
    Share,
    Stimuli,
    StoredCode,
    Verification,
    on_threads,
    verify_against,
    verify_pairs,
)
from assembly.engine.problem import Forms, by_length, padded
from assembly.pools.field_test_checks import FieldTestCheck
from assembly.pools.form_checks import FormCheck, RuleValue, SelectionCheck, form_checks
from assembly.pools.reading import scored_part
from assembly.pools.terms import Terms
from assembly.rules.tally import Block, Tables

# Few enough for a block's sums to stay in the processor's cache.
CELLS_AT_ONCE = 400_000
# For fewer forms, laying out the tables would take longer than it saves.
FEWEST_FOR_TABLES = 1000

Numbers = NDArray[np.int64]


class Pairs(NamedTuple):
    """Asks for the checks on a pool as a whole. The arguments are those of `assembly.engine.verify`."""

    share: Share | None = None
    stored_code: StoredCode | None = None


@dataclass
class Findings:
    verification: Verification
    # For each form, whether it is in breach by itself, whatever the others hold.
    broken: NDArray[np.bool_]
    # How many forms break each bound and rule, by its name.
    forms_breaking: Counter[str] = field(default_factory=Counter)
    # Where one form was checked, how it stands against each.
    values: list[RuleValue] = field(default_factory=list)


def check_forms(
    terms: Terms,
    forms: Forms,
    *,
    numbers: Numbers | None = None,
    pairs: Pairs | None = None,
    threads: int = 1,
    only: Literal["scored", "field_test"] | None = None,
) -> Findings:
    """Checks each form against every bound and rule, the pretest, and the stage in which it was added.

    Args:
        terms: What the forms are held to.
        forms: A row for each, with its items as presented, pretest items included. -1 ends a short form, and
            any other negative number is an unknown item.
        numbers: Their numbers in the pool, rising. By default they are the whole pool, from 1.
        pairs: With this, the whole pool is also held to the overlap limit and the exposure cap.
        threads: How many to use.
        only: "scored" for forms that are given without their pretest items; "field_test" for whole forms whose
            scored items have been checked already.
    """
    if pairs is not None and numbers is not None:
        raise ValueError("Only a whole pool can be checked against the overlap limit and the exposure cap.")
    numbers = np.arange(1, len(forms) + 1) if numbers is None else numbers
    if only == "scored" or not (count := terms.spec.field_test_count):
        return _check_scored(terms, forms, numbers, pairs, threads)
    forms = padded(forms, max(forms.shape[1], count + 1))
    if only == "field_test":
        findings = Findings(Verification(len(forms), 0), np.zeros(len(forms), dtype=bool))
    else:
        scored = scored_part(forms, terms.snapshot, forms.shape[1] - count)
        findings = _check_scored(terms, scored, numbers, pairs, threads)
    _check_field_test(terms, forms, numbers, findings, threads)
    return findings


def _check_field_test(terms: Terms, forms: Forms, numbers: Numbers, findings: Findings, threads: int) -> None:
    check, step = FieldTestCheck(terms), max(1, CELLS_AT_ONCE // forms.shape[1])
    firsts, is_broken = range(0, len(forms), step), np.zeros(len(forms), dtype=bool)
    parts = on_threads(lambda at: list(check.faults(forms[at : at + step], numbers[at : at + step])), firsts, threads)
    for first, part in zip(firsts, parts, strict=True):
        for words, rows in part:
            is_broken[first + rows] = True
            at_fault = numbers[first + rows].tolist()
            breaches = (Breach("field_test", number - 1, f"Form {number} {words}.") for number in at_fault)
            findings.verification.add(len(rows), breaches)
    if is_broken.any():
        findings.broken |= is_broken
        findings.forms_breaking["The pretest items"] = int(is_broken.sum())


def _check_scored(terms: Terms, forms: Forms, numbers: Numbers, pairs: Pairs | None, threads: int) -> Findings:
    checks = form_checks(terms)
    findings = Findings(Verification(len(forms), 0), np.zeros(len(forms), dtype=bool))
    rules = (check.groups for check in checks if isinstance(check, SelectionCheck))
    tables = Tables(rules, forms.size) if len(forms) >= FEWEST_FOR_TABLES else None
    step = max(1, CELLS_AT_ONCE // max([1, forms.shape[1], *(check.cells_for_a_form for check in checks)]))

    def check_part(first: int) -> list[tuple[NDArray[np.intp], Findings]]:
        some = forms[first : first + step]
        blocks = by_length(some) if terms.spec.min_length else [(np.arange(len(some)), some)]
        # The check on pairs finds the same faults of shape, and they must count once.
        return [
            (
                first + rows,
                _check_block(terms, checks, tables, block, numbers[first + rows], count_shapes=pairs is None),
            )
            for rows, block in blocks
        ]

    for part in on_threads(check_part, range(0, len(forms), step), threads):
        for rows, found in part:
            findings.broken[rows] = found.broken
            findings.forms_breaking.update(found.forms_breaking)
            _add(findings.verification, found.verification)
    if len(forms) == 1 and forms.size and forms.min() >= 0:
        block = Block(terms.snapshot, forms)
        findings.values = [value for check in checks if check.covers(numbers).all() for value in check.values(block)]
    if pairs is not None:
        of_forms, findings.verification = findings.verification, _check_pool(terms, forms, pairs, threads)
        _add(findings.verification, of_forms)
    return findings


def _check_block(
    terms: Terms, checks: list[FormCheck], tables: Tables | None, forms: Forms, numbers: Numbers, *, count_shapes: bool
) -> Findings:
    found = Findings(Verification(len(forms), 0), np.zeros(len(forms), dtype=bool))
    known = forms.min(axis=1) >= 0 if forms.size else found.broken.copy()
    if count_shapes:
        _check_shapes(terms.spec, forms, known, numbers, found)
    rows = np.flatnonzero(known)
    if not len(rows):
        return found
    block = Block(terms.snapshot, forms if known.all() else forms[rows], tables)
    for check in checks:
        if not (covered := check.covers(numbers[rows])).any():
            continue
        at, words = check.breaches(block)
        if len(counted := np.flatnonzero(covered[at])):
            found.broken[rows[at[counted]]] = True
            found.forms_breaking[check.name] += len(np.unique(at[counted]))
            in_breach = zip(counted.tolist(), numbers[rows[at[counted]]].tolist(), strict=True)
            listed = (Breach(check.breach, number - 1, f"Form {number} {words(nth)}.") for nth, number in in_breach)
            found.verification.add(len(counted), listed)
    return found


def _check_shapes(
    spec: BlueprintSpec, forms: Forms, known: NDArray[np.bool_], numbers: Numbers, found: Findings
) -> None:
    width = forms.shape[1]
    distinct = (np.diff(np.sort(forms, axis=1), axis=1) != 0).sum(axis=1) + 1
    faults = (
        ("item", ~known, "has a position that is empty or holds an unknown item"),
        (
            "length",
            known & ((distinct != width) | (not spec.shortest <= width <= spec.length)),
            f"is not {spec.length_in_words} different items",
        ),
    )
    for kind, at_fault, words in faults:
        found.broken |= at_fault
        breaches = (Breach(kind, number - 1, f"Form {number} {words}.") for number in numbers[at_fault].tolist())
        found.verification.add(int(at_fault.sum()), breaches)


def pool_limits(terms: Terms) -> Problem:
    """The limits on the pool as a whole, and none on what a single form holds."""
    spec, snapshot = terms.spec, terms.snapshot
    requirements = stated_requirements(spec, snapshot, terms.stages[0]["exclusions"])
    stimuli = len(snapshot.stimulus_codes)
    any_number = np.full(stimuli, spec.length, dtype=np.int32)
    return Problem(
        spec.length,
        spec.max_overlap,
        Rows(np.empty((0, len(snapshot)))),
        spec.max_exposure,
        anchors=anchors_of(requirements).tolist(),
        stimuli=Stimuli(snapshot.stimulus_of, 0 * any_number, any_number, Rows(np.empty((0, stimuli)))),
        item_names=snapshot.codes,
        min_length=spec.min_length,
        min_uses=spec.min_uses * items_to_use(requirements, snapshot) if spec.min_uses else 0,
        max_uses=spec.max_uses,
        max_shared_stimuli=spec.max_shared_stimuli,
    )


def _check_pool(terms: Terms, forms: Forms, pairs: Pairs, threads: int) -> Verification:
    spec, limits = terms.spec, pool_limits(terms)
    found = verify_pairs(limits, forms, threads=threads, share=pairs.share, code=pairs.stored_code)
    # The latest stage knows the most earlier forms, so with it first each pool is read once.
    for stage, first, end in reversed(list(terms.spans())):
        own, others = forms[first - 1 : int(min(end - 1, len(forms)))], stage["earlier_pools"]
        for limit in sorted({pool.get("limit", spec.max_overlap) for pool in others}):
            earlier = terms.earlier.of([pool for pool in others if pool.get("limit", spec.max_overlap) == limit])
            against = replace(limits, max_overlap=limit)
            verify_against(against, own, earlier, found, first_form=first - 1, threads=threads, share=pairs.share)
    return found


def _add(total: Verification, more: Verification) -> None:
    total.add(more.breach_count, ())
    for breach in more.breaches:
        total.add(0, [breach])
