"""What a leak is worth to a candidate who has learnt the answers to all the items of some forms."""

from contextlib import suppress

import numpy as np

from itembank.pools.cut_scores import CutScoreError
from itembank.pools.delivery.passing import evenly
from itembank.pools.delivery.scoring import Scorer, entries_of
from itembank.pools.records import Leak, LeakFigures
from itembank.scoring.curves import Integers
from itembank.scoring.reliability import simulated_scores

LEAKED_FORMS = (1, 5, 10, 20, 50)
# The candidate is so many of the prior's standard deviations below the cut score.
BELOW_THE_CUT = 0.5
# The chance of passing is simulated, for so many leaks of each size and so many candidates who use each.
LEAKS, CANDIDATES, SAMPLED_FORMS = 50, 40, 2000


def leak_figures(scorer: Scorer, forms: Integers, uses: Integers, form_count: int) -> LeakFigures:
    """For any form of the pool. `forms` are all or a sample, and `uses` counts the forms that hold each item."""
    uses = np.append(uses, 0) * scorer.is_scored
    earlier = np.arange(max(LEAKED_FORMS))[:, None]
    # A row for each size of leak, with the chance that none of its forms holds each item.
    unseen = np.cumprod(np.maximum(form_count - uses - earlier, 0) / np.maximum(form_count - earlier, 1), axis=0)
    known = (1 - unseen[np.array(LEAKED_FORMS) - 1]) * uses / form_count
    leaks = [
        Leak(forms=size, items_known=round(float(items), 3), points_gained=None, chance_of_passing=None)
        for size, items in zip(LEAKED_FORMS, known.sum(axis=1), strict=True)
    ]
    if not scorer.is_calibrated:
        return LeakFigures(leaks=leaks, leak_candidate=None)
    policy, chances = scorer.policy, list[float | None]([None]) * (1 + len(leaks))
    theta = policy.prior.mean if policy.pass_mark is None else policy.pass_mark - BELOW_THE_CUT * policy.prior.sd
    gains = known @ ((scorer.tops - scorer.expected_at(theta)) * (scorer.counts & ~scorer.is_credited))
    # An earlier release accepted any number as a cut score.
    with suppress(CutScoreError):
        if policy.pass_mark is not None:
            chances = _chances(scorer, forms[evenly(len(forms), SAMPLED_FORMS)], theta)
    for leak, gain, chance in zip(leaks, gains.tolist(), chances[1:], strict=True):
        leak["points_gained"], leak["chance_of_passing"] = round(gain, 3), chance
    return LeakFigures(leaks=leaks, leak_candidate={"theta": round(theta, 4), "chance_of_passing": chances[0]})


def _chances(scorer: Scorer, forms: Integers, theta: float) -> list[float | None]:
    """With no leak, and then with each. The same candidates meet each leak, so a larger one is never worth less."""
    rng, leak_of = np.random.default_rng(0), np.repeat(np.arange(LEAKS), CANDIDATES)
    sat = forms[rng.permutation(len(leak_of)) % len(forms)]
    scores = simulated_scores(
        scorer.items, scorer.places[sat].clip(0), np.array(0), np.array([theta]), scorer.scale, rng
    )
    # For each leak and item, how many forms must leak before it is known.
    known_from = np.full((LEAKS, len(scorer.tops)), np.inf)
    for row in known_from:
        leaked = forms[rng.permutation(len(forms))[: max(LEAKED_FORMS)]]
        np.minimum.at(row, leaked, np.arange(1, len(leaked) + 1)[:, None])
    known = known_from[leak_of[:, None], sat]
    with_leak = (entries_of(sat, np.where(known <= size, scorer.tops[sat], scores)) for size in (0, *LEAKED_FORMS))
    return [round(float(scorer.passes(responses, len(sat)).mean()), 2) for responses in with_leak]
