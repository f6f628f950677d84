"""A pool's forms: the list, one form, and its printable pages."""

from typing import Any

import numpy as np
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import URLPattern
from django.utils.translation import gettext as _

from assembly.admin import plots, words
from assembly.admin.base import GET, RecordAdmin
from assembly.pools.checking import check_forms
from assembly.pools.replacing import why_not_replaceable
from assembly.pools.terms import Terms
from assembly.snapshot import Snapshot
from itembank import audit
from itembank.admin.base import as_key
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.exporting import export_form
from itembank.models import Form, Membership, Pool
from itembank.pools.content import revision_of, shown_items
from itembank.pools.delivery.blocking import why_withdrawn
from itembank.pools.delivery.conversion import NotCalibrated, table_of
from itembank.pools.forms import DamagedPool, items_of
from itembank.pools.printing import FORM_TEMPLATE, KEY_TEMPLATE, opening, print_context
from itembank.pools.withdrawn import withdrawn_for

FORMS_ON_A_PAGE = 50
CODES_LISTED = 8
# Characters shown of a question.
OPENING = 300
VIEW_FORM = "itembank.view_form"
VIEW_CONTENT = (VIEW_FORM, "itembank.view_item")


def finished(pool: Pool) -> Pool:
    if pool.status not in Pool.FINISHED:
        raise Http404
    return pool


def revision_asked(request: HttpRequest, pool: Pool, form: Form) -> int:
    return min(as_key(request.GET.get("revision")) or revision_of(pool, form), pool.revision)


def form_of(pool: Pool, number: int) -> Form:
    return get_object_or_404(pool.forms.filter(pool__status__in=Pool.FINISHED), number=number)


def table_context(pool: Pool, number: int) -> dict[str, Any]:
    """The page of a damaged form must still open, to show the damage."""
    try:
        return {"table": table_of(pool, number)}
    except DamagedPool:
        return {}
    except NotCalibrated as error:
        return {"why_no_table": str(error)}


def number_asked(request: HttpRequest, name: str, pool: Pool) -> int:
    """The nearest form that the pool has."""
    try:
        return max(1, min(int(request.GET.get(name, "")), pool.form_count))
    except ValueError:
        return 1


class FormPages(RecordAdmin):
    def get_urls(self) -> list[URLPattern]:
        one = "<int:pk>/forms/<int:number>/"
        return [
            self.route("<int:pk>/forms/", self.forms_view, VIEW_FORM, methods=GET),
            self.route(one, self.form_view, VIEW_FORM, methods=GET),
            self.route(one + "print/", self.print_view, *VIEW_CONTENT, methods=GET),
            self.route(one + "key/", self.key_view, *VIEW_CONTENT, methods=GET),
            self.route(one + "<slug:version>.zip", self.qti_view, *VIEW_CONTENT, "itembank.export_pool", methods=GET),
            *super().get_urls(),
        ]

    def forms_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        """Paged by number, which costs the same at any depth."""
        if pool.status not in Pool.FINISHED:
            return self.back_to(pool)
        if request.GET.get("number"):
            return HttpResponseRedirect(self.url("itembank_pool_form", pool.pk, number_asked(request, "number", pool)))
        first = number_asked(request, "from", pool)
        last = min(first + FORMS_ON_A_PAGE - 1, pool.form_count)
        forms = list(Form.objects.filter(pool=pool, number__range=(first, last)).order_by("number"))
        codes: dict[int, list[str]] = {form.pk: [] for form in forms}
        leading = Membership.objects.filter(form__in=forms, position__lte=CODES_LISTED).order_by("form", "position")
        for form_id, code in leading.values_list("form", "item__code"):
            codes[form_id].append(code)
        return self.page(
            request,
            "forms.html",
            _("Forms of “%s”") % pool,
            pool,
            pool=pool,
            rows=[(form, codes[form.pk]) for form in forms],
            first=first,
            last=last,
            earlier=max(1, first - FORMS_ON_A_PAGE) if first > 1 else None,
            later=last + 1 if last < pool.form_count else None,
        )

    def form_view(self, request: HttpRequest, pool: Pool, number: int) -> HttpResponse:
        form = form_of(pool, number)
        terms = Terms.of_pool(pool)
        spec, snapshot = terms.spec, terms.snapshot
        places = {item.item_id: place for place, item in enumerate(snapshot.in_full.items)}
        item_ids = list(form.memberships.order_by("position").values_list("item", flat=True))
        if not all(item_id in places for item_id in item_ids):
            lead = [
                _("This form holds an item that is not one of the pool’s. Verify the pool again to see the damage.")
            ]
            return self.page(request, "question.html", _("Form %s") % words.number(number), pool, lead=lead)
        full, numbers = np.array([[places[item_id] for item_id in item_ids]], dtype=np.int32), np.array([number])
        items = [snapshot.in_full.items[place] for place in full[0]]
        findings = None
        # A rule's kind may no longer be installed.
        with self.reporting_mistakes(request):
            findings = check_forms(terms, full, numbers=numbers)
        may_read = request.user.has_perm("itembank.view_item")
        revision, causes = revision_asked(request, pool, form), withdrawn_for(pool, form, item_ids)
        stems = {pk: item.stem for pk, item in shown_items(pool, revision, item_ids).items()} if may_read else {}
        return self.page(
            request,
            "form.html",
            _("Form %s") % words.number(number),
            pool,
            pool=pool,
            shown_form=form,
            revision=revision,
            withdrawn_for=causes,
            why_withdrawn=form.withdrawn and why_withdrawn(form, causes),
            items=[(item, opening(stems.get(item.item_id, ""), OPENING)) for item in items],
            has_stimuli=any(item.stimulus_code for item in items),
            curves=plots.form_curves(pool, spec, Snapshot([item for item in items if not item.field_test], pool.scale)),
            **table_context(pool, number),
            is_replaceable=request.user.has_perm("itembank.change_pool") and not why_not_replaceable(pool, form),
            values=findings and findings.values,
            breaches=findings and findings.verification.breaches,
        )

    def print_view(self, request: HttpRequest, pool: Pool, number: int) -> HttpResponse:
        form = form_of(pool, number)
        context = print_context(form, revision=revision_asked(request, pool, form))
        audit.record(Actor.of_user(request.user), Action.EXPORT, pool, f"{form}, to print.")
        return render(request, FORM_TEMPLATE, context)

    def key_view(self, request: HttpRequest, pool: Pool, number: int) -> HttpResponse:
        form = form_of(pool, number)
        context = print_context(form, keys=True, revision=revision_asked(request, pool, form))
        audit.record(Actor.of_user(request.user), Action.EXPORT, pool, f"The key of form {number}, to print.")
        return render(request, KEY_TEMPLATE, context | table_context(pool, number))

    def qti_view(self, request: HttpRequest, pool: Pool, number: int, version: str) -> HttpResponseBase:
        form = form_of(pool, number)
        with self.reporting_mistakes(request):
            causes = withdrawn_for(pool, form, items_of(form, pool.length))
            if form.withdrawn and not (form.times_used and "revision" in request.GET):
                raise UserError(why_withdrawn(form, causes))
            revision = revision_asked(request, pool, form)
            return export_form(pool, number, version, revision, keys=True, actor=Actor.of_user(request.user))
        return HttpResponseRedirect(self.url("itembank_pool_form", pool.pk, number))
