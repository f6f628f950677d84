"""The page on which a coordinator sees how the bank differs from a pool's content, and accepts the edits."""

from collections import Counter
from typing import Any, NamedTuple

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from itembank.access import PUBLISH_POOL, VIEW_ITEM
from itembank.admin.base import RecordAdmin
from itembank.admin.differences import marked
from itembank.admin.pools.forms import finished
from itembank.admin.pools.images import image_address
from itembank.admin.pools.results import has_many_results
from itembank.audit import Actor
from itembank.editing import UNRELEASED
from itembank.errors import UserError
from itembank.formatting import number
from itembank.models import FrozenContent, Item, Membership, Pool
from itembank.pools.content import shown_items
from itembank.pools.delivery.edits import (
    ITEM,
    Difference,
    Edit,
    accept_edits,
    form_split_by,
    pending_edits,
    side_by_side,
)
from itembank.pools.delivery.key_corrections import (
    Correction,
    accepted_as_shown,
    correct_keys,
    is_key_changed,
    key_as_shown,
    open_corrections,
)
from itembank.pools.policy import ACCEPT, Policy
from itembank.pools.withdrawn import holds
from itembank.results.rescoring import bring_up_to_date, is_outdated
from itembank.storage.locks import lock_bank, locking

# Each has two boxes, and Django takes 1,000 fields in a request.
EDITS_ON_A_PAGE = 400


class KeyRow(NamedTuple):
    correction: Correction
    attempts: int
    reservations: list[int]
    # The question as they saw it, beside the present one.
    differences: list[tuple[str, SafeString, SafeString]]
    # Whether more than the key differs.
    is_rewritten: bool


class Row(NamedTuple):
    edit: Edit
    # The label, and the text before and after, with what differs marked.
    differences: list[tuple[str, SafeString, SafeString]]
    pictures: list[str]
    # Where several items show the stimulus or image, those of the item that is in most.
    forms: int
    sittings: int
    # If the key changes: its correction for those who were shown the pool's present version.
    correction: KeyRow | None
    # Whether the key changes, and the pool has shown the item in earlier versions too.
    has_earlier: bool
    # Whether the item is back in draft or review.
    is_unapproved: bool
    # A form whose stimulus it would separate.
    split_form: int | None


def rows_of(pool: Pool) -> tuple[list[Row], int]:
    """A page of the edits, with those in most forms first; and how many there are in all."""
    edits, forms = pending_edits(pool), dict(pool.items.values_list("item_id", "form_count"))
    edits.sort(key=lambda edit: (bool(edit.faults), not any(forms[pk] for pk in edit.item_ids), edit.kind, edit.name))
    sittings: Counter[int] = Counter()
    if edits and pool.used_count:
        sat = Membership.objects.filter(form__assignments__pool=pool)
        sittings.update(dict(sat.values_list("item").annotate(Count("position"))))
    revised = set(FrozenContent.objects.filter(pool=pool, until__isnull=False).values_list("item", flat=True))
    unapproved = set(pool.items.filter(item__status__in=UNRELEASED).values_list("item", flat=True))
    rows = [
        Row(
            edit,
            [] if edit.images else [(label, *marked(before, after)) for label, before, after in _shown(edit)],
            [image_address(pool, image) if image else "" for image in edit.images or ()],
            max(forms[pk] for pk in edit.item_ids),
            sittings[edit.pk] if edit.items else pool.assignments.filter(holds(edit.item_ids, "form_id")).count(),
            _correction_with(pool, edit),
            bool(edit.items and edit.pk in revised and is_key_changed(*edit.items, edit.items[0].key)),
            not unapproved.isdisjoint(edit.item_ids),
            form_split_by(pool, [edit]),
        )
        for edit in edits[:EDITS_ON_A_PAGE]
    ]
    return rows, len(edits)


def _shown(edit: Edit) -> list[Difference]:
    """A key cannot be judged without its question, so that comes whole."""
    if edit.items and edit.items[0].key != edit.items[1].key:
        return [part for part in side_by_side(*edit.items) if part.before or part.after]
    return edit.differences


def _correction_with(pool: Pool, edit: Edit) -> KeyRow | None:
    if not edit.items or not is_key_changed(*edit.items, edit.items[0].key):
        return None
    row = FrozenContent.objects.get(pool=pool, until=None, item=edit.pk)
    return _key_row(Correction(row, edit.name, key_as_shown(*edit.items)), *edit.items)


def _key_row(correction: Correction, old: Item, new: Item) -> KeyRow | None:
    """None if nobody was shown that version."""
    attempts, reservations = correction.assignments().count(), correction.reservations().values_list("pk", flat=True)
    if not (attempts or reservations or correction.is_undo):
        return None
    parts = [part for part in side_by_side(old, new) if part.before or part.after]
    if old.stimulus and new.stimulus and old.stimulus_id == new.stimulus_id and old.stimulus.text != new.stimulus.text:
        parts.insert(0, Difference(_("Stimulus"), old.stimulus.text, new.stimulus.text))
    is_rewritten = any(before != after for label, before, after in parts if label != _("Key"))
    differences = [(label, *marked(before, after)) for label, before, after in parts]
    return KeyRow(correction, attempts, list(reservations), differences, is_rewritten)


def key_rows(pool: Pool) -> list[KeyRow]:
    rows = []
    for one in open_corrections(pool):
        pk = one.row.item_id
        old, new = (shown_items(pool, revision, [pk])[pk] for revision in (one.row.revision, pool.revision))
        rows.append(_key_row(one, old, new))
    return [row for row in rows if row]


def _no_longer_accepting(pool: Pool) -> list[str]:
    """The items that accepted further answers in the revision before this one, and accept none now."""
    policy = Policy.of(pool)
    before, now = (
        {
            pk
            for pk, item in shown_items(pool, revision, policy.items(ACCEPT)).items()
            if accepted_as_shown(pool, policy, revision, item)
        }
        for revision in (pool.revision - 1, pool.revision)
    )
    return sorted(pool.items.filter(item__in=before - now).values_list("code", flat=True))


class EditPages(RecordAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/edits/", self.edits_view, PUBLISH_POOL, VIEW_ITEM),
            *super().get_urls(),
        ]

    def edits_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        if request.method == "POST":
            with self.reporting_mistakes(request):
                self.done(request, pool, self._accept(request, finished(pool)))
                self._mark_again(request, pool)
                if codes := sorted({row.correction.code for row in key_rows(pool) if not row.correction.is_undo}):
                    left = _("Some candidates or printed forms still have an earlier key for: %s. See below.")
                    self.message_user(request, left % ", ".join(codes), messages.WARNING)
            return HttpResponseRedirect(request.path)
        rows, count = rows_of(finished(pool))
        keys = key_rows(pool)
        context: dict[str, Any] = {"pool": pool, "rows": rows, "more": count - len(rows)}
        context["corrections"] = [row for row in keys if not row.correction.is_undo]
        context["undoable"] = [row for row in keys if row.correction.is_undo]
        return self.page(request, "itembank/pools/edits.html", _("Edits since “%s” was frozen") % pool, pool, **context)

    def _mark_again(self, request: HttpRequest, pool: Pool) -> None:
        """Many results are left to whatever reads them next, which may be a worker."""
        if is_outdated(pool) and has_many_results(pool):
            self.message_user(
                request, _("The stored answers are marked again when the results are next opened or exported.")
            )
        elif changes := bring_up_to_date(pool):
            self.message_user(
                request, " ".join([_("The stored answers were marked again."), *changes.sentences(is_done=True)])
            )

    @locking()
    def _accept(self, request: HttpRequest, pool: Pool) -> str:
        """All or nothing."""
        actor, said = Actor.of_user(request.user), []
        stamps, to_correct = set(request.POST.getlist("accept")), set(request.POST.getlist("correct"))
        to_undo = set(request.POST.getlist("undo"))
        if not (stamps or to_correct or to_undo):
            raise UserError(_("Nothing was ticked, so nothing has changed."))
        lock_bank(pool.bank_id)
        if any(stamp.startswith(ITEM) for stamp in to_correct - stamps):
            message = _(
                "Nothing has changed: a key can be corrected only once its edit is accepted. Tick both, or use the "
                "box below if someone has accepted the edit meanwhile."
            )
            raise UserError(message)
        # Earlier versions come first, since their corrections are to the key that the page showed.
        count = correct_keys(pool=pool, stamps=(to_correct - stamps) | to_undo, actor=actor)
        if accepted := accept_edits(pool=pool, stamps=stamps, actor=actor):
            done = ngettext("%s edit was accepted.", "%s edits were accepted.", len(accepted)) % len(accepted)
            said += [done, _("Candidates from now on get revision %d.") % pool.revision]
            if codes := _no_longer_accepting(pool):
                lost = _(
                    "Further answers were accepted for the earlier wording of: %s. They do not count for the new "
                    "wording. If they are still right, accept them again in the scoring policy."
                )
                said.append(lost % ", ".join(codes))
        if item_ids := {edit.pk for edit in accepted if edit.kind == ITEM and edit.stamp in to_correct}:
            replaced = (one for one in open_corrections(pool) if one.row.until == pool.revision and not one.is_undo)
            count += correct_keys(
                pool=pool, stamps={one.stamp for one in replaced if one.row.item_id in item_ids}, actor=actor
            )
        if to_correct or to_undo:
            corrected = ngettext("The key is corrected for %s attempt.", "Keys are corrected for %s attempts.", count)
            changed = ngettext("The key is changed for %s attempt.", "Keys are changed for %s attempts.", count)
            said += [
                (changed if to_undo else corrected) % number(count),
                _("If a delivery system marks their answers, ask it to do so again."),
            ]
        return " ".join(said)
