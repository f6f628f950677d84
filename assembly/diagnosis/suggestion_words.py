"""What suggested bounds hold, and what they leave open, in a coordinator's words."""

import math

from assembly.diagnosis import raw_cut
from assembly.diagnosis.attempts import Attempt
from assembly.diagnosis.domain_bounds import DomainBounds
from assembly.diagnosis.report import FEASIBLE, IMPOSSIBLE, UNKNOWN
from assembly.diagnosis.room import ceiling_of
from assembly.diagnosis.subproblem import Subproblem
from assembly.diagnosis.tuning import SUGGESTING
from assembly.diagnosis.wording import room_text
from assembly.figures import counted, percent
from itembank.conditions.spelling import listed, shown


def what_they_hold(attempt: Attempt, source: str, at_given_points: bool) -> list[str]:
    layout, (measured, scored) = attempt.layout, attempt.ranges
    notes = [
        f"The bounds allow {counted(layout.score_tolerance, 'point')} of expected score and "
        f"{percent(layout.tolerance)} of information on each side of {source}."
    ]
    where = "" if measured == scored else f" {measured}"
    if attempt.is_proved:
        gap, share = counted(layout.score_gap, "point"), f"{layout.information_ratio - 1:.0%}"
        notes.append(
            f"At any ability {scored}, two forms within them differ by at most {gap} in expected score"
            f"{', and by at most' if where else ' and'} {share} in information{where}."
        )
    elif at_given_points:
        notes.append("They apply only at the points that you gave, so forms may differ more between and beyond those.")
    else:
        notes.append(
            f"They cover abilities {scored}{where and f' (for information,{where})'}, but forms may differ more "
            "between the points. A pool's page will show by how much."
        )
    return notes


def of_domains(found: DomainBounds) -> list[str]:
    names = listed([shown(domain.name) for domain in found.domains])
    remedy = "You would need more items in each, or fewer and larger domains."
    if found.layout is None:
        return [f"No bounds were found that hold the subscores of {names}, so those may differ. {remedy}"]
    held = f"The expected subscores of {names} are held within {counted(found.layout.score_tolerance, 'point')} each."
    if found.is_proved:
        held += f" Two forms differ by at most {counted(found.layout.score_gap, 'point')} in any of them."
    return [
        held,
        f"That is wider than you asked for. {remedy}" * found.is_widened,
        "The reference's subscores could not be matched, so these follow the bank." * found.leaves_reference,
    ]


def at_the_cut(cut: raw_cut.RawCut | None, chances: raw_cut.Chances | None, theta: float, followed: str) -> list[str]:
    goal = f"{raw_cut.LEAST_CHANCE:.0%} to {raw_cut.MOST_CHANCE:.0%}"
    if cut is None:
        return [
            f"No bounds were found that give every form the same raw cut score, or that let a candidate at the cut "
            f"score of {theta:g} pass {goal} of the time. You would need more items with a difficulty near it."
        ]
    notes = [f"Every form within the bounds has a raw cut score of {cut.raw}."]
    if chances is None:
        return notes
    # Rounded outward, so that a range that misses the goal is seen to miss it.
    least, most = math.floor(100 * chances.least), math.ceil(100 * chances.most)
    notes.append(f"A candidate at the cut score of {theta:g} passes about {least}% to {most}% of the time.")
    if chances.are_even:
        return notes
    if followed:
        return [*notes, f"That is not within {goal}, because the bounds follow {followed}."]
    return [*notes, f"To keep that within {goal}, you would need longer forms, or more items near the cut score."]


def outcome_in_words(bounded: Subproblem, attempt: Attempt, verdict: str) -> list[str]:
    if verdict != FEASIBLE:
        outcome = {IMPOSSIBLE: "No form can meet them", UNKNOWN: "No form within them was found in time"}[verdict]
        return [f"{outcome}: check the blueprint to see what to change."]
    scarce = "Forms within them are rare, so a large pool will be slow to assemble." * (
        attempt.work > SUGGESTING.scarce_work
    )
    return [f"Forms exist within them, and there is {room_text(ceiling_of(bounded))}.", scarce]
