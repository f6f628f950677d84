"""A pool's forms: the list, one form, and its printable pages."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import URLPattern
from django.utils.translation import gettext as _

from itembank import audit, formatting, hooks
from itembank.access import PRINT_FORMS, READ_FORM, VIEW_FORM, VIEW_ITEM
from itembank.admin.base import GET, QUESTION, RecordAdmin, as_key
from itembank.admin.pools.images import image_address
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.exporting import export_form
from itembank.models import Form, Membership, Pool
from itembank.pools.content import has_left, revision_of, shown_items
from itembank.pools.delivery.blocking import why_withdrawn
from itembank.pools.delivery.conversion import table_of
from itembank.pools.delivery.grouping import moved_items
from itembank.pools.delivery.key_corrections import changed_keys
from itembank.pools.delivery.scoring import NotCalibrated
from itembank.pools.forms import DamagedPool, items_of
from itembank.pools.printing import FORM_TEMPLATE, KEY_TEMPLATE, opening, print_context
from itembank.pools.sections import sections_of
from itembank.pools.versions import Versions
from itembank.pools.withdrawn import withdrawn_for

FORMS_ON_A_PAGE = 50
CODES_LISTED = 8
# Characters shown of a question.
OPENING = 300


def finished(pool: Pool) -> Pool:
    if pool.status not in Pool.FINISHED:
        raise Http404
    return pool


def revision_asked(request: HttpRequest, pool: Pool, form: Form) -> int:
    return min(as_key(request.GET.get("revision")) or revision_of(pool, form), pool.revision)


def version_asked(request: HttpRequest, pool: Pool) -> int:
    if (version := as_key(request.GET.get("version")) or 1) > pool.versions:
        raise Http404
    return version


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


def _other_issues(pool: Pool, form: Form, revision: int) -> list[int]:
    """The other revisions at which the form has been assigned or reserved."""
    if pool.revision < 2:
        return []
    assigned = form.assignments.values_list("revision", flat=True).distinct()
    released = form.releases.values_list("reservation__revision", flat=True)
    return sorted({*assigned, *released, *([form.reservation.revision] if form.reservation else [])} - {revision})


class FormPages(RecordAdmin):
    def get_urls(self) -> list[URLPattern]:
        one = "<int:pk>/forms/<int:number>/"
        return [
            self.route("<int:pk>/forms/", self.forms_view, VIEW_FORM, methods=GET),
            self.route(one, self.form_view, VIEW_FORM, methods=GET),
            self.route(one + "print/", self.print_view, *READ_FORM, methods=GET),
            self.route(one + "key/", self.key_view, *READ_FORM, methods=GET),
            self.route(one + "<slug:version>.zip", self.qti_view, *PRINT_FORMS, methods=GET),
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
            "itembank/pools/forms.html",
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
        item_ids = list(form.memberships.order_by("position").values_list("item", flat=True))
        frozen = {item.item_id: item for item in pool.items.filter(item__in=item_ids)}
        title = _("Form %s") % formatting.number(number)
        if frozen.keys() != set(item_ids):
            lead = [
                _("This form holds an item that is not one of the pool’s. Verify the pool again to see what is wrong.")
            ]
            return self.page(request, QUESTION, title, pool, lead=lead)
        revision, causes = revision_asked(request, pool, form), withdrawn_for(pool, form, item_ids)
        shown = shown_items(pool, revision, item_ids) if request.user.has_perm(VIEW_ITEM) else {}
        panels, version = hooks.render_panels("form", request, form), version_asked(request, pool)
        positions = {pk: position for position, pk in enumerate(item_ids, 1)}
        starts = {section.first: section for section in sections_of(pool)}
        return self.page(
            request,
            "itembank/pools/form.html",
            title,
            pool,
            pool=pool,
            shown_form=form,
            revision=revision,
            has_left=form.withdrawn and has_left(form),
            other_issues=_other_issues(pool, form, revision),
            moved=[frozen[pk].code for pk in moved_items(pool) if pk in frozen],
            withdrawn_for=causes,
            why_withdrawn=form.withdrawn and why_withdrawn(form, causes),
            items=[
                (
                    frozen[pk],
                    opening(shown[pk].stem, OPENING) if pk in shown else "",
                    panels.get(positions[pk], ""),
                    starts.get(position),
                )
                for position, pk in enumerate(Versions(pool, item_ids).presented(number, item_ids, version), 1)
            ],
            version=version,
            versions=range(1, pool.versions + 1),
            has_stimuli=any(item.stimulus_code for item in frozen.values()),
            has_links=any(isinstance(place, int) for place in panels),
            panels=panels,
            **table_context(pool, number),
        )

    def print_view(self, request: HttpRequest, pool: Pool, number: int) -> HttpResponse:
        form = form_of(pool, number)
        context = print_context(
            form,
            revision=revision_asked(request, pool, form),
            address=image_address,
            version=version_asked(request, pool),
        )
        audit.record(Actor.of_user(request.user), Action.EXPORT, pool, f"{form}, to print.")
        return render(request, FORM_TEMPLATE, context)

    def key_view(self, request: HttpRequest, pool: Pool, number: int) -> HttpResponse:
        form = form_of(pool, number)
        context = print_context(
            form,
            keys=True,
            revision=revision_asked(request, pool, form),
            address=image_address,
            version=version_asked(request, pool),
        )
        codes = {item.item_id: item.code for item, *_rest in context["rows"]}
        context["changed_keys"] = sorted(codes[pk] for pk in changed_keys(pool, context["revision"], codes))
        audit.record(Actor.of_user(request.user), Action.EXPORT, pool, f"The key of form {number}, to print.")
        return render(request, KEY_TEMPLATE, context | table_context(pool, number))

    def qti_view(self, request: HttpRequest, pool: Pool, number: int, version: str) -> HttpResponseBase:
        form = form_of(pool, number)
        with self.reporting_mistakes(request):
            causes = withdrawn_for(pool, form, items_of(form, pool.length))
            if form.withdrawn and not ("revision" in request.GET and has_left(form)):
                raise UserError(why_withdrawn(form, causes))
            revision = revision_asked(request, pool, form)
            return export_form(pool, number, version, revision, keys=True, actor=Actor.of_user(request.user))
        return HttpResponseRedirect(self.url("itembank_pool_form", pool.pk, number))
