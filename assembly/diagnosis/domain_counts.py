"""Gives each domain the same number of items in every form, without which its subscores could not be compared."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from assembly.blueprints.domains import Domain
from assembly.blueprints.limits import MOST_DOMAINS, check_entries
from assembly.blueprints.spec import BlueprintSpec, RuleSpec
from assembly.diagnosis.centre import Mix
from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE
from assembly.diagnosis.subproblem import Answer, Clock, Subproblem
from assembly.diagnosis.tuning import SUGGESTING
from assembly.engine import Problem, least_peak, target_shares
from assembly.engine.problem import Floats
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed, shown
from itembank.conditions.table import Mask
from itembank.errors import UserError


def value_domains(spec: BlueprintSpec, snapshot: Snapshot, attribute: str | None) -> list[Domain]:
    """One for each value that a usable item has. No score is summed over scales, so those are split by section."""
    if not attribute:
        return []
    name, values = snapshot.item_table.column(attribute).name, snapshot.item_table.values(attribute)
    sections = [section.name for section in spec.sections] if spec.has_own_scales else [""]
    every = (Domain.of_value(name, value, section) for section in sections for value in values)
    most = MOST_DOMAINS - len(spec.sections)
    domains = [one for one in every if one.members(spec, snapshot).any()] if len(values) <= most else []
    if not 0 < len(domains) <= most:
        raise UserError(
            f"Bounds by {shown(name)} need from 1 to {most} values among the usable items, and it has "
            f"{max(len(values), len(domains)):,}. Choose an attribute that names the domains of the exam."
        )
    return domains


def with_fixed_counts(
    spec: BlueprintSpec, snapshot: Snapshot, domains: list[Domain], reference: Mix | None
) -> tuple[BlueprintSpec, list[str]]:
    """With a count rule for each domain, unless the rules fix them all already. Also says what was added.

    The rules of an earlier suggestion stay as they are, unless the length or another rule now conflicts with them.
    """
    if not domains:
        return spec, []
    bare = replace(spec.for_more_forms(), max_uses=None, max_shared_stimuli=None, information=(), expected_score=())
    base, members = Subproblem(spec, snapshot).of(bare), np.array([one.members(spec, snapshot) for one in domains])
    answer, earlier = _any_form(base), {(_rule(one, 0).name, *one) for one in domains}
    if answer.verdict == IMPOSSIBLE:
        others = tuple(rule for rule in spec.rules if (rule.name, rule.where, rule.section) not in earlier)
        base = base.of(replace(bare, rules=others))
    elif all(_is_fixed(base.problem, each) for each in members):
        return spec, _outside(answer, members)
    for counts in _likely_counts(base, domains, members, reference):
        rules = [_rule(domain, int(count)) for domain, count in zip(domains, counts, strict=True)]
        counted = base.of(replace(bare, rules=(*base.spec.rules, *rules)))
        if (answer := _any_form(counted)).verdict == FEASIBLE:
            check_entries("rules", len(counted.spec.rules))
            notes = _notes(domains, counts, replaces=len(base.spec.rules) < len(spec.rules))
            return replace(spec, rules=counted.spec.rules), notes + _outside(answer, members)
    # No form is known, and the suggestion goes on to say why.
    return spec, []


def _any_form(subproblem: Subproblem) -> Answer:
    return subproblem.find_form(Clock(SUGGESTING.one_form_seconds), 1)


def _outside(answer: Answer, members: Mask) -> list[str]:
    is_outside = ~members.any(axis=0)
    if answer.verdict != FEASIBLE or not (count := int(answer.chosen[: members.shape[1]][is_outside].sum())):
        return []
    return [f"Items without a value belong to no domain, so only the total holds them. A form has {count} of them."]


def _is_fixed(problem: Problem, members: Mask) -> bool:
    rows, usable = problem.rows, problem.usable
    is_count = (rows.weights[:, usable] == members[usable]).all(axis=1) & (rows.lower == rows.upper)
    return bool(is_count.any() or not members[usable].any() or (members[usable].all() and not problem.min_length))


def _likely_counts(base: Subproblem, domains: list[Domain], members: Mask, reference: Mix | None) -> Iterator[Floats]:
    """Those of the reference, those that use the bank most evenly, and those of any valid form."""
    problem = base.problem
    if reference and (counts := np.array([reference.within(one, base.spec).shares.sum() for one in domains])).all():
        yield _rounded(counts * base.spec.length / reference.shares.sum())
    if least := least_peak(problem):
        yield _rounded(members @ target_shares(problem, least)[: problem.items])
    if (answer := _any_form(base)).verdict == FEASIBLE:
        yield np.round(members @ answer.chosen[: problem.items])


def _rounded(counts: Floats) -> Floats:
    """By the largest remainders, which keeps their sum."""
    whole = np.floor(counts)
    whole[np.argsort(whole - counts, kind="stable")[: round(counts.sum() - whole.sum())]] += 1
    return whole


def _rule(domain: Domain, count: int) -> RuleSpec:
    name = f"{domain.name[:80].strip()}, for its subscore"
    return RuleSpec(name, "count", where=domain.where, min=count, max=count, section=domain.section)


def _notes(domains: list[Domain], counts: Floats, *, replaces: bool) -> list[str]:
    each = [f"{count:g} of {shown(domain.name)}" for domain, count in zip(domains, counts, strict=True)]
    note = f"A subscore needs a fixed number of items, so count rules were added: {listed(each, len(each))}."
    note += " They replace those of the last suggestion, which no form could meet any more." * replaces
    if not counts.all():
        note += " A domain with 0 is in no form. If it should be, give it a minimum, and suggest bounds again."
    return [note]
