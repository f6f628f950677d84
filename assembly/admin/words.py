"""Rules, limits and numbers in a coordinator's words."""

import math
from numbers import Real

from django.utils.formats import number_format
from django.utils.html import format_html
from django.utils.text import Truncator, get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from assembly.blueprints.spec import BlueprintSpec, RuleSpec
from itembank.conditions.clauses import Clause, read_clauses

# What a condition can name beside the bank's own attributes.
FIELD_LABELS = {
    "id": gettext_lazy("id"),
    "stimulus": gettext_lazy("stimulus"),
    "model": gettext_lazy("model"),
    "a": gettext_lazy("discrimination (a)"),
    "b": gettext_lazy("difficulty (b)"),
    "c": gettext_lazy("guessing (c)"),
    "u": gettext_lazy("upper asymptote (u)"),
    "difficulty": gettext_lazy("difficulty"),
    "max_score": gettext_lazy("highest score"),
    "deliveries": gettext_lazy("times delivered"),
}
VALUES_LISTED = 12
TONES = {"done": "good", "published": "good", "failed": "bad", "queued": "warn", "deleting": "warn"}


def badge(state: str, label: str) -> str:
    """For a run's state or a pool's status."""
    return format_html('<span class="as-badge {}">{}</span>', TONES.get(state, ""), label)


def number(value: float | None, places: int = 3) -> str:
    if not isinstance(value, Real) or not math.isfinite(value):
        return "–"
    rounded = round(value, places)
    return number_format(int(rounded) if rounded == int(rounded) else rounded, force_grouping=True)


def percent(share: float | None) -> str:
    if not isinstance(share, Real):
        return "–"
    if 0 < share < 0.0001:
        return _("under %s") % percent(0.0001)
    return _("%(number)s%%") % {"number": number(100 * share, 2 if share < 0.1 else 1)}


def duration(seconds: float) -> str:
    seconds = max(1, round(seconds))
    if seconds < 120:
        return ngettext("%d second", "%d seconds", seconds) % seconds
    if seconds < 7200:
        return ngettext("%d minute", "%d minutes", round(seconds / 60)) % round(seconds / 60)
    return _("%s hours") % number(seconds / 3600, 1)


def amount(low: float | None, high: float | None) -> str:
    """Limits are shown in full: rounding one would misstate the rule."""
    ends = {"low": number(low, 9), "high": number(high, 9)}
    if low is None:
        return "" if high is None else _("at most %(high)s") % ends
    if high is None:
        return _("at least %(low)s") % ends
    return (_("exactly %(low)s") if low == high else _("from %(low)s to %(high)s")) % ends


def standard_error(information: float | None) -> float | None:
    return 1 / math.sqrt(information) if information else None


def attribute_label(name: str) -> str:
    return str(FIELD_LABELS.get(name, name))


def condition_in_words(where: str) -> str:
    """A condition that is more than a list of choices stays as it was written."""
    clauses = read_clauses(where)
    return where if clauses is None else get_text_list([_clause_in_words(clause) for clause in clauses], _("and"))


def _clause_in_words(clause: Clause) -> str:
    values = list(clause.values[:VALUES_LISTED])
    if others := len(clause.values) - len(values):
        values.append(ngettext("%d other", "%d others", others) % others)
    words = {
        "attribute": attribute_label(clause.attribute),
        "values": get_text_list([*values], _("or")) if values else amount(clause.low, clause.high),
    }
    return (_("%(attribute)s is not %(values)s") if clause.negated else _("%(attribute)s is %(values)s")) % words


def limits_in_words(spec: BlueprintSpec) -> list[tuple[str, str]]:
    """All that a blueprint says beside its bounds and rules."""
    lines = [
        (_("Length"), ngettext("%s item in a form", "%s items in a form", spec.length) % number(spec.length)),
        (
            _("Overlap"),
            ngettext("Two forms share at most %s item", "Two forms share at most %s items", spec.max_overlap)
            % number(spec.max_overlap),
        ),
        (
            _("Exposure"),
            _("No cap")
            if spec.max_exposure is None
            else _("No item but an anchor is in more than %s of the forms") % percent(spec.max_exposure),
        ),
    ]
    if spec.max_deliveries is not None:
        lines.append((_("Left out"), _("Items delivered more than %s times") % number(spec.max_deliveries)))
    if spec.earlier_pools:
        lines.append((_("Overlap limit also kept against"), ", ".join(spec.earlier_pools)))
    return lines


def rule_in_words(rule: RuleSpec) -> str:
    just_one = rule.kind == "count" and (rule.min if rule.max is None else rule.max) == 1
    count = 1 if just_one else 2
    subject = ngettext("stimulus", "stimuli", count) if rule.on_stimuli else ngettext("item", "items", count)
    if rule.where:
        subject = _("%(items)s where %(condition)s") % {"items": subject, "condition": condition_in_words(rule.where)}
    sentence = {
        "count": _("A form has %(amount)s %(items)s"),
        "sum": _("The total %(attribute)s of a form’s %(items)s is %(amount)s"),
        "mean": _("The mean %(attribute)s of a form’s %(items)s is %(amount)s"),
        "include": _("Every form has all the %(items)s"),
        "exclude": _("No form has %(items)s"),
        "all-or-none": _("A form has all or none of the %(items)s"),
        "enemies": _("A form has at most one of the %(items)s"),
        "per-stimulus": _("A form takes %(amount)s items from each of its %(items)s"),
        "order": _("A form presents its %(items)s in order of %(attribute)s"),
    }[rule.kind] % {
        "amount": amount(rule.min, rule.max),
        "items": subject,
        "attribute": attribute_label(rule.attribute),
    }
    if rule.each:
        return _("%(rule)s, for each %(attribute)s.") % {"rule": sentence, "attribute": attribute_label(rule.each)}
    return f"{sentence}."


def default_name(rule: RuleSpec) -> str:
    """It leaves the limits out, so that it stays true when they change."""
    lead = {
        "count": "",
        "sum": _("total %s") % attribute_label(rule.attribute),
        "mean": _("mean %s") % attribute_label(rule.attribute),
        "include": _("always"),
        "exclude": _("never"),
        "all-or-none": _("all or none"),
        "enemies": _("at most one"),
        "per-stimulus": _("items from each stimulus"),
        "order": _("order by %s") % attribute_label(rule.attribute),
    }[rule.kind]
    each = _("each %s") % attribute_label(rule.each) if rule.each else ""
    name = ", ".join(filter(None, (lead, each, condition_in_words(rule.where))))
    return Truncator(name or (_("number of stimuli") if rule.on_stimuli else _("number of items"))).chars(80)
