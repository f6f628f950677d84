"""Stimuli, each with four questions from easy to hard, and the pictures in the bank."""

import io
from collections.abc import Mapping
from fractions import Fraction
from random import Random
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

from itembank.site.demo.question import Question, choice, numeric

DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")
INK, FILL, GRID = "#1c2733", "#79aec8", "#d5dbe1"
# Pictures are drawn this many times too large and then reduced, which smooths their lines.
ZOOM = 3


class Passage(NamedTuple):
    title: str
    topic: str
    text: str
    questions: list[Question]
    images: Mapping[str, bytes] = {}


def bicycle_hire(rng: Random, place: str) -> Passage:
    rate, gap, even = rng.randint(2, 5), rng.randint(2, 4), rng.randint(4, 7)
    fee, dearer = gap * even, rate + gap
    hours, long_hours, paid_hours = rng.randint(2, 3), rng.randint(9, 12), rng.randint(5, 9)
    text = (
        f"Two shops in {place} hire out bicycles. The Harbour shop charges a fee for each hire, and then a price for "
        "each hour. The Station shop charges no fee, but its price for each hour is higher.\n\n"
        f"| Shop | Fee | Each hour |\n|---|--:|--:|\n| Harbour | €{fee} | €{rate} |\n| Station | none | €{dearer} |"
    )
    questions = [
        choice(
            f"How many euros does a hire of {hours} hours cost at the Harbour shop?",
            fee + rate * hours,
            *(rate * hours, (fee + rate) * hours, fee + rate),
        ),
        numeric(f"A hire at the Harbour shop cost €{fee + rate * paid_hours}. How many hours did it last?", paid_hours),
        choice(
            f"On a hire of {long_hours} hours, how many euros cheaper is the Harbour shop than the Station shop?",
            gap * long_hours - fee,
            *(gap * long_hours, gap * long_hours + fee, dearer * long_hours),
        ),
        numeric("For a hire of how many hours do the two shops charge the same?", even),
    ]
    return Passage(f"Bicycle hire in {place}", "algebra", text, questions)


def library_loans(rng: Random, place: str) -> Passage:
    loans = [10 * tens for tens in rng.sample(range(2, 10), len(DAYS))]
    total, most, least, day = sum(loans), max(loans), min(loans), rng.randrange(len(DAYS))
    image = f"loans-{place.lower()}.png"
    # Someone who cannot see the chart needs its numbers to answer.
    description = ", ".join(f"{name} {count}" for name, count in zip(DAYS, loans, strict=True))
    text = (
        f"The library in {place} opens from Monday to Friday. To plan its staffing, it counted the books lent "
        f"on each day of one week.\n\n![Bar chart of books lent: {description}]({image})"
    )
    questions = [
        numeric(f"How many books were lent on {DAYS[day]}?", loans[day]),
        choice(
            "How many more books were lent on the busiest day than on the quietest?",
            most - least,
            *(most, least, most + least),
        ),
        choice("What was the mean number of books lent in a day?", total // 5, total, total // 5 + 10, most - least),
        choice(
            f"What fraction of the week's loans were made on {DAYS[day]}?",
            Fraction(loans[day], total),
            *(Fraction(1, 5), Fraction(loans[day], total - loans[day]), 1 - Fraction(loans[day], total)),
        ),
    ]
    return Passage(f"Library loans in {place}", "data", text, questions, {image: _bar_chart(loans)})


def triangle_picture() -> bytes:
    picture, draw = _canvas(260, 180)
    draw.polygon(_zoomed(40, 15, 40, 150, 240, 150), fill=FILL, outline=INK, width=2 * ZOOM)
    draw.line(_zoomed(40, 134, 56, 134, 56, 150), fill=INK, width=ZOOM)
    for name, x, y in (("a", 25, 85), ("b", 135, 165), ("c", 152, 68)):
        _write(draw, name, x, y, size=18)
    return _png(picture)


def _bar_chart(counts: list[int]) -> bytes:
    picture, draw = _canvas(400, 250)
    floor = 220
    _write(draw, "Books lent", 42, 14)
    for count in range(0, 100, 10):
        draw.line(_zoomed(40, floor - 2 * count, 390, floor - 2 * count), fill=GRID if count else INK, width=ZOOM)
        _write(draw, str(count), 26, floor - 2 * count)
    for middle, day, count in zip(range(75, 400, 70), DAYS, counts, strict=True):
        draw.rectangle(_zoomed(middle - 20, floor - 2 * count, middle + 20, floor), fill=FILL, outline=INK, width=ZOOM)
        _write(draw, day, middle, floor + 14)
    return _png(picture)


def _canvas(width: int, height: int) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    picture = Image.new("RGB", (width * ZOOM, height * ZOOM), "white")
    return picture, ImageDraw.Draw(picture)


def _zoomed(*coordinates: int) -> list[int]:
    return [coordinate * ZOOM for coordinate in coordinates]


def _write(draw: ImageDraw.ImageDraw, text: str, x: int, y: int, size: int = 12) -> None:
    draw.text((x * ZOOM, y * ZOOM), text, fill=INK, font=ImageFont.load_default(size * ZOOM), anchor="mm")


def _png(picture: Image.Image) -> bytes:
    picture.reduce(ZOOM).save(file := io.BytesIO(), "PNG")
    return file.getvalue()
