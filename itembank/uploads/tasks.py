"""Previewing an upload, and importing it."""

import json
from typing import Any

from django.contrib import messages
from django.contrib.admin.models import CHANGE, LogEntry
from django.core.serializers.json import DjangoJSONEncoder
from django.http import QueryDict
from django.utils.translation import gettext as _

from itembank.access import OUT_OF_REACH, Access
from itembank.audit import Actor
from itembank.errors import UserError
from itembank.importing.files.opening import File
from itembank.importing.planning.changes import Plan
from itembank.importing.planning.pools import pool_notes
from itembank.importing.reading.reader import Options, Reading
from itembank.importing.services import import_plan, plan_import
from itembank.models import Upload
from itembank.tasks import Outcome, Task
from itembank.uploads.forms import PreviewForm, in_page_words
from itembank.uploads.preview import column_context, fingerprint, plan_context


def gone() -> Outcome:
    message = _("That file has been imported already, or has expired.")
    return Outcome(messages=[(messages.WARNING, message)], page=("itembank_bank_import", [], ""))


def examine(task: Task, upload: Upload, form: PreviewForm, seen: str | None) -> tuple[dict[str, Any], Outcome | None]:
    """The preview's context; and the outcome, if the plan is imported because its fingerprint is the one `seen`."""
    context: dict[str, Any] = {}
    reading = Reading()
    try:
        task.report(_("Reading the file…"), None)
        plan = _plan(task.user, upload, form, reading)
        context |= plan_context(plan)
        if seen == fingerprint(plan):
            return context, _import(task, upload, form, plan)
        if seen is not None:
            raise UserError(_("The choices or the bank changed after the preview. Check this new one, then import."))
    except UserError as error:
        context["refusal"] = in_page_words(str(error).partition("\n")[0])
    return context | column_context(reading.columns, form), None


def examine_upload(task: Task, *, upload_id: int, choices: str, seen: str | None) -> Outcome:
    """As `examine`, leaving the context with the upload. `choices` is the query of a valid `PreviewForm`."""
    row, form = Upload.objects.filter(pk=upload_id), PreviewForm(QueryDict(choices))
    if not (upload := row.first()) or not form.is_valid():
        return gone()
    context, outcome = examine(task, upload, form, seen)
    if outcome:
        return outcome
    row.update(preview={"choices": choices, "context": json.loads(json.dumps(context, cls=DjangoJSONEncoder))})
    return Outcome(messages=[], page=("itembank_bank_import_preview", [upload_id], choices))


def _plan(user: Any, upload: Upload, form: PreviewForm, reading: Reading) -> Plan:
    names = ("scale", "layout", "where", "model", "sheet", "encoding", "activate", "keys", "text", "on_conflict")
    chosen = {name: form.cleaned_data[name] for name in names}
    chosen |= {other.role: File(other.name, bytes(other.data)) for other in upload.companions.all()}
    file, options = File(upload.name, bytes(upload.data)), Options(mapping=form.mapping(), **chosen)
    return plan_import(file, form.cleaned_data["bank"], options, user=user, reading=reading)


def _import(task: Task, upload: Upload, form: PreviewForm, plan: Plan) -> Outcome:
    user, saving = task.user, _("Saving the items…")
    task.report(saving, 0)
    impact = import_plan(
        plan=plan,
        source=upload.name,
        skip_invalid=form.cleaned_data["skip_invalid"],
        user=user,
        actor=Actor.of_user(user),
        wait=task.in_worker,
        on_progress=lambda share: task.report(saving, share),
    )
    upload.delete()
    LogEntry.objects.log_actions(user.pk, [plan.bank], CHANGE, f"{upload.name}: {plan.summary()}")  # type: ignore[arg-type]
    warnings = pool_notes(plan) + ([str(impact)] if impact else [])
    may_see_bank = user.has_perm("itembank.view_bank") or user.has_perm("itembank.change_bank")
    # A host's own policy may not give the user the bank that they have just made.
    if plan.bank.pk not in Access(user).bank_ids:
        may_see_bank, warnings = False, [*warnings, str(OUT_OF_REACH)]
    return Outcome(
        messages=[(messages.SUCCESS, str(plan)), *((messages.WARNING, text) for text in warnings)],
        page=("itembank_bank_change", [plan.bank.pk], "") if may_see_bank else ("itembank_bank_import", [], ""),
    )
