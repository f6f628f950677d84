"""Items' curves on a grid of abilities, laid out so that a form's or a candidate's are a sum of rows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from itembank import irt
from itembank.irt import Floats, Parameters

Integers = NDArray[np.integer[Any]]
SMALLEST = np.finfo(np.float64).tiny


class Chances(NamedTuple):
    # Score k of item i has row first_rows[i] + k, and there is a column for each ability.
    first_rows: Integers
    table: Floats

    @property
    def logs(self) -> Floats:
        return np.log(np.maximum(self.table, SMALLEST))


class Derivatives(NamedTuple):
    # With rows as in `Chances`: P' / P.
    first_rows: Integers
    gradient: Floats
    # With a row for each item: the sums over scores of P'² / P, and of P'P'' / P, which is Warm's J.
    information: Floats
    bias: Floats


def chances_of(items: Sequence[Parameters], thetas: Floats, scale: float) -> Chances:
    first_rows = _first_rows(items)
    table = np.empty((first_rows[-1], len(thetas)))
    for members, chances, _ in irt.in_groups(items, thetas, scale):
        table[first_rows[members, None] + np.arange(chances.shape[-1])] = chances.transpose(1, 2, 0)
    return Chances(first_rows, table)


def derivatives_of(items: Sequence[Parameters], thetas: Floats, scale: float) -> Derivatives:
    first_rows = _first_rows(items)
    gradient, (information, bias) = np.empty((first_rows[-1], len(thetas))), np.empty((2, len(items), len(thetas)))
    for members, chances, fisher in irt.in_groups(items, thetas, scale):
        group = [items[member] for member in members]
        slopes = scale * np.array([[item.slope] for item in group])
        if not group[0].steps:
            first, second = _logistic(group, thetas, slopes, chances)
        else:
            first, second = (_graded if group[0].model == "GRM" else _partial_credit)(slopes, chances)
        gradient[first_rows[members, None] + np.arange(chances.shape[-1])] = first.transpose(1, 2, 0)
        information[members], bias[members] = fisher.T, (chances * first * second).sum(axis=-1).T
    return Derivatives(first_rows, gradient, information, bias)


def sum_of_rows(table: Floats, rows: Integers) -> Floats:
    """For each line of `rows`, the sum of the table's rows that it names."""
    total = table.take(rows[:, 0], axis=0)
    for column in rows.T[1:]:
        total += table.take(column, axis=0)
    return total


def _first_rows(items: Sequence[Parameters]) -> Integers:
    return np.cumsum([0, *(item.max_score + 1 for item in items)])


# Each of these gives P' / P and P'' / P, as (abilities, items, scores).


def _logistic(items: Sequence[Parameters], thetas: Floats, slopes: Floats, chances: Floats) -> tuple[Floats, Floats]:
    """With s the logistic curve, P' = ±Da(u - c)s(1 - s), and P'' = P'Da(1 - 2s)."""
    b, span = np.array([[(item.difficulty, item.ceiling - item.floor)] for item in items]).transpose(2, 0, 1)
    z = slopes * (thetas[:, None, None] - b)
    rise, fall = irt.sigmoid(z), irt.sigmoid(-z)
    first = np.array([-1, 1]) * slopes * span * rise * fall / np.maximum(chances, SMALLEST)
    return first, first * slopes * (fall - rise)


def _partial_credit(slopes: Floats, chances: Floats) -> tuple[Floats, Floats]:
    """P' / P = Da(k - E k), whose own derivative is -D²a² Var k."""
    scores = np.arange(chances.shape[-1])
    # As a sum of chances, which keeps its digits where one score is all but certain.
    first = slopes * (chances @ (scores - scores[:, None]))
    return first, first**2 - (chances * first**2).sum(axis=-1, keepdims=True)


def _graded(slopes: Floats, chances: Floats) -> tuple[Floats, Floats]:
    """P' / P = Da(1 - S_k - S_k+1), with S_k the chance of k or more, and S' = DaS(1 - S)."""
    is_less = np.triu(np.ones((chances.shape[-1],) * 2), 1)
    below, above = chances @ is_less, chances @ is_less.T
    first = slopes * (below - above)
    return first, first**2 - slopes**2 * (below * (above + chances) + (below + chances) * above)
