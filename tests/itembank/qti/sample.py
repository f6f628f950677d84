"""A pool with every kind of item, and its packages as files."""

import io
import zipfile

from itembank import qti
from itembank.models import Bank, Image, Item, Stimulus
from tests.factories import make_pool
from tests.itembank.admin.pages import picture

CHOICES = {"options": ["$x^2$", "> 5", "![a blue square](blue.png)"]}
ITEMS = {
    "single": {"kind": "single", **CHOICES, "key": ["B"], "model": "3PL", "a": 1.2, "b": -0.5, "c": 0.2},
    "multiple": {"kind": "multiple", **CHOICES, "key": ["A", "C"], "model": "1PL", "b": 0.25},
    "short": {"kind": "short", "key": ["Lisbon", "Lisboa"], "model": "4PL", "a": 1, "b": 0, "c": 0.1, "u": 0.9},
    "open": {"kind": "open", "key": ["Full marks for a *proof*."], "model": "GRM", "a": 0.8, "steps": [-1, 0, 1.5]},
    "partial": {"kind": "multiple", **CHOICES, "key": ["A", "B"], "model": "PCM", "steps": [-1, 1]},
    "whole": {"kind": "multiple", **CHOICES, "key": ["A", "B"], "model": "PCM", "steps": [-1, 0, 1]},
    "7 é/<&": {"kind": "single", **CHOICES, "key": ["A"], "model": "PCM", "steps": [0, 1]},
    "spare": {"kind": "short", "key": ["0"], "model": "1PL", "b": 0},
}


def sample_pool():
    bank = Bank.objects.create(name="sample", scale=1.702)
    for colour in ("red", "blue", "green"):
        Image.objects.create(bank=bank, name=f"{colour}.png", content_type="image/png", data=picture(colour))
    passage = Stimulus.objects.create(bank=bank, code="S 1", title="A & B", text="Look:\n\n![a red square](red.png)")
    for place, (code, values) in enumerate(ITEMS.items()):
        stem = f"Question {place}: is $\\frac{{1}}{{2}}$ **small**?"
        Item.objects.create(
            bank=bank, code=code, status="active", stem=stem, stimulus=passage if place < 2 else None, **values
        )
    return make_pool(bank, [[0, 1, 2, 3, 4, 5, 6], [7, 6, 5, 4, 3, 1, 0]], name='Spring <"27">')


def unzipped(chunks):
    archive = zipfile.ZipFile(io.BytesIO(b"".join(chunks)))
    assert len(set(archive.namelist())) == len(archive.namelist())
    return {name: archive.read(name) for name in archive.namelist()}


def files_of(pool, version, **options):
    return unzipped(qti.package(pool, version, **options))
