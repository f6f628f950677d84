"""Adds unscored items to finished forms."""

import numpy as np

from assembly.engine.field_test.items import FieldTestItems
from assembly.engine.problem import Forms


def add_field_test(
    items: FieldTestItems,
    forms: Forms,
    earlier: Forms,
    rng: np.random.Generator,
    threads: int = 1,
    others: Forms | None = None,
) -> Forms:
    """The forms with their pretest items in place. `earlier` holds those of the pool that have theirs already.

    Where `forms` are only a part of each form, `others` holds the rest, whose enemies are avoided too.
    """
    from assembly.engine.field_test.dealing import deal

    return deal(items, forms, earlier, rng, threads, forms[:, :0] if others is None else others)
