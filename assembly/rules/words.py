"""Conditions and limits in a coordinator's words, for pages and for the messages of a check."""

from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from itembank.conditions.clauses import Clause, read_clauses
from itembank.conditions.spelling import printable, shown
from itembank.formatting import number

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
    "key": gettext_lazy("key"),
    "kind": gettext_lazy("kind"),
}
VALUES_LISTED = 12
LONGEST_CONDITION_SHOWN = 200


def amount(low: float | str | None, high: float | str | None) -> str:
    """Limits are shown in full: rounding one would misstate the rule."""
    ends = {side: end if isinstance(end, str) else number(end, 9) for side, end in (("low", low), ("high", high))}
    if low is None:
        return "" if high is None else _("at most %(high)s") % ends
    if high is None:
        return _("at least %(low)s") % ends
    return (_("exactly %(low)s") if low == high else _("from %(low)s to %(high)s")) % ends


def attribute_label(name: str) -> str:
    return str(FIELD_LABELS.get(name, name))


def condition_in_words(where: str) -> str:
    """A condition that is more than a list of choices stays as it was written."""
    clauses = read_clauses(where)
    return where if clauses is None else get_text_list([_clause_in_words(clause) for clause in clauses], _("and"))


def where_clause(where: str, section: str = "") -> str:
    """Such as " where topic is algebra", to follow a noun."""
    within = f" in section {shown(section)}" * bool(section)
    return within + (f" where {printable(condition_in_words(where), LONGEST_CONDITION_SHOWN)}" if where else "")


def _clause_in_words(clause: Clause) -> str:
    values = list(clause.values[:VALUES_LISTED])
    if others := len(clause.values) - len(values):
        values.append(ngettext("%d other", "%d others", others) % others)
    words = {
        "attribute": attribute_label(clause.attribute),
        "values": get_text_list([*values], _("or")) if values else amount(clause.low, clause.high),
    }
    return (_("%(attribute)s is not %(values)s") if clause.negated else _("%(attribute)s is %(values)s")) % words
