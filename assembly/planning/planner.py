"""Finds the fewest new items with which a blueprint can keep a target exposure."""

import copy
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple, TypedDict

import numpy as np
from django.utils.translation import gettext as _

from assembly.blueprints.compiler import build_problem, no_items_message
from assembly.blueprints.spec import BlueprintSpec
from assembly.engine import Problem, fewest_copies, least_peak, without_impossible_items
from assembly.planning.templates import Template, Templates
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed, shown
from itembank.conditions.table import sort_key
from itembank.errors import UserError
from itembank.exporting.cells import csv_cell
from itembank.formatting import number, percent
from itembank.importing.cells import join_list
from itembank.importing.names import ATTRIBUTE, STIMULUS_ATTRIBUTE, field_of
from itembank.models import PoolItem

# No run uses items as evenly as the linear program does, so the plan aims this far below the target. With 1.05, runs
# often found no pool.
HEADROOM = 1.1
# Real forms spread between their bounds, so the average form keeps this share of each width from either.
MARGINS = (0.1, 0.0)
# New items are assumed to discriminate like the bank's median item, or else like the first of these that is enough.
SLOPES = (0.5, 0.75, 0.9)
MOST_VALUES, MOST_ITEMS = 200, 100_000
PARAMETERS = ("model", "a", "c", "u")


class Plan(TypedDict):
    """`WritingPlan.plan`."""

    by: str
    max_exposure: float
    # The least possible peak exposure, without the new items and with them. None if no form exists.
    before: float | None
    after: float
    # One of `SLOPES`.
    slope: float
    stimuli: int
    columns: list[str]
    rows: list[list[str]]


class _Extended(NamedTuple):
    problem: Problem
    new_items: list[PoolItem]


def plan_bank(spec: BlueprintSpec, snapshot: Snapshot, *, max_exposure: float, by: str) -> Plan:
    spec = replace(spec.for_more_forms(), max_exposure=max_exposure, max_uses=None)
    if not len(snapshot):
        raise UserError(no_items_message(snapshot))
    by, present = _attribute(snapshot, by), build_problem(spec, snapshot)
    if spec.length / max_exposure > MOST_ITEMS:
        raise UserError(_("That would take more than %s items. Raise the target exposure.") % number(MOST_ITEMS))
    before = least_peak(without_impossible_items(present))
    plan = Plan(
        by=by, max_exposure=max_exposure, before=before, after=0, slope=SLOPES[0], stimuli=0, columns=[], rows=[]
    )
    aim = max_exposure / HEADROOM if max_exposure < 1 else 1
    for slope, margin in ((slope, margin) for slope in SLOPES for margin in MARGINS):
        source, has_stimuli = Templates(spec, snapshot, by, slope), present.stimuli is not None
        templates = [*source.single_items(with_stimuli=has_stimuli), *(source.stimuli() if has_stimuli else ())]
        templates = _free_to_copy(spec, snapshot, templates)
        units = np.repeat(np.arange(-1, len(templates)), [len(snapshot), *(len(one.items) for one in templates)])
        weights = np.array([one.weight for one in templates])
        copies = fewest_copies(_with(spec, snapshot, templates).problem, units, weights / weights.sum(), aim, margin)
        if copies is None or copies @ [len(one.items) for one in templates] > MOST_ITEMS:
            continue
        # The answer is checked on the bank as it would be.
        problem, items = _with(spec, snapshot, [templates[unit] for unit in np.repeat(np.arange(len(copies)), copies)])
        if (after := least_peak(without_impossible_items(problem))) is not None and after <= max_exposure + 1e-9:
            stimuli = len({item.stimulus_code for item in items} - {""})
            plan["columns"], plan["rows"] = _table(by, items)
            return plan | {"after": after, "slope": slope, "stimuli": stimuli}
    raise UserError(
        _(
            "No number of new items like those in the bank would reach that exposure. Check the blueprint: its rules "
            "may conflict, its bounds may be out of reach, or it may need items without a value of this attribute."
        )
    )


def attributes_of(snapshot: Snapshot) -> dict[str, int]:
    """Those that a plan can be by, each with its number of values."""
    counts = Counter(
        name for name, _value in {(n, v) for item in snapshot.items for n, own in item.attributes.items() for v in own}
    )
    return {name: counts[name] for name in sorted(counts) if counts[name] <= MOST_VALUES}


def _attribute(snapshot: Snapshot, name: str) -> str:
    known = attributes_of(snapshot)
    if found := [name] * (name in known) or [one for one in known if one.casefold() == name.casefold()]:
        return found[0]
    message = _("The usable items have no attribute %(name)s with at most %(most)d values. They have these: %(known)s.")
    raise UserError(message % {"name": shown(name), "most": MOST_VALUES, "known": listed(list(known)) or _("none")})


def _with(spec: BlueprintSpec, snapshot: Snapshot, templates: Sequence[Template]) -> _Extended:
    taken, items = set(snapshot.stimulus_codes), list[PoolItem]()
    names = (name for place in count(1) if (name := f"new-{place}") not in taken)
    for template in templates:
        stimulus = next(names) if template.items[0].stimulus_code else ""
        for item in map(copy.copy, template.items):
            item.item_id, item.code, item.stimulus_code = -1 - len(items), f"new item {len(items) + 1}", stimulus
            items.append(item)
    return _Extended(build_problem(spec, Snapshot([*snapshot.items, *items], snapshot.scale)), items)


def _free_to_copy(spec: BlueprintSpec, snapshot: Snapshot, templates: list[Template]) -> list[Template]:
    """Without those that a rule would put in every form, or tie to other items."""
    problem = _with(spec, snapshot, templates).problem
    tied = {*problem.anchors, *(item for bundle in problem.bundles for item in bundle)}
    ends = len(snapshot) + np.cumsum([len(one.items) for one in templates])
    return [
        one
        for one, end in zip(templates, ends.tolist(), strict=True)
        if tied.isdisjoint(range(end - len(one.items), end))
    ]


def _header(attribute: str) -> str:
    return ATTRIBUTE + attribute if field_of(attribute) or attribute.lower() == "items" else attribute


def _cells(by: str, item: PoolItem) -> dict[str, str]:
    difficulty = item.parameters.difficulty if item.parameters else None
    cells = {
        _header(by): join_list(item.attributes.get(by, [])),
        "b": "" if difficulty is None else f"{round(difficulty, 2) + 0.0:g}",
    }
    cells |= {name: str(value) for name in PARAMETERS if (value := getattr(item, name)) not in (None, "")}
    cells |= {f"b{place}": str(step) for place, step in enumerate(item.steps, 1)}
    cells |= {_header(name): join_list(values) for name, values in item.attributes.items()}
    others = {"kind": item.kind, "key": join_list(item.key_letters), "stimulus": item.stimulus_code}
    others |= {STIMULUS_ATTRIBUTE + name: join_list(values) for name, values in item.stimulus_attributes.items()}
    return cells | {name: value for name, value in others.items() if value}


def _table(by: str, items: Sequence[PoolItem]) -> tuple[list[str], list[list[str]]]:
    cells = [_cells(by, item) for item in items]
    names = list(dict.fromkeys([_header(by), "b", *(name for own in cells for name in own)]))
    counts = Counter(tuple(own.get(name, "") for name in names) for own in cells)
    rows = sorted(counts, key=lambda row: (sort_key(row[0]), float(row[1] or 0), row))
    return [*names[:2], "items", *names[2:]], [[*row[:2], str(counts[row]), *row[2:]] for row in rows]


def total_of(plan: Plan) -> int:
    return sum(int(row[2]) for row in plan["rows"])


def plan_file(plan: Plan) -> Iterator[bytes]:
    return ((",".join(map(csv_cell, row)) + "\n").encode() for row in (plan["columns"], *plan["rows"]))


def plan_sentences(plan: Plan) -> list[str]:
    figures = {name: percent(plan[name]) for name in ("max_exposure", "before", "after")}  # type: ignore[literal-required]
    figures |= {"items": number(total_of(plan)), "stimuli": number(plan["stimuli"]), "share": percent(plan["slope"])}
    if not plan["rows"]:
        return [
            _("No new items are needed for %(max_exposure)s: the least possible peak exposure is %(after)s.") % figures
        ]
    sentences = [_("Items to write, for an exposure of at most %(max_exposure)s: %(items)s.")]
    sentences += [_("They include the items of new stimuli, of which there are %(stimuli)s.")] * bool(plan["stimuli"])
    if plan["before"] is None:
        sentences.append(_("Without them no form exists. With them, the least possible peak exposure is %(after)s."))
    else:
        sentences.append(_("They lower the least possible peak exposure from %(before)s to %(after)s."))
    sentences.append(_("That leaves the room that a run needs to keep the target."))
    if plan["slope"] != SLOPES[0]:
        sentences.append(
            _("Average items would not be enough: these must discriminate better than %(share)s of the bank's.")
        )
    sentences.append(_("Other mixes of difficulty may do as well, most of all where the blueprint has no bounds."))
    sentences.append(_("Write more than this if some items usually fail their review or their pretest."))
    return [sentence % figures for sentence in sentences]
