"""The analyses that may be too long for a request."""

from django.utils.translation import gettext as _

from itembank.analysis import calibrating, statistics, tracing
from itembank.audit import Actor
from itembank.models import PoolResults
from itembank.results.tasks import reachable_pool
from itembank.tasks import Outcome, Task

# In a page's query: show what was just calculated, even if more responses have come since.
JUST_CALCULATED = "calculated"


def update_statistics(task: Task, *, pool_id: int, item_id: int | None = None) -> Outcome:
    task.report(_("Analysing the responses…"), None)
    statistics.update_statistics(reachable_pool(task, pool_id))
    if item_id is None:
        return Outcome(messages=[], page=("itembank_pool_item_statistics", [pool_id], JUST_CALCULATED))
    return Outcome(messages=[], page=("itembank_item_change", [item_id], f"statistics={pool_id}"))


def calibrate_items(task: Task, *, pool_id: int) -> Outcome:
    task.report(_("Estimating the parameters…"), None)
    calibration = calibrating.calibrate(reachable_pool(task, pool_id))
    PoolResults.objects.filter(pk=pool_id).update(calibration=calibration)
    return Outcome(messages=[], page=("itembank_pool_calibration", [pool_id], JUST_CALCULATED))


def trace_leak(task: Task, *, pool_id: int, items: list[tuple[int, str]]) -> Outcome:
    task.report(_("Searching the forms…"), None)
    trace = tracing.trace_leak(pool=reachable_pool(task, pool_id), items=dict(items), actor=Actor.of_user(task.user))
    return Outcome(messages=[], page=("itembank_pool_trace", [pool_id, trace.pk], ""))
