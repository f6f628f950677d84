"""The curves on an item's page and on a bank's."""

from collections.abc import Sequence
from contextlib import suppress
from statistics import fmean

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from itembank import irt
from itembank.analysis.statistics import Group
from itembank.attributes import sample_of
from itembank.charts import Line, Points, line_chart
from itembank.models import Bank, Item
from itembank.models.calibration import PARAMETER_FIELDS

FEWEST_IN_A_POINT = 5


def item_charts(item: Item, groups: Sequence[Group] = ()) -> list[SafeString]:
    try:
        parameters = item.parameters
    except irt.ParameterError:
        return []
    if parameters is None or (scale := item.bank.scale) is None:
        return []
    theta = _abilities(parameters.steps or [parameters.b or 0], points=97)
    chances = irt.probabilities(parameters, theta, scale=scale)
    seen = [group for group in groups if group["n"] >= FEWEST_IN_A_POINT and group["ability"] is not None]
    observed = Points(_("Observed"), [group["ability"] for group in seen], [group["score"] for group in seen])
    lines: list[Line] = [Line(_("Correct answer"), theta, chances[:, 1]), observed]
    expected = []
    if parameters.steps:
        lines = [Line(_("Score %d") % score, theta, chance) for score, chance in enumerate(chances.T)]
        curve = [Line(_("Expected score"), theta, chances @ np.arange(len(lines))), observed]
        expected = [line_chart(_("Mean score"), curve, x_label=_("Ability"), y_label=_("Points"))] if seen else []
    information = [Line(_("This item"), theta, irt.information([parameters], theta, scale=scale)[:, 0])]
    return [
        line_chart(_("Item characteristic curve"), lines, x_label=_("Ability"), y_label=_("Chance")),
        *expected,
        line_chart(_("Information function"), information, x_label=_("Ability"), y_label=_("Information")),
    ]


def bank_chart(bank: Bank) -> SafeString | None:
    sample, total = sample_of(bank.items.filter(status=Item.Status.ACTIVE).exclude(model=""))
    rows, items = list(sample.values_list(*PARAMETER_FIELDS)), []
    for row in rows:
        with suppress(irt.ParameterError):
            items.append(irt.Parameters(*row))
    if not items or bank.scale is None:
        return None
    difficulties = np.array([fmean(item.steps or [item.b or 0]) for item in items])
    theta = _abilities(np.quantile(difficulties, [0.05, 0.95]).tolist(), points=49)
    information = irt.information(items, theta, scale=bank.scale).sum(axis=1) * total / len(rows)
    label = _("All active, calibrated items")
    if len(rows) < total:
        label = _("All active, calibrated items, estimated from a sample of %d") % len(rows)
    line = Line(label, theta, information)
    return line_chart(_("Information function"), [line], x_label=_("Ability"), y_label=_("Information"))


def _abilities(difficulties: Sequence[float], *, points: int) -> irt.Floats:
    """From -4 to 4, or further where the items are."""
    return np.linspace(min(-4, np.floor(min(difficulties)) - 1), max(4, np.ceil(max(difficulties)) + 1), points)
