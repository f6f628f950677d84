"""The claim on a run, whose heartbeat carries progress out and requests in."""

from typing import Any, Protocol

from django.db.models import TextField, Value
from django.db.models.functions import Concat
from django.utils import timezone

from assembly.models.run import Run
from assembly.workers.claims import Claim

CURVE_POINTS = 400


class Cancelled(Exception):
    pass


class Observer(Protocol):
    """The terminal of a run in the foreground."""

    def show(self, phase: str, forms: int, seconds: float, share: float | None) -> None: ...
    def note(self, text: str) -> None: ...
    def wants_stop(self) -> bool: ...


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

    def progress(self) -> dict[str, Any]:
        names = ("phase", "phase_share", "forms_found", "seconds_searched", "curve")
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
