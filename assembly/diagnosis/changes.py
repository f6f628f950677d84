"""The least changes to a blueprint after which a form is found."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import asdict
from itertools import islice

from assembly.blueprints.spec import SpecError
from assembly.diagnosis import wording
from assembly.diagnosis.edits import Limit, apply_edits, limits_of, moved
from assembly.diagnosis.extremes import extreme, length_range
from assembly.diagnosis.figures import counted, figure, percent, rounded
from assembly.diagnosis.report import FEASIBLE, UNKNOWN, Change, Edit
from assembly.diagnosis.room import ceiling_of
from assembly.diagnosis.trial import Clock, Trial

Values = dict[Limit, float]

MOST_CHANGES = 4
LENGTHS_TRIED = 6
# Enough to go from the largest number that a blueprint may hold to three digits of a small one.
MOST_HALVINGS = 50
# A pool cannot be made quite as even as the linear program's.
WORKABLE_CAP = 1.3


def find_changes(trial: Trial, conflicts: Sequence[Collection[str]], clock: Clock) -> list[Change]:
    """Changes of one rule each, where that is enough; otherwise one change of several."""
    keys = [key for key in trial.keys if any(key in conflict for conflict in conflicts)]
    found = list(_other_length(trial, clock.share(0.15)))
    if len(conflicts) == 1:
        singles = clock.share(0.75)
        hopeful = [key for key in keys if trial.without([key]).blend(singles).verdict == FEASIBLE]
        for place, key in enumerate(hopeful):
            found += _loosened(trial, [key], singles.share(min(1, 2 / (len(hopeful) - place))))
    if not any(edits[0].key != "length" for edits in found):
        # Content is the last thing to give up. A rule that the named conflicts hide may have to give way too.
        bounds = [part.key for part in trial.parts if wording.is_bound(part)]
        found += _first_of(trial, [bounds, keys, trial.keys], clock.share(0.85))
    distinct = sorted({tuple(edits): edits for edits in found}.values(), key=_size)
    return [_change(trial, edits, clock) for edits in distinct[:MOST_CHANGES]]


def easier(trial: Trial, clock: Clock) -> list[Change]:
    """For a blueprint that was neither met nor disproved, where narrow bands are the usual cause."""
    bands = list(dict.fromkeys(part.key for part in trial.parts if part.kind in ("sum", "mean")))
    return [_change(trial, edits, clock) for edits in _first_of(trial, [bands, trial.keys], clock.share(0.9))]


def _first_of(trial: Trial, choices: Sequence[Collection[str]], clock: Clock) -> list[list[Edit]]:
    return list(islice((edits for keys in choices for edits in _loosened(trial, keys, clock)), 1))


def _size(edits: Sequence[Edit]) -> float:
    """Relative, so that counts and information compare. Giving up a rule weighs more than any move of a limit."""
    return sum(
        2 if edit.field == "enabled" else abs(edit.new - edit.old) / max(abs(edit.new), abs(edit.old)) for edit in edits
    )


def _other_length(trial: Trial, clock: Clock) -> Iterator[list[Edit]]:
    old = trial.spec.length
    lengths = sorted(set(length_range(trial, clock)) - {old}, key=lambda length: abs(length - old))
    for length in lengths[:LENGTHS_TRIED]:
        edits = [Edit("length", "length", old, length)]
        if clock.left and _edited(trial, edits).form(clock, 0.5).verdict == FEASIBLE:
            yield edits
            return


def _edited(trial: Trial, edits: Sequence[Edit]) -> Trial:
    return trial.of(apply_edits(trial.spec, map(asdict, edits)))


def _loosened(trial: Trial, keys: Collection[str], clock: Clock) -> Iterator[list[Edit]]:
    """Lets go of these rules, then takes back all that it can. A form was found for every state that it keeps."""

    def works(values: Values) -> bool:
        return moved(trial, values).form(clock, 0.2).verdict == FEASIBLE

    limits = limits_of(trial, keys) if clock.left else []
    numbers = [limit for limit in limits if limit.field != "enabled"]
    values = {limit: limit.loosest if limit in numbers else limit.old for limit in limits}
    if not (numbers and works(values)):
        values = {limit: limit.loosest for limit in limits}
        if numbers == limits or not works(values):
            return
        for switch in (limit for limit in limits if limit not in numbers):
            if works(values | {switch: switch.old}):
                values[switch] = switch.old
    off = {limit.key for limit in limits if limit.field == "enabled" and not values[limit]}
    numbers = [limit for limit in numbers if limit.key not in off]
    if len({limit.key for limit in numbers}) > 1:
        values |= _shared(trial, values, numbers, clock)
    # Whole numbers first: a coordinator would rather move a band a little than a count.
    numbers.sort(key=lambda limit: not limit.whole)
    in_doubt = []
    for limit in (limit for limit in numbers if values[limit] != limit.old):
        verdict = moved(trial, values | {limit: limit.old}).form(clock, 0.2).verdict
        if verdict == FEASIBLE:
            values[limit] = limit.old
        elif verdict == UNKNOWN:
            in_doubt.append(limit)
    for limit in numbers:
        values[limit] = _tightest(trial, values, limit, clock)
    if any(values[limit] == limit.loosest for limit in in_doubt):
        # Time ran out before it could be taken back, and applying this would give up a limit for no known reason.
        return
    edits = [
        limit.edit(value)
        for limit, value in values.items()
        if value != limit.old and (limit.field == "enabled" or limit.key not in off)
    ]
    try:
        # Without an exclude rule a sum may meet a blank, and without an include rule its items are under the cap.
        if edits and not (off and _edited(trial, edits).blend(Clock(1)).verdict != FEASIBLE):
            yield edits
    except SpecError:
        return


def _shared(trial: Trial, values: Values, limits: Sequence[Limit], clock: Clock) -> Values:
    """All move by the same share of their size, so that the first to be taken back does not cost the rest dear."""

    def size(limit: Limit) -> float:
        return abs(limit.old) or abs(limit.loosest)

    def at(share: float) -> Values:
        shifted = {}
        for limit in limits:
            up = limit.loosest > limit.old
            value = rounded(limit.old + share * size(limit) * (1 if up else -1), up=up, whole=limit.whole)
            shifted[limit] = min(value, limit.loosest) if up else max(value, limit.loosest)
        return shifted

    def between(bad: float, good: float) -> float | None:
        return None if good < 0.002 or good < 1.2 * bad else (max(bad, 0.001) * good) ** 0.5

    widest = max(abs(limit.loosest - limit.old) / (size(limit) or 1) for limit in limits)
    clock = clock.share(0.5)
    edge = _halved(lambda share: moved(trial, values | at(share)).blend(clock).verdict, 0, widest, between, clock)
    return at(_nearest(lambda share: moved(trial, values | at(share)), edge, widest, between, clock))


def _tightest(trial: Trial, values: Values, limit: Limit, clock: Clock, *, whole_form: bool = True) -> float:
    def between(bad: float, good: float) -> float | None:
        middles = (rounded((bad + good) / 2, up=up, whole=limit.whole) for up in (good > bad, good < bad))
        return next((middle for middle in middles if min(bad, good) < middle < max(bad, good)), None)

    def at(value: float) -> Trial:
        return moved(trial, values | {limit: value})

    good = values[limit]
    if good == limit.old:
        return good
    edge = _edge(moved(trial, values), limit, clock)
    if edge is None or not min(limit.old, good) <= edge <= max(limit.old, good):
        edge = _halved(lambda value: at(value).blend(clock).verdict, limit.old, good, between, clock)
    return _nearest(at, edge, good, between, clock) if whole_form else edge


def _edge(trial: Trial, limit: Limit, clock: Clock) -> float | None:
    """Where a limit is on one quantity, one linear program finds what halving would take a dozen for."""
    parts = trial.only([limit.key]).parts
    if limit.field not in ("min", "max") or len(parts) != 1 or parts[0].kind == "per-stimulus":
        return None
    value = extreme(trial.without([limit.key]), parts[0], clock, most=limit.field == "min", whole_items=False)
    return None if value is None else rounded(value, up=limit.field == "max", whole=limit.whole)


Between = Callable[[float, float], float | None]


def _nearest(at: Callable[[float], Trial], edge: float, good: float, between: Between, clock: Clock) -> float:
    """Whole forms mostly begin right at the edge of where blends do."""
    if edge == good or at(edge).form(clock, 0.2).verdict == FEASIBLE:
        return edge
    return _halved(lambda value: at(value).form(clock, 0.2).verdict, edge, good, between, clock)


def _halved(verdict: Callable[[float], str], bad: float, good: float, between: Between, clock: Clock) -> float:
    for _ in range(MOST_HALVINGS):
        if not clock.left or (middle := between(bad, good)) is None:
            break
        bad, good = (bad, middle) if verdict(middle) == FEASIBLE else (middle, good)
    return good


def _change(trial: Trial, edits: list[Edit], clock: Clock) -> Change:
    return Change(f"{wording.edits_text(trial, edits)} {_outlook(trial, edits, clock)}".strip(), edits)


def _outlook(trial: Trial, edits: list[Edit], clock: Clock) -> str:
    """The least change gives a form, but often no room for a pool. Says so, and what would give some."""
    new = {edit.key: edit.new for edit in edits}
    if "max_exposure" in new:
        workable = workable_cap(new["max_exposure"])
        return f"Forms are scarce so near the least possible; {percent(workable)} leaves room." if workable < 1 else ""
    if not clock.left:
        return ""
    edited = _edited(trial, edits)
    ceiling = ceiling_of(edited)
    if edited.problem.anchors and new.get("max_overlap") == len(edited.problem.anchors):
        return anchors_fill_overlap(ceiling)
    text = f"That leaves {wording.room_text(ceiling)}" if ceiling >= 2 else "That leaves little room for a pool"
    # Other rules may hold the ceiling down, as one item in every form does, and yet allow a large pool.
    if ceiling < 2 and ceiling_of(edited.without(new)) < 2:
        return ""
    if len(edits) == 1 and edits[0].field in ("min", "max"):
        limit = next(limit for limit in limits_of(trial, [edits[0].key]) if limit.field == edits[0].field)
        loosest = {limit: limit.loosest}
        most, cap = ceiling_of(moved(trial, loosest)), trial.spec.max_exposure
        wanted = int(most / 2 if cap is None else min(most, WORKABLE_CAP / cap))
        if wanted >= (2 if cap is None else 1.1) * ceiling:
            value = _tightest(trial.capped(1 / wanted), loosest, limit, clock, whole_form=False)
            room = f"room for {wanted:,}" if ceiling >= 2 else wording.room_text(wanted)
            text += f"; {figure(value)} would leave {room}" * (value != limit.loosest)
    return f"{text}."


def workable_cap(least: float) -> float:
    return min(1.0, rounded(WORKABLE_CAP * least, up=True, digits=2))


def anchors_fill_overlap(ceiling: float) -> str:
    forms = counted(int(ceiling + 1e-6), "form")
    return f"The anchors take up the whole overlap limit, so a pool holds at most {forms}. A higher limit allows more."
