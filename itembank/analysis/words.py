"""Item statistics in the words of coordinators and item writers."""

from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from itembank.analysis.flags import EASIER, HARDER, KEY, WEAK
from itembank.analysis.statistics import Analysis, statistics_in, stored_analysis, update_statistics
from itembank.formatting import number
from itembank.importing.cells import listed
from itembank.models import ItemStatistics, Pool
from itembank.pools.policy import CREDIT, DROP, Policy

LABELS = {
    KEY: gettext_lazy("Probably a wrong key"),
    EASIER: gettext_lazy("Easier"),
    HARDER: gettext_lazy("Harder"),
    WEAK: gettext_lazy("Weak"),
}


class Reason(NamedTuple):
    flag: str
    label: str
    text: str


def summary_sentences(analysis: Analysis) -> list[str]:
    sentences = [_("Attempts with responses: %s.") % number(analysis["attempts"])]
    if "mean" in analysis:
        message = _("The candidates’ true abilities are estimated to have mean %(mean)s and standard deviation %(sd)s.")
        sentences.append(message % {"mean": number(analysis["mean"], 2), "sd": number(analysis["sd"], 2)})
    return sentences


def reasons_for(row: ItemStatistics) -> list[Reason]:
    recent = row.details.get("recent")
    figures = recent or {"n": row.n, "mean": row.mean, "expected": row.expected}
    words = {name: number(value, 2) for name, value in (*figures.items(), ("r", row.item_rest))}
    words["answer"] = row.details.get("likely_answer", "")
    drift = _("Its mean score is %(mean)s, and its parameters predict %(expected)s.")
    if recent:
        drift = _("In its latest %(n)s responses, its mean score is %(mean)s, and its parameters predict %(expected)s.")
    texts = {
        KEY: _("Stronger candidates tend to answer “%(answer)s”, which earns nothing.")
        if words["answer"]
        else _("Stronger candidates do worse on it than weaker ones."),
        EASIER: f"{drift} {_('It may have leaked.')}",
        HARDER: f"{drift} {_('It may be out of date, or be shown wrongly.')}",
        WEAK: _("It hardly separates strong candidates from weak ones: its item-rest correlation is %(r)s."),
    }
    return [Reason(flag, str(LABELS[flag]), texts[flag] % words) for flag in row.flags.split()]


def key_warnings(pool: Pool, *, may_calculate: bool) -> list[str]:
    """For whoever is about to release the results."""
    if may_calculate:
        update_statistics(pool)
    if not stored_analysis(pool)[1]:
        return [_("The item statistics are not up to date. They would show any item whose key is probably wrong.")]
    rows = statistics_in(pool).filter(flags__contains=KEY, item__in=pool.scored_items.values("item"))
    codes = list(rows.exclude(item__in=Policy.of(pool).items(DROP, CREDIT)).values_list("code", flat=True))
    return [_("These items count, and their keys are probably wrong: %s.") % listed(codes)] * bool(codes)
