"""Blocking an item in a pool, withdrawing one form, and restoring either."""

from typing import Any

from django import forms
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from itembank import hooks
from itembank.access import PUBLISH_POOL
from itembank.admin.base import POST, QUESTION, RecordAdmin
from itembank.admin.pools.forms import finished, form_of
from itembank.audit import Actor
from itembank.models import Pool, PoolItem
from itembank.pools.delivery.blocking import block_item, restore_form, restore_item, withdraw_form
from itembank.pools.delivery.pulling import describe_pull, forms_to_pull
from itembank.pools.delivery.withdrawal import pools_delivering
from itembank.pools.withdrawn import is_withdrawn

MOST_LISTED = 500


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=gettext_lazy("Reason"), max_length=1000, required=False, help_text=gettext_lazy("For the audit log.")
    )


class BlockForm(ReasonForm):
    field_order = ["item"]
    item = forms.CharField(label=gettext_lazy("Id of the item"), max_length=100)

    def __init__(self, data: Any, pool: Pool, **options: Any) -> None:
        super().__init__(data, **options)
        self.pool = pool

    def clean_item(self) -> PoolItem:
        code = self.cleaned_data["item"]
        # It may have been given another id since the pool was built.
        if item := self.pool.items.filter(code=code).first() or self.pool.items.filter(item__code=code).first():
            return item
        raise forms.ValidationError(_("This pool has no item %s.") % code)


class WithdrawalPages(RecordAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/withdrawals/", self.withdrawals_view, PUBLISH_POOL),
            self.route("<int:pk>/items/<int:item>/restore/", self.restore_item_view, PUBLISH_POOL, methods=POST),
            self.route("<int:pk>/forms/<int:number>/withdraw/", self.withdraw_form_view, PUBLISH_POOL),
            self.route("<int:pk>/forms/<int:number>/restore/", self.restore_form_view, PUBLISH_POOL, methods=POST),
            *super().get_urls(),
        ]

    def withdrawals_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        form = BlockForm(request.POST or None, finished(pool), initial={"item": request.GET.get("item")})
        if form.is_valid():
            impact = block_item(pool=pool, **form.cleaned_data, actor=Actor.of_user(request.user))
            self.done(request, pool, f"{_('Item %s is blocked in this pool.') % form.cleaned_data['item']} {impact}")
            blocked = form.cleaned_data["item"]
            for other in pool.items.filter(item__code=blocked.code).exclude(pk=blocked.pk):
                clash = _("In the bank, %(id)s is now the id of another item. To block that one too, give %(other)s.")
                self.message_user(request, clash % {"id": blocked.code, "other": other.code}, "warning")
            return self._to_withdrawals(pool)
        panels = hooks.render_panels("withdrawals", request, pool)
        items = pool.items.filter(withdrawn=True).order_by("cause", "-form_count", "code")
        alone = pool.stored_forms.filter(withdrawn=True, withdrawn_alone=True).order_by("number")
        return self.page(
            request,
            "itembank/pools/withdrawals.html",
            _("Withdraw or restore in “%s”") % pool,
            pool,
            pool=pool,
            form=form,
            # An item that was asked for by its id is shown however long the list.
            items=items.filter(code=request.GET["item"].replace("\0", ""))
            if "item" in request.GET
            else items[:MOST_LISTED],
            item_count=items.count(),
            withdrawn_forms=alone[:MOST_LISTED],
            to_pull=describe_pull(pool, forms_to_pull(pool, is_withdrawn(pool))),
            elsewhere=pools_delivering(list(items.values_list("item_id", flat=True)[:MOST_LISTED])),
            panels=panels,
        )

    def restore_item_view(self, request: HttpRequest, pool: Pool, item: int) -> HttpResponse:
        row = get_object_or_404(finished(pool).items, item=item)
        with self.reporting_mistakes(request):
            impact = restore_item(pool=pool, item=row, actor=Actor.of_user(request.user))
            self.done(request, pool, f"{_('Item %s is restored.') % row} {impact or ''}".strip())
        return self._to_withdrawals(pool)

    def withdraw_form_view(self, request: HttpRequest, pool: Pool, number: int) -> HttpResponse:
        row, form = form_of(pool, number), ReasonForm(request.POST if request.method == "POST" else None)
        if not form.is_valid():
            lead = [_("It is no longer assigned or exported. Whoever has it can finish it. You can restore it later.")]
            title = _("Withdraw form %d?") % number
            return self.page(request, QUESTION, title, pool, form=form, lead=lead, button=_("Withdraw"), danger=True)
        withdraw_form(pool=pool, form=row, **form.cleaned_data, actor=Actor.of_user(request.user))
        to_pull = describe_pull(pool, forms_to_pull(pool, Q(pk=row.pk)))
        self.done(request, pool, f"{_('Form %d is withdrawn.') % number} {to_pull}".strip())
        return HttpResponseRedirect(self.url("itembank_pool_form", pool.pk, number))

    def restore_form_view(self, request: HttpRequest, pool: Pool, number: int) -> HttpResponse:
        with self.reporting_mistakes(request):
            restore_form(pool=pool, form=form_of(pool, number), actor=Actor.of_user(request.user))
            self.done(request, pool, _("Form %d is restored.") % number)
        return HttpResponseRedirect(self.url("itembank_pool_form", pool.pk, number))

    def _to_withdrawals(self, pool: Pool) -> HttpResponse:
        return HttpResponseRedirect(self.url("itembank_pool_withdrawals", pool.pk))
