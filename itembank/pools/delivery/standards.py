"""One standard from year to year: what a pool takes over from its reference pool, and where pools differ."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from itembank.formatting import number
from itembank.models import Pool
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.fairness_records import SCORE_GAP
from itembank.pools.policy import Policy
from itembank.pools.policy_words import rule_lines
from itembank.pools.records import Reference

# Two pools whose mean forms are this close differ no more than the forms of one pool may.
LARGEST_SHIFT = SCORE_GAP / 2
POOLS_COMPARED = 3


def reference_record(pool: Pool) -> Reference:
    """The scale on which this pool reports equated scores. That is its own mean form's, unless it has a reference."""
    scales = PoolScorer(pool).by_scale.items()
    return pool.reference or Reference(name=pool.name, forms={name: one.mean_form() for name, one in scales})


def inherited_policy(pool: Pool) -> Policy:
    """Without its treatment of single items, which was for one sitting."""
    return replace(Policy.of(pool), adjustments=())


def earlier_standards(bank_id: int, pool: Pool | None = None, most: int | None = POOLS_COMPARED) -> list[Pool]:
    """The bank's pools that were published last, and before this one."""
    others = Pool.objects.filter(bank=bank_id, status__in=Pool.FINISHED, published_at__isnull=False)
    if pool is not None:
        others = others.exclude(pk=pool.pk).filter(
            **{"published_at__lt": pool.published_at} if pool.published_at else {}
        )
    return list(others.order_by("-published_at")[:most])


def standard_warnings(pool: Pool) -> list[str]:
    warnings = []
    for other in earlier_standards(pool.bank_id, pool):
        if differences := [*_of_policy(pool, other), *_of_difficulty(pool, other)]:
            lead = _("The standard differs from that of the published pool “%s”.") % other
            remedy = _("If both are for the same exam, suggest bounds with that pool as the reference.")
            warnings.append(" ".join([lead, *differences, *[remedy] * (not pool.reference)]))
    return warnings


def _of_policy(pool: Pool, other: Pool) -> Iterator[str]:
    own, theirs = Policy.of(pool), Policy.of(other)
    if pool.is_calibrated and other.is_calibrated and (theirs.has_cut or theirs.scale):
        lines, message = rule_lines(own), _("%(label)s: here “%(own)s”, and there “%(theirs)s”.")
        if lines.keys() != rule_lines(theirs).keys():
            yield _("Their cut scores are not for the same sections.")
        for label, words in rule_lines(theirs).items():
            if lines.get(label, words) != words:
                yield message % {"label": label, "own": lines[label], "theirs": words}


def _mean_forms(pool: Pool) -> dict[str, tuple[Any, int]]:
    """By scale: the stored curves, and the number of items."""
    if "sections" in pool.summary:
        return {curves["name"]: (curves, curves["length"]) for curves in pool.summary["sections"]}
    return {"": (pool.summary, pool.scored_length)} if pool.summary.get("thetas") else {}


def _of_difficulty(pool: Pool, other: Pool) -> Iterator[str]:
    theirs = _mean_forms(other)
    for name, (curves, length) in _mean_forms(pool).items():
        if name in theirs:
            policy = Policy.of(other).of_scale(name)
            theta = policy.prior.mean if policy.pass_mark is None else policy.pass_mark
            own, old = _mean_score(pool, name, curves, theta), _mean_score(other, name, theirs[name][0], theta)
            yield from shift_in_words(name, theta, own, old * length / theirs[name][1])


def _mean_score(pool: Pool, scale: str, curves: Any, theta: float) -> float:
    """The stored curves are quicker to read, but the mean form leaves out the forms that came after publishing."""
    if pool.published_at and len(pool.summary.get("runs", ())) > 1:
        return float(PoolScorer(pool).by_scale[scale].mean_curve("expected_score", [theta])[0])
    return float(np.interp(theta, curves["thetas"], curves["expected_score"]["mean"]))


def shift_in_words(scale: str, theta: float, own: float, theirs: float) -> list[str]:
    """`theirs` is for a form of the same length."""
    message = _("At ability %(theta)s, the expected score is %(own)s here, and %(theirs)s there for as many items.")
    text = message % {"theta": number(theta, 4), "own": f"{own:.2f}", "theirs": f"{theirs:.2f}"}
    return [f"{scale}: {text}" if scale else text] * (abs(own - theirs) > LARGEST_SHIFT)
