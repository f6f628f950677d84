"""Which forms are distinct codewords of a linear code. No two of those need comparing.

Two such forms can share a slot's item only where their symbols agree, which is where the difference of their messages
has the symbol 0. Every difference is tried here, but for its multiples, whose zeros are the same modulo a prime.
"""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import kernel
from assembly.engine.compute.parts import on_threads
from assembly.engine.problem import Forms, Ints, Problem
from assembly.engine.stored_codes import StoredLinearCode

# In place of a slot, for an item that is in none.
ANCHOR, UNSLOTTED = -1, -2
# A code with more would take minutes to check, and no method makes one.
MOST_MESSAGES = 10**9
FORMS_AT_ONCE, MESSAGES_AT_ONCE = 50_000, 10_000


def distinct_linear_codewords(
    problem: Problem, forms: Forms, stored: StoredLinearCode, threads: int
) -> NDArray[np.bool_]:
    """`forms` hold distinct known items. If `stored` proves nothing, none is a codeword."""
    is_codeword = np.zeros(len(forms), dtype=bool)
    try:
        modulus, generator = int(stored["modulus"]), np.array(stored["generator"], np.int32)
        cells = ((slot, symbol, cell) for slot, row in enumerate(stored["cells"]) for symbol, cell in enumerate(row))
        slots, symbols, items = np.array([(*at, item) for *at, cell in cells for item in cell], np.int32).T
    except (KeyError, TypeError, ValueError, OverflowError):
        return is_codeword
    is_laid_out = (
        generator.ndim == 2
        and slots.max() < len(generator)
        and symbols.max() < modulus
        and 0 <= items.min() <= items.max() < problem.items
        and len(np.unique(items)) == len(items)
        and not problem.is_anchor[items].any()
    )
    if not is_laid_out or not _keeps_limit(modulus, generator, problem.overlap_limit - len(problem.anchors), threads):
        return is_codeword
    slot_of, symbol_of = (
        np.where(problem.is_anchor, ANCHOR, UNSLOTTED).astype(np.int32),
        np.zeros(problem.items, np.int32),
    )
    slot_of[items], symbol_of[items] = slots, symbols
    keys = np.empty(len(forms), dtype=np.int64)

    def name(first: int) -> None:
        rows, held = slice(first, first + FORMS_AT_ONCE), np.empty(len(generator), dtype=np.int32)
        _name_codewords(forms[rows], slot_of, symbol_of, modulus, generator, held, keys[rows])

    on_threads(name, range(0, len(forms), FORMS_AT_ONCE), threads)
    is_codeword[np.unique(keys, return_index=True)[1]] = True
    return is_codeword & (keys >= 0)


def _keeps_limit(modulus: int, generator: Ints, limit: int, threads: int) -> bool:
    digits = generator.shape[1]
    if not 2 <= modulus <= 256 or any(modulus % divisor == 0 for divisor in range(2, modulus)):
        return False
    if not 1 <= digits <= len(generator) or modulus**digits > MOST_MESSAGES:
        return False
    if generator.min() < 0 or generator.max() >= modulus or not np.array_equal(generator[:digits], np.eye(digits)):
        return False

    def most_zeros(span: range) -> int:
        messages = np.array(span)[:, None] // modulus ** np.arange(digits) % modulus
        symbols = (messages.astype(np.float64) @ generator.T.astype(np.float64)).astype(np.int32) % modulus
        return int((symbols == 0).sum(axis=1).max())

    # Those whose highest digit that is not 0 is 1.
    leading = [range(modulus**place, 2 * modulus**place) for place in range(digits)]
    spans = [
        span[first : first + MESSAGES_AT_ONCE] for span in leading for first in range(0, len(span), MESSAGES_AT_ONCE)
    ]
    return max(on_threads(most_zeros, spans, threads)) <= limit


@kernel
def _name_codewords(
    forms: Forms, slot_of: Ints, symbol_of: Ints, modulus: int, generator: Ints, held: Ints, keys: NDArray[np.int64]
) -> None:
    """A codeword's key is its message. Any other form's key is -1."""
    for row in range(len(forms)):
        held[:] = -1
        is_codeword = True
        for item in forms[row]:
            slot = slot_of[item]
            is_codeword &= slot != UNSLOTTED
            if slot >= 0:
                is_codeword &= held[slot] < 0
                held[slot] = symbol_of[item]
        for slot in range(len(held)):
            total = 0
            for digit in range(generator.shape[1]):
                total += generator[slot, digit] * held[digit]
            is_codeword &= held[slot] >= 0 and np.uint32(total) % np.uint32(modulus) == held[slot]
        key = 0
        for digit in range(generator.shape[1]):
            key = key * modulus + held[digit]
        keys[row] = key if is_codeword else -1
