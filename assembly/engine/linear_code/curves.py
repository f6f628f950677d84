"""Generators from the points of a curve y² = f(x), for more slots than a Reed-Solomon code has points.

If f has the odd degree 2g + 1, a function a(x) + y b(x) has no more zeros on the curve than the degree of a² - f b².
So a limit of t allows t + 1 - g digits, as against t + 1 for Reed-Solomon, and the curve can have up to 2q points.
"""

import numpy as np

from assembly.engine.problem import Ints

# Random polynomials f that are tried for each g. Among so many, a higher g would seldom give more points.
TRIED_CURVES, HIGHEST_GENUS = 20_000, 3


def curve_generator(modulus: int, slots: int, digits: int, limit: int, rng: np.random.Generator) -> Ints | None:
    """Its first rows are those of the identity. None if no curve is found that has enough points."""
    for genus in range(1 + min(HIGHEST_GENUS, limit + 1 - digits) if digits < slots < 2 * modulus + 1 else 0):
        if points := _points(modulus, genus, slots, rng):
            # Each function's order at infinity, which bounds its zeros, and its powers of x and y.
            terms = [(2 * power + (2 * genus + 1) * odd, power, odd) for power in range(digits) for odd in (0, 1)]
            lowest = sorted(terms)[:digits]
            rows = [[pow(x, power, modulus) * y**odd % modulus for _, power, odd in lowest] for x, y in points]
            return _systematic(np.array(rows), modulus)
    return None


def _points(modulus: int, genus: int, count: int, rng: np.random.Generator) -> list[tuple[int, int]]:
    """So many points of one curve, or none."""
    numbers, coefficients = np.arange(modulus), rng.integers(modulus, size=(2 * genus + 2, TRIED_CURVES, 1))
    values = np.maximum(coefficients[0], 1)
    for coefficient in coefficients[1:]:
        values = (values * numbers + coefficient) % modulus
    squares = numbers**2 % modulus
    richest = values[np.bincount(squares, minlength=modulus)[values].sum(axis=1).argmax()]
    points = rng.permutation(np.argwhere(richest[:, None] == squares))[:count]
    return [(x, y) for x, y in points.tolist()] if len(points) == count else []


def _systematic(generator: Ints, modulus: int) -> Ints | None:
    """The same code, up to the order of its slots."""
    for digit in range(generator.shape[1]):
        if not len(rows := digit + np.flatnonzero(generator[digit:, digit])):
            return None
        generator[[digit, rows[0]]] = generator[[rows[0], digit]]
        column = generator[:, digit] * pow(int(generator[digit, digit]), -1, modulus) % modulus
        generator = (generator - np.outer(column, generator[digit])) % modulus
        generator[:, digit] = column
    return generator.astype(np.int32)
