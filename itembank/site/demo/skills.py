"""School mathematics: each skill draws its numbers at random and works out its own answer."""

import math
from collections.abc import Callable
from fractions import Fraction
from random import Random

from itembank.models import Item
from itembank.site.demo.question import Question, choice, latex, listed, short

TRIANGLE_IMAGE = "right-triangle.png"
CM, CM2, CM3, DEGREES = r"\text{ cm}", r"\text{ cm}^2", r"\text{ cm}^3", r"^\circ"


def percentages(rng: Random) -> Question:
    price, percent = 20 * rng.randint(3, 14), 5 * rng.randint(2, 9)
    saving = price * percent // 100
    stem = f"A coat costs €{price}. In a sale its price is cut by {percent}%. What is the sale price, in euros?"
    return choice(stem, price - saving, saving, price + saving, price - percent)


def adding_fractions(rng: Random) -> Question:
    first, second = (Fraction(rng.randint(1, below - 1), below) for below in rng.sample([3, 5, 7, 8], 2))
    tops, belows = first.numerator + second.numerator, (first.denominator, second.denominator)
    stem = f"What is ${latex(first)} + {latex(second)}$?"
    return choice(stem, first + second, Fraction(tops, sum(belows)), Fraction(tops, math.prod(belows)), first * second)


def ratios(rng: Random) -> Question:
    (small, large), part = rng.choice([(2, 3), (2, 5), (3, 4), (3, 5), (4, 5), (3, 7)]), rng.randint(4, 15)
    total = (small + large) * part
    stem = f"Ana and Ben share {total} stamps in the ratio ${small} : {large}$. How many stamps does Ben get?"
    return choice(stem, large * part, small * part, part, total - large)


def powers(rng: Random) -> Question:
    base, first, second, third = rng.randint(2, 7), rng.randint(4, 9), rng.randint(3, 8), rng.randint(2, 6)
    stem = rf"$$\frac{{{base}^{first} \times {base}^{second}}}{{{base}^{third}}} = {base}^n$$" "\n\nWhat is $n$?"
    return choice(stem, first + second - third, first * second - third, first + second + third, first - second + third)


def common_multiples(rng: Random) -> Question:
    first, second = sorted(rng.sample([4, 6, 8, 9, 10, 12, 14, 15, 18, 20], 2))
    stem = (
        f"One bus leaves a station every {first} minutes and another every {second} minutes. "
        "They have just left together. After how many minutes do they next leave together?"
    )
    return short(stem, math.lcm(first, second))


def primes(rng: Random) -> Question:
    low = 10 * rng.randint(1, 8)
    high = low + 10 * rng.randint(3, 6)
    odd = [number for number in range(low, high) if number % 2]
    prime = [number for number in odd if all(number % divisor for divisor in range(2, number))]
    other = [number for number in odd if number not in prime]
    stem = f"Which of these numbers between {low} and {high} are prime? Choose all that are."
    right, wrong = ([f"${number}$" for number in rng.sample(numbers, 2)] for numbers in (prime, other))
    return Question(stem, right, wrong, Item.Kind.MULTIPLE)


def linear_equations(rng: Random) -> Question:
    factor, term, x = rng.randint(2, 9), rng.randint(2, 19), rng.randint(2, 12)
    total = factor * x + term
    stem = f"Solve ${factor}x + {term} = {total}$."
    return choice(stem, x, Fraction(total + term, factor), total - term, total - term - factor)


def substitution(rng: Random) -> Question:
    first, second, x = rng.randint(2, 5), rng.randint(2, 9), rng.randint(2, 6)
    square, linear = first * x * x, second * x
    stem = f"What is the value of ${first}x^2 + {second}x$ when $x = -{x}$?"
    return choice(stem, square - linear, square + linear, -square - linear, first * square - linear)


def expanding(rng: Random) -> Question:
    first, second = rng.sample(range(2, 10), 2)
    total, product = first + second, first * second
    wrong = [f"$x^2 + {product}$", f"$x^2 + {product}x + {total}$", f"$x^2 + {total}x + {total}$"]
    return Question(f"Expand $(x + {first})(x + {second})$.", [f"$x^2 + {total}x + {product}$"], wrong)


def gradients(rng: Random) -> Question:
    x, y, run, rise = rng.randint(1, 6), rng.randint(1, 9), rng.randint(2, 6), rng.randint(1, 12)
    stem = f"A line passes through $({x}, {y})$ and $({x + run}, {y + rise})$. What is its gradient?"
    return choice(stem, Fraction(rise, run), Fraction(run, rise), Fraction(-rise, run), Fraction(y + rise, x + run))


def sequences(rng: Random) -> Question:
    start, step, place = rng.randint(2, 12), rng.randint(3, 9), 10 * rng.randint(2, 5)
    terms = ", ".join(str(start + step * number) for number in range(4))
    stem = rf"The sequence ${terms}, \ldots$ rises by the same amount each time. What is its {place}th term?"
    return short(stem, start + step * (place - 1))


def simultaneous_equations(rng: Random) -> Question:
    adult, child, adults = rng.randint(9, 16), rng.randint(3, 8), rng.randint(2, 4)
    pair, group = adult + child, adults * adult + child
    stem = (
        f"At a museum, one adult and one child pay €{pair} together. A group of {adults} adults and one child pays "
        f"€{group}. Find the price of each ticket. Show your working."
    )
    guide = (
        f"An adult pays €{adult} and a child €{child}.\n\n- 2 points: both prices, with working.\n"
        f"- 1 point: the equations $a + c = {pair}$ and ${adults}a + c = {group}$, or one right price."
    )
    return Question(stem, [guide], kind=Item.Kind.OPEN)


def pythagoras(rng: Random) -> Question:
    sides, scale = rng.choice([(3, 4, 5), (5, 12, 13), (8, 15, 17), (7, 24, 25), (20, 21, 29)]), rng.randint(1, 7)
    a, b, c = (side * scale for side in sides)
    stem = (
        f"![A right-angled triangle with short sides a and b and hypotenuse c]({TRIANGLE_IMAGE})\n\n"
        f"In this triangle, not drawn to scale, $a = {a}{CM}$ and $b = {b}{CM}$. How long is $c$?"
    )
    return choice(stem, c, a + b, b - a, c * c, unit=CM)


def angles(rng: Random) -> Question:
    apex = 2 * rng.randint(10, 65)
    stem = f"The angle between the equal sides of an isosceles triangle is ${apex}{DEGREES}$. What is each other angle?"
    return choice(stem, 90 - apex // 2, 180 - apex, apex, 180 - apex // 2, unit=DEGREES)


def circles(rng: Random) -> Question:
    radius = rng.randint(3, 35)
    stem = f"A circle has a diameter of ${2 * radius}{CM}$. What is its area?"
    return choice(stem, radius**2, 4 * radius**2, 2 * radius, 2 * radius**2, unit=rf"\pi{CM2}")


def trapezia(rng: Random) -> Question:
    top, base, height = rng.randint(3, 9), rng.randint(10, 18), 2 * rng.randint(2, 6)
    stem = f"The parallel sides of a trapezium are {top} cm and {base} cm long, and {height} cm apart. Find its area."
    return choice(stem, (top + base) * height // 2, (top + base) * height, base * height, top + base + height, unit=CM2)


def volumes(rng: Random) -> Question:
    a, b, c = sorted(rng.sample(range(2, 13), 3))
    stem = f"A box is {c} cm long, {b} cm wide and {a} cm high. What is its volume?"
    return choice(stem, a * b * c, 2 * (a * b + b * c + a * c), a + b + c, b * c, unit=CM3)


def similarity(rng: Random) -> Question:
    pole, shadow, times = *rng.sample(range(2, 6), 2), rng.randint(3, 9)
    stem = (
        f"An upright pole {pole} m tall casts a shadow {shadow} m long on level ground. "
        f"Beside it, a tower casts a shadow {shadow * times} m long. How tall is the tower, in metres?"
    )
    return short(stem, pole * times)


def means(rng: Random) -> Question:
    mean = rng.randint(11, 16)
    marks = [mean + rng.randint(-5, 4) for _ in range(4)]
    stem = f"Mina's marks in four quizzes are {listed(marks)}. What mark in the fifth makes her mean {mean}?"
    return short(stem, 5 * mean - sum(marks))


def medians(rng: Random) -> Question:
    values = rng.sample(range(3, 40), 7)
    ordered = sorted(values)
    stem = f"What is the median of {listed(values)}?"
    return choice(stem, ordered[3], values[3], ordered[-1] - ordered[0], ordered[4])


def probability(rng: Random) -> Question:
    red, blue, green = rng.sample(range(2, 12), 3)
    total = red + blue + green
    stem = (
        f"A bag holds {red} red, {blue} blue and {green} green beads. One is drawn at random. "
        "What is the probability that it is **not** red?"
    )
    return choice(stem, 1 - Fraction(red, total), Fraction(red, total), Fraction(blue, total), Fraction(2, 3))


def dependent_events(rng: Random) -> Question:
    black, white = rng.randint(3, 9), rng.randint(2, 9)
    first, second = Fraction(black, black + white), Fraction(black - 1, black + white - 1)
    stem = (
        f"A drawer holds {black} black socks and {white} white socks. Two are taken out together at random. "
        "What is the probability that both are black?"
    )
    return choice(stem, first * second, first * first, first, second)


def counting(rng: Random) -> Question:
    members = rng.randint(5, 36)
    pairs = members * (members - 1)
    stem = f"In a club of {members} players, each plays every other once. How many games are played?"
    return choice(stem, pairs // 2, pairs, members * members, 2 * members)


def expectation(rng: Random) -> Question:
    sectors, winning, each = rng.choice([5, 8, 10, 12]), rng.randint(2, 4), 5 * rng.randint(3, 10)
    spins = sectors * each
    stem = (
        f"A fair spinner has {sectors} equal sectors, of which {winning} are yellow. It is spun {spins} times. "
        "What is the expected number of times that it lands on yellow?"
    )
    return choice(stem, winning * each, each, spins - winning * each, spins)


# By topic: each skill with its typical difficulty.
SKILLS: dict[str, dict[Callable[[Random], Question], float]] = {
    "number": {percentages: -0.9, ratios: -0.4, primes: -0.2, adding_fractions: 0, common_multiples: 0.3, powers: 0.7},
    "algebra": {
        linear_equations: -1.2,
        expanding: -0.2,
        substitution: 0.2,
        sequences: 0.4,
        gradients: 0.6,
        simultaneous_equations: 0.9,
    },
    "geometry": {volumes: -1.4, angles: -0.6, pythagoras: -0.1, trapezia: 0.1, similarity: 0.5, circles: 0.8},
    "data": {medians: -1, probability: -0.7, expectation: -0.3, means: 0.5, counting: 1, dependent_events: 1.4},
}
