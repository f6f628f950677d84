"""Finds how patient an attempt should be: many short attempts suit one problem, a few long ones another."""

from assembly.engine.search.tuning import PATIENCE


class PatienceTuner:
    def __init__(self, patience: int) -> None:
        self._best = self._current = PATIENCE.settings.index(patience)
        self._successes, self._work = [0.0] * len(PATIENCE.settings), [0.0] * len(PATIENCE.settings)
        self._rounds = 0

    @property
    def patience(self) -> int:
        return PATIENCE.settings[self._current]

    def record(self, successes: int, work: int) -> None:
        """Note what a round at the present patience gave, and choose the next."""
        current, best = self._current, self._best
        self._successes[current] = PATIENCE.fading * self._successes[current] + successes
        self._work[current] = PATIENCE.fading * self._work[current] + work
        if self._yield(current) > self._yield(best) or self._successes[best] < PATIENCE.no_success:
            self._best = current
        self._rounds += 1
        trial, rest = divmod(self._rounds, PATIENCE.trial_rounds)
        step = 0 if rest else 1 if trial % 2 else -1
        if self._successes[self._best] < PATIENCE.no_success and step:
            # With nothing to go by, every setting gets its turn.
            self._current = (self._best + 1) % len(PATIENCE.settings)
        else:
            self._current = min(max(self._best + step, 0), len(PATIENCE.settings) - 1)

    def _yield(self, setting: int) -> float:
        return self._successes[setting] / max(self._work[setting], 1)
