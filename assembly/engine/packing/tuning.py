"""The numbers that packing is tuned by. Costs and insets are in units of a typical swap."""

from typing import NamedTuple

from assembly.engine.compute.work import MILLISECOND


class Tuning(NamedTuple):
    # For each thread, so that a stop is answered promptly.
    turn_work: int = 100 * MILLISECOND
    # The temperature falls from where forms trade freely to where hardly a trade is made.
    hot: float = 0.1
    cold: float = 0.001
    # Sweeps in the first cooling, the factor by which each takes longer, and how often that is applied at most.
    first_sweeps: int = 30
    slowing: float = 1.5
    most_slowings: int = 14
    # The share of trades that start from any form and not from a broken one, so that valid forms give up their slack.
    any_form_share: float = 0.5
    # The share of a miss that a bound is drawn in by, the margin aimed for, and the most that it is drawn in.
    inset_rate: float = 0.1
    margin: float = 0.02
    most_inset: float = 3.0
    # Noise is read from a table at one of this many offsets, which is quicker than drawing it.
    noise_offsets: int = 8192
    # More than any entry of that table, so that no cost less its noise is negative.
    noise_bound: int = 30


TUNING = Tuning()
