"""How many matches a bank has for a requirement, in words."""

from collections import Counter

from assembly.rules.requirement import Requirement
from assembly.snapshot import Snapshot
from itembank.conditions import parse
from itembank.conditions.spelling import listed


def supply_in_words(requirement: Requirement, snapshot: Snapshot) -> str:
    """How many matches there are, and how many more could be activated or calibrated."""
    count, where = len(requirement.members), requirement.where
    if requirement.on_stimuli:
        return f"{count:,} {'has' if count == 1 else 'have'} active items"
    text = f"{count:,} {'is' if count == 1 else 'are'} active"
    others = parse(where).matches(snapshot.item_table, with_others=True)[len(snapshot) :] if where else ()
    others = () if requirement.section else others
    reasons = Counter(reason for (_, reason), match in zip(snapshot.left_out, others, strict=False) if match)
    left_out = [
        f"{number:,} {'more ' * (not place)}{_state(reason, number)}"
        for place, (reason, number) in enumerate(reasons.items())
    ]
    return f"{text}{' and calibrated' * snapshot.is_calibrated} ({listed(left_out)})" if reasons else text


def _state(reason: str, number: int) -> str:
    return f"is {reason}" if number == 1 else "are drafts" if reason == "a draft" else f"are {reason}"
