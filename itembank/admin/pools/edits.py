"""The page on which a coordinator sees how the bank differs from a pool's content, and accepts the edits."""

from collections import Counter
from typing import Any, NamedTuple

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
from itembank.audit import Actor
from itembank.content.images import data_url
from itembank.errors import UserError
from itembank.formatting import number
from itembank.models import Membership, Pool
from itembank.pools.delivery.edits import ITEM, Difference, Edit, accept_edits, pending_edits, side_by_side
from itembank.pools.delivery.key_corrections import correct_keys, key_as_shown, open_corrections
from itembank.pools.withdrawn import holds

# Each has two boxes, and Django takes 1,000 fields in a request.
EDITS_ON_A_PAGE = 400


class Row(NamedTuple):
    edit: Edit
    # The label, and the text before and after, with what differs marked.
    differences: list[tuple[str, SafeString, SafeString]]
    pictures: list[str]
    # Where several items show the stimulus or image, those of the item that is in most.
    forms: int
    sittings: int
    # The new key, in the letters that earlier candidates saw, if it differs from theirs.
    corrected_key: list[str] | None


def rows_of(pool: Pool) -> tuple[list[Row], int]:
    """A page of the edits, with those in most forms first; and how many there are in all."""
    edits, forms = pending_edits(pool), dict(pool.items.values_list("item_id", "form_count"))
    edits.sort(key=lambda edit: (bool(edit.faults), not any(forms[pk] for pk in edit.item_ids), edit.kind, edit.name))
    sittings: Counter[int] = Counter()
    if edits and pool.used_count:
        sat = Membership.objects.filter(form__assignments__pool=pool)
        sittings.update(dict(sat.values_list("item").annotate(Count("position"))))
    rows = [
        Row(
            edit,
            [] if edit.images else [(label, *marked(before, after)) for label, before, after in _shown(edit)],
            [data_url(image.read()) if image else "" for image in edit.images or ()],
            max(forms[pk] for pk in edit.item_ids),
            sittings[edit.pk] if edit.items else pool.assignments.filter(holds(edit.item_ids, "form_id")).count(),
            _corrected_key(edit),
        )
        for edit in edits[:EDITS_ON_A_PAGE]
    ]
    return rows, len(edits)


def _shown(edit: Edit) -> list[Difference]:
    """A key cannot be judged without its question, so that comes whole."""
    if edit.items and edit.items[0].key != edit.items[1].key:
        return [part for part in side_by_side(*edit.items) if part.before or part.after]
    return edit.differences


def _corrected_key(edit: Edit) -> list[str] | None:
    if edit.items and (key := key_as_shown(*edit.items)) and sorted(key) != sorted(edit.items[0].key):
        return key
    return None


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
            return HttpResponseRedirect(request.path)
        rows, count = rows_of(finished(pool))
        # Reserved forms may have been sat, and not yet reported.
        is_on_paper = pool.reservations.filter(released_at=None).exists()
        counted = ((one, one.assignments().count()) for one in open_corrections(pool))
        corrections = [(one, sittings) for one, sittings in counted if sittings or is_on_paper]
        context: dict[str, Any] = {"pool": pool, "rows": rows, "more": count - len(rows), "corrections": corrections}
        context["is_on_paper"] = is_on_paper
        return self.page(request, "itembank/pools/edits.html", _("Edits since “%s” was frozen") % pool, pool, **context)

    def _accept(self, request: HttpRequest, pool: Pool) -> str:
        actor, said = Actor.of_user(request.user), []
        stamps, to_correct = set(request.POST.getlist("accept")), set(request.POST.getlist("correct"))
        earlier = {one.stamp: one.row.item_id for one in open_corrections(pool)}
        if not stamps and not to_correct:
            raise UserError(_("Nothing was ticked, so nothing has changed."))
        if to_correct - stamps - earlier.keys():
            raise UserError(_("Nothing has changed: a key can be corrected only once its edit is accepted. Tick both."))
        item_ids = {earlier[stamp] for stamp in to_correct & earlier.keys()}
        if accepted := accept_edits(pool=pool, stamps=stamps, actor=actor):
            done = ngettext("%s edit was accepted.", "%s edits were accepted.", len(accepted)) % len(accepted)
            said += [done, _("Candidates from now on get revision %d.") % pool.revision]
        if item_ids := item_ids | {edit.pk for edit in accepted if edit.kind == ITEM and edit.stamp in to_correct}:
            count = correct_keys(pool=pool, item_ids=item_ids, actor=actor)
            done = ngettext("The key is corrected for %s attempt.", "Keys are corrected for %s attempts.", count)
            said += [done % number(count), _("Ask the delivery system to score them again.")]
        return " ".join(said)
