"""The order in which a form presents its items.

A stimulus's items stay together, as one block; any other item is a block of its own. Order rules on stimuli sort the
blocks. Order rules on items sort the items of each block, then tied blocks by their first and their last item.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.requirements import column_of
from assembly.blueprints.snapshot import Snapshot
from assembly.blueprints.spec import BlueprintSpec, RuleSpec
from assembly.engine.problem import Forms
from itembank.conditions.spelling import listed
from itembank.conditions.table import sort_key

__all__ = ["order_breaches", "present"]

Ranks = NDArray[np.int64]

# Places handled at once, which bounds the memory.
CHUNK = 500_000
BLANK_LAST = (2, 0.0, ())


def present(spec: BlueprintSpec, snapshot: Snapshot, forms: Forms) -> Forms:
    """The same forms, each in order of presentation. What the rules leave open follows the bank's order."""
    item_rank, stimulus_rank = _ranks(spec, snapshot)
    block = _blocks(snapshot)
    has_stimuli = bool(snapshot.stimulus_codes)
    in_turn = np.lexsort((item_rank, block) if has_stimuli else (item_rank,)).astype(np.int32)
    turn_of = np.argsort(in_turn).astype(np.int32)
    by_rule = has_stimuli and (item_rank.any() or stimulus_rank.any())
    presented = np.empty(forms.shape, dtype=np.int32)
    step = max(1, CHUNK // max(1, forms.shape[1]))
    for start in range(0, len(forms), step):
        chunk = in_turn[np.sort(turn_of[forms[start : start + step]], axis=1)]
        presented[start : start + step] = _sort_blocks(chunk, block, item_rank, stimulus_rank) if by_rule else chunk
    return presented


def _sort_blocks(forms: Forms, block: Ranks, item_rank: Ranks, stimulus_rank: Ranks) -> Forms:
    """Each block is already together and in order, so a stable sort on a key that its items share moves it whole."""
    blocks, ranks = block[forms].ravel(), item_rank[forms].ravel()
    starts = np.append(True, blocks[1:] != blocks[:-1])
    starts[:: forms.shape[1]] = True
    ends = np.append(starts[1:], True)
    base = len(item_rank) + 1
    keys = (stimulus_rank[forms.ravel()[starts]] * base + ranks[starts]) * base + ranks[ends]
    places = np.argsort(keys[np.cumsum(starts) - 1].reshape(forms.shape), axis=1, kind="stable")
    return np.take_along_axis(forms, places, axis=1)


def order_breaches(spec: BlueprintSpec, snapshot: Snapshot, forms: Forms) -> dict[int, str]:
    """What is wrong with each form that is out of order, by its row in `forms`. It sorts no blocks to find out."""
    item_rank, stimulus_rank = _ranks(spec, snapshot)
    block = _blocks(snapshot)
    breaches: dict[int, str] = {}
    if not (snapshot.stimulus_codes or item_rank.any()):
        return breaches
    rules = listed([rule.label for rule in _order_rules(spec)])
    step = max(1, CHUNK // max(1, forms.shape[1]))
    for start in range(0, len(forms), step):
        chunk = forms[start : start + step]
        blocks = block[chunk]
        joined = blocks[:, 1:] == blocks[:, :-1]
        wrong = _out_of_turn(joined, item_rank[chunk], stimulus_rank[chunk])
        for row in np.flatnonzero(wrong.any(axis=1)).tolist():
            one, other = (snapshot.codes[item] for item in chunk[row, wrong[row].argmax() :][:2])
            breaches[start + row] = f"presents item {one} before item {other}, against {rules}"
        apart = (np.diff(np.sort(blocks, axis=1), axis=1) == 0).sum(axis=1) > joined.sum(axis=1)
        for row in np.flatnonzero(apart).tolist():
            runs = blocks[row][np.append(True, ~joined[row])].tolist()
            item = snapshot.items[next(run for run in runs if runs.count(run) > 1)]
            breaches[start + row] = f"does not keep the items of stimulus {item.stimulus_code or item.code} together"
    return dict(sorted(breaches.items()))


def _out_of_turn(joined: NDArray[np.bool_], ranks: Ranks, stimulus_ranks: Ranks) -> NDArray[np.bool_]:
    """For each pair of neighbours, whether the second should have come sooner."""
    first, last = ranks.copy(), ranks.copy()
    pairs = range(joined.shape[1])
    for place in pairs:
        first[:, place + 1] = np.where(joined[:, place], first[:, place], ranks[:, place + 1])
    for place in reversed(pairs):
        last[:, place] = np.where(joined[:, place], last[:, place + 1], ranks[:, place])
    by_stimulus, by_first, by_last = (np.diff(key, axis=1) for key in (stimulus_ranks, first, last))
    between_blocks = np.where(by_stimulus != 0, by_stimulus, np.where(by_first != 0, by_first, by_last))
    return np.where(joined, np.diff(ranks, axis=1), between_blocks) < 0


def _order_rules(spec: BlueprintSpec) -> list[RuleSpec]:
    return [rule for rule in spec.rules if rule.enabled and rule.kind == "order"]


def _blocks(snapshot: Snapshot) -> Ranks:
    """For each item, the number of the first item of its stimulus, or its own."""
    first: dict[str, int] = {}
    codes = (item.stimulus_code for item in snapshot.items)
    return np.array([first.setdefault(code, item) if code else item for item, code in enumerate(codes)], dtype=np.int64)


def _ranks(spec: BlueprintSpec, snapshot: Snapshot) -> tuple[Ranks, Ranks]:
    """For each item, its rank and that of its stimulus. Equal values share a rank, and an earlier rule leads."""
    rules = _order_rules(spec)
    of_item = _rank([rule for rule in rules if not rule.on_stimuli], snapshot, len(snapshot))
    # The one more is all blank, and stands for "no stimulus", which is number -1.
    of_stimulus = _rank([rule for rule in rules if rule.on_stimuli], snapshot, len(snapshot.stimulus_codes), blanks=1)
    return of_item, of_stimulus[snapshot.stimulus_of]


def _rank(rules: Sequence[RuleSpec], snapshot: Snapshot, size: int, blanks: int = 0) -> Ranks:
    if not rules:
        return np.zeros(size + blanks, dtype=np.int64)
    columns = [column_of(rule, snapshot, "attribute").cells[:size] + [()] * blanks for rule in rules]
    keys = [
        tuple(min(map(sort_key, cell), default=BLANK_LAST) for cell in cells) for cells in zip(*columns, strict=True)
    ]
    rank_of = {key: rank for rank, key in enumerate(sorted(set(keys)))}
    return np.array([rank_of[key] for key in keys], dtype=np.int64)
