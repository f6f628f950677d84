"""The types of item that writers could add: like those that the bank has, at each level of difficulty."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from assembly.blueprints.spec import MEASURES, BlueprintSpec
from assembly.rules.kinds.all_or_none import AllOrNone
from assembly.rules.kinds.enemies import Enemies
from assembly.rules.kinds.include import Include
from assembly.snapshot import Snapshot
from itembank import irt
from itembank.models import PoolItem
from itembank.pools.delivery.passing import evenly

# Levels of difficulty are this far apart, and leave out this share of the bank's items at each end.
STEP, EXTREME_SHARE, MOST_LEVELS = 0.5, 0.01, 15
# These keep the linear program small.
MOST_PROFILES, MOST_STIMULI = 300, 150
# A number with more values is planned as low, middle or high.
MOST_NUMBERS = 40
# The values of an item, beside its difficulty, that the blueprint reads: pairs of a name and its values.
Profile = tuple[tuple[str, tuple[str, ...]], ...]


class Template(NamedTuple):
    """One item, or a stimulus with its items. None of them is saved."""

    items: list[PoolItem]
    # How common its like is in the bank.
    weight: float


class Templates:
    """`slope` is the quantile of the bank's discriminations that new items are assumed to reach."""

    def __init__(self, spec: BlueprintSpec, snapshot: Snapshot, by: str, slope: float) -> None:
        self._snapshot, self._by, self._slope = snapshot, by, slope
        # These rules are about particular items, and not about content that a new item could have.
        rules = [
            rule
            for rule in spec.rules_in_force().values()
            if not isinstance(rule.meaning, Enemies | AllOrNone | Include)
        ]
        bounds = (bound.where for measure in MEASURES for bound in getattr(spec, measure))
        sections = (section.where for section in spec.sections)
        text = " ".join(
            [*bounds, *sections, *(f"{rule.where} {rule.each} {rule.attribute}" for rule in rules)]
        ).casefold()
        self._is_read = lambda name: bool(re.search(rf"(?<!\w){re.escape(name.casefold())}(?!\w)", text))
        names = {name for item in snapshot.items for name in item.attributes}
        self._names = [by, *sorted(filter(self._is_read, names - {by}))]
        self._stand_ins = {name: _stand_ins(snapshot.items, name) for name in self._names[1:]}
        # A rule for each value asks nothing of a value that no usable item has, until a new item has it.
        has_each = any(rule.each for rule in rules)
        self._examples = [*snapshot.items, *(() if has_each else (item for item, _why in snapshot.left_out))]
        self._by_shape: dict[tuple[str, int], list[irt.Parameters]] = defaultdict(list)
        for item in snapshot.parameters if snapshot.is_calibrated else ():
            self._by_shape[item.model, item.max_score].append(item)
        self._typical = {shape: self._typical_of(items) for shape, items in self._by_shape.items()}

    def _typical_of(self, items: Sequence[irt.Parameters]) -> irt.Parameters:
        """At a difficulty of 0."""
        values = np.array([list(item.values.values()) for item in items])
        is_place = np.array([name[0] == "b" for name in items[0].values])
        values -= np.outer([item.difficulty for item in items], is_place)
        typical = np.array(
            [np.quantile(values[:, at], self._slope if name == "a" else 0.5) for at, name in enumerate(items[0].values)]
        )
        typical[is_place] -= typical[is_place].mean()
        return items[0].with_values(
            float(f"{value:.3g}") if name == "a" else round(value, 3)
            for name, value in zip(items[0].values, typical.tolist(), strict=True)
        )

    def _levels(self) -> dict[float | None, float]:
        """Each with its share of the bank's items."""
        if not self._by_shape:
            return {None: 1}
        places = np.array([item.difficulty for item in self._snapshot.parameters])
        low, high = np.quantile(places, [EXTREME_SHARE, 1 - EXTREME_SHARE])
        step = STEP * max(1, np.ceil((high - low) / STEP / MOST_LEVELS))
        levels = np.arange(round(low / step), round(high / step) + 1)
        counts = np.array([np.count_nonzero(np.round(places / step) == level) for level in levels]) + 0.5
        return dict(zip((levels * step + 0.0).tolist(), (counts / counts.sum()).tolist(), strict=True))

    def _profile(self, item: PoolItem) -> Profile:
        own = {
            name: tuple(self._stand_ins.get(name, {}).get(v, v) for v in item.attributes.get(name, ()))
            for name in self._names
        }
        fields = {
            "kind": [item.kind],
            "key": item.key_letters,
            "model": [item.model],
            "max_score": [str(len(item.steps))],
        }
        return (
            *own.items(),
            *((f":{name}", tuple(value)) for name, value in fields.items() if name not in own and self._is_read(name)),
        )

    def _new_item(self, profile: Profile, shape: tuple[str, int], level: float | None, **fields: Any) -> PoolItem:
        values = {name: list(own) for name, own in profile if own}
        item = PoolItem(kind="".join(values.pop(":kind", "")), key_letters=values.pop(":key", []), **fields)
        item.attributes = {name: own for name, own in values.items() if name not in (":model", ":max_score")}
        if level is not None:
            typical = (
                self._typical.get(shape) or self._typical[max(self._by_shape, key=lambda one: len(self._by_shape[one]))]
            )
            item.model, item.a, item.c, item.u = typical.model, typical.a, typical.c, typical.u
            item.b, item.steps = None if typical.steps else level, [round(level + step, 3) for step in typical.steps]
        return item

    def single_items(self, *, with_stimuli: bool) -> Iterator[Template]:
        """With `with_stimuli`, only like the items that have none."""
        shapes: dict[Profile, Counter[tuple[str, int]]] = defaultdict(Counter)
        for item in self._examples:
            if self._by in item.attributes and not (with_stimuli and item.stimulus_code):
                shapes[self._profile(item)][item.model, len(item.steps) or 1] += 1
        commonest = sorted(shapes, key=lambda profile: -shapes[profile].total())
        # However rare, each value of each attribute is offered.
        covering = {value: profile for profile in reversed(commonest) for value in profile}
        levels = self._levels()
        for profile in dict.fromkeys([*commonest[:MOST_PROFILES], *covering.values()]):
            for level, share in levels.items():
                item = self._new_item(profile, shapes[profile].most_common(1)[0][0], level)
                yield Template([item], shapes[profile].total() * share)

    def stimuli(self) -> Iterator[Template]:
        """Like each of the bank's, with as many items, on the same content and of about the same difficulty."""
        members, levels = defaultdict(list), [level for level in self._levels() if level is not None]
        for place, item in enumerate(self._snapshot.items):
            members[item.stimulus_code].append(place)
        for stimulus in evenly(len(self._snapshot.stimulus_codes), MOST_STIMULI).tolist():
            items = []
            for place in members[self._snapshot.stimulus_codes[stimulus]]:
                like = self._snapshot.items[place]
                level = min(
                    levels, key=lambda level: abs(level - self._snapshot.parameters[place].difficulty), default=None
                )
                read = {
                    name: own
                    for name, own in like.stimulus_attributes.items()
                    if self._is_read(name) or name.upper() in ("LB", "UB")
                }
                shape = (like.model, len(like.steps) or 1)
                items.append(
                    self._new_item(self._profile(like), shape, level, stimulus_code="new", stimulus_attributes=read)
                )
            yield Template(items, 1)


def _stand_ins(items: Sequence[PoolItem], name: str) -> dict[str, str]:
    """For a number with many values: the middle value of each one's third."""
    values = [value for item in items for value in item.attributes.get(name, ())]
    try:
        rising = sorted(values, key=float) if len(set(values)) > MOST_NUMBERS else []
    except ValueError:
        return {}
    return {
        value: rising[(2 * (3 * place // len(rising)) + 1) * len(rising) // 6] for place, value in enumerate(rising)
    }
