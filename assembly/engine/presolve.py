"""Problems with the same valid forms, in which items that no form can hold, or that all must, are marked as such."""

from dataclasses import replace

import numpy as np

from assembly.engine.problem import Problem

# An item is set aside only if it misses a bound by this share of the largest possible sum, far above any rounding.
CERTAIN_MISS = 1e-6


def merged_bundles(problem: Problem) -> list[list[int]]:
    """Bundles that share an item are one bundle."""
    group_of: dict[int, set[int]] = {}
    for bundle in problem.bundles:
        joined = set(bundle).union(*(group_of.get(item, ()) for item in bundle))
        group_of.update(dict.fromkeys(joined, joined))
    return [sorted(group) for group in {id(group): group for group in group_of.values()}.values()]


def with_bundles_settled(problem: Problem) -> Problem:
    """A bundle goes with its items: out of every form if one of them is, and into every form with an anchor."""
    if not problem.bundles:
        return problem
    groups, anchors = merged_bundles(problem), set(problem.anchors)
    # Under a cap, an anchor's partner must not become an anchor too, since that would exempt it.
    if problem.max_exposure in (None, 1) and problem.max_uses is None:
        anchors.update(item for group in groups if problem.is_anchor[group].any() for item in group)
    enemy_groups_of: dict[int, list[int]] = {}
    for number, enemies in enumerate(problem.enemies):
        for item in enemies:
            enemy_groups_of.setdefault(item, []).append(number)

    excluded, undecided = set(problem.excluded), []
    for group in groups:
        enemy_groups = [number for item in group for number in enemy_groups_of.get(item, ())]
        holds_enemies = len(set(enemy_groups)) < len(enemy_groups)
        if holds_enemies or not problem.usable[group].all() or len(anchors.union(group)) > problem.length:
            excluded.update(group)
        elif not anchors.issuperset(group):
            undecided.append(group)
    return replace(problem, anchors=sorted(anchors), excluded=sorted(excluded), bundles=undecided)


def without_impossible_items(problem: Problem) -> Problem:
    """Excludes each item that breaks a bound in every form that holds it, and the rest of its bundle.

    A linear program would not notice such an item, since it may take a fraction of one.
    """
    if problem.min_length:
        return with_bundles_settled(problem)
    rows, others = problem.rows, problem.length - 1
    ordered = np.sort(rows.weights[:, problem.usable], axis=1)
    least, most = ordered[:, :others].sum(axis=1), ordered[:, ::-1][:, :others].sum(axis=1)
    slack = CERTAIN_MISS * (1 + np.abs(ordered).max(axis=1, initial=0) * problem.length)
    too_much = rows.weights > (rows.upper - least + slack)[:, None]
    too_little = rows.weights < (rows.lower - most - slack)[:, None]
    excluded = np.flatnonzero((too_much | too_little).any(axis=0) | ~problem.usable)
    return with_bundles_settled(replace(problem, excluded=excluded.tolist()))
