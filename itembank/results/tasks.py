"""Previewing and confirming an import of responses or a change of policy. Each waits as an `Upload` in between."""

import json
from typing import Any

from django.contrib import messages
from django.http import QueryDict
from django.utils.translation import gettext as _

from itembank.access import OUT_OF_REACH, Access
from itembank.audit import Actor
from itembank.errors import UserError
from itembank.importing.files.opening import File
from itembank.models import Pool, Upload
from itembank.responses.reading import read_for_pool
from itembank.results.exporting import change_rows
from itembank.results.forms import ReadingForm, in_page_words
from itembank.results.importing import (
    MOST_LISTED,
    ResponseConflict,
    cell_words,
    import_responses,
    marker_for_import,
    preview_import,
)
from itembank.results.policies import ChangedMeanwhile, preview_policy, set_policy
from itembank.results.rescoring import bring_up_to_date
from itembank.results.statistics import statistics_of
from itembank.tasks import Outcome, Task

WARNING = "Warning: "


def gone(pool_id: int) -> Outcome:
    message = _("That preview has been confirmed already, or has expired.")
    return Outcome(messages=[(messages.WARNING, message)], page=("itembank_pool_change", [pool_id], ""))


def examine_responses(
    task: Task, *, pool_id: int, upload_id: int, choices: str, seen: str | None, reason: str
) -> Outcome:
    """`choices` is the query of a valid `ReadingForm`. Given the fingerprint `seen`, it imports."""
    pool, form = reachable_pool(task, pool_id), ReadingForm(QueryDict(choices))
    if not (upload := Upload.objects.filter(pk=upload_id).first()) or not form.is_valid():
        return gone(pool_id)
    context: dict[str, Any] = {}
    try:
        task.report(_("Reading the file…"), None)
        marker, reading = marker_for_import(pool, dry_run=seen is None), form.reading()
        batch = read_for_pool(File(upload.name, bytes(upload.data)), marker, reading)
        task.report(_("Marking and scoring…"), None)
        try:
            if seen is not None:
                actor = Actor.of_user(task.user)
                tally = import_responses(
                    marker=marker, batch=batch, source=upload.name, actor=actor, reason=reason, seen=seen
                )
                upload.delete()
                statistics_of(pool)
                said = [_("The file %s is imported.") % upload.name, tally.counts]
                return Outcome(
                    messages=[(messages.SUCCESS, " ".join(said))], page=("itembank_pool_results", [pool_id], "")
                )
        except (ChangedMeanwhile, ResponseConflict) as error:
            context["refusal"] = [str(error)]
        tally = preview_import(marker, batch)
        notes = [in_page_words(note) for note in tally.all_notes(reading.blank)]
        context |= {
            name: getattr(tally, name) for name in ("new", "completed", "conflicting", "unchanged", "fingerprint")
        }
        context |= {
            "warnings": [note.removeprefix(WARNING) for note in notes if note.startswith(WARNING)],
            "notes": [note for note in notes if not note.startswith(WARNING)],
            "conflicts": [(*one[:4], cell_words(one.stored), cell_words(one.sent)) for one in tally.conflicts],
            "has_more": len(tally.conflicts) == MOST_LISTED,
        }
    except UserError as error:
        context["refusal"] = in_page_words(str(error)).splitlines()
    return _previewed(upload_id, choices, context, ("itembank_pool_responses_preview", [pool_id, upload_id], choices))


def examine_policy(task: Task, *, pool_id: int, upload_id: int, choices: str, seen: str | None, reason: str) -> Outcome:
    """The upload holds the request and its reason. Given the fingerprint `seen`, it changes the policy."""
    pool = reachable_pool(task, pool_id)
    if not (upload := Upload.objects.filter(pk=upload_id).first()):
        return gone(pool_id)
    request, reason = json.loads(bytes(upload.data))
    context: dict[str, Any] = {"reason": reason}
    task.report(_("Scoring the responses again…"), None)
    try:
        try:
            if seen is not None:
                proposal = set_policy(
                    pool=pool, request=request, reason=reason, actor=Actor.of_user(task.user), seen=seen
                )
                upload.delete()
                statistics_of(pool)
                said = [_("The policy says that already.")]
                if proposal.differences:
                    said = [_("The scoring policy is changed."), *proposal.changes.sentences(is_done=True)]
                return Outcome(
                    messages=[(messages.SUCCESS, " ".join(said))], page=("itembank_pool_scoring", [pool_id], "")
                )
        except ChangedMeanwhile as error:
            context["refusal"] = [str(error)]
        proposal = preview_policy(pool, request, reason)
        changes = proposal.changes
        listed = sorted(changes.rows, key=lambda change: not change.is_decision)[:MOST_LISTED]
        context |= {
            "differences": proposal.differences,
            "fingerprint": proposal.fingerprint,
            "sentences": changes.sentences(is_done=False),
            "changes": change_rows(pool, listed),
            "change_count": len(changes.rows),
        }
    except UserError as error:
        context["refusal"] = [str(error)]
    return _previewed(upload_id, choices, context, ("itembank_pool_scoring_preview", [pool_id, upload_id], ""))


def update_results(task: Task, *, pool_id: int) -> Outcome:
    """After a key has been corrected."""
    task.report(_("Marking the answers again…"), None)
    changes = bring_up_to_date(pool := reachable_pool(task, pool_id))
    statistics_of(pool)
    said = [_("The stored answers were marked again."), *changes.sentences(is_done=True)] if changes else []
    return Outcome(
        messages=[(messages.INFO, " ".join(said))] * bool(said), page=("itembank_pool_results", [pool_id], "")
    )


def reachable_pool(task: Task, pool_id: int) -> Pool:
    """The user may have lost the bank while the work was waiting."""
    if not (pool := Access(task.user).rows(Pool).filter(pk=pool_id).first()):
        raise UserError(str(OUT_OF_REACH))
    return pool


def _previewed(upload_id: int, choices: str, context: dict[str, Any], page: tuple[str, list[int], str]) -> Outcome:
    Upload.objects.filter(pk=upload_id).update(preview={"choices": choices, "context": context})
    return Outcome(messages=[], page=page)
