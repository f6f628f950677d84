"""The least changes to a blueprint after which a form is found."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import asdict, replace
from itertools import islice

from assembly.diagnosis import wording
from assembly.diagnosis.edits import Limit, apply_edits, limits_of, moved
from assembly.diagnosis.extremes import extreme, length_range, size_range
from assembly.diagnosis.report import FEASIBLE, UNKNOWN, Change, Edit
from assembly.diagnosis.room import ceiling_of
from assembly.diagnosis.subproblem import Clock, Subproblem
from assembly.diagnosis.tuning import TUNING
from assembly.figures import counted, figure, percent, rounded
from assembly.rules import SpecError
from assembly.rules.bounds import Bound

Values = dict[Limit, float]

MOST_CHANGES = 4
LENGTHS_TRIED = 6
# Enough to go from the largest number that a blueprint may hold to three digits of a small one.
MOST_HALVINGS = 50
# A pool cannot be made quite as even as the linear program's.
WORKABLE_CAP = 1.3
# Under a cap, a further change is mentioned if it raises the ceiling by this factor.
GAIN_WORTH_SAYING = 1.1
# Giving up a rule weighs more than any move of a limit.
SWITCHING_OFF = 2
# Limits that move together move by at least this share, found to within this factor: each is then tightened alone.
LEAST_SHARE, NEAR_ENOUGH = 0.001, 1.2


def find_changes(whole: Subproblem, conflicts: Sequence[Collection[str]], clock: Clock) -> list[Change]:
    """Changes of one rule each, where that is enough; otherwise one change of several."""
    keys = [key for key in whole.keys if any(key in conflict for conflict in conflicts)]
    found = [
        edits for other in (_other_size, _other_length) for edits in other(whole, clock.share(TUNING.other_lengths))
    ]
    if len(conflicts) == 1:
        singles = clock.share(TUNING.changes_of_one_rule)
        hopeful = [key for key in keys if _relaxed(whole.without([key]), singles) == FEASIBLE]
        for place, key in enumerate(hopeful):
            found += _loosened(whole, [key], singles.share(min(1, 2 / (len(hopeful) - place))))
    if not any(edits[0].key not in ("length", "forms") for edits in found):
        # Content is the last thing to give up. A rule that the named conflicts hide may have to give way too.
        bounds = [requirement.key for requirement in whole.requirements if isinstance(requirement.kind, Bound)]
        found += _first_of(whole, [bounds, keys, whole.keys], clock.share(TUNING.changes_of_several))
    distinct = sorted({tuple(edits): edits for edits in found}.values(), key=_size)
    return [_change(whole, edits, clock) for edits in distinct[:MOST_CHANGES]]


def changes_without_a_proof(whole: Subproblem, clock: Clock) -> list[Change]:
    """For a blueprint that was neither met nor disproved, where narrow bounds are the usual cause."""
    bounds = list(dict.fromkeys(requirement.key for requirement in whole.requirements if requirement.has_values))
    return [
        _change(whole, edits, clock)
        for edits in _first_of(whole, [bounds, whole.keys], clock.share(TUNING.changes_without_a_proof))
    ]


def _first_of(whole: Subproblem, choices: Sequence[Collection[str]], clock: Clock) -> list[list[Edit]]:
    return list(islice((edits for keys in choices for edits in _loosened(whole, keys, clock)), 1))


def _size(edits: Sequence[Edit]) -> float:
    """Relative, so that counts and information compare."""
    return sum(
        SWITCHING_OFF if edit.field == "enabled" else abs(edit.new - edit.old) / max(abs(edit.new), abs(edit.old))
        for edit in edits
    )


def _other_size(whole: Subproblem, clock: Clock) -> Iterator[list[Edit]]:
    old = whole.spec.forms if whole.spec.needs_exact_size else None
    if old is not None and (sizes := size_range(whole, clock)) and old not in sizes:
        edits = [Edit("forms", "forms", old, sizes[0] if old < sizes[0] else sizes[-1])]
        if _verdict(_edited(whole, edits), clock) == FEASIBLE:
            yield edits


def _other_length(whole: Subproblem, clock: Clock) -> Iterator[list[Edit]]:
    low, high = whole.spec.shortest, whole.spec.length
    others = set(length_range(whole, clock)) - set(range(low, high + 1))
    lengths = sorted(others, key=lambda length: max(low - length, length - high))
    for length in lengths[:LENGTHS_TRIED]:
        side = "length" if low == high else "min" if length < low else "max"
        edits = [Edit("length", side, low if length < low else high, length)]
        if clock.left and _edited(whole, edits).find_form(clock, TUNING.one_form_for_a_length).verdict == FEASIBLE:
            yield edits
            return


def _verdict(edited: Subproblem, clock: Clock) -> str:
    verdict = edited.find_form(clock, TUNING.one_form_in_a_change).verdict
    edited.experience.timeouts += verdict == UNKNOWN
    return verdict


def _relaxed(edited: Subproblem, clock: Clock) -> str:
    verdict = edited.relaxation(clock).verdict
    edited.experience.timeouts += verdict == UNKNOWN
    return verdict


def _edited(whole: Subproblem, edits: Sequence[Edit]) -> Subproblem:
    return whole.of(apply_edits(whole.spec, map(asdict, edits)))


def _loosened(whole: Subproblem, keys: Collection[str], clock: Clock) -> Iterator[list[Edit]]:
    """Lets go of these rules, then takes back all that it can. A form was found for every state that it keeps."""

    def works(values: Values) -> bool:
        return _verdict(moved(whole, values), clock) == FEASIBLE

    if not clock.left:
        whole.experience.timeouts += 1
        return
    limits = limits_of(whole, keys)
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
        values |= _shared(whole, values, numbers, clock)
    # Whole numbers first: a coordinator would rather move a bound a little than a count.
    numbers.sort(key=lambda limit: not limit.whole)
    in_doubt = []
    for limit in (limit for limit in numbers if values[limit] != limit.old):
        verdict = _verdict(moved(whole, values | {limit: limit.old}), clock)
        if verdict == FEASIBLE:
            values[limit] = limit.old
        elif verdict == UNKNOWN:
            in_doubt.append(limit)
    for limit in numbers:
        timeouts = whole.experience.timeouts
        values[limit] = _tightest(whole, values, limit, clock)
        if whole.experience.timeouts > timeouts:
            in_doubt.append(limit)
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
        if edits and not (off and _edited(whole, edits).relaxation(Clock(1)).verdict != FEASIBLE):
            yield edits
    except SpecError:
        return


def _shared(whole: Subproblem, values: Values, limits: Sequence[Limit], clock: Clock) -> Values:
    """All move by the same share of their size, so that undoing the first does not enlarge the rest."""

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
        return None if good < max(2 * LEAST_SHARE, NEAR_ENOUGH * bad) else (max(bad, LEAST_SHARE) * good) ** 0.5

    widest = max(abs(limit.loosest - limit.old) / (size(limit) or 1) for limit in limits)
    clock = clock.share(TUNING.moving_together)
    edge = _halved(lambda share: _relaxed(moved(whole, values | at(share)), clock), 0, widest, between, clock)
    return at(_nearest(lambda share: moved(whole, values | at(share)), edge, widest, between, clock))


def _tightest(whole: Subproblem, values: Values, limit: Limit, clock: Clock, *, whole_form: bool = True) -> float:
    def between(bad: float, good: float) -> float | None:
        middles = (rounded((bad + good) / 2, up=up, whole=limit.whole) for up in (good > bad, good < bad))
        return next((middle for middle in middles if min(bad, good) < middle < max(bad, good)), None)

    def at(value: float) -> Subproblem:
        return moved(whole, values | {limit: value})

    good = values[limit]
    if good == limit.old:
        return good
    edge = _edge(moved(whole, values), limit, clock)
    if edge is None or not min(limit.old, good) <= edge <= max(limit.old, good):
        edge = _halved(lambda value: _relaxed(at(value), clock), limit.old, good, between, clock)
    return _nearest(at, edge, good, between, clock) if whole_form else edge


def _edge(whole: Subproblem, limit: Limit, clock: Clock) -> float | None:
    """Where a limit is on one quantity, one linear program finds what halving would take a dozen for."""
    requirements = whole.under(limit.key)
    if limit.field not in ("min", "max") or len(requirements) != 1:
        return None
    value = extreme(whole.without([limit.key]), requirements[0], clock, most=limit.field == "min", whole_items=False)
    return None if value is None else rounded(value, up=limit.field == "max", whole=limit.whole)


Between = Callable[[float, float], float | None]


def _nearest(at: Callable[[float], Subproblem], edge: float, good: float, between: Between, clock: Clock) -> float:
    """Whole forms mostly begin right at the edge of where the relaxation does."""
    if edge == good or _verdict(at(edge), clock) == FEASIBLE:
        return edge
    return _halved(lambda value: _verdict(at(value), clock), edge, good, between, clock)


def _halved(verdict: Callable[[float], str], bad: float, good: float, between: Between, clock: Clock) -> float:
    for _ in range(MOST_HALVINGS):
        if (middle := between(bad, good)) is None:
            break
        # It is asked even with no time left, so that the open question is counted.
        if (found := verdict(middle)) == UNKNOWN and not clock.left:
            break
        bad, good = (bad, middle) if found == FEASIBLE else (middle, good)
    return good


def _change(whole: Subproblem, edits: list[Edit], clock: Clock) -> Change:
    return Change(f"{wording.edits_text(whole, edits)} {_outlook(whole, edits, clock)}".strip(), edits)


def _outlook(whole: Subproblem, edits: list[Edit], clock: Clock) -> str:
    """The least change gives a form, but often no room for a pool. Says so, and what would give some."""
    new = {edit.key: edit.new for edit in edits}
    if "max_exposure" in new:
        workable = workable_cap(new["max_exposure"])
        return (
            f"Few forms exist so close to the least possible value; {percent(workable)} leaves room."
            if workable < 1
            else ""
        )
    if not clock.left or whole.spec.needs_exact_size or {"uses", "max_shared_stimuli"} & new.keys():
        return ""
    edited = _edited(whole, edits)
    ceiling = ceiling_of(edited)
    if edited.problem.anchors and new.get("max_overlap") == len(edited.problem.anchors):
        return anchors_fill_overlap(ceiling)
    text = f"That leaves {wording.room_text(ceiling)}" if ceiling >= 2 else "That leaves little room for a pool"
    # Other rules may hold the ceiling down, as one item in every form does, and yet allow a large pool.
    if ceiling < 2 and ceiling_of(edited.without(new)) < 2:
        return ""
    if len(edits) == 1 and edits[0].field in ("min", "max") and edits[0].key != "length":
        limit = next(limit for limit in limits_of(whole, [edits[0].key]) if limit.field == edits[0].field)
        loosest = {limit: limit.loosest}
        most, cap = ceiling_of(moved(whole, loosest)), whole.spec.max_exposure
        wanted = int(most / 2 if cap is None else min(most, WORKABLE_CAP / cap))
        if wanted >= (2 if cap is None else GAIN_WORTH_SAYING) * ceiling:
            # This is only an outlook, so its lack of time says nothing about the change itself.
            capped = replace(whole.capped(1 / wanted), experience=replace(whole.experience))
            value = _tightest(capped, loosest, limit, clock, whole_form=False)
            room = f"room for {wanted:,}" if ceiling >= 2 else wording.room_text(wanted)
            text += f"; {figure(value)} would leave {room}" * (value != limit.loosest)
    return f"{text}."


def workable_cap(least: float) -> float:
    return min(1.0, rounded(WORKABLE_CAP * least, up=True, digits=2))


def anchors_fill_overlap(ceiling: float) -> str:
    forms = counted(wording.whole_forms(ceiling), "form")
    return f"The anchors take up the whole overlap limit, so a pool holds at most {forms}. A higher limit allows more."
