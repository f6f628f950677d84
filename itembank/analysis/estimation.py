"""One item's parameters by marginal maximum likelihood, given each candidate's posterior from the other items."""

import math
from collections.abc import Sequence
from statistics import fmean, pstdev
from typing import NamedTuple

import numpy as np

from itembank import irt
from itembank.irt import Floats, Parameters

MOST_ROUNDS, MOST_HALVINGS, SETTLED = 100, 20, 1e-5
# Of the finite differences, and the longest step of the search, both on the free scale.
DIFFERENCE, LONGEST_STEP = 1e-5, 1.0
# The priors' standard deviations on the free scale: for a place on the ability scale, for the gap between two
# thresholds, and the least for the rest. They hardly matter unless the responses leave a parameter open.
PLACE_SD, GAP_SD, LEAST_SDS = 6.0, 2.0, {"a": 0.5, "c": 0.5, "u": 1.0}
# Where no other item has the parameter. The slope is D times a.
USUAL_VALUES = {"a": 1.2, "c": 0.2, "u": 0.97}


class Estimate(NamedTuple):
    parameters: Parameters
    errors: irt.Errors


def estimate_item(
    model: str, posteriors: Sequence[Floats], thetas: Floats, scale: float, others: Sequence[Parameters]
) -> Estimate | None:
    """By Fisher scoring. None if that does not settle.

    Args:
        model: The item's.
        posteriors: For each score from 0, a row for each candidate who got it, with their posterior at `thetas`.
        thetas: The grid of abilities.
        scale: The constant D.
        others: The bank's items. The priors of a, c and u follow theirs, without which c is often undetermined.
    """
    names = [name for name in irt.MODELS[model] if name != "steps"]
    steps = len(posteriors) - 1 if "steps" in irt.MODELS[model] else 0
    everyone = np.vstack(posteriors).astype(np.float64)
    scores, centre = np.repeat(np.arange(len(posteriors)), list(map(len, posteriors))), everyone.mean(axis=0) @ thetas
    priors = [(centre, PLACE_SD) if name == "b" else _prior(name, others, scale) for name in names]
    priors += [(0, GAP_SD) if model == "GRM" and step else (centre, PLACE_SD) for step in range(steps)]
    means, deviations = np.array(priors).T

    def item_at(free: Floats) -> Parameters:
        values = {name: _bounded(name, value) for name, value in zip(names, free.tolist(), strict=False)}
        places = free[len(names) :]
        if model == "GRM":
            places = np.cumsum(np.append(places[0], np.exp(places[1:])))
        return Parameters(model, **values, steps=tuple(places.tolist()))

    def curves(free: Floats) -> Floats:
        return irt.probabilities(item_at(free), thetas, scale=scale)

    def merit(free: Floats) -> float:
        try:
            own = (everyone @ curves(free))[np.arange(len(scores)), scores]
        except irt.ParameterError:
            return -math.inf
        return float(np.log(np.maximum(own, 1e-300)).sum() - (((free - means) / deviations) ** 2).sum() / 2)

    free, nudges = means.copy(), DIFFERENCE * np.eye(len(means))
    for _ in range(MOST_ROUNDS):
        try:
            at = curves(free)
            slopes = np.array([everyone @ (curves(free + nudge) - at) / DIFFERENCE for nudge in nudges])
        except irt.ParameterError:
            return None
        chances = np.maximum(everyone @ at, 1e-12)
        gradient = (slopes / chances)[:, np.arange(len(scores)), scores].sum(axis=1) - (free - means) / deviations**2
        weighted = (slopes / np.sqrt(chances)).reshape(len(free), -1)
        covariance = np.linalg.inv(weighted @ weighted.T + np.diag(deviations**-2))
        step = covariance @ gradient
        if step @ gradient < SETTLED:
            values = [np.array(list(item_at(point).values.values())) for point in (free, *(free + nudges))]
            jacobian = (np.array(values[1:]) - values[0]).T / DIFFERENCE
            errors = np.sqrt(np.diag(jacobian @ covariance @ jacobian.T)).tolist()
            return Estimate(item := item_at(free), dict(zip(item.values, errors, strict=True)))
        step, reached = step * min(1, LONGEST_STEP / np.abs(step).max()), merit(free)
        shorter = (free + step / 2**halving for halving in range(MOST_HALVINGS))
        if (better := next((point for point in shorter if merit(point) > reached), None)) is None:
            return None
        free = better
    return None


def _bounded(name: str, free: float) -> float:
    return free if name == "b" else math.exp(free) if name == "a" else 1 / (1 + math.exp(-free))


def _prior(name: str, others: Sequence[Parameters], scale: float) -> tuple[float, float]:
    """On the free scale: the logarithm of a, and the logit of c or u."""
    values = [value for item in others if (value := item.values.get(name)) and (name == "a" or value < 1)]
    values = values or [USUAL_VALUES[name] / (scale if name == "a" else 1)]
    free = [math.log(value if name == "a" else value / (1 - value)) for value in values]
    return fmean(free), max(pstdev(free), LEAST_SDS[name])
