"""A cut score is an ability, so it must lie among those that scoring can report."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.irt import Parameters
from itembank.scoring.grids import USUAL_LIMIT, likelihood_limits


class CutScoreError(UserError):
    field = "pass_mark"


def check_cut_score(mark: float | None, items: Iterable[Parameters], slope: float = 1, intercept: float = 0) -> None:
    """The items set the range, since a bank may have a scale of its own. They are read only for an unusual value."""
    if mark is None or abs(mark) < USUAL_LIMIT:
        return
    known = list(items)
    low, high = likelihood_limits(known) if known else (-USUAL_LIMIT, USUAL_LIMIT)
    if low < mark < high:
        return
    message = _(
        "The cut score (pass_mark) is an ability, not a number of points, a percentage or a scaled score. These items "
        "measure abilities between %(low)g and %(high)g, so a cut score of %(mark)g would give everyone the same "
        "result."
    ) % {"low": low, "high": high, "mark": mark}
    remedy = _("Give an ability in that range, such as %g.") % ((low + high + 1) / 2)
    if (slope, intercept) != (1, 0) and low < (ability := (mark - intercept) / slope) < high:
        remedy = _("Under this transform, that scaled score is an ability of %.10g. Give that instead.") % ability
    raise CutScoreError(f"{message} {remedy}")
