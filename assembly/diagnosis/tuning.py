"""How a check spends its time. Each share is of the time then left, so no step can starve those after it."""

from dataclasses import dataclass

from assembly.engine import MILLISECOND


@dataclass(frozen=True)
class Tuning:
    # Short enough to wait for on a page, and at the start of every run.
    seconds: float = 6.0
    # The first form decides the verdict, but a refusal is of little use without time to explain it.
    first_form: float = 0.45
    # One of many whole forms that a step asks for; a hard one must not use up the step.
    one_form: float = 0.25
    one_form_in_a_conflict: float = 0.15
    one_form_in_a_change: float = 0.2
    one_form_for_a_length: float = 0.5
    # The solver has a first try, for a moment. Then comes the compiled search, and the solver again, which alone can
    # prove that there is no form.
    quick_solve: float = 0.2
    quick_solve_seconds: float = 0.4
    search: float = 0.6
    search_work: int = 1500 * MILLISECOND
    # A form is found far sooner among a few items, so samples of these sizes are tried before the whole bank.
    sample_sizes: tuple[int, ...] = (200, 1500)
    one_sample: float = 0.3
    # The last forms found often meet the next subproblem too.
    forms_remembered: int = 10
    # Overlap with earlier forms is added to the program as it is broken, the closest first.
    earlier_forms_at_once: int = 100
    # HiGHS's presolve overruns its time limit on larger models.
    most_columns_to_presolve: int = 4000
    pool_warnings: float = 0.3

    # Explaining a refusal: conflicts, then changes, then the figures of each conflict.
    conflicts: float = 0.45
    rules_alone: float = 0.3
    narrowing_one_rule: float = 0.5
    narrowing_the_rest: float = 0.7
    changes: float = 0.8
    other_lengths: float = 0.15
    changes_of_one_rule: float = 0.75
    changes_of_several: float = 0.85
    changes_without_a_proof: float = 0.9
    moving_together: float = 0.5
    one_finding: float = 0.7
    lengths_in_a_finding: float = 0.3
    one_figure: float = 0.5
    # The figures matter most and cost least, so they get this share of the whole time even if the rest overran.
    least_for_findings: float = 0.1


@dataclass(frozen=True)
class SuggestingTuning:
    # Ample for a usual bank, whose suggestion therefore never depends on the clock.
    seconds: float = 60.0
    one_form: float = 0.1
    one_form_seconds: float = 3.0
    # Bounds leave room for a pool if this much work finds so many forms, or this share of the disjoint ones possible.
    sample_work: int = 400 * MILLISECOND
    most_forms: int = 20
    share_of_ceiling: float = 0.5
    scarce_work: int = 5 * MILLISECOND
    # Where they do not, both tolerances times each of these is tried in turn.
    widenings: tuple[float, ...] = (1.5, 2, 3, 5, 8, 16)
    widest_tolerance: float = 0.95
    # The chance of passing at the cut score is calculated on up to so many forms.
    forms_for_chances: int = 300


TUNING, SUGGESTING = Tuning(), SuggestingTuning()
