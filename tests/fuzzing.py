"""Finds texts that crash a parser, or whose cost grows faster than their length.

Such texts nearly always repeat something, so each case is a `Shape` that can be written at any length.
"""

import gc
import os
import random
import time
from contextlib import suppress
from typing import NamedTuple

from itembank.errors import UserError

MORE_SEEDS = int(os.environ.get("ITEMBANK_TEST_MORE_SEEDS", 0))
# A text is compared with one this many times shorter. Each character of it then costs the same if the parser is
# linear, and this many times more if it is quadratic.
GROWTH, MARGIN = 32, 6
# Below this, the clock's noise could decide.
LEAST_SECONDS = 0.02


class Shape(NamedTuple):
    """A repeated № counts up, for what is slow only when the parts differ."""

    start: str
    repeated: str
    middle: str = ""
    repeated_after: str = ""
    end: str = ""

    def text(self, length):
        times = max(1, length // len(self.repeated + self.repeated_after))
        first, second = (
            "".join(part.replace("№", str(count)) for count in range(times)) if "№" in part else part * times
            for part in (self.repeated, self.repeated_after)
        )
        return self.start + first + self.middle + second + self.end


def shapes(pieces, seed, count):
    draw = random.Random(seed)

    def some(*counts):
        return "".join(draw.choices(pieces, k=draw.choice(counts)))

    return [Shape(some(0, 1, 2), some(1, 1, 2, 3, 4), some(0, 1), some(0, 0, 1, 2), some(0, 1)) for _ in range(count)]


def cost(parse, text):
    """In this thread's processor time, which other processes do not add to. A refusal is no crash."""
    gc.disable()
    try:
        started = time.thread_time()
        with suppress(UserError):
            parse(text)
        return time.thread_time() - started
    finally:
        gc.enable()


def is_superlinear(parse, shape, length):
    """Only if it is so three times running."""

    def seems_so():
        if (long := cost(parse, shape.text(length))) < LEAST_SECONDS:
            return False
        return long > MARGIN * sum(cost(parse, shape.text(length // GROWTH)) for _ in range(GROWTH))

    return all(seems_so() for _ in range(3))
