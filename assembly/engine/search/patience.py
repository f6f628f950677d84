"""Finds how patient an attempt should be: many short attempts suit one problem, a few long ones another."""

# Each about twice the last, since finer steps could not be told apart.
SETTINGS = (15, 30, 60, 120, 250, 500, 1000, 2000, 4000)
# One round in so many tries a neighbouring setting.
TRIAL_ROUNDS = 4
# The best setting changes as the pool fills, so earlier rounds fade, until their successes count as none.
FADING, NO_SUCCESS = 0.8, 0.01


class PatienceTuner:
    def __init__(self, patience: int) -> None:
        self._best = self._current = SETTINGS.index(patience)
        self._successes, self._work = [0.0] * len(SETTINGS), [0.0] * len(SETTINGS)
        self._rounds = 0

    @property
    def patience(self) -> int:
        return SETTINGS[self._current]

    def record(self, successes: int, work: int) -> None:
        """Note what a round at the present patience gave, and choose the next."""
        current, best = self._current, self._best
        self._successes[current] = FADING * self._successes[current] + successes
        self._work[current] = FADING * self._work[current] + work
        if self._yield(current) > self._yield(best) or self._successes[best] < NO_SUCCESS:
            self._best = current
        self._rounds += 1
        trial, rest = divmod(self._rounds, TRIAL_ROUNDS)
        step = 0 if rest else 1 if trial % 2 else -1
        if self._successes[self._best] < NO_SUCCESS and step:
            # With nothing to go by, every setting gets its turn.
            self._current = (self._best + 1) % len(SETTINGS)
        else:
            self._current = min(max(self._best + step, 0), len(SETTINGS) - 1)

    def _yield(self, setting: int) -> float:
        return self._successes[setting] / max(self._work[setting], 1)
