"""Small banks and pools written straight to rows."""

import numpy as np

from itembank.models import Bank, Form, Item, Membership, Pool, PoolItem
from itembank.models.calibration import PARAMETER_FIELDS

TOPICS = ["algebra", "geometry", "number"]


def make_bank(name="bank", items=60, seed=0, scale=1.7):
    """Active single-choice 2PL items, I001 and up, whose key is A."""
    rng = np.random.default_rng(seed)
    bank = Bank.objects.create(name=name, scale=scale)
    Item.objects.bulk_create(
        Item(
            bank=bank,
            code=f"I{number + 1:03}",
            status=Item.Status.ACTIVE,
            model="2PL",
            a=round(float(rng.uniform(0.6, 1.4)), 3),
            b=round(float(rng.normal()), 3),
            kind=Item.Kind.SINGLE,
            stem=f"What is {number} + 1?",
            options=[str(number + step) for step in (1, 2, 3)],
            key=["A"],
            attributes={"topic": [TOPICS[number % 3]], "time": [str(30 + 10 * (number % 7))]},
        )
        for number in range(items)
    )
    return bank


def make_pool(bank, forms, name="pool", status=Pool.Status.READY, blueprint=None):
    """`forms` lists each form's items by their place in the bank. Nothing is verified."""
    items = list(bank.items.order_by("pk"))
    length = len(forms[0])
    pool = Pool.objects.create(
        name=name,
        bank=bank,
        status=status,
        scale=bank.scale,
        length=length,
        blueprint=blueprint or {"length": length, "max_overlap": length - 1},
        form_count=len(forms),
        left_count=len(forms),
    )
    uses = np.bincount(np.ravel(forms), minlength=len(items))
    PoolItem.objects.bulk_create(
        PoolItem(
            pool=pool,
            item=item,
            form_count=int(count),
            **{field: getattr(item, field) for field in ("code", "attributes", *PARAMETER_FIELDS)},
        )
        for item, count in zip(items, uses, strict=True)
    )
    Form.objects.bulk_create(Form(pool=pool, number=number + 1) for number in range(len(forms)))
    # MySQL does not return the keys of rows that are inserted together.
    rows = pool.forms.order_by("number")
    Membership.objects.bulk_create(
        Membership(form=row, position=position + 1, item=items[place])
        for row, form in zip(rows, forms, strict=True)
        for position, place in enumerate(form)
    )
    return pool
