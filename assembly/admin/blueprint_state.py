"""What a page shows of a blueprint, for `Shown`. It is read from the rows, so a faulty blueprint has it too."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from assembly.admin.words import objective_in_words, positions_in_words, section_in_words
from assembly.blueprints.objective import ObjectiveSpec
from assembly.blueprints.spec import SETTINGS
from assembly.blueprints.stored import lock_blueprint, rule_spec, sections_of
from assembly.models import Blueprint, Rule
from assembly.rules.stated import RULE_FIELDS
from assembly.rules.words import amount
from itembank.errors import UserError
from itembank.storage.locks import locking

State = dict[Any, Any]


@contextmanager
def held(request: HttpRequest, blueprint: Blueprint) -> Iterator[Blueprint]:
    """For a POST, nobody else changes the blueprint between the comparison and the action."""
    if request.method != "POST":
        yield blueprint
        return
    with locking():
        yield lock_blueprint(blueprint)


def blueprint_state(blueprint: Blueprint) -> State:
    """Reads it afresh. Empty if it has been deleted."""
    if not (current := Blueprint.objects.filter(pk=blueprint.pk).select_related("bank").first()):
        return {}
    return settings_state(current) | bounds_state(current) | rules_state(current.rules.all())


def rules_state(rules: Iterable[Rule]) -> State:
    state, names = {}, Counter[str]()
    for rule in rules:
        names[rule.name] += 1
        label = _("Rule “%s”") % rule.name + f" ({names[rule.name]})" * (names[rule.name] > 1)
        state[label] = _rule_in_words(rule)
    return state


def settings_state(blueprint: Blueprint) -> State:
    fields: Any = map(Blueprint._meta.get_field, ("name", "bank", *SETTINGS, "reference_pool"))
    objective = json.dumps(blueprint.objective, sort_keys=True) if blueprint.objective else ""
    with suppress(UserError):
        objective = objective and objective_in_words(ObjectiveSpec.from_dict(blueprint.objective))
    return {field.verbose_name: getattr(blueprint, field.name) for field in fields} | {
        _("Objective"): objective,
        _("Earlier pools"): sorted(blueprint.earlier_pools.values_list("name", flat=True)),
        _("Anchor positions"): positions_in_words(blueprint.anchor_positions),
        **sections_state(blueprint),
    }


def sections_state(blueprint: Blueprint) -> State:
    state = {_("Sections"): ", ".join(section["name"] for section in blueprint.sections)}
    for section in sections_of(blueprint):
        words = f"{_with_condition(section_in_words(section), section.where)} {section.instructions}"
        state[_("Section “%s”") % section.name] = words.strip()
    return state


def bounds_state(blueprint: Blueprint) -> State:
    return {
        _with_condition(_with_condition(str(bound), bound.where), bound.section): amount(bound.min, bound.max)
        for bound in blueprint.bounds.all()
    }


def _with_condition(words: str, where: str) -> str:
    """As it was written, because a sentence abridges a long one."""
    return f"{words} ({where})" if where else words


def rule_state(rule: Rule | None) -> State:
    return {_("Name"): rule.name, _("Rule"): _rule_in_words(rule)} if rule else {}


def _rule_in_words(rule: Rule) -> str:
    try:
        words = _with_condition(rule_spec(rule).in_words(), rule.where)
    except UserError:
        words = ", ".join(f"{key} = {getattr(rule, key)}" for key in ("kind", "what", *RULE_FIELDS))
    return words if rule.enabled else f"{_('Disabled.')} {words}"
