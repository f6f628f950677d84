"""A blueprint as checks on single forms, one for each bound and rule. `checking.check_forms` runs them."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.positions import MISPLACED, Positions
from assembly.blueprints.presentation import Presentation
from assembly.blueprints.requirements import bank_enemies, exclusion_requirements, stated_requirements
from assembly.pools.terms import Terms
from assembly.rules import Requirement, SelectionKind, Tally
from assembly.rules.tally import Array, Block, Groups
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed

# The form of each breach, by its place in the block, and the words for the nth of them, to follow "Form 3".
Breaches = tuple[NDArray[np.intp], Callable[[int], str]]


@dataclass(frozen=True)
class RuleValue:
    """A line of a form's page."""

    key: str
    name: str
    # A count, sum or mean. None for order, and where there is nothing to take it of.
    value: float | None
    min: float | None
    max: float | None
    met: bool


class FormCheck(ABC):
    name: str
    # The `kind` of its breaches.
    breach: str
    cells_for_a_form = 1
    # It holds for the forms numbered from `first` up to, but not including, `end`.
    first, end = 1, np.inf

    def covers(self, numbers: Array) -> NDArray[np.bool_]:
        return (self.first <= numbers) & (numbers < self.end)

    @abstractmethod
    def breaches(self, block: Block) -> Breaches: ...

    @abstractmethod
    def values(self, block: Block) -> list[RuleValue]:
        """Of a block that holds one form."""


def form_checks(terms: Terms) -> list[FormCheck]:
    spec, snapshot = terms.spec, terms.snapshot
    requirements = [*stated_requirements(spec, snapshot), *map(bank_enemies, _enemy_sets(snapshot))]
    checks: list[FormCheck] = list(_selection_checks(requirements, snapshot))
    for stage, first, end in terms.spans():
        for check in _selection_checks(exclusion_requirements(stage["exclusions"], snapshot), snapshot):
            check.first, check.end = first, end
            checks.append(check)
    presentation = Presentation(spec, snapshot)
    if snapshot.stimulus_codes:
        checks.append(TogetherCheck(presentation))
    if presentation.rules or len(spec.sections) > 1:
        checks.append(OrderCheck(presentation))
    # With pretest items, the positions are those of the whole form, which `FieldTestCheck` sees.
    if spec.anchor_positions and not spec.field_test_count:
        checks.append(PositionCheck(presentation.positions))
    return checks


def _selection_checks(requirements: Sequence[Requirement], snapshot: Snapshot) -> Iterator[FormCheck]:
    for _, same_rule in groupby(requirements, key=lambda requirement: requirement.key):
        first, *others = same_rule
        if not isinstance(kind := first.kind, SelectionKind):
            raise TypeError(f"{first.name} has no value to check a form by.")
        if groups := [group for requirement in (first, *others) for group in kind.tallied(requirement, snapshot)]:
            yield SelectionCheck(kind, groups, snapshot)


def _enemy_sets(snapshot: Snapshot) -> Iterator[Sequence[int]]:
    """Every pair, except that a set whose members are enemies of each other and of nothing else comes whole."""
    circles = {item: frozenset({item, *others}) for item, others in snapshot.enemies.items()}
    sharing = Counter(circles.values())
    for item, circle in sorted(circles.items()):
        if sharing[circle] < len(circle):
            yield from ((item, other) for other in sorted(circle) if other > item)
        elif item == min(circle):
            yield sorted(circle)


class SelectionCheck(FormCheck):
    def __init__(self, kind: SelectionKind, groups: Sequence[Requirement], snapshot: Snapshot) -> None:
        self.kind, self.groups = kind, Groups(groups, snapshot)
        self.name, self.breach = groups[0].name, kind.breach
        # Where holding none of a group is no breach, only the groups that a form touches need looking at.
        nothing = Block(snapshot, np.empty((1, 0), dtype=np.int32))
        self.held_only = bool(kind.value(Tally(self.groups, nothing)).met().all())
        self.cells_for_a_form = 1 if self.held_only else len(groups)

    def breaches(self, block: Block) -> Breaches:
        tally = Tally(self.groups, block, held_only=self.held_only)
        value = self.kind.value(tally)
        if (met := value.met()).all():
            return np.empty(0, dtype=np.intp), str
        groups, forms = tally.locate(~met)
        values, lows, highs = (np.broadcast_to(each, met.shape)[~met] for each in value)

        def words(nth: int) -> str:
            group = self.groups.requirements[groups[nth]]
            codes = block.snapshot.stimulus_codes if group.on_stimuli else block.snapshot.codes
            places = block.stimuli[0] if group.on_stimuli else block.items
            held = [codes[member] for member in np.intersect1d(places[:, forms[nth]], group.members)]
            how = self.kind.breach_words(group, held, values[nth], lows[nth], highs[nth])
            return f"breaks {group.label[0].lower()}{group.label[1:]}: {how}"

        return forms, words

    def values(self, block: Block) -> list[RuleValue]:
        tally = Tally(self.groups, block)
        value = self.kind.value(tally)
        met, held = value.met().ravel(), tally.count.ravel()
        values, lows, highs = (np.broadcast_to(each, tally.count.shape).ravel() for each in value)
        shown = np.flatnonzero((held > 0) | ~met)
        # One line stands for groups that say nothing of this form, or are too many to list.
        summarised = self.kind.shows_worst_group or not len(shown)
        if summarised:
            shown = np.lexsort((-held, met))[:1]
        lines = []
        for at in shown.tolist():
            group = self.groups.requirements[at]
            name = self.name if summarised and met[at] else group.label
            number, low, high = (float(each[at]) if np.isfinite(each[at]) else None for each in (values, lows, highs))
            lines.append(RuleValue(group.key, name, number, low, high, bool(met[at])))
        return lines


class OrderCheck(FormCheck):
    """Order rules are one check, since a later one only sorts what the earlier leave tied."""

    breach = "order"

    def __init__(self, presentation: Presentation) -> None:
        self.presentation = presentation
        self.labels = {"sections.order": "The order of the sections"} if len(presentation.spec.sections) > 1 else {}
        self.labels |= {key: rule.label for key, rule in presentation.rules.items()}
        self.name = listed([*self.labels.values()])

    def breaches(self, block: Block) -> Breaches:
        wrong = self.presentation.out_of_order(block.forms)
        forms = np.flatnonzero(wrong.any(axis=1))

        def words(nth: int) -> str:
            (form,) = self.presentation.positions.movable(block.forms[forms[nth], None])
            neighbours = form[wrong[forms[nth]].argmax() :][:2]
            one, other = (block.snapshot.codes[item] for item in neighbours)
            return f"presents item {one} before item {other}, against {self.name}"

        return forms, words

    def values(self, block: Block) -> list[RuleValue]:
        met = not len(self.breaches(block)[0])
        return [RuleValue(key, label, None, None, None, met) for key, label in self.labels.items()]


class PositionCheck(FormCheck):
    name, breach = "The anchors keep their positions", "order"

    def __init__(self, positions: Positions) -> None:
        self.positions = positions

    def breaches(self, block: Block) -> Breaches:
        return self.positions.misplaced(block.forms).astype(np.intp), lambda _nth: MISPLACED

    def values(self, block: Block) -> list[RuleValue]:
        return [RuleValue("positions", self.name, None, None, None, not len(self.breaches(block)[0]))]


class TogetherCheck(FormCheck):
    name, breach = "A stimulus's items stay together", "order"

    def __init__(self, presentation: Presentation) -> None:
        self.presentation = presentation

    def breaches(self, block: Block) -> Breaches:
        forms = np.flatnonzero(self.presentation.parted(block.forms))

        def words(nth: int) -> str:
            items = (block.snapshot.items[item] for item in block.forms[forms[nth]])
            runs = Counter(name for name, _ in groupby(item.stimulus_code or item.code for item in items))
            return f"does not keep the items of stimulus {runs.most_common(1)[0][0]} together"

        return forms, words

    def values(self, block: Block) -> list[RuleValue]:
        return [RuleValue("together", self.name, None, None, None, not len(self.breaches(block)[0]))]
