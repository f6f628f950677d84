"""Finite fields GF(q) as tables of sums and products."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.uint8]

_PRIMES = [number for number in range(2, 257) if all(number % divisor for divisor in range(2, number))]
# For each q that fits a byte: the prime, and its power.
ORDERS = dict(
    sorted((prime**power, (prime, power)) for prime in _PRIMES for power in range(1, 9) if prime**power <= 256)
)


@cache
def field_tables(order: int) -> tuple[Table, Table]:
    """An element's digits in base p are the coefficients of a polynomial, taken modulo an irreducible one."""
    prime, power = ORDERS[order]
    places = prime ** np.arange(power)
    digits = np.arange(order)[:, None] // places % prime
    sums = (digits[:, None] + digits) % prime @ places
    for remainder in digits:
        # Try x^power = remainder.
        shifted, product = digits, np.zeros((order, order, power), dtype=np.int64)
        for place in range(power):
            product += shifted[:, None] * digits[:, place, None]
            shifted = (np.pad(shifted[:, :-1], [(0, 0), (1, 0)]) + shifted[:, -1:] * remainder) % prime
        products = product % prime @ places
        if products[1:, 1:].all():
            break
    return sums.astype(np.uint8), products.astype(np.uint8)
