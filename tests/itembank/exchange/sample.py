"""A form with every kind of item and way of marking, and answers with the scores that they must get anywhere."""

from itembank.models import Bank, Image, Item, Pool, Stimulus
from tests.factories import make_pool
from tests.itembank.admin.pages import picture

RIGHT_OR_WRONG = {"model": "2PL", "a": 1.2, "b": -0.5}
TWO_POINTS, THREE_POINTS = {"model": "PCM", "steps": [-1, 1]}, {"model": "GRM", "a": 0.8, "steps": [-1, 0, 1.5]}
MARKUP = ["$x^2$ and **bold**", "f(y) > 5; *or* less", "![a blue square](blue.png)", "10[3]{.sup} & -5%"]
NUMBERS = ["2", "4", "1", "-3"]
ITEMS = {
    "single": {"kind": "single", "options": MARKUP, "key": ["B"], **RIGHT_OR_WRONG},
    "multiple": {"kind": "multiple", "options": MARKUP, "key": ["A", "C"], **RIGHT_OR_WRONG},
    "numbers": {"kind": "single", "options": NUMBERS, "key": ["D"], "pinned": ["D"], **TWO_POINTS},
    "partial": {"kind": "multiple", "options": NUMBERS, "key": ["A", "B"], **TWO_POINTS},
    "whole": {"kind": "multiple", "options": NUMBERS, "key": ["A", "B"], **THREE_POINTS},
    "short": {"kind": "short", "key": ["Москва", "Moscow", "2*3"], **RIGHT_OR_WRONG},
    "numeric": {"kind": "numeric", "key": ["0.3 ± 0.1", "-200 ± 5%"], **RIGHT_OR_WRONG},
    "7 é/<&": {"kind": "numeric", "key": ["42"], **TWO_POINTS},
    "open": {"kind": "open", "key": ["Full marks for a *proof*: ![a green square](green.png)"], **THREE_POINTS},
    "pretest": {"kind": "single", "options": ["yes", "no"], "key": ["A"]},
}
# A choice is its letters, and a blank is empty.
SCORES = {
    "single": {"B": 1, "A": 0, "C": 0, "D": 0, "": 0},
    "multiple": {"AC": 1, "B": 0, "ABCD": 0, "A": 0, "": 0},
    "numbers": {"D": 2, "A": 0, "B": 0, "C": 0, "": 0},
    "partial": {"AB": 2, "C": 0, "ABCD": 0, "A": 1, "ABC": 1, "": 0},
    "whole": {"AB": 3, "CD": 0, "ABCD": 0, "B": 0, "": 0},
    "short": {"москва": 1, "МОСКВА": 1, "moscow": 1, "2*3": 1, "213": 0, "NA": 0, "": 0},
    "numeric": {"0.3": 1, "0.2": 1, "0.4": 1, "0.41": 0, "-210": 1, "-189": 0, "": 0},
    "7 é/<&": {"42": 2, "42.0": 2, "42.01": 0, "0": 0, "": 0},
    "pretest": {"A": 1, "B": 0, "": 0},
}
TABLE = "| P | p |\n|---|--:|\n| $P(A|B)$ | 0.3 |"


def every_kind(name="kinds"):
    """A pool of one form, in the order of `ITEMS`. The first two items share a stimulus."""
    bank = Bank.objects.create(name=name, scale=1.702)
    for colour in ("red", "blue", "green"):
        Image.objects.create(bank=bank, name=f"{colour}.png", content_type="image/png", data=picture(colour))
    text = f"Look:\n\n![a red square](red.png)\n\n{TABLE}"
    passage = Stimulus.objects.create(bank=bank, code="S 1", title="A & B", text=text)
    for place, (code, values) in enumerate(ITEMS.items()):
        stem = f"Question {place}: is $\\frac{{1}}{{2}}$ of g(n) **small**?"
        Item.objects.create(
            bank=bank, code=code, status="active", stem=stem, stimulus=passage if place < 2 else None, **values
        )
    pool = make_pool(bank, [range(len(ITEMS))], name=name)
    for item in bank.items.all():
        pool.items.filter(item=item).update(kind=item.kind, field_test=item.code == "pretest")
    Pool.objects.filter(pk=pool.pk).update(field_test_count=1, scoring={"decide": "raw", "pass_mark": 0})
    return Pool.objects.get(pk=pool.pk)
