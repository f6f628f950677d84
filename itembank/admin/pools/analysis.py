"""A pool's item statistics, and the calibration of its pretest items."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Case, Count, Q, When
from django.http import HttpRequest, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import URLPattern
from django.utils.translation import gettext as _

from itembank.access import VIEW_ITEM
from itembank.admin.base import GET, RecordAdmin, require
from itembank.admin.pools.forms import finished
from itembank.admin.pools.item_statistics import with_remedies
from itembank.admin.pools.results import csv_download, has_many_results
from itembank.admin.stale import Shown
from itembank.analysis import calibrating
from itembank.analysis.flags import EASIER, FEWEST_RESPONSES, HARDER, KEY, WEAK
from itembank.analysis.proposing import propose_estimates, review_states
from itembank.analysis.statistics import statistics_file, statistics_in, stored_analysis, update_statistics
from itembank.analysis.tasks import JUST_CALCULATED
from itembank.analysis.words import summary_sentences
from itembank.models import Pool, PoolResults

ITEMS_ON_A_PAGE = 200
MOST_URGENT_FIRST = Case(
    *(When(flags__contains=flag, then=n) for n, flag in enumerate((KEY, EASIER, HARDER, WEAK))), default=4
)


class AnalysisPages(RecordAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/statistics/", self.item_statistics_view, VIEW_ITEM, methods=GET),
            self.route("<int:pk>/calibration/", self.calibration_view, VIEW_ITEM),
            *super().get_urls(),
        ]

    def item_statistics_view(self, request: HttpRequest, pool: Pool) -> HttpResponseBase:
        analysis, is_current = stored_analysis(finished(pool))
        if not is_current and not (analysis and JUST_CALCULATED in request.GET):
            if has_many_results(pool):
                return self.start_task(request, "update_statistics", pool_id=pool.pk)
            analysis, is_current = update_statistics(pool), True
        if "csv" in request.GET:
            return csv_download(list(statistics_file(pool)), f"{pool} item statistics")
        rows = statistics_in(pool)
        shown = Paginator(rows.order_by(MOST_URGENT_FIRST, "item_id"), ITEMS_ON_A_PAGE).get_page(
            request.GET.get("page")
        )
        held = {one.item_id: one for one in pool.items.filter(item__in=[row.item_id for row in shown])}
        context = rows.aggregate(flagged=Count("pk", ~Q(flags="")), untested=Count("pk", Q(n__lt=FEWEST_RESPONSES)))
        context |= {
            "pool": pool,
            "analysis": analysis,
            "is_current": is_current,
            "sentences": analysis and summary_sentences(analysis),
            "shown": shown,
            "rows": [with_remedies(request, pool, row, held[row.item_id]) for row in shown],
            "fewest": FEWEST_RESPONSES,
            "has_pretest": analysis and pool.is_calibrated and pool.items.filter(model="", form_count__gt=0).exists(),
        }
        return self.page(
            request, "itembank/analysis/statistics.html", _("Item statistics of “%s”") % pool, pool, **context
        )

    def calibration_view(self, request: HttpRequest, pool: Pool) -> HttpResponseBase:
        require(request.method != "POST" or request.user.has_perm("itembank.change_item"))
        found: Any = PoolResults.objects.filter(pk=finished(pool).pk).values_list("calibration", flat=True).first()
        is_current = bool(found) and found["stamp"] == calibrating.calibration_stamp(pool)
        if not (is_current or (found and (JUST_CALCULATED in request.GET or request.method == "POST"))):
            return self.start_task(request, "calibrate_items", is_quick=not has_many_results(pool), pool_id=pool.pk)
        if "csv" in request.GET:
            return csv_download(list(calibrating.parameter_file(found)), f"{pool} parameters")
        estimates = [
            [(name, value, row["errors"][name]) for name, value in sorted(row.get("values", {}).items())]
            for row in found["rows"]
        ]
        shown = Shown(request.POST, {_("Calculated"): found["calculated_at"]})
        if request.method == "POST" and not shown.is_stale:
            done, warnings = propose_estimates(pool=pool, calibration=found, user=request.user)
            self.done(request, pool, done)
            for warning in warnings:
                self.message_user(request, warning, messages.WARNING)
            return HttpResponseRedirect(self.url("itembank_item_changelist", bank=pool.bank_id, review="waiting"))
        states = review_states(found)
        remarks = ([*calibrating.remarks_on(row), states.get(row["item_id"], "")] for row in found["rows"])
        context = {
            "is_current": is_current,
            "shown": shown,
            "sentences": calibrating.calibration_sentences(found),
            "rows": zip(found["rows"], estimates, remarks, strict=True),
            "has_estimates": any(estimates),
        }
        title = _("Pretest items of “%s”") % pool
        return self.page(request, "itembank/analysis/calibration.html", title, pool, **context)
