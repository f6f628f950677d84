"""Refreshing linked banks for a user of the admin."""

from django.contrib import messages
from django.utils.translation import gettext as _

from itembank.access import Access
from itembank.audit import Actor
from itembank.errors import UserError
from itembank.linking.proportion import RefreshHeld
from itembank.linking.syncing import refresh
from itembank.models import Bank
from itembank.tasks import Outcome, Task


def refresh_banks(task: Task, *, bank_ids: list[int], confirmed: str) -> Outcome:
    said, saving = [], _("Saving the items…")
    for bank in Access(task.user).rows(Bank).filter(pk__in=bank_ids):
        task.report(_("Reading the linked table of “%s”…") % bank, None)
        try:
            result = refresh(
                bank,
                user=task.user,
                actor=Actor.of_user(task.user),
                cautious=True,
                confirmed=confirmed,
                wait=task.in_worker,
                on_progress=lambda share: task.report(saving, share),
            )
        except RefreshHeld:
            said.append((messages.WARNING, _("The refresh of “%s” needs confirming, on its page.") % bank))
        except UserError as error:
            said.append((messages.ERROR, str(error)))
        else:
            said.append((messages.INFO, " ".join([str(result), *result.report.notes])))
    page = ("itembank_bank_change", bank_ids, "") if len(bank_ids) == 1 else ("itembank_bank_changelist", [], "")
    return Outcome(messages=said, page=page)
