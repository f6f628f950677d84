"""Items whose parameters are possible, but unlikely to be right. Scores that rest on them may be wrong."""

from collections.abc import Sequence

import numpy as np

from assembly.blueprints.reach import anchors_and_excluded
from assembly.blueprints.spec import BlueprintSpec, RuleSpec
from assembly.figures import counted
from assembly.snapshot import Snapshot
from itembank import irt
from itembank.conditions.spelling import listed, one_of, printable
from itembank.conditions.table import Mask
from itembank.pools.fairness_records import ImplausibleItem

MOST_NAMED = 20


def implausible_among(snapshot: Snapshot, chosen: Mask) -> list[ImplausibleItem]:
    found = []
    for item in np.flatnonzero(chosen):
        parameters = snapshot.parameters[item] if snapshot.is_calibrated else snapshot.items[item].parameters
        if parameters and (fields := dict(irt.implausible_parameters(parameters, snapshot.scale or 1))):
            values = {"a": [parameters.slope], "steps": parameters.steps}
            texts = (" ".join(f"{v:g}" for v in values.get(name, [getattr(parameters, name)])) for name in fields)
            remark = ", ".join(f"{name} = {text}" for name, text in zip(fields, texts, strict=True))
            found.append(ImplausibleItem(id=snapshot.codes[item], remark=remark))
    return found


def implausible_items(spec: BlueprintSpec, snapshot: Snapshot) -> list[ImplausibleItem]:
    """Those that the blueprint lets into forms."""
    return implausible_among(snapshot, ~anchors_and_excluded(spec, snapshot)[1])


def exclusion_of(items: Sequence[ImplausibleItem]) -> RuleSpec:
    return RuleSpec("implausible parameters", "exclude", where=one_of("id", [item["id"] for item in items]))


def implausible_warning(items: Sequence[ImplausibleItem], *, in_pool: bool = False) -> str:
    """Empty if there are none."""
    if not items:
        return ""
    named = listed([f"{printable(item['id'])} ({item['remark']})" for item in items], MOST_NAMED)
    return (
        f"Forms {'hold' if in_pool else 'may hold'} {counted(len(items), 'item')} with implausible parameters: "
        f"{named}. Correct the parameters, or exclude such items{' and generate again' * in_pool}."
    )
