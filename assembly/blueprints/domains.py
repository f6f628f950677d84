"""A domain is a part of a form that gets a subscore: a section, or the items that meet a condition."""

from typing import NamedTuple

from assembly.blueprints.requirements import counted_by
from assembly.blueprints.spec import BlueprintSpec, BoundSpec
from assembly.snapshot import Snapshot
from itembank.conditions.clauses import Clause, read_clauses, write_clauses
from itembank.conditions.table import Mask


class Domain(NamedTuple):
    """As a bound or a rule names it. With neither, it is the whole form."""

    where: str = ""
    section: str = ""

    @classmethod
    def of_value(cls, attribute: str, value: str, section: str = "") -> "Domain":
        return cls(write_clauses([Clause(attribute, (value,))]), section)

    @classmethod
    def of_bound(cls, bound: BoundSpec) -> "Domain":
        return cls(bound.where, bound.section)

    @property
    def name(self) -> str:
        """The value alone, if the condition asks for nothing more."""
        first, *others = read_clauses(self.where) or [Clause("", ())]
        is_value = not others and len(first.values) == 1 and first == Clause(first.attribute, first.values)
        return ": ".join(filter(None, (self.section, first.values[0] if is_value else self.where)))

    def members(self, spec: BlueprintSpec, snapshot: Snapshot) -> Mask:
        return counted_by(spec, BoundSpec(0, 0, None, *self), "expected_score", snapshot)


def section_domains(spec: BlueprintSpec) -> list[Domain]:
    """The sections that share a scale. One that has a scale to itself is judged as a whole form is."""
    shared = [Domain(section=section.name) for section in spec.sections if not section.own_scale]
    return shared if len(shared) > 1 else []


def judged_domains(spec: BlueprintSpec) -> list[Domain]:
    """For a blueprint with one scale."""
    bounded = (Domain.of_bound(bound) for bound in spec.expected_score if bound.where)
    return list(dict.fromkeys([*section_domains(spec), *bounded]))
