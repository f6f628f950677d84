"""The site's limits on a blueprint. They hold for new input, and never for what is already stored."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from assembly.blueprints.objective import ObjectiveSpec
from assembly.blueprints.sections import SectionSpec
from assembly.blueprints.spec import MEASURES, BlueprintSpec
from assembly.engine.running.limits import MOST_FORMS_AT_ONCE
from assembly.rules import RuleSpec, SpecError
from assembly.rules.fields import checked_whole, naming
from itembank import conditions
from itembank.conf import setting

LIST_SETTINGS = {**dict.fromkeys(MEASURES, "MAX_ABILITY_POINTS"), "rules": "MAX_RULES", "earlier_pools": "MAX_RULES"}
# The whole form and so many domains, each with all its points, are the most that a measure may bound.
MOST_DOMAINS = 40


def spec_from_input(data: Any) -> BlueprintSpec:
    """As `BlueprintSpec.from_dict`, within the limits. A list that is too long is refused before it is read."""
    for key in LIST_SETTINGS if isinstance(data, Mapping) else ():
        if isinstance(data.get(key), list):
            check_entries(key, len(data[key]))
    spec = BlueprintSpec.from_dict(data)
    for rule in spec.rules:
        rule.check_kind()
    check_spec(spec)
    return spec


def check_spec(spec: BlueprintSpec) -> None:
    for key in LIST_SETTINGS:
        check_entries(key, len(getattr(spec, key)))
    check_length(spec.length)
    check_field_test(spec)
    check_objective(spec.objective)
    check_forms(spec)
    for rule in spec.rules:
        check_rule(rule)
    for section in spec.sections:
        check_section(section)
    for measure in MEASURES:
        for count in Counter((bound.where, bound.section) for bound in getattr(spec, measure)).values():
            check_points(measure, count)
        for bound in getattr(spec, measure):
            if bound.where:
                with naming(bound.name(measure), "where"):
                    conditions.check_limits(bound.where)


def check_length(length: int) -> None:
    checked_whole("length", length, 1, setting("MAX_LENGTH"))


def check_field_test(spec: BlueprintSpec) -> None:
    with naming("field_test", "field_test_where"):
        if spec.field_test_count and spec.full_length > (limit := setting("MAX_LENGTH")):
            raise SpecError(f"With its items, a form would have more than {limit:,}.", "field_test_count")
        if spec.field_test_where:
            conditions.check_limits(spec.field_test_where)


def check_forms(spec: BlueprintSpec) -> None:
    if spec.needs_exact_size and (spec.forms or 0) > MOST_FORMS_AT_ONCE:
        raise SpecError(too_many_at_once(), "forms")
    if spec.forms:
        checked_whole("forms", spec.forms, 1, setting("MAX_FORMS"))


def too_many_at_once() -> str:
    message = _("An objective, or a minimum number of uses, is for up to %s forms. For more, state bounds instead.")
    return message % f"{MOST_FORMS_AT_ONCE:,}"


def check_objective(objective: ObjectiveSpec | None) -> None:
    for key in ("theta", *MEASURES, "totals") if objective else ():
        if len(getattr(objective, key)) > (limit := setting("MAX_ABILITY_POINTS")):
            raise SpecError(f"The objective has more than {limit:,} entries under {key}.", "objective")


def check_entries(key: str, count: int) -> None:
    if count > (limit := setting(LIST_SETTINGS[key]) * (1 + MOST_DOMAINS * (key in MEASURES))):
        raise SpecError(f"{key} has {count:,} entries; the limit is {limit:,}.", key)


def check_points(measure: str, count: int) -> None:
    """Of the bounds on the whole form, or of those with one condition and section."""
    if count > (limit := setting("MAX_ABILITY_POINTS")):
        raise SpecError(f"{measure} has {count:,} entries; the limit is {limit:,} for the same items.", measure)


def check_rule(rule: RuleSpec) -> None:
    if rule.where:
        with naming(rule.label, "where"):
            conditions.check_limits(rule.where)


def check_section(section: SectionSpec) -> None:
    section.check_instructions()
    if section.where:
        with naming(section.label, "where"):
            conditions.check_limits(section.where)
