"""Flags a sitting's items, and estimates the abilities without those that would mislead."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from itembank.analysis.abilities import Abilities
from itembank.analysis.flags import Flags, flags_of
from itembank.analysis.sitting import Sitting
from itembank.analysis.sums import SittingSums, sums_of
from itembank.irt import Parameters
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.policy import ACCEPT

# If the flagged items have more than this share of the responses, it is not known which items are the sound ones.
MOST_SET_ASIDE = 0.4


class Screening(NamedTuple):
    # None where no item that counts has parameters.
    abilities: Abilities | None
    sums: SittingSums
    flags: Flags


def screen(scorer: PoolScorer, sitting: Sitting, items: Sequence[Parameters | None], scale: float | None) -> Screening:
    """The sitting has at least one attempt."""
    counts, tops = scorer.counts & ~scorer.is_credited, np.array([*(one.max_score if one else 1 for one in items), 1])
    is_answered = np.zeros(len(counts), dtype=bool)
    is_answered[sitting.items] = True
    is_trusted = counts & is_answered & np.array([*map(bool, items), False])
    items = [item if answered else None for item, answered in zip(items, is_answered, strict=False)]

    def screened() -> Screening:
        abilities = (
            Abilities(sitting, items, is_trusted, scale, scorer.policy.prior) if scale and is_trusted.any() else None
        )
        sums = sums_of(sitting, counts, abilities)
        return Screening(abilities, sums, flags_of(sums, tops))

    found = screened()
    responses = found.sums.items["n"] * is_trusted
    if 0 < responses[found.flags.misfit].sum() <= MOST_SET_ASIDE * responses.sum():
        is_trusted = is_trusted & ~found.flags.misfit
        found = screened()
    # A further right answer makes an item easier for everyone, which is no sign of a leak.
    accepted = [one.item_id for one in scorer.policy.adjustments if one.action == ACCEPT]
    is_explained = np.append(np.isin(scorer.item_ids, accepted), False) & (found.flags.since == 0)
    return found._replace(flags=found.flags._replace(easier=found.flags.easier & ~is_explained))
