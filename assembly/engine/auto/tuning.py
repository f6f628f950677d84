"""The numbers by which `auto` shares its work among its steps."""

from typing import NamedTuple

from assembly.engine.compute.work import MILLISECOND, SECOND


class SearchingTuning(NamedTuple):
    # Rounds that change nothing before a delete step, and that add nothing before the best pool is taken up again.
    idle_rounds: int = 4
    fruitless_rounds: int = 400
    # A delete step removes one form, and one more for every so many, but few enough to be made good soon.
    forms_per_extra_delete: int = 20
    most_extra_deletes: int = 3
    # Even exposure costs forms. Once the pool in its way makes a form take this much work, the headroom is raised.
    crowded_form_work: int = 500_000
    crowded_headroom: float = 2.5


class WalkingTuning(NamedTuple):
    # It has turns once drafts have taken this much work in all, and this much for each that was valid.
    pilot_work: int = 300 * MILLISECOND
    dear_draft_work: int = 100_000
    # Unless they can finish the pool within this much.
    affordable_work: int = 3 * SECOND
    # Its forms take after those that it starts from, so it needs a fair sample.
    least_forms: int = 200


class SolvingTuning(NamedTuple):
    # It has its first turn once a form costs about what a solve does.
    first_cost: int = 200 * MILLISECOND
    # Its work counts so many times, and once more for every so many forms: each is a row of the program.
    cost_factor: int = 4
    forms_per_factor: int = 20
    # Any valid form will do, so the gap is as good as unlimited.
    gap: float = 10.0
    # The node limit doubles after each failure, up to what HiGHS accepts.
    first_nodes: int = 100
    most_nodes: int = 10**9
    # Where no form fits, one is removed, and one more for every so many.
    forms_per_extra_delete: int = 10


class SpecialistTuning(NamedTuple):
    """Of packing and listing, which suit few problems and are far better than the other steps on those."""

    # Where one applies, the other steps' work counts this many times.
    others_cost_factor: int = 10
    # Each has its first turn once a form costs this much, since search finds the first forms sooner.
    packing_first_cost: int = 20 * MILLISECOND
    listing_first_cost: int = MILLISECOND
    # Valid forms that are worth listing at all, and among which an exact search has a chance of finishing.
    most_listed_forms: int = 3_000_000
    most_exact_forms: int = 2000
    # Turns of the local search for each of the exact one, which seldom finds the larger pool.
    local_turns: int = 3
    # Listing is done once, so it is charged no more than this, lest it put off the searches that it serves.
    most_listing_work: int = MILLISECOND


class CodeTuning(NamedTuple):
    # Search goes first for this much work, which measures its cost.
    pilot_work: int = 500 * MILLISECOND
    # Search spreads exposure more evenly than a code does, so it goes on if it can finish within this much work.
    affordable_work: int = 12 * SECOND
    # A code must promise this many times the forms that search has found.
    advantage: int = 3
    # Search only gets dearer as the pool grows, so a code is refused for its cost only if a form takes this much work,
    # and this many times what it takes search.
    dear_form_work: int = MILLISECOND
    dear_factor: int = 10
    # Designing a code takes about this long.
    least_seconds: float = 3


SEARCHING, WALKING, SOLVING = SearchingTuning(), WalkingTuning(), SolvingTuning()
SPECIALISTS, CODES = SpecialistTuning(), CodeTuning()
