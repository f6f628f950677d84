"""A pool's results: the overview, subscores, exports, releases, a candidate's report, and erasing."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from itembank import audit
from itembank.access import ERASE_RESPONSES, RELEASE_RESULTS, VIEW_ITEM, VIEW_RESPONSES, access_of
from itembank.admin.base import GET, QUESTION, RecordAdmin, as_key
from itembank.admin.pools.forms import finished
from itembank.admin.pools.images import image_address
from itembank.admin.pools.result_charts import distribution_chart, sem_chart
from itembank.admin.stale import Shown
from itembank.analysis.words import key_warnings
from itembank.audit import Action, Actor
from itembank.exporting import download
from itembank.formatting import number
from itembank.models import AuditEntry, Pool, PoolResults
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.policy import EARLIER, Policy
from itembank.pools.policy_words import adjusted_items, policy_differences, rule_lines
from itembank.pools.printing import print_context
from itembank.responses.section_scores import SectionScores
from itembank.results.appeal import report_context
from itembank.results.erasing import attempts_of, erase_responses
from itembank.results.exporting import FIELDS, change_lines, change_rows, export_results
from itembank.results.forms import reason_field
from itembank.results.releases import differences, policy_of, release_results, release_sentences
from itembank.results.rescoring import bring_up_to_date, is_outdated
from itembank.results.statistics import FEWEST_CANDIDATES, current_results, sample_of, statistics_of
from itembank.results.subscores import MOST_VALUES, attribute_values, items_by_section, items_by_value, subscores

RESULTS_ON_A_PAGE, MOST_DIFFERENCES = 50, 200
# So many attempts are scored again in about a second, so they need no worker.
QUICK_ATTEMPTS = 10_000


def has_many_results(pool: Pool) -> bool:
    return current_results(pool)[QUICK_ATTEMPTS:].exists()


class EraseForm(forms.Form):
    candidate = forms.CharField(label=gettext_lazy("Candidate’s whole reference"), max_length=200, required=False)
    every_pool = forms.BooleanField(label=gettext_lazy("Also in the other pools that I can see"), required=False)
    pool_name = forms.CharField(
        label=gettext_lazy("Or, to erase those of all candidates, type the pool’s name"), max_length=100, required=False
    )
    reason = reason_field()

    def __init__(self, data: Any, pool: Pool, **options: Any) -> None:
        super().__init__(data, **options)
        self.pool = pool

    def clean(self) -> None:
        candidate, name = self.cleaned_data.get("candidate"), self.cleaned_data.get("pool_name")
        if bool(candidate) == bool(name) or (name and self.cleaned_data["every_pool"]):
            self.add_error(None, _("Give either a candidate or the pool’s name."))
        elif name and name != self.pool.name:
            self.add_error("pool_name", _("That is not the name of this pool."))


class ResultPages(RecordAdmin):
    def get_urls(self) -> list[URLPattern]:
        start = "<int:pk>/results/"
        return [
            self.route(start, self.results_view, VIEW_RESPONSES, methods=GET),
            self.route(start + "subscores/", self.subscores_view, VIEW_RESPONSES, methods=GET),
            self.route(start + "export/", self.export_results_view, VIEW_RESPONSES, methods=GET),
            self.route(start + "release/", self.release_results_view, VIEW_RESPONSES, RELEASE_RESULTS),
            self.route(start + "releases/<int:number>/", self.result_release_view, VIEW_RESPONSES, methods=GET),
            self.route(start + "erase/", self.erase_view, ERASE_RESPONSES),
            self.route(start + "<int:assignment>/", self.appeal_view, VIEW_RESPONSES, VIEW_ITEM, methods=GET),
            self.route(start + "<int:assignment>/handout/", self.handout_view, VIEW_RESPONSES, methods=GET),
            *super().get_urls(),
        ]

    def results_page(
        self, request: HttpRequest, template: str, title: str, pool: Pool, /, **context: Any
    ) -> HttpResponse:
        """One that comes under the results in the breadcrumbs."""
        back = self.url("itembank_pool_results", pool.pk)
        if request.user.has_perm(VIEW_RESPONSES):
            context |= {"crumbs": [*self.crumbs(pool), (_("Results"), back)], "back": back}
        return self.page(request, template, title, pool, pool=pool, **context)

    def results_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        if is_outdated(finished(pool)):
            return self.start_task(request, "update_results", is_quick=not has_many_results(pool), pool_id=pool.pk)
        policy, statistics = Policy.of(pool), statistics_of(pool)
        releases = list(pool.result_releases.order_by("-number"))
        context: dict[str, Any] = {"pool": pool, "statistics": statistics, "releases": releases, "policy": policy}
        if statistics:
            rows, search = current_results(pool).order_by("assignment"), request.GET.get("q", "").strip()
            if search:
                rows = rows.filter(assignment__in=list(attempts_of(pool, search).values_list("pk", flat=True)))
            elif "waiting" in request.GET:
                rows = rows.filter(is_final=False)
            rows = rows.filter(assignment__gt=as_key(request.GET.get("after")) or 0)
            found = list(rows.values("assignment", "raw_cut", "is_final", "sections", *FIELDS)[: RESULTS_ON_A_PAGE + 1])
            by_section = SectionScores(pool)
            context["has_one_scale"] = not by_section.scales
            for row in found:
                row["sections"], row["scales"] = by_section.read(row["sections"])
            decided = statistics["passed"] + statistics["failed"]
            context |= {
                "rows": found[:RESULTS_ON_A_PAGE],
                "after": found[-2]["assignment"] if len(found) > RESULTS_ON_A_PAGE else None,
                "search": search,
                "is_filtered": bool(search) or "waiting" in request.GET or "after" in request.GET,
                "pass_rate": statistics["passed"] / decided if decided else None,
                "distribution": distribution_chart(statistics, policy),
                "sem_chart": statistics["quality"] and sem_chart(statistics["quality"]),
                "missing": max(0, pool.assignments.count() - statistics["attempts"]),
                "is_simulated": PoolResults.objects.filter(pk=pool.pk, is_simulated=True).exists(),
                "is_unreleased": bool(releases) and releases[0].serial != statistics["serial"],
                "may_disagree": policy.decide == EARLIER and policy.has_cut,
                "fewest": FEWEST_CANDIDATES,
            }
        return self.page(request, "itembank/results/results.html", _("Results of “%s”") % pool, pool, **context)

    def subscores_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        bring_up_to_date(finished(pool))
        known, statistics = attribute_values(pool), statistics_of(pool)
        offered = sorted(
            (name for name in known if len(known[name]) <= MOST_VALUES), key=lambda name: len(known[name]) < 2
        )
        context: dict[str, Any] = {"offered": offered, "statistics": statistics}
        if (offered or pool.sections) and statistics and statistics["final"]:
            # In a pool with sections, no attribute means those.
            usual = "" if pool.sections else min(offered, key=lambda name: (len(known[name]) < 2, len(known[name])))
            by = context["by"] = request.GET.get("by") or usual
            sample = sample_of(scorer := PoolScorer(pool), statistics["sampled"])
            ability = (statistics["quality"] or dict[str, Any]()).get("ability_mean", scorer.policy.prior.mean)
            by_value = items_by_value(scorer, by, known) if by else items_by_section(scorer)
            ability = ability if scorer.is_calibrated else None
            rows = list(subscores(scorer, sample.counted, sample.forms, by_value, ability))
            context |= {
                "rows": rows,
                "sample": sample.size,
                "has_warnings": any(row.is_short or row.differs for row in rows),
            }
        return self.results_page(request, "itembank/results/subscores.html", _("Subscores"), pool, **context)

    def export_results_view(self, request: HttpRequest, pool: Pool) -> HttpResponseBase:
        release = as_key(request.GET.get("release")) or 0
        chunks = export_results(finished(pool), Actor.of_user(request.user), request.GET.get("by", ""), release)
        return csv_download(chunks, f"{pool} results" + f" release {release}" * bool(release))

    def release_results_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        bring_up_to_date(finished(pool))
        if not (statistics := statistics_of(pool)):
            return HttpResponseRedirect(self.url("itembank_pool_results", pool.pk))
        state = {
            _("Results"): statistics["attempts"],
            _("Passes"): statistics["passed"],
            _("Version"): statistics["serial"],
        }
        shown, waiting = Shown(request.POST, state), statistics["pending"] + statistics["unexplained"]
        if request.method != "POST" or shown.is_stale:
            counts = {name: number(statistics[name]) for name in ("attempts", "passed", "failed")}  # type: ignore[literal-required]
            lead = [
                _("There are %(attempts)s results: %(passed)s pass, and %(failed)s fail.") % counts,
                _("A release keeps them as they are now. Later changes go into a later release, which lists them."),
            ]
            warnings = [_("Results that are not final, and so neither pass nor fail: %s.") % number(waiting)] * bool(
                waiting
            )
            warnings += key_warnings(pool, may_calculate=not has_many_results(pool))
            page = {"lead": lead, "warnings": warnings, "shown": shown, "button": _("Release")}
            return self.results_page(request, QUESTION, _("Release the results?"), pool, **page)
        release, is_new = release_results(pool=pool, actor=Actor.of_user(request.user), serial=statistics["serial"])
        if is_new:
            self.done(request, pool, _("The results are kept as release %d.") % release.number)
        else:
            self.message_user(request, _("Nothing has changed since release %d.") % release.number)
        return HttpResponseRedirect(self.url("itembank_pool_result_release", pool.pk, release.number))

    def result_release_view(self, request: HttpRequest, pool: Pool, number: int) -> HttpResponseBase:
        release = get_object_or_404(pool.result_releases, number=number)
        if "csv" in request.GET:
            audit.record(Actor.of_user(request.user), Action.EXPORT, pool, f"The changed results of release {number}.")
            return csv_download(list(change_lines(pool, differences(release))), f"{pool} release {number} changes")
        policy, earlier = policy_of(release), pool.result_releases.filter(number=number - 1).first()
        context = {
            "release": release,
            "sentences": release_sentences(release),
            "changes": change_rows(pool, differences(release, MOST_DIFFERENCES)),
            "change_count": release.counts["changed"],
            "rules": rule_lines(policy, is_calibrated=pool.is_calibrated),
        }
        if request.user.has_perm(VIEW_ITEM):
            context["adjusted"] = adjusted_items(pool, policy)
            if earlier:
                context["differences"] = policy_differences(pool, policy_of(earlier), policy)
                context["corrections"] = AuditEntry.objects.filter(
                    pool=pool,
                    action__in=(Action.CORRECT_KEY, Action.UNDO_CORRECTION),
                    created_at__range=(earlier.created_at, release.created_at),
                ).order_by("pk")
        return self.results_page(request, "itembank/results/release.html", _("Release %d") % number, pool, **context)

    def erase_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        data = request.POST if request.method == "POST" else None
        form = EraseForm(data, finished(pool), initial={"candidate": request.GET.get("candidate")})
        if form.is_valid():
            others = access_of(request).rows(Pool).filter(pk__in=PoolResults.objects.values("pk"))
            whose = {"candidate": form.cleaned_data["candidate"] or None, "reason": form.cleaned_data["reason"]}
            pools = others if form.cleaned_data["every_pool"] else [pool]
            if count := sum(erase_responses(pool=each, **whose, actor=Actor.of_user(request.user)) for each in pools):
                done = ngettext(
                    "The responses of %s attempt are erased.", "The responses of %s attempts are erased.", count
                )
                self.done(request, pool, done % number(count))
                return self.back_to(pool)
            form.add_error(
                None, _("No such responses are stored, so nothing was erased. A reference must match exactly.")
            )
        lead = [
            _("This erases responses and their results, also in every release. It cannot be undone."),
            _("Who had which form stays on record, and the audit log records the erasure."),
        ]
        page = {"form": form, "lead": lead, "button": _("Erase"), "danger": True}
        return self.results_page(request, QUESTION, _("Erase responses"), pool, **page)

    def appeal_view(self, request: HttpRequest, pool: Pool, assignment: int, *, keys: bool = True) -> HttpResponse:
        given = get_object_or_404(pool.assignments.select_related("form"), pk=assignment)
        bring_up_to_date(pool)
        context = report_context(pool, given, with_keys=keys) | {"pool": pool, "with_keys": keys, "now": timezone.now()}
        context["is_simulated"] = PoolResults.objects.filter(pk=pool.pk, is_simulated=True).exists()
        if keys:
            given.form.pool = pool
            printed = print_context(
                given.form,
                revision=min(given.revision, pool.revision),
                address=image_address,
                version=max(given.version, 1),
            )
            context |= {name: printed[name] for name in ("parts", "wording")}
        detail = f"The report of candidate {given.candidate}, attempt {given.attempt}{', with keys' * keys}."
        audit.record(Actor.of_user(request.user), Action.EXPORT, pool, detail)
        return render(request, "itembank/results/appeal.html", context)

    def handout_view(self, request: HttpRequest, pool: Pool, assignment: int) -> HttpResponse:
        return self.appeal_view(request, pool, assignment, keys=False)


def csv_download(chunks: list[bytes], name: str) -> HttpResponseBase:
    # Without its mark, Excel reads UTF-8 as the system's code page.
    return download(iter([b"\xef\xbb\xbf", *chunks]), name, "csv")
