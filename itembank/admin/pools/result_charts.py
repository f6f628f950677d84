"""The charts of a pool's results."""

from django.utils.translation import gettext as _

from itembank.charts import Line, bar_chart, line_chart
from itembank.formatting import number
from itembank.pools.policy import Policy
from itembank.results.statistics import ABILITY_BIN, Quality, Statistics

# The commonest raw cut scores are drawn.
MOST_CUTS = 4
MOST_BARS = 600


def distribution_chart(statistics: Statistics, policy: Policy) -> str:
    """Of whatever decides."""
    if not statistics["final"]:
        return ""
    if statistics["abilities"] and (mark := policy.pass_mark) is not None:
        counts = {round((ability - mark) / ABILITY_BIN): count for ability, count in statistics["abilities"]}
        cuts = {_("Cut score: %s") % number(mark): 0}
        title, x_label, start, step = _("Ability estimates"), _("Ability, from this value"), mark, ABILITY_BIN
    else:
        counts, commonest = dict(statistics["raw_scores"]), sorted(statistics["raw_cuts"], key=lambda pair: -pair[1])
        label = _("Raw cut score %(cut)d (candidates: %(count)s)")
        cuts = {label % {"cut": cut, "count": number(count)}: cut for cut, count in commonest[:MOST_CUTS]}
        title, x_label, start, step = _("Raw scores"), _("Raw score"), 0, 1
    places = range(min(*counts, *cuts.values(), max(counts)), max(*counts, *cuts.values(), min(counts)) + 1)[:MOST_BARS]
    return bar_chart(
        title,
        [number(start + step * place) for place in places],
        [counts.get(place, 0) for place in places],
        x_label=x_label,
        y_label=_("Candidates"),
        edges={label: place - places[0] for label, place in cuts.items()},
    )


def sem_chart(quality: Quality) -> str:
    curve = Line(_("Standard error of measurement"), quality["true_scores"], quality["sems"])
    return (
        line_chart(_("Conditional SEM"), [curve], x_label=_("True raw score"), y_label=_("Points")) if curve.x else ""
    )
