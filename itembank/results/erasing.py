"""Erases personal data: responses, their earlier versions, and results, also in releases."""

from django.db.models import F, QuerySet

from itembank import audit
from itembank.audit import Action, Actor
from itembank.formatting import normalized
from itembank.models import (
    Assignment,
    ItemStatistics,
    Pool,
    PoolResults,
    ReplacedResponse,
    ResponseRecord,
    Result,
    Upload,
)
from itembank.results.policies import check_reason
from itembank.storage.locks import lock_results, locking


def upload_role(pool: Pool) -> str:
    """Marks the uploads, and with them the previews, that are about this pool's candidates."""
    return f"pool {pool.pk}"


def attempts_of(pool: Pool, candidate: str) -> QuerySet[Assignment]:
    """Accents can be spelled in two ways, which look the same."""
    candidate = candidate.replace("\0", "").strip()
    return pool.assignments.filter(
        candidate__in={candidate, normalized("NFC", candidate), normalized("NFD", candidate)}
    )


def erase_responses(*, pool: Pool, candidate: str | None, reason: str, actor: Actor | None = None) -> int:
    """Of one candidate, or with None of all. Returns the number of attempts. Who had which form stays on record."""
    check_reason(reason)
    with locking():
        lock_results(pool.pk)
        whose: dict[str, object] = {"pool": pool}
        if candidate is not None:
            whose["assignment__in"] = list(attempts_of(pool, candidate).values_list("pk", flat=True))
        count, _by_model = ResponseRecord.objects.filter(**whose).delete()
        releases = [0, *pool.result_releases.values_list("number", flat=True)]
        Result.objects.filter(**whose, release_number__in=releases).delete()
        ReplacedResponse.objects.filter(**whose).delete()
        if count or candidate is None:
            Upload.objects.filter(role=upload_role(pool)).only("pk").delete()
        if count:
            PoolResults.objects.filter(pk=pool.pk).update(
                serial=F("serial") + 1, statistics={}, analysis={}, calibration={}
            )
            ItemStatistics.objects.filter(pool=pool).delete()
            who = "All candidates" if candidate is None else f"Candidate {candidate.strip()}"
            audit.record(actor, Action.ERASE_RESPONSES, pool, f"{who}. Attempts: {count:,}. {reason.strip()}")
    return count
