"""Merges two edits that were made to the same version of an item or a stimulus, field by field."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from itembank.kinds import letter
from itembank.models.calibration import PARAMETER_FIELDS

Values = dict[str, Any]
ANSWER = ("kind", "options", "key")
# The columns that need review. Those of a group make sense only together, so a change holds all of them or none.
GROUPS = [
    ("code",),
    ("title",),
    ("text",),
    ("stem",),
    ANSWER,
    ("content_reference",),
    ("stimulus_id",),
    PARAMETER_FIELDS,
    # By themselves, since changes that earlier releases stored lack them.
    ("pinned",),
    ("standard_errors",),
]


class Merged(NamedTuple):
    # Where the two edits conflict, these are the proposed values.
    values: Values
    # The names of the columns in conflict, by whole groups.
    conflicts: list[str]


def merge(base: Mapping[str, Any], current: Mapping[str, Any], proposed: Mapping[str, Any]) -> Merged:
    """For the groups of columns that `proposed` holds. A group without a base is taken not to have changed since."""
    merged = Merged({}, [])
    for group in (group for group in GROUPS if group[0] in proposed):
        now, new = ([side[name] for name in group] for side in (current, proposed))
        old = [base.get(name, current[name]) for name in group]
        values, is_conflict = _choose(old, now, new)
        if is_conflict and group == ANSWER:
            values, is_conflict = _merge_answers(old, now, new)
        merged.values.update(zip(group, values, strict=True))
        merged.conflicts.extend(group if is_conflict else ())
    return merged


def _choose(old: Any, now: Any, new: Any) -> tuple[Any, bool]:
    """The merged value, and whether both sides changed it in different ways."""
    return (now, False) if new == old else (new, now not in (old, new))


def _merge_answers(old: list[Any], now: list[Any], new: list[Any]) -> tuple[list[Any], bool]:
    """Option by option, provided that each letter still stands for the same option on both sides."""
    kinds, options, keys = zip(old, now, new, strict=True)
    if not old[1] or not all(_is_in_place(old[1], side) for side in options[1:]):
        return new, True
    kind, key, texts = _choose(*kinds), _choose(*keys), [_choose(*versions) for versions in zip(*options, strict=True)]
    # One side reworded an option, and the other made it right or wrong: it may no longer be either.
    is_doubtful = any(
        options[one][place] not in (text, options[other][place])
        and (letter(place) in keys[other]) != (letter(place) in keys[0]) == (letter(place) in keys[one])
        for place, text in enumerate(old[1])
        for one, other in ((1, 2), (2, 1))
    )
    is_conflict = is_doubtful or any(is_conflict for _value, is_conflict in (kind, key, *texts))
    return [kind[0], [text for text, _is_conflict in texts], key[0]], is_conflict


def _is_in_place(old: list[str], new: list[str]) -> bool:
    """Whether no option was added, removed or moved."""
    known = set(old)
    return len(old) == len(new) and not any(text != own and text in known for own, text in zip(old, new, strict=True))
