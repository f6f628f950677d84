"""The numbers by which a linear code is made and drawn from. None decides whether a form is valid."""

from typing import NamedTuple


class LinearCodeTuning(NamedTuple):
    # Shorter forms do better with a Reed-Solomon code.
    shortest: int = 65
    # Items in the average cell: aimed at, and at most. Fewer give lower exposure, and more give more valid codewords.
    choices: float = 1.75
    most_choices: int = 4
    # Sizes of modulus that are measured, and the codewords that each is measured on.
    tried_moduli: int = 3
    pilot_codewords: int = 1000
    # A code should have this many times the codewords that are wanted.
    spare: float = 1.25
    # Exposure is one over the modulus, give or take chance, so that keeps to this share of a cap.
    share_of_cap: float = 0.95
    # A random generator may be expected to break the limit for this many messages, which so many changes then mend.
    most_breaches: float = 40
    most_changes: int = 2000
    # Messages, multiples apart, that can be tried for each change.
    most_directions: int = 1_000_000
    # Passes over the slots before a codeword is given up, and how much worse a choice may be and still be likely.
    passes: int = 40
    temperature: float = 0.12
    # For one thread at a time.
    job_codewords: int = 2000
    # The code is spent after so many rounds in a row that gave nothing.
    most_fruitless_rounds: int = 5


LINEAR = LinearCodeTuning()
