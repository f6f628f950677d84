"""A linear code modulo a prime, and a search for a generator whose codewords agree in few slots."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.linear_code.curves import curve_generator
from assembly.engine.problem import Ints, Problem
from assembly.engine.search.strata import binomial_chance
from assembly.engine.stored_codes import StoredLinearCode

# Items in a cell, at most.
MOST_CHOICES = 4
# A code should have this many times the codewords that are wanted, since under tight bounds most give no form.
SPARE = 30
# A random generator may be expected to break the limit for this many messages, which so many changes then repair.
MOST_BREACHES, MOST_CHANGES = 40, 2000
# Messages, multiples apart, that can be tried for each change.
MOST_DIRECTIONS = 1_000_000


class LinearCode(NamedTuple):
    """As `StoredLinearCode`."""

    generator: Ints
    # By slot and symbol, filled up with -1.
    cells: Ints

    @property
    def modulus(self) -> int:
        return self.cells.shape[1]

    @property
    def codewords(self) -> int:
        return self.modulus ** self.generator.shape[1]

    def without(self, is_barred: NDArray[np.bool_]) -> "LinearCode":
        return self._replace(cells=-np.sort(-np.where(is_barred[self.cells], np.int32(-1), self.cells), axis=2))

    @property
    def in_words(self) -> str:
        return f"a linear code of dimension {self.generator.shape[1]} over GF({self.modulus})"

    def as_dict(self) -> StoredLinearCode:
        cells = [[[item for item in cell if item >= 0] for cell in slot] for slot in self.cells.tolist()]
        return {"modulus": self.modulus, "generator": self.generator.tolist(), "cells": cells}


def best_generator(
    modulus: int, slots: int, limit: int, wanted: int, rng: np.random.Generator, stopped: Callable[[], object]
) -> Ints | None:
    """With as few digits as give ample codewords, or else as many as a generator is found for."""
    breach, most = binomial_chance(slots, 1 / modulus, limit + 1, slots), 1
    while modulus**most < SPARE * wanted and most < min(slots, limit + 1) and modulus**most <= MOST_DIRECTIONS:
        most += 1
    for digits in range(most, 1, -1):
        generator = curve_generator(modulus, slots, digits, limit, rng)
        if generator is None and modulus ** (digits - 1) * breach <= MOST_BREACHES:
            generator = random_generator(modulus, slots, digits, limit, rng, stopped)
        if generator is not None or stopped():
            return generator
    return None


def _directions(modulus: int, digits: int) -> NDArray[np.float32]:
    """One of each set of messages that are multiples of each other, as a column."""
    numbers = np.concatenate([modulus**place + np.arange(modulus**place) for place in range(digits)])
    return (numbers // modulus ** np.arange(digits)[:, None] % modulus).astype(np.float32)


def _zeros(directions: NDArray[np.float32], row: Ints, modulus: int) -> NDArray[np.bool_]:
    return (row.astype(np.float32) @ directions).astype(np.int32) % modulus == 0


def random_generator(
    modulus: int, slots: int, digits: int, limit: int, rng: np.random.Generator, stopped: Callable[[], object]
) -> Ints | None:
    """One whose codewords agree in `limit` slots at most: a random one, with rows redrawn until that holds."""
    directions = _directions(modulus, digits)
    generator = rng.integers(modulus, size=(slots, digits), dtype=np.int32)
    generator[:digits] = np.eye(digits)
    agreement = sum((_zeros(directions, row, modulus) for row in generator), np.zeros(directions.shape[1], np.int16))
    for _ in range(MOST_CHANGES):
        if agreement.max() <= limit or stopped():
            break
        worst = directions[:, rng.choice(np.flatnonzero(agreement > limit))].astype(np.int64)
        slot = digits + rng.choice(np.flatnonzero(generator[digits:] @ worst % modulus == 0))
        rest = agreement - _zeros(directions, generator[slot], modulus)
        # Only the messages at the limit or above it can gain or lose by the new row.
        full, rows = directions[:, rest >= limit], rng.integers(modulus, size=(modulus**2, digits), dtype=np.int32)
        rows = np.vstack([rows, generator[slot]])
        generator[slot] = rows[_zeros(full, rows, modulus).sum(axis=1).argmin()]
        agreement = rest + _zeros(directions, generator[slot], modulus)
    return generator if agreement.max() <= limit else None


def read_linear_code(problem: Problem, stored: Any) -> LinearCode | None:
    """An earlier run's, if it still keeps this problem's limit."""
    try:
        modulus, generator = int(stored["modulus"]), np.array(stored["generator"], np.int32)
        cells = np.full((len(generator), modulus, MOST_CHOICES), -1, dtype=np.int32)
        for slot, symbol in np.ndindex(cells.shape[:2]):
            items = [item for item in stored["cells"][slot][symbol] if 0 <= item < problem.items]
            cells[slot, symbol, : len(items)] = items
        slotted, (slots, digits) = cells[cells >= 0], generator.shape
    except (KeyError, TypeError, ValueError, IndexError, OverflowError):
        return None
    fits = (
        slots + len(problem.anchors) == problem.length
        and 2 <= modulus <= 256
        and all(modulus % divisor for divisor in range(2, math.isqrt(modulus) + 1))
        and digits >= 1
        and modulus ** (digits - 1) <= MOST_DIRECTIONS
        and 0 <= generator.min() <= generator.max() < modulus
        and len(np.unique(slotted)) == len(slotted)
        and not problem.is_anchor[slotted].any()
    )
    if not fits:
        return None
    directions = _directions(modulus, digits)
    agreement = sum(_zeros(directions, row, modulus).astype(np.int16) for row in generator)
    return LinearCode(generator, cells) if np.max(agreement) + len(problem.anchors) <= problem.overlap_limit else None
