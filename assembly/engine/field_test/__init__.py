"""Adds unscored items to finished forms."""

import numpy as np

from assembly.engine.field_test.items import FieldTestItems
from assembly.engine.problem import Forms


def add_field_test(
    items: FieldTestItems, forms: Forms, earlier: Forms, rng: np.random.Generator, threads: int = 1
) -> Forms:
    """The forms with their pretest items in place. `earlier` holds those of the pool that have theirs already."""
    from assembly.engine.field_test.dealing import deal

    return deal(items, forms, earlier, rng, threads)
