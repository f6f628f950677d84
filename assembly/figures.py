"""Numbers as a coordinator reads and types them."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

DIGITS = 3


def rounded(value: float, *, up: bool, whole: bool = False, digits: int = DIGITS) -> float:
    """Never to the other side of the value, beyond the noise in its last digits."""
    exact = Decimal(f"{value:.12g}")
    unit = Decimal(1).scaleb(0 if whole else min(0, exact.adjusted() - digits + 1))
    return float((exact / unit).to_integral_value(ROUND_CEILING if up else ROUND_FLOOR) * unit) + 0.0


def figure(value: float) -> str:
    return f"{value:,.12g}"


def percent(share: float) -> str:
    return f"{figure(100 * share)}%"


def short_of(value: float, limit: float) -> float:
    """The value rounded toward the limit that it misses, with enough digits to show that it does."""
    near = (rounded(value, up=value < limit, digits=digits) for digits in range(DIGITS, 12))
    return next((number for number in near if (number - limit) * (value - limit) > 0), value)


def counted(number: float, noun: str) -> str:
    plural = "stimuli" if noun.endswith("stimulus") else f"{noun}s"
    return f"{figure(number)} {noun if number == 1 else plural}"
