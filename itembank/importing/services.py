"""An import from end to end. The command and the upload page both call this."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from itembank.access import Access, follows_groups, is_open_among_closed, may_approve, teams_of
from itembank.content.checking import stored_images
from itembank.content.fitness import keeps_text
from itembank.errors import UserError
from itembank.importing.cells import quoted
from itembank.importing.files.opening import File
from itembank.importing.planning.changes import Plan
from itembank.importing.planning.linked import mapped_fields, mapped_stimulus_fields
from itembank.importing.planning.planner import Planner
from itembank.importing.planning.pools import pool_notes
from itembank.importing.planning.review import hold_for_review
from itembank.importing.reading.reader import Options, Reading
from itembank.importing.report import counted, first_lines
from itembank.importing.saving import save_plan
from itembank.models import Bank
from itembank.pools.delivery.withdrawal import Impact


@contextmanager
def collector_paused() -> Iterator[None]:
    """Millions of small objects, in no cycles, would have the garbage collector scan them all again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@collector_paused()
def plan_import(
    file: File, bank_name: str, options: Options, *, user: Any = None, reading: Reading | None = None
) -> Plan:
    """Writes nothing. Pass a `reading` to see how far it got if it fails."""
    bank = find_bank(bank_name)
    if user:
        check_access(bank, user)
    reading = reading or Reading()
    has_text = bool(bank.pk) and keeps_text(bank.pk)
    reading.read(file, options, bank_has_text=has_text, stored_image=image_reader(bank))
    choices: dict[str, Any] = {"activate": options.activate, "on_conflict": options.on_conflict}
    plan = Planner(bank, reading, user=user, locked=mapped_fields(bank), **choices).make_plan()
    _check_linked_stimuli(plan)
    if user:
        _check_permissions(plan, user)
    if user and not may_approve(user):
        hold_for_review(plan, user)
    plan.report.notes += pool_notes(plan)
    if not bank.pk and follows_groups() and (teams := ", ".join(group.name for group in teams_of(user))):
        plan.report.notes.append(f"The new bank is open only to these groups of yours: {teams}.")
    if not bank.pk and is_open_among_closed(teams_of(user)):
        plan.report.notes.append(
            "Warning: the new bank and its keys will be open to every team. To prevent that, first add the bank in "
            "the admin, and tick its groups."
        )
    if plan.created and plan.needs_review:
        plan.report.notes.append("New items are drafts, because you do not have permission to activate items.")
    return plan


def image_reader(bank: Bank) -> Callable[[str], bytes | None]:
    names = stored_images(bank.pk) if bank.pk else set()
    return lambda name: bytes(bank.images.get(name=name).data) if name in names else None


def _check_linked_stimuli(plan: Plan) -> None:
    locked = mapped_stimulus_fields(plan.bank)
    for change in plan.stimuli:
        if change.old and (names := sorted(locked & change.values.keys())):
            raise UserError(
                f"The {names[0]} of stimulus {quoted(change.code)} comes from the bank's linked table; change it there."
            )


def _check_permissions(plan: Plan, user: Any) -> None:
    needs = [
        (not plan.bank.pk, "add_bank", "make a new bank. Choose an existing one"),
        (
            plan.bank.pk and plan.scale != plan.bank.scale,
            "change_bank",
            "set this bank's D. Ask a coordinator to set it",
        ),
        (any(not change.old for change in plan.stimuli), "add_stimulus", "add stimuli"),
        (any(change.old for change in plan.stimuli), "change_stimulus", "change stimuli"),
        (plan.images, "add_image", "add images"),
    ]
    for is_needed, permission, action in needs:
        if is_needed and not user.has_perm(f"itembank.{permission}"):
            raise UserError(f"You do not have permission to {action}.")


def find_bank(name: str) -> Bank:
    """Unsaved, if it is new."""
    name = name.strip()
    if not 0 < len(name) <= 100 or not name.isprintable():
        raise UserError("A bank's name has 1 to 100 characters, on one line.")
    return Bank.objects.filter(name=name).first() or Bank(name=name)


def check_access(bank: Bank, user: Any) -> None:
    if bank.pk and bank.pk not in Access(user).bank_ids:
        raise UserError("That name belongs to a bank that you have no access to. Choose another name.")


def check_plan(plan: Plan, *, skip_invalid: bool) -> None:
    if not (plan.items or plan.unchanged or plan.proposed):
        remedy = "The file has no valid item."
    elif plan.doubt and not skip_invalid:
        remedy = plan.doubt
    elif plan.report.errors and not skip_invalid:
        remedy = f"Fix {counted(plan.invalid_rows, 'invalid row')}, or give --skip-invalid to import the others."
    else:
        return
    raise UserError("\n".join([f"Nothing was imported. {remedy}", *first_lines(plan.report.errors)]))


@collector_paused()
def import_plan(*, plan: Plan, source: str, skip_invalid: bool = False, **options: Any) -> Impact:
    """The options are those of `save_plan`."""
    check_plan(plan, skip_invalid=skip_invalid)
    return save_plan(plan=plan, reason=f"Imported from {source}", **options)
