"""Item response models, in pure numpy. `scale` is the constant D, and has no default on purpose."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["MODELS", "ParameterError", "Parameters", "expected_score", "information", "probabilities"]

Floats = NDArray[np.float64]
# Standard errors, by the names of `Parameters.values`.
Errors = dict[str, float]

# The parameters that each model takes.
MODELS: dict[str, tuple[str, ...]] = {
    "1PL": ("b",),
    "2PL": ("a", "b"),
    "3PL": ("a", "b", "c"),
    "4PL": ("a", "b", "c", "u"),
    "PCM": ("steps",),
    "GPCM": ("a", "steps"),
    "GRM": ("a", "steps"),
}
# A model that lacks one of these behaves as if it had this value.
NEUTRAL = {"a": 1.0, "c": 0.0, "u": 1.0}
# Past this size, products of parameters could overflow.
LARGEST_PARAMETER = 1e6
# Calibrations seldom pass these, whereas a slipped decimal point or a wrong column does. The slope is D times a.
LEAST_SLOPE, GREATEST_SLOPE = 0.1, 12
GREATEST_DIFFICULTY, GREATEST_STEP = 8, 10
# Guessing lies below this, and an upper asymptote above: even true-or-false is guessed only half the time.
ASYMPTOTE_DIVIDE = 0.6


class ParameterError(ValueError):
    """Parameters that no item can have; `field` names the one at fault."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True, slots=True)
class Parameters:
    """One item's response model. Raises `ParameterError` for values that no item can have.

    Args:
        model: "1PL", "2PL", "3PL", "4PL", "PCM", "GPCM" or "GRM".
        a: The slope (discrimination), above 0. None for 1PL and PCM, where it is 1.
        b: The difficulty. None for a model with steps.
        c: The lower asymptote (guessing) of 3PL and 4PL, at least 0 and below 1.
        u: The upper asymptote of 4PL, above c and at most 1.
        steps: One for each score above 0, on the ability scale and not as offsets from a location: the steps of
            PCM and GPCM, or the thresholds of GRM, which must rise.
    """

    model: str
    a: float | None = None
    b: float | None = None
    c: float | None = None
    u: float | None = None
    steps: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise ParameterError("model", f'"{self.model}" is not a model; use one of {", ".join(MODELS)}.')
        object.__setattr__(self, "steps", tuple(self.steps))
        for name in ("a", "b", "c", "u"):
            value = getattr(self, name)
            self._check_given(name, () if value is None else (value,))
        self._check_given("steps", self.steps)
        if self.slope <= 0:
            raise ParameterError("a", f"The slope a must be above 0, not {self.a:g}.")
        if not 0 <= self.floor < 1:
            raise ParameterError("c", f"The guessing parameter c must be at least 0 and below 1, not {self.c:g}.")
        if not self.floor < self.ceiling <= 1:
            raise ParameterError("u", f"The upper asymptote u must be above c and at most 1, not {self.u:g}.")
        if self.model == "GRM" and any(low >= high for low, high in pairwise(self.steps)):
            raise ParameterError("steps", "The thresholds of a GRM item must increase.")

    def _check_given(self, name: str, values: tuple[float, ...]) -> None:
        if name in MODELS[self.model]:
            if not values:
                raise ParameterError(name, f"A {self.model} item needs {name}.")
        elif any(value != NEUTRAL.get(name) for value in values):
            raise ParameterError(name, f"A {self.model} item has no {name}; leave it blank or change the model.")
        if not all(math.isfinite(value) and abs(value) <= LARGEST_PARAMETER for value in values):
            raise ParameterError(name, f"{name} must be a number no larger than {LARGEST_PARAMETER:,.0f}.")

    @property
    def slope(self) -> float:
        return NEUTRAL["a"] if self.a is None else self.a

    @property
    def floor(self) -> float:
        return NEUTRAL["c"] if self.c is None else self.c

    @property
    def ceiling(self) -> float:
        return NEUTRAL["u"] if self.u is None else self.u

    @property
    def max_score(self) -> int:
        return len(self.steps) or 1

    @property
    def values(self) -> dict[str, float]:
        """Those that its model takes, by their names in files: a, b, c, u, and b1, b2 and so on for steps."""
        named = {name: getattr(self, name) for name in MODELS[self.model] if name != "steps"}
        return named | {f"b{place}": step for place, step in enumerate(self.steps, 1)}

    def with_values(self, values: Iterable[float]) -> "Parameters":
        """In the order of `values`."""
        names, given = [name for name in MODELS[self.model] if name != "steps"], list(values)
        return Parameters(self.model, **dict(zip(names, given, strict=False)), steps=tuple(given[len(names) :]))

    @property
    def difficulty(self) -> float:
        """b, or the mean of the steps."""
        return sum(self.steps) / len(self.steps) if self.b is None else self.b


def implausible_parameters(item: Parameters, scale: float) -> Iterator[tuple[str, str]]:
    """(field, message) for each parameter that is possible, but unlikely to be meant."""
    if not LEAST_SLOPE <= item.slope * scale <= GREATEST_SLOPE:
        yield "a", f"a = {item.slope:g} is implausibly {'large' if item.slope > 1 else 'small'}."
    if item.b is not None and abs(item.b) > GREATEST_DIFFICULTY:
        yield "b", f"b = {item.b:g} is implausibly far from 0."
    if item.floor > ASYMPTOTE_DIVIDE:
        yield "c", f"c = {item.floor:g} is implausibly high."
    if item.ceiling < ASYMPTOTE_DIVIDE:
        yield "u", f"u = {item.ceiling:g} is implausibly low."
    if item.steps and max(map(abs, item.steps)) > GREATEST_STEP:
        yield "steps", f"A step of {max(item.steps, key=abs):g} is implausibly far from 0."
    if len(item.steps) > 1 and item.steps[-1] in (0, item.steps[-2]):
        yield "steps", "The last step is 0, or repeats the one before. If it is only a filler value, leave it blank."


def information(items: Sequence[Parameters], theta: ArrayLike, *, scale: float) -> Floats:
    """Fisher information, the sum over scores k of P'(k)² / P(k).

    Args:
        items: The items, of any mix of models.
        theta: One ability, or several.
        scale: The constant D that the slopes were calibrated on: 1, 1.7 or 1.702.

    Returns:
        An array with a row for each ability and a column for each item. A row's sum is the test's information.
    """
    return _by_family(items, theta, scale, lambda chances, fisher: fisher)


def expected_score(items: Sequence[Parameters], theta: ArrayLike, *, scale: float) -> Floats:
    """The sum over scores k of k P(k).

    Args:
        items: The items, of any mix of models.
        theta: One ability, or several.
        scale: The constant D that the slopes were calibrated on: 1, 1.7 or 1.702.

    Returns:
        An array with a row for each ability and a column for each item. A row's sum is the expected raw score.
    """
    return _by_family(items, theta, scale, lambda chances, fisher: chances @ np.arange(chances.shape[-1]))


def probabilities(item: Parameters, theta: ArrayLike, *, scale: float) -> Floats:
    """The chance of each score on one item.

    Args:
        item: The item.
        theta: One ability, or several.
        scale: The constant D that the slope was calibrated on: 1, 1.7 or 1.702.

    Returns:
        An array with a row for each ability and a column for each score from 0 to `item.max_score`. Rows sum to 1.
    """
    return _family(item)([item], _points(theta), scale)[0][:, 0]


# A family gives chances as (points, items, scores) and information as (points, items).
Family = Callable[[Sequence[Parameters], Floats, float], tuple[Floats, Floats]]


def _points(theta: ArrayLike) -> Floats:
    return np.asarray(theta, dtype=np.float64).reshape(-1, 1)


def _family(item: Parameters) -> Family:
    return _graded if item.model == "GRM" else _partial_credit if item.steps else _logistic


def in_groups(
    items: Sequence[Parameters], theta: ArrayLike, scale: float
) -> Iterator[tuple[list[int], Floats, Floats]]:
    """For each group of items with one formula and one top score: their places, chances and information."""
    groups = defaultdict(list)
    for index, item in enumerate(items):
        groups[_family(item), len(item.steps)].append(index)
    for (family, _), members in groups.items():
        yield members, *family([items[index] for index in members], _points(theta), scale)


def _by_family(
    items: Sequence[Parameters], theta: ArrayLike, scale: float, measure: Callable[[Floats, Floats], Floats]
) -> Floats:
    result = np.empty((len(_points(theta)), len(items)))
    for members, chances, fisher in in_groups(items, theta, scale):
        result[:, members] = measure(chances, fisher)
    return result


def sigmoid(z: Floats) -> Floats:
    # Infinity gives 0, as it should.
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-z))


def _logistic(items: Sequence[Parameters], theta: Floats, scale: float) -> tuple[Floats, Floats]:
    """P = c + (u - c) / (1 + exp(-Da(θ - b))), and I = P'² / (P(1 - P))."""
    a, b, c, u = np.array([(item.slope, item.b, item.floor, item.ceiling) for item in items], dtype=np.float64).T
    z = scale * a * (theta - b)
    rise, fall = (u - c) * sigmoid(z), (u - c) * sigmoid(-z)
    right, wrong = c + rise, 1 - u + fall
    # As two ratios of at most 1, so that a tail gives 0 and never 0 / 0.
    smallest_float = np.finfo(np.float64).tiny
    ratios = rise / np.maximum(right, smallest_float) * (fall / np.maximum(wrong, smallest_float))
    return np.stack([wrong, right], axis=-1), (scale * a / (u - c)) ** 2 * rise * fall * ratios


def _step_logits(items: Sequence[Parameters], theta: Floats, scale: float) -> tuple[Floats, Floats]:
    slopes = scale * np.array([item.slope for item in items], dtype=np.float64)
    return slopes, slopes[:, None] * (theta[..., None] - np.array([item.steps for item in items], dtype=np.float64))


def _partial_credit(items: Sequence[Parameters], theta: Floats, scale: float) -> tuple[Floats, Floats]:
    """P(k) is proportional to exp(sum over j ≤ k of Da(θ - b_j)), and I = D²a² Var(k)."""
    slopes, z = _step_logits(items, theta, scale)
    logits = np.pad(np.cumsum(z, axis=-1), [(0, 0), (0, 0), (1, 0)])
    chances = np.exp(logits - logits.max(axis=-1, keepdims=True))
    chances /= chances.sum(axis=-1, keepdims=True)
    scores = np.arange(chances.shape[-1])
    return chances, slopes**2 * (chances * (scores - (chances @ scores)[..., None]) ** 2).sum(axis=-1)


def _graded(items: Sequence[Parameters], theta: Floats, scale: float) -> tuple[Floats, Floats]:
    """P(k) = S_k - S_k+1 with S_k = 1 / (1 + exp(-Da(θ - b_k))), and I = D²a² sum of P(k)(1 - S_k - S_k+1)²."""
    slopes, z = _step_logits(items, theta, scale)
    z = np.pad(z, [(0, 0), (0, 0), (1, 1)], constant_values=(np.inf, -np.inf))
    below, above = z[..., :-1], z[..., 1:]
    # The difference as a product, which keeps its digits where both curves are near 1.
    chances = sigmoid(below) * sigmoid(-above) * -np.expm1(above - below)
    return chances, slopes**2 * (chances * (sigmoid(-below) - sigmoid(above)) ** 2).sum(axis=-1)
