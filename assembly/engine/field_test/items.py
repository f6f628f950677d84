"""What dealing needs to know of the items. Pretest items are numbered after the scored ones."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.problem import Ints


class FieldTestItems(NamedTuple):
    # How many each form gets.
    per_form: int
    # For each item, scored or not. -1 is no stimulus, and no order rank.
    stimulus: Ints
    # Order ranks rise along a form, and a pretest item is placed by its own.
    order: Ints
    # Nothing comes between two neighbours of one block.
    block: Ints
    # The pretest items that may not share a form with item n are `enemies[starts[n] : starts[n + 1]]`.
    starts: Ints
    enemies: Ints
    is_available: NDArray[np.bool_]
    # No two of these are enemies, and every form can take enough of them.
    is_fallback: NDArray[np.bool_]
