"""What needs a coordinator's attention, found from stored counts in a fixed number of queries."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from django.contrib.auth import get_user_model
from django.db.models import Count, Exists, F, Min, OuterRef, Value
from django.db.models.functions import Coalesce
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assembly.models import Blueprint, Run
from assembly.models.run import State
from itembank.access import Access, access_of
from itembank.admin.site import admin_site, admin_url
from itembank.conf import setting
from itembank.formatting import number, percent
from itembank.models import Bank, Item, Pool
from itembank.pools.delivery.edits import edit_counts, key_edit_counts
from itembank.pools.records import Exposure
from itembank.staff import lacks_staff_status, members_without_staff_status

FAILURES_SHOWN, FAILURES_SHOWN_FOR = 5, timedelta(days=7)
MEMBERS_SHOWN = 5


class Notice(NamedTuple):
    text: str
    remedy: str
    url: str
    tone: str = "warn"


def attention(request: HttpRequest) -> list[Notice]:
    users, access = get_user_model()._meta, access_of(request)
    sources = (
        ("itembank.view_pool", _pools),
        ("itembank.publish_pool", _edits),
        ("itembank.change_bank", _held_refreshes),
        ("assembly.view_run", _failed_runs),
        ("itembank.retire_item", _overexposed_items),
        (f"{users.app_label}.change_{users.model_name}", _members_without_staff_status),
    )
    notices = [notice for permission, find in sources if request.user.has_perm(permission) for notice in find(access)]
    return sorted(notices, key=lambda notice: notice.tone != "bad")


def _pools(access: Access) -> Iterator[Notice]:
    pools = access.rows(Pool).filter(status__in=(Pool.Status.READY, Pool.Status.PUBLISHED)).order_by("name")
    pools = pools.defer("blueprint", "summary", "verification", "recheck").annotate(
        verified=F("verification__ok"), outside=F("recheck__outside"), exposure=F("summary__exposure")
    )
    for pool in pools:
        page, words = admin_url("itembank_pool_change", pool.pk), {"pool": pool.name}
        if pool.verified is not None and not pool.verified:
            yield Notice(_("“%(pool)s” failed its last verification.") % words, _("See why"), page, "bad")
        if pool.needs_recheck:
            yield Notice(_("“%(pool)s” holds items that have been recalibrated.") % words, _("Re-check it"), page)
        elif pool.outside:
            text = ngettext(
                "%(forms)s form of “%(pool)s” violates a bound or rule since items were recalibrated.",
                "%(forms)s forms of “%(pool)s” violate a bound or rule since items were recalibrated.",
                pool.outside,
            )
            yield Notice(text % {**words, "forms": number(pool.outside)}, _("See the re-check"), page)
        if pool.status == Pool.Status.PUBLISHED:
            yield from _in_use(pool, pool.exposure)


def _in_use(pool: Pool, exposure: Exposure | None) -> Iterator[Notice]:
    words = {"pool": pool.name, "left": number(pool.left_count), "forms": number(pool.form_count)}
    extend = _("Extend it"), admin_url("itembank_pool_extend", pool.pk)
    if not pool.left_count and pool.reuse_forms:
        yield Notice(_("“%(pool)s” has no unused forms left, and is reusing forms.") % words, *extend)
    elif not pool.left_count:
        yield Notice(_("“%(pool)s” has no forms left, so further candidates are refused.") % words, *extend, "bad")
    elif pool.left_count <= setting("LOW_POOL_SHARE") * pool.form_count:
        yield Notice(_("“%(pool)s” is running low: %(left)s of %(forms)s forms left.") % words, *extend)
    # A cap is the coordinator's own word on how much is too much.
    if exposure and exposure["cap"] is None and exposure["peak"] > setting("OVEREXPOSED_SHARE"):
        text = _("“%(pool)s” has over-exposed items: one is in %(peak)s of its forms.")
        page = admin_url("itembank_pool_change", pool.pk)
        yield Notice(text % {**words, "peak": percent(exposure["peak"])}, _("See its exposure"), page)


def _edits(access: Access) -> Iterator[Notice]:
    """Once a pool is closed, only a key can still matter to its candidates."""
    frozen = access.rows(Pool).filter(revision__gt=0)
    counts = edit_counts(frozen.filter(status__in=(Pool.Status.READY, Pool.Status.PUBLISHED)))
    keys = key_edit_counts(frozen.exclude(status=Pool.Status.RETIRED))
    for pk, name in frozen.filter(pk__in=counts | keys).order_by("name").values_list("pk", "name"):
        page = _("Review"), admin_url("itembank_pool_edits", pk)
        if count := counts[pk]:
            text = ngettext(
                "%(edits)s edit in the bank has not reached “%(pool)s”.",
                "%(edits)s edits in the bank have not reached “%(pool)s”.",
                count,
            )
            yield Notice(text % {"edits": number(count), "pool": name}, *page)
        if count := keys[pk]:
            text = ngettext(
                "%(keys)s key has changed in the bank, and “%(pool)s” still has the old one.",
                "%(keys)s keys have changed in the bank, and “%(pool)s” still has the old ones.",
                count,
            )
            yield Notice(text % {"keys": number(count), "pool": name}, *page, "bad")


def _held_refreshes(access: Access) -> Iterator[Notice]:
    for pk, name in access.rows(Bank).filter(held_refresh__has_key="digest").values_list("pk", "name"):
        text = _("A refresh of “%s” was skipped, because it would retire many items.") % name
        yield Notice(text, _("See the bank"), admin_url("itembank_bank_change", pk))


def _failed_runs(access: Access) -> Iterator[Notice]:
    """Until the same pool is tried again."""
    retried = Run.objects.filter(pool_name=OuterRef("pool_name"), pk__gt=OuterRef("pk"))
    failed = access.rows(Run).filter(state=State.FAILED, finished_at__gt=timezone.now() - FAILURES_SHOWN_FOR)
    for pk, name in failed.exclude(Exists(retried)).order_by("-pk").values_list("pk", "pool_name")[:FAILURES_SHOWN]:
        yield Notice(_("The run for “%s” failed.") % name, _("See what to do"), admin_url("assembly_run_change", pk))


def _overexposed_items(access: Access) -> Iterator[Notice]:
    limits = Blueprint.objects.filter(bank=OuterRef("bank")).values("bank").annotate(least=Min("max_deliveries"))
    limit = Coalesce(limits.order_by().values("least"), Value(int(setting("OVEREXPOSED_DELIVERIES"))))
    delivered = access.rows(Item).filter(status=Item.Status.ACTIVE, exposure_count__gt=0).alias(limit=limit)
    banks = delivered.filter(exposure_count__gt=F("limit")).values_list("bank", "bank__name")
    for bank, name, items, least in banks.annotate(Count("pk"), Min("exposure_count")).order_by("bank__name"):
        text = ngettext(
            "%(items)s item of “%(bank)s” is over-exposed: delivered %(times)s times.",
            "%(items)s items of “%(bank)s” are over-exposed: delivered %(times)s times or more.",
            items,
        )
        url = admin_url("itembank_item_changelist", bank=bank, status__exact="active", exposure_count__gte=least)
        yield Notice(text % {"items": number(items), "bank": name, "times": number(least)}, _("See the items"), url)


def _members_without_staff_status(access: Access) -> Iterator[Notice]:
    for user in members_without_staff_status()[:MEMBERS_SHOWN]:
        if admin_site().is_registered(type(user)):
            page = admin_url(f"{user._meta.app_label}_{user._meta.model_name}_change", user.pk)
            yield Notice(lacks_staff_status(user), _("Open the account"), page)
