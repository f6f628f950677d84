"""An objective that aims at the cut score, when that cut score moves."""

from dataclasses import replace

from django.utils.translation import gettext as _

from assembly.blueprints.objective import ObjectiveSpec
from assembly.blueprints.spec import BlueprintSpec


def following(objective: ObjectiveSpec | None, old: float | None, new: float | None) -> ObjectiveSpec | None:
    """Targets stay where they are, because their values were chosen for that ability."""
    if objective is None or new is None or old not in objective.theta:
        return objective
    return replace(objective, theta=tuple(dict.fromkeys(new if theta == old else theta for theta in objective.theta)))


def aim_warning(spec: BlueprintSpec) -> str:
    """Empty unless the objective names abilities, and the cut score is not one of them."""
    if spec.pass_mark is None or (objective := spec.objective) is None or objective.kind == "alike":
        return ""
    aimed = {*objective.theta, *(target.theta for target in objective.information + objective.expected_score)}
    if not aimed or spec.pass_mark in aimed:
        return ""
    return _(
        "The objective optimises the forms at ability %(aimed)s, but the cut score is %(mark)g. If the forms should "
        "be at their best at the cut score, change the objective’s abilities."
    ) % {"aimed": ", ".join(f"{theta:g}" for theta in sorted(aimed)), "mark": spec.pass_mark}
