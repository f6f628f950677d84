"""Sends the estimates of a calibration to review, as changes to the items."""

from collections import defaultdict
from typing import Any

from django.utils.translation import gettext as _

from itembank import linking
from itembank.analysis.calibrating import Calibration, calibration_basis, parameters_of, remarks_on
from itembank.errors import UserError
from itembank.formatting import number
from itembank.importing.cells import listed
from itembank.models import Item, Pool, ProposedChange
from itembank.models.calibration import PARAMETER_FIELDS, stored_errors
from itembank.review.changes import changes_of, is_own, propose_changes, values_of
from itembank.storage.locks import lock_bank, locking

MOST_NAMED = 20


def propose_estimates(*, pool: Pool, calibration: Calibration, user: Any = None) -> tuple[str, list[str]]:
    """Returns what to tell the user, and any warnings. The same estimates are never proposed twice."""
    if set(linking.mapped_fields(pool.bank)) & set(PARAMETER_FIELDS):
        raise UserError(
            _("This bank's parameters come from its linked table. Download the file, and enter them there.")
        )
    rows, left_out, count = [row for row in calibration["rows"] if "values" in row], defaultdict(list), 0
    with locking():
        lock_bank(pool.bank_id)
        pool.refresh_from_db(fields=["scoring", "revision"])
        if calibration["basis"] != calibration_basis(pool):
            raise UserError(_("A key or a scored item has changed since these estimates were made. Nothing was sent."))
        items = Item.objects.in_bulk([row["item_id"] for row in rows])
        waiting = changes_of(items.values())
        for row in rows:
            item, parameters = items[row["item_id"]], parameters_of(row)
            values = {name: getattr(parameters, name) for name in PARAMETER_FIELDS} | {"steps": list(parameters.steps)}
            change = waiting.get(item.pk)
            is_proposed = change is not None and values.items() <= change.values.items()
            if change and is_proposed and change.is_returned:
                left_out[_("These are left out, because a reviewer has returned the same estimates: %s.")].append(
                    item.code
                )
            elif is_proposed or values == values_of(item, values):
                left_out[_("These already have the same estimates, or a change with them: %s.")].append(item.code)
            elif item.version != row["version"] or item.status == Item.Status.RETIRED:
                left_out[_("These are left out, because they are retired or were edited just now: %s.")].append(
                    item.code
                )
            elif change and not _may_replace(change, user):
                left_out[_("These are left out, because another change waits for review: %s.")].append(item.code)
            else:
                values["standard_errors"] = stored_errors(parameters, row["errors"])
                source = _("Estimated from %(n)s responses in the pool “%(pool)s”.")
                text = " ".join([source % {"n": number(row["n"]), "pool": pool}, *remarks_on(row)])
                propose_changes(changes=[(item, values)], user=user, text=text, is_resolved=True)
                count += 1
    warnings = [words % listed(codes, MOST_NAMED) for words, codes in left_out.items()]
    return _("Changes sent to review: %s.") % number(count), warnings


def review_states(calibration: Calibration) -> dict[int, str]:
    """By item, where it has parameters in the bank or a change with some."""
    items = Item.objects.in_bulk([row["item_id"] for row in calibration["rows"]])
    states = {pk: _("It has parameters in the bank now.") for pk, item in items.items() if item.model}
    for pk, change in changes_of(items.values()).items():
        if "model" in change.values:
            states[pk] = _("Its estimates were returned.") if change.is_returned else _("Estimates wait for review.")
    return states


def _may_replace(change: ProposedChange, user: Any) -> bool:
    """Earlier estimates, or the user's own parameters. With any other edit, the estimates would be of another item."""
    is_estimate = "standard_errors" in change.values or (user is not None and is_own(change, user))
    return is_estimate and change.values.keys() <= {*PARAMETER_FIELDS, "standard_errors"}
