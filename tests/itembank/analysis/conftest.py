import numpy as np

from itembank import irt
from itembank.models import Item, Pool
from itembank.pools.delivery.edits import accept_edits, pending_edits
from itembank.pools.delivery.publishing import publish_pool
from tests.assembly.runs.helpers import command
from tests.factories import make_pool
from tests.itembank.results.conftest import coordinator, load, run, table  # noqa: F401


def random_forms(rng, items, length, count):
    return np.argsort(rng.random((count, items)), axis=1)[:, :length]


def published(bank, forms, pretest=(), **scoring):
    """`pretest` are the places of items that are in every form, and lose their parameters."""
    items = list(bank.items.order_by("pk"))
    bank.items.filter(pk__in=[items[place].pk for place in pretest]).update(model="", a=None, b=None, c=None, steps=[])
    pool = make_pool(bank, [[*form, *pretest] for form in np.asarray(forms).tolist()])
    for kind in Item.Kind.values:
        pool.items.filter(item__kind=kind).update(kind=kind)
    pool.items.filter(item__in=[items[place].pk for place in pretest]).update(field_test=True)
    Pool.objects.update(scoring={"decide": "raw", **scoring}, field_test_count=len(pretest))
    publish_pool(pool=(pool := Pool.objects.get()))
    return pool


def scores_on(items, thetas, rng, scale=1.7):
    """A row for each candidate, and a column for each of the items."""
    chances = (irt.probabilities(item, thetas, scale=scale).cumsum(axis=1)[:, :-1] for item in items)
    return np.column_stack([(rng.random((len(thetas), 1)) > each).sum(axis=1) for each in chances])


def as_answers(scores, rng):
    """Every key is A, of three options."""
    return np.where(scores > 0, "A", rng.choice(["B", "C"], scores.shape))


def sheet(forms, cells, first=0):
    """Candidate n has form n, counted round the pool. `cells` has a column for each item of the bank."""
    header = f"candidate,form,{','.join(f'item_{n + 1}' for n in range(len(forms[0])))}\n"
    numbers = range(first, first + len(cells))
    return header + "".join(
        f"c{n},{n % len(forms) + 1},{','.join(map(str, row[forms[n % len(forms)]]))}\n"
        for n, row in zip(numbers, cells, strict=True)
    )


def statistics(pool="pool"):
    return {row["item"]: row for row in table(command("item_statistics", pool)[0])}


def flagged(pool="pool"):
    return {code: row["flags"] for code, row in statistics(pool).items() if row["flags"]}


def accept_all(pool):
    accept_edits(pool=pool, stamps=[edit.stamp for edit in pending_edits(pool)])
