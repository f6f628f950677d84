"""The scoring policy that a new pool starts with, and what it takes over from its reference pool."""

from dataclasses import replace

from assembly.blueprints.sections import SectionSpec
from assembly.blueprints.spec import BlueprintSpec, SpecError
from itembank.conditions.spelling import listed, shown
from itembank.models import Pool
from itembank.pools.delivery.standards import inherited_policy
from itembank.pools.policy import Policy
from itembank.pools.sections import scale_groups, scale_name, section_scales, sections_of

SAME_NAMES = "Give the sections the same names and scales, or remove the reference pool."


def scales_by_name(spec: BlueprintSpec) -> dict[str, list[SectionSpec]]:
    """Each scale's sections. Empty where the whole form measures one ability."""
    groups = scale_groups([section.own_scale for section in spec.sections])
    return {scale_name(spec.sections[at].name for at in group): [spec.sections[at] for at in group] for group in groups}


def marks_by_scale(spec: BlueprintSpec) -> dict[str, float | None]:
    """Each scale's cut score. A form that measures one ability has one scale, without a name."""
    scales = scales_by_name(spec).items()
    return {name: one.pass_mark if one.own_scale else spec.pass_mark for name, (one, *_) in scales} or {
        "": spec.pass_mark
    }


def lengths_by_scale(spec: BlueprintSpec) -> dict[str, float]:
    lengths = {name: float(sum(one.length for one in sections)) for name, sections in scales_by_name(spec).items()}
    return lengths or {"": (spec.shortest + spec.length) / 2}


def _scale_names(pool: Pool) -> list[str]:
    return [scale.name for scale in section_scales(sections_of(pool))] or [""]


def has_same_scales(pool: Pool, spec: BlueprintSpec) -> bool:
    return marks_by_scale(spec).keys() == set(_scale_names(pool))


def check_same_scales(reference: Pool, spec: BlueprintSpec) -> None:
    if not has_same_scales(reference, spec):
        own, theirs = marks_by_scale(spec), _scale_names(reference)
        here, there = (listed([shown(name) if name else "the whole form" for name in names]) for names in (own, theirs))
        message = f"The pool {shown(reference.name)} cannot be the reference. It has a scale for {there},"
        raise SpecError(f"{message} and this blueprint has one for {here}. {SAME_NAMES}", "reference_pool")


def with_marks_of(reference: Pool, spec: BlueprintSpec, *, overrule: bool) -> BlueprintSpec:
    """With the cut scores that the reference pool has now. Unless they `overrule`, they only fill gaps."""
    own, policy = marks_by_scale(spec), Policy.of(reference)
    for name, mark in own.items():
        if (inherited := policy.of_scale(name).pass_mark) is not None and (overrule or mark is None):
            own[name] = inherited
    sections = [replace(one, pass_mark=own.pop(one.name)) if one.own_scale else one for one in spec.sections]
    return replace(spec, sections=tuple(sections), pass_mark=next(iter(own.values()), None))


def first_policy(spec: BlueprintSpec, reference: Pool | None = None) -> Policy:
    marks = marks_by_scale(spec)
    by_scale = tuple((name, mark) for name, mark in marks.items() if name and mark is not None)
    return replace(
        inherited_policy(reference) if reference else Policy(), pass_mark=marks.get(""), section_marks=by_scale
    )
