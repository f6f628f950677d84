"""Puts another item in the place of one, on a form that has not gone out."""

from dataclasses import replace

import numpy as np
from django.db.models import F
from django.utils.translation import gettext as _

from assembly.blueprints.positions import Positions
from assembly.blueprints.presentation import Presentation
from assembly.engine.problem import Ints
from assembly.models.run import ACTIVE
from assembly.objectives.reached import with_bounds_reached
from assembly.pools.field_test_checks import FieldTestCheck
from assembly.pools.reading import refresh_finished
from assembly.pools.substitutes import Substitutes, refusal_to_replace, substitutes_for
from assembly.pools.summary import count_uses, objective_record, summarise
from assembly.pools.verifying import verify_pool
from assembly.workers.processes import default_threads
from itembank import audit
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.models import Form, Membership, Pool
from itembank.pools.delivery.sweeping import mark_unswept
from itembank.pools.delivery.withdrawal import apply_item_changes
from itembank.storage.locks import lock_bank, lock_pool, locking


def why_not_replaceable(pool: Pool, form: Form) -> str:
    """Empty if the form's items may be replaced."""
    if form.times_used:
        return _("A candidate has had this form, so it stays as it is. Withdraw it, or block the item.")
    if form.reservation_id:
        return _("This form is reserved, and may have been printed or sent. Release its reservation first.")
    if form.releases.exists():
        return _("This form has been printed or sent, so it must still match its key. Withdraw it, or block the item.")
    return refusal_to_replace(pool)


def replace_item(*, pool: Pool, number: int, old_item: int, new_item: int, actor: Actor | None = None) -> str:
    """The items are given by their primary keys. Nothing changes unless the pool then passes verification.

    Returns the words that the audit log records.
    """
    with locking():
        # So that no item is retired, and no pool that is kept apart from this one is changed, meanwhile.
        lock_bank(pool.bank_id)
        lock_pool(pool.pk)
        refresh_finished(pool, "changed")
        places = Membership.objects.filter(form__pool=pool, form__number=number, item=old_item).select_related("form")
        if number > pool.form_count or not (place := places.first()):
            raise UserError(_("The form no longer holds that item: someone has changed it. Look again."))
        if refusal := why_not_replaceable(pool, place.form):
            raise UserError(refusal)
        offer = substitutes_for(pool, number, place.position)
        items = offer.terms.snapshot.in_full.items
        entrant = next((each.item for each in offer.found if items[each.item].item_id == new_item), None)
        if entrant is None:
            raise UserError(_("That item cannot take this place, or no longer can. Choose one of those listed."))
        full = _with_entrant(offer, entrant)
        form = np.array([item for item in full if item < len(offer.terms.snapshot)], dtype=np.int32)
        Membership.objects.filter(form=place.form).delete()
        Membership.objects.bulk_create(
            Membership(form=place.form, position=at, item_id=items[item].item_id) for at, item in enumerate(full, 1)
        )
        for key, change in ((old_item, -1), (new_item, 1)):
            pool.items.filter(item=key).update(form_count=F("form_count") + change)
        _record_figures(pool, offer, form)
        if not (result := verify_pool(pool=pool)).ok:
            message = _("Nothing has changed, since the pool would fail its verification. %s")
            raise UserError(message % result.found.breaches[0].message)
        # The item that left may be what had withdrawn the form.
        mark_unswept(pool, number)
        apply_item_changes(pool=pool)
        # Asked last, so that a run which starts later reads the new form.
        if pool.bank.runs.filter(state__in=ACTIVE).exists():
            raise UserError(_("Nothing has changed: a run on this bank may be reading the form. Wait for it to end."))
        detail = (
            f"Form {number}: {items[offer.leaver].code} at position {place.position} was replaced by "
            f"{items[entrant].code} at position {full.index(entrant) + 1}."
        )
        audit.record(actor, Action.REPLACE, pool, detail)
    return detail


def _with_entrant(offer: Substitutes, entrant: int) -> list[int]:
    """The whole form. Other sections, and anchors with fixed positions, stay where they are."""
    positions, full = Positions(offer.terms.spec, offer.terms.snapshot), offer.in_full.copy()
    column = full.tolist().index(offer.leaver)
    columns = positions.free_columns(next(span for span in positions.spans if column < span.end))
    own = full[columns := columns[columns < len(full)]]
    full[columns] = _with_field_test(offer, own, _in_order(offer, own[own < len(offer.terms.snapshot)], entrant))
    return full.tolist()


def _in_order(offer: Substitutes, form: Ints, entrant: int) -> Ints:
    """The other items keep their order, and the entrant comes as near to the old position as the rules allow."""
    presentation = Presentation(replace(offer.terms.spec, anchor_positions=False), offer.terms.snapshot)
    staying = np.delete(form, old := form.tolist().index(offer.leaver))
    places = sorted(range(len(form)), key=lambda place: abs(place - old))
    trials = np.array([np.insert(staying, place, entrant) for place in places])
    is_in_order = ~presentation.parted(trials) & ~presentation.out_of_order(trials).any(axis=1)
    return trials[is_in_order.argmax()] if is_in_order.any() else presentation.present(trials[:1])[0]


def _with_field_test(offer: Substitutes, before: Ints, form: Ints) -> list[int]:
    """Each pretest item comes as near to its old position as its stimulus, the sets and the order rules allow."""
    snapshot = offer.terms.snapshot
    if not offer.terms.spec.field_test_count:
        return form.tolist()
    check, stimulus_of = FieldTestCheck(offer.terms), snapshot.in_full.stimulus_of
    # Gap n lies before the form's item n. Within a gap, what belongs to the stimulus before it leads.
    places: dict[int, tuple[int, float]] = {item: (gap, np.inf) for gap, item in enumerate(form.tolist())}
    opened: dict[int, tuple[int, float]] = {}
    for nth, position in enumerate(np.flatnonzero(before >= len(snapshot)).tolist()):
        item = int(before[position])
        stimulus, rank = int(stimulus_of[item]), -np.inf
        gaps = np.flatnonzero((stimulus_of[form] == stimulus) & (stimulus >= 0)) + 1
        if not len(gaps):
            gaps, rank = np.flatnonzero(check.open_gaps(form[None], check.order[[item]])[0]), check.order[item]
        places[item] = (int(gaps[np.abs(gaps - (position - nth)).argmin()]), rank)
        if stimulus >= 0 and rank > -np.inf:
            places[item] = opened.setdefault(stimulus, places[item])
    return sorted(places, key=places.__getitem__)


def _record_figures(pool: Pool, offer: Substitutes, form: Ints) -> None:
    stated, snapshot, forms = offer.terms.spec, offer.terms.snapshot, offer.forms.copy()
    forms[offer.number - 1, : len(form)] = form
    terms = replace(offer.terms, spec=with_bounds_reached(stated, snapshot, forms))
    summary = summarise(terms, forms, count_uses(forms, len(snapshot)), default_threads())
    summary["runs"] = pool.summary.get("runs", [])
    if known := pool.summary.get("objective"):
        summary["objective"] = objective_record(stated, snapshot, forms, known["bound"]) or known
    blueprint = terms.spec.as_dict() if stated.objective else pool.blueprint
    # An earlier re-check was of other forms.
    needs_recheck = pool.needs_recheck or bool(pool.recheck.get("outside"))
    Pool.objects.filter(pk=pool.pk).update(summary=summary, blueprint=blueprint, needs_recheck=needs_recheck)
