"""Every key in the demo's bank is worked out again here, from the text that a candidate reads."""

import math
import re
import statistics
from fractions import Fraction
from itertools import combinations, count

import pytest

from itembank.content.checking import item_faults, stimulus_faults, stored_images
from itembank.content.images import content_type_of
from itembank.kinds import letter
from itembank.models import Item
from itembank.site.demo.bank import simulate_bank

pytestmark = pytest.mark.django_db


def first(test):
    return next(number for number in count(1) if number > 5000 or test(number))


def share(outcomes):
    outcomes = list(outcomes)
    return Fraction(sum(outcomes), len(outcomes))


# Each takes the numbers in the stem, in order.
SOLVERS = {
    "percentages": lambda price, cut: Fraction(price * (100 - cut), 100),
    "ratios": lambda total, ana, ben: Fraction(total * ben, ana + ben),
    "adding fractions": lambda a, b, c, d: Fraction(a * d + c * b, b * d),
    "common multiples": lambda a, b: first(lambda n: n % a == n % b == 0),
    "powers": lambda a, i, b, j, c, k, base: first(lambda n: base**n * c**k == a**i * b**j),
    "linear equations": lambda a, b, total: first(lambda x: a * x + b == total),
    "substitution": lambda a, power, b, minus_x: a * (-minus_x) ** power + b * -minus_x,
    "sequences": lambda a, b, c, d, place: range(a, 10_000, d - c)[place - 1],
    "gradients": lambda x1, y1, x2, y2: Fraction(y2 - y1, x2 - x1),
    "volumes": lambda a, b, c: a * b * c,
    "angles": lambda apex: first(lambda angle: apex + 2 * angle == 180),
    "pythagoras": lambda a, b: first(lambda c: c * c == a * a + b * b),
    "trapezia": lambda top, base, height: top * height + Fraction((base - top) * height, 2),
    "similarity": lambda pole, shadow, tower_shadow: Fraction(pole * tower_shadow, shadow),
    "circles": lambda diameter: Fraction(diameter**2, 4),
    "medians": lambda *values: statistics.median(values),
    "probability": lambda red, blue, green: Fraction(blue + green, red + blue + green),
    "expectation": lambda sectors, yellow, spins: Fraction(yellow * spins, sectors),
    "means": lambda a, b, c, d, mean: first(lambda mark: statistics.mean([a, b, c, d, mark]) == mean),
    "counting": lambda players: math.comb(players, 2),
    "dependent events": lambda black, white: share(map(all, combinations([1] * black + [0] * white, 2))),
}


def numbers_in(text):
    return [int(digits) for digits in re.findall(r"\d+", text)]


def value_of(answer):
    return Fraction(*numbers_in(answer.split(r"\text")[0])) * (-1 if "-" in answer else 1)


def solve_passage(item):
    part, asked = item.code[-1], numbers_in(item.stem)
    if item.stimulus.title.startswith("Bicycle"):
        fee, harbour, station = numbers_in(item.stimulus.text)
        return {
            "A": lambda hours: fee + harbour * hours,
            "B": lambda cost: first(lambda hours: fee + harbour * hours == cost),
            "C": lambda hours: station * hours - (fee + harbour * hours),
            "D": lambda: first(lambda hours: station * hours == fee + harbour * hours),
        }[part](*asked)
    loans = {day: int(books) for day, books in re.findall(r"(\w+day) (\d+)", item.stimulus.text)}
    on_the_day = sum(books for day, books in loans.items() if day in item.stem)
    return {
        "A": on_the_day,
        "B": max(loans.values()) - min(loans.values()),
        "C": statistics.mean(loans.values()),
        "D": Fraction(on_the_day, sum(loans.values())),
    }[part]


def is_right(item, answer):
    given = numbers_in(item.stem)
    match item.attributes["skill"][0]:
        case "primes":
            number = int(value_of(answer))
            return sum(number % divisor == 0 for divisor in range(1, number + 1)) == 2
        case "expanding":
            return numbers_in(answer) == [2, sum(given), math.prod(given)]
        case "simultaneous equations":
            (pair, adults, group), (adult, child, *_) = given, numbers_in(answer)
            return (adult + child, adults * adult + child) == (pair, group)
        case "reading a passage":
            return value_of(answer) == solve_passage(item)
        case skill:
            return value_of(answer) == SOLVERS[skill](*given)


@pytest.mark.parametrize("seed", [0, 1])
def test_each_key_is_right_and_each_other_option_is_wrong(seed):
    items = simulate_bank(name="demo", seed=seed).items.select_related("stimulus")
    assert len({(item.stem, item.stimulus_id) for item in items}) == len(items) == 664
    for item in items:
        if item.options:
            right = [letter(place) for place, option in enumerate(item.options) if is_right(item, option)]
            assert right == item.key, item.stem
        else:
            assert [is_right(item, answer) for answer in item.key] == [True], item.stem


def test_every_text_formula_and_image_can_be_shown():
    bank = simulate_bank(name="demo")
    images = stored_images(bank.pk)
    assert [fault for item in bank.items.all() for fault in item_faults(item, images)] == []
    assert [fault for stimulus in bank.stimuli.all() for fault in stimulus_faults(stimulus, images)] == []
    assert {content_type_of(bytes(image.data)) for image in bank.images.all()} == {"image/png"}
    assert {item.kind for item in bank.items.all()} == set(Item.Kind)
    assert all(item.parameters for item in bank.items.filter(status=Item.Status.ACTIVE))
