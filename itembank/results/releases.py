"""A release keeps the results as they stood, so that what was announced can always be shown."""

from typing import Any, TypedDict

from django.db.models import Count
from django.utils.translation import gettext as _

from itembank import audit
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.formatting import number
from itembank.models import Pool, PoolResults, Result, ResultRelease
from itembank.models.results import CURRENT
from itembank.pools.policy import Policy
from itembank.results.rescoring import Change, changing_results
from itembank.results.rows import FIGURES, RESULTS, as_result, read_results
from itembank.storage.sql import batches, write

# How a result differs from that in the release before.
SAME, ADDED, SCORE, DECISION = range(4)
DECISION_OF = "CASE WHEN {0}.passed THEN 1 WHEN NOT {0}.passed THEN 0 ELSE 2 END"
SCORE_DIFFERS = " OR ".join(
    f"COALESCE(present.{name}, -1e10) <> COALESCE(earlier.{name}, -1e10)"
    for name in ("raw", "theta", "scaled", "raw_cut")
)
COPIED = ("pool_id", "assignment_id", "form_number", *FIGURES)
COPY = f"""
    INSERT INTO {RESULTS} ({", ".join(COPIED)}, release_number, difference)
    SELECT {", ".join(f"present.{name}" for name in COPIED)}, %s, CASE
        WHEN earlier.assignment_id IS NULL THEN {ADDED}
        WHEN {DECISION_OF.format("present")} <> {DECISION_OF.format("earlier")} THEN {DECISION}
        WHEN {SCORE_DIFFERS} OR present.flag <> earlier.flag OR present.is_final <> earlier.is_final THEN {SCORE}
        WHEN COALESCE(present.sections, '') <> COALESCE(earlier.sections, '') THEN {SCORE}
        ELSE {SAME} END
    FROM {RESULTS} present LEFT JOIN {RESULTS} earlier
        ON earlier.pool_id = present.pool_id AND earlier.release_number = %s
        AND earlier.assignment_id = present.assignment_id
    WHERE present.pool_id = %s AND present.release_number = {CURRENT}
"""


class Counts(TypedDict):
    attempts: int
    passed: int
    failed: int
    # Results that wait for a score or for an explanation of blanks, and those of absent candidates.
    not_final: int
    # Against the release before. The decisions are among the changed results.
    added: int
    changed: int
    decisions: int


def release_results(*, pool: Pool, actor: Actor | None = None, serial: int | None = None) -> tuple[ResultRelease, bool]:
    """Returns the release, and whether it is new: it is not if nothing has changed since the last.

    `serial` is that of the results which the user saw.
    """
    actor = actor or Actor.of_process()
    with changing_results(pool):
        state, last = PoolResults.objects.get(pk=pool.pk), pool.result_releases.order_by("number").last()
        if last and last.serial == state.serial:
            return last, False
        if serial not in (None, state.serial):
            raise UserError(
                _("The results changed after you opened the page, so nothing was released. Check them again.")
            )
        release_number, policy = last.number + 1 if last else 1, Policy.of(pool).as_dict()
        if not write(COPY, release_number, last.number if last else -1, pool.pk):
            raise UserError(_('The pool "%s" has no results to release. Import its responses first.') % pool.name)
        rows = Result.objects.filter(pool=pool, release_number=release_number)
        groups = list(rows.values_list("passed", "is_final", "difference").annotate(Count("assignment")))

        def count(column: int, *values: object) -> int:
            return sum(group[-1] for group in groups if group[column] in values)

        counts = Counts(
            attempts=count(1, True, False),
            passed=count(0, True),
            failed=count(0, False),
            not_final=count(1, False),
            added=count(2, ADDED),
            changed=count(2, SCORE, DECISION),
            decisions=count(2, DECISION),
        )
        if last and not (counts["added"] or counts["changed"]) and policy_of(last).stamp == Policy.of(pool).stamp:
            rows.delete()
            pool.result_releases.filter(pk=last.pk).update(serial=state.serial)
            return last, False
        release = ResultRelease.objects.create(
            pool=pool,
            number=release_number,
            policy=policy,
            counts=counts,
            serial=state.serial,
            created_by=actor.name[:200],
        )
        audit.record(actor, Action.RELEASE_RESULTS, pool, " ".join(release_sentences(release)))
    return release, True


def policy_of(release: ResultRelease) -> Policy:
    return Policy.of(Pool(scoring=release.policy))


def release_sentences(release: ResultRelease) -> list[str]:
    counts = {name: number(count) for name, count in release.counts.items()} | {"number": release.number}
    counts["earlier"] = release.number - 1
    lines = [_("Release %(number)d has %(attempts)s results: %(passed)s pass, and %(failed)s fail.") % counts]
    if not policy_of(release).has_cut:
        lines = [_("Release %(number)d has %(attempts)s results. There is no cut score.") % counts]
    if release.counts["not_final"]:
        lines.append(_("Results that are not final, or are those of absent candidates: %(not_final)s.") % counts)
    if release.number > 1:
        since = _(
            "Since release %(earlier)d: %(added)s added, %(changed)s changed, %(decisions)s with another decision."
        )
        lines.append(since % counts)
    return lines


def differences(release: ResultRelease, most: int | None = None) -> list[Change]:
    """Against the release before, with the changed decisions first."""
    if not release.counts["changed"]:
        return []
    rows = Result.objects.filter(pool=release.pool_id, release_number=release.number, difference__gte=SCORE)
    found = list(rows.order_by("-difference", "assignment").values_list("assignment", "form_number", *FIGURES)[:most])
    earlier: dict[int, Any] = {}
    for batch in batches(row[0] for row in found):
        earlier |= read_results(release.pool, batch, release.number - 1)
    return [Change(pk, form, earlier[pk], as_result(*figures)) for pk, form, *figures in found if pk in earlier]
