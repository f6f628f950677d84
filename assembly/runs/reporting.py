"""The claim on a run, whose heartbeat carries progress out and requests in."""

from dataclasses import asdict
from typing import Any, Protocol

from django.db.models import TextField, Value
from django.db.models.functions import Concat
from django.utils import timezone

from assembly.engine import Attained, Progress, StrategyRecord
from assembly.models.run import VALUE_NAMES, Run
from assembly.workers.claims import Claim

CURVE_POINTS = 400


class Cancelled(Exception):
    pass


class Observer(Protocol):
    """The terminal of a run in the foreground."""

    def show(self, phase: str, forms: int, seconds: float, share: float | None) -> None: ...
    def note(self, text: str) -> None: ...
    def wants_stop(self) -> bool: ...


def phase_and_share(progress: Progress, seconds: float | None) -> tuple[str, float | None]:
    """With an objective all the forms are soon there, and it is their value that moves."""
    if (attained := progress.attained) is None or progress.phase == "verifying":
        return progress.phase, None
    figures = f"{VALUE_NAMES[attained.kind]} {attained.value:.6g}, best possible value {attained.bound:.6g}"
    return f"{progress.phase} ({figures})", min(1.0, progress.seconds / seconds) if seconds else None


def added_up(records: list[StrategyRecord]) -> list[StrategyRecord]:
    """One record for each strategy, in order of first use."""
    return [
        {
            "name": name,
            "forms": sum(each["forms"] for each in records if each["name"] == name),
            "seconds": round(sum(each["seconds"] for each in records if each["name"] == name), 2),
        }
        for name in dict.fromkeys(each["name"] for each in records)
    ]


def strategies_kept(run: Run, forms: int) -> list[StrategyRecord]:
    """For a run that goes on with so many forms of its checkpoint.

    Forms of unknown origin are listed as "checkpoint": an earlier release saved them, or some have been dropped.
    """
    if not forms:
        return []
    known = run.strategies if sum(each["forms"] for each in run.strategies) <= forms else []
    if not (unknown := forms - sum(each["forms"] for each in known)):
        return known
    seconds = max(0, run.checkpoint_seconds - sum(each["seconds"] for each in known))
    return added_up([*known, {"name": "checkpoint", "forms": unknown, "seconds": seconds}])


class RunClaim(Claim[Run]):
    """Progress is set on `row` in memory. Only the heartbeat writes it, so the search never waits for the database."""

    def __init__(self, row: Run, observer: Observer | None = None) -> None:
        super().__init__(row)
        self.observer = observer

    def report(self, phase: str, share: float | None = None) -> None:
        run = self.row
        run.phase, run.phase_share = phase[:100], share
        if self.observer is not None:
            self.observer.show(phase, run.forms_found, run.seconds_searched, share)

    def found(self, forms: int, seconds: float) -> None:
        run = self.row
        run.forms_found, run.seconds_searched = forms, seconds
        point = [round(seconds, 2), forms]
        # The newest point replaces the last until that lies far enough from the one before.
        near = len(run.curve) > 1 and run.curve[-1][0] - run.curve[-2][0] < seconds / CURVE_POINTS
        curve = [*(run.curve[:-1] if near else run.curve), point]
        run.curve = curve if len(curve) <= CURVE_POINTS else curve[::-2][::-1]

    def attained(self, attained: Attained, seconds: float) -> None:
        curve = self.row.attained.get("curve", [])
        if not curve or curve[-1][1:] != [attained.value, attained.bound]:
            curve = [*curve[-CURVE_POINTS:], [round(seconds, 2), attained.value, attained.bound]]
        self.row.attained = {**asdict(attained), "curve": curve}

    def progress(self) -> dict[str, Any]:
        names = ("phase", "phase_share", "forms_found", "seconds_searched", "curve", "attained")
        return {name: getattr(self.row, name) for name in names}

    def log(self, text: str) -> None:
        if self.observer is not None:
            self.observer.note(text)
        self.write(log=Concat("log", Value(f"{timezone.now():%Y-%m-%d %H:%M:%S} {text}\n"), output_field=TextField()))

    def beat(self) -> None:
        self.write(**self.progress())
        self.row.request = self.held.values_list("request", flat=True).first() or ""

    def should_stop(self) -> bool:
        return self.lost or bool(self.row.request) or (self.observer is not None and self.observer.wants_stop())

    def check(self) -> None:
        super().check()
        if self.row.request == Run.Request.CANCEL:
            raise Cancelled
