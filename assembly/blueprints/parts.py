"""Some of a form's sections as a blueprint of their own, so that they can be bounded and judged as a form is."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from assembly.blueprints.sections import SectionSpec, section_named, section_numbers
from assembly.blueprints.spec import MEASURES, BlueprintSpec, RuleSpec
from assembly.blueprints.standard import scales_by_name
from assembly.engine.problem import Floats, Forms, Ints
from assembly.rules.quantity import QuantityKind
from assembly.snapshot import Snapshot
from itembank.pools.sections import scale_name


class Part(NamedTuple):
    # What a bound on it gives as its `section`. That is empty for the sections that share the bank's scale.
    section: str
    # Empty for a whole form.
    name: str
    spec: BlueprintSpec
    snapshot: Snapshot
    # The numbers that its items have in the whole snapshot.
    items: Ints

    def forms(self, forms: Forms, items: int) -> Forms:
        """Its items in each form, by its own numbers, where the whole snapshot has so many `items`."""
        places = np.full(items + 1, -1, dtype=np.int32)
        places[self.items] = np.arange(len(self.items))
        own = np.sort(places[forms], axis=1)[:, ::-1]
        return np.ascontiguousarray(own[:, : max(1, int((own >= 0).any(axis=0).sum()))])

    def spread(self, values: Floats, items: int) -> Floats:
        """From a last axis over its own items to one over all, with 0 for the others."""
        whole = np.zeros((*values.shape[:-1], items))
        whole[..., self.items] = values
        return whole


def scales_of(spec: BlueprintSpec, snapshot: Snapshot) -> list[Part]:
    """A part for each ability scale: the whole form, unless a section has a scale of its own."""
    if not spec.has_own_scales:
        return [Part("", "", spec, snapshot, np.arange(len(snapshot), dtype=np.int32))]
    scales = scales_by_name(spec).values()
    return [_part(spec, snapshot, sections, sections[0].name * sections[0].own_scale) for sections in scales]


def section_part(spec: BlueprintSpec, snapshot: Snapshot, name: str) -> Part:
    return _part(spec, snapshot, [section_named(spec.sections, name)], name)


def _part(spec: BlueprintSpec, snapshot: Snapshot, sections: list[SectionSpec], key: str) -> Part:
    numbers = [spec.sections.index(section) for section in sections]
    items = np.flatnonzero(np.isin(section_numbers(spec.sections, snapshot), numbers)).astype(np.int32)
    names, length = [section.name for section in sections], sum(section.length for section in sections)
    information, score = (
        tuple(
            replace(bound, section="") if bound.section == key else bound
            for bound in getattr(spec, measure)
            if bound.section in (key, *names)
        )
        for measure in MEASURES
    )
    own = BlueprintSpec(
        length,
        math.ceil(spec.max_overlap * length / spec.length),
        spec.max_exposure,
        spec.max_deliveries,
        max_scored_deliveries=spec.max_scored_deliveries,
        pass_mark=sections[0].pass_mark if sections[0].own_scale else spec.pass_mark,
        has_narrow_verdict=spec.has_narrow_verdict,
        sections=tuple(SectionSpec(section.name, section.length, section.where) for section in sections),
        information=information,
        expected_score=score,
        rules=tuple(_rules(spec, snapshot, names, items)),
    )
    return Part(key, scale_name(names), own, Snapshot([snapshot.items[item] for item in items], snapshot.scale), items)


def _rules(spec: BlueprintSpec, snapshot: Snapshot, names: list[str], items: Ints) -> Iterator[RuleSpec]:
    """A count, sum or mean over several parts says nothing of one alone, and is left out."""
    for key, rule in spec.rules_in_force().items() if len(snapshot) else ():
        groups = [each.items(snapshot) for each in rule.meaning.requirements(rule, snapshot, key)]
        is_within = np.isin(np.concatenate([items[:0], *groups]), items)
        is_shared = isinstance(rule.meaning, QuantityKind) or "attribute" in rule.meaning.fields
        if rule.section in ("", *names) and is_within.any() and (is_within.all() or not is_shared):
            yield replace(rule, min_percent=None, max_percent=None)
