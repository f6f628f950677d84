"""The first draft of a form: its stimuli, then items drawn by the chances that the pool's exposure asks for."""

from assembly.engine.compute.compiling import helper
from assembly.engine.compute.random_numbers import place_of, uniform
from assembly.engine.form_rules import Rules, add_to_sums
from assembly.engine.problem import Ints
from assembly.engine.search.state import BARRED, Draft, Preferences
from assembly.engine.search.stimuli import choose_stimuli

# Failed draws for each place: before full counts are ignored, and before the rest is filled in order.
CAREFUL_MISSES, MOST_MISSES = 4, 50


@helper
def draw_form(rules: Rules, preferences: Preferences, draft: Draft) -> bool:
    if len(rules.stimulus_items) and not choose_stimuli(rules, preferences, draft):
        return False
    open_items(rules, draft)
    filled = 0
    for item in rules.anchors:
        filled = _take(rules, preferences, draft, item, filled)
    misses = part = 0
    while filled < rules.length and misses < MOST_MISSES * rules.length:
        share = uniform(draft.stream)
        if part < preferences.parts:
            share = (part + share) / preferences.parts
            part += 1
        item = preferences.order[place_of(share, preferences.item_chances)]
        is_careful = misses <= CAREFUL_MISSES * rules.length
        if _may_enter(preferences, draft, item) and (not is_careful or _has_room(rules, draft, item)):
            filled = _take(rules, preferences, draft, item, filled)
        else:
            misses += 1
    for item in range(len(draft.closed) if filled < rules.length else 0):
        filled = _take(rules, preferences, draft, item, filled)
    draft.work[0] += 40 * (rules.length + misses) + len(draft.closed) // 8
    return filled == rules.length


@helper
def adopt_form(rules: Rules, draft: Draft, form: Ints) -> None:
    """Take up a valid form again, with its anchors first."""
    draft.chosen_stimuli[:] = False
    for item in form:
        if rules.stimulus_of[item] >= 0:
            draft.chosen_stimuli[rules.stimulus_of[item]] = True
    open_items(rules, draft)
    for place in range(len(form)):
        _place(rules, draft, form[place], place)


@helper
def open_items(rules: Rules, draft: Draft) -> None:
    draft.sums[:] = 0.0
    draft.closed[:] = 0.0
    stimuli = len(rules.stimulus_items)
    for stimulus in range(stimuli):
        least = rules.stimulus_items[stimulus, 0] if draft.chosen_stimuli[stimulus] else 0
        draft.lower[len(draft.lower) - stimuli + stimulus] = least
    for item in range(len(draft.closed) if stimuli else 0):
        if rules.stimulus_of[item] >= 0 and not draft.chosen_stimuli[rules.stimulus_of[item]]:
            draft.closed[item] = BARRED


@helper(forceinline=True)
def _may_enter(preferences: Preferences, draft: Draft, item: int) -> bool:
    """Asked of every item: a barred one can come with its bundle, or be drawn when no item has any chance."""
    return draft.closed[item] + preferences.price[item] < BARRED / 2


@helper(forceinline=True)
def _has_room(rules: Rules, draft: Draft, item: int) -> bool:
    """Whether every count that the item adds to is still short of its upper bound."""
    for entry in range(rules.starts[item], rules.starts[item + 1]):
        row = rules.entry_row[entry]
        if rules.entry_weight[entry] == 1 and draft.sums[row] + 1 > rules.upper[row] >= 0.5:
            return False
    return True


@helper(forceinline=True)
def _place(rules: Rules, draft: Draft, item: int, place: int) -> None:
    draft.form[place] = item
    draft.closed[item] = BARRED
    add_to_sums(rules, draft.sums, item, 1.0)


@helper
def _take(rules: Rules, preferences: Preferences, draft: Draft, item: int, filled: int) -> int:
    """If it may enter, put the item in the next place, and the rest of its bundle after it once the anchors are in."""
    while filled < rules.length and _may_enter(preferences, draft, item):
        _place(rules, draft, item, filled)
        filled += 1
        if filled > len(rules.anchors):
            item = rules.bundle_next[item]
    return filled
