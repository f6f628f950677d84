"""A pool's scoring policy: all that turns item scores into a result. `Pool.scoring` stores it."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from itembank.errors import UserError
from itembank.irt import Floats
from itembank.models import Pool
from itembank.scoring.grids import Prior
from itembank.scoring.tables import DECIMALS

# The rules of decision. Under the last, which pools from before release 0.3.0 have, the ability decides, and yet the
# tables give raw cut scores.
RAW, ABILITY, EARLIER = "raw", "ability", "earlier"
DROP, CREDIT, ACCEPT = "drop", "credit", "accept"
LARGEST_NUMBER = 1e9
FINEST_STEP = 10.0**-DECIMALS


class Adjustment(NamedTuple):
    item_id: int
    action: str
    reason: str = ""
    # For ACCEPT: a further right answer, in the letters that the item had at this revision of the pool.
    answer: str = ""
    revision: int = 0


@dataclass(frozen=True)
class Scale:
    """A reporting scale: `slope` times ability plus `intercept`, rounded to a multiple of `step`, within limits."""

    slope: float
    intercept: float
    step: float = FINEST_STEP
    lowest: float | None = None
    highest: float | None = None

    def __post_init__(self) -> None:
        if not (0 < self.slope <= LARGEST_NUMBER and abs(self.intercept) <= LARGEST_NUMBER):
            raise UserError(_("A reporting scale needs a slope above 0 and then an intercept, such as 100 and 500."))
        if not (FINEST_STEP <= self.step <= LARGEST_NUMBER and round(self.step, DECIMALS) == self.step):
            raise UserError(_("Scale scores are rounded to a step above 0 with up to 4 decimals, such as 1 or 0.1."))
        low, high = self.limits
        if not -LARGEST_NUMBER <= low < high <= LARGEST_NUMBER:
            raise UserError(_("The lowest scale score must be a number below the highest."))

    @property
    def limits(self) -> tuple[float, float]:
        return (
            -LARGEST_NUMBER if self.lowest is None else self.lowest,
            LARGEST_NUMBER if self.highest is None else self.highest,
        )

    def rounded(self, abilities: Any) -> Any:
        """Halves are rounded up."""
        return self.step * np.floor(np.round((self.slope * abilities + self.intercept) / self.step, 6) + 0.5)

    def scores(self, abilities: Floats, pass_mark: float | None, passed: NDArray[np.bool_]) -> Floats:
        """Rounding never carries a score across the cut: a fail stays a step below it."""
        scores = self.rounded(abilities)
        if pass_mark is not None:
            cut = self.rounded(pass_mark)
            scores = np.where(passed, np.maximum(scores, cut), np.minimum(scores, cut - self.step))
        return np.clip(scores, *self.limits)


@dataclass(frozen=True)
class Policy:
    decide: str = RAW
    # The cut score, as an ability.
    pass_mark: float | None = None
    # In its place where the items have no parameters: the raw cut score of a whole form.
    raw_cut: int | None = None
    method: str = "eap"
    prior: Prior = field(default_factory=Prior)
    scale: Scale | None = None
    adjustments: tuple[Adjustment, ...] = ()
    # In place of `pass_mark`, where sections have scales of their own: pairs of a scale's name and its cut score.
    section_marks: tuple[tuple[str, float], ...] = ()
    # A caller's own scale, which is applied to the ability estimate as it is. It is never stored.
    transform: Scale | None = None

    def __post_init__(self) -> None:
        if self.pass_mark is not None and not math.isfinite(self.pass_mark):
            raise UserError(_("The cut score must be a number."))
        if self.scale and self.pass_mark is not None:
            (low, high), cut = self.scale.limits, self.scale.rounded(self.pass_mark)
            if not low < cut <= high:
                message = _(
                    "On this scale the cut score is %g. It must be above the lowest score, and at most the highest."
                )
                raise UserError(message % cut)

    @classmethod
    def of(cls, pool: Pool) -> "Policy":
        stored = {"decide": EARLIER, **pool.scoring, "pass_mark": pool.pass_mark}
        stored["prior"] = Prior(**stored.get("prior", {}))
        stored["scale"] = Scale(**stored["scale"]) if stored.get("scale") else None
        stored["adjustments"] = tuple(Adjustment(**one) for one in stored.get("adjustments", ()))
        stored["section_marks"] = tuple(map(tuple, stored.get("section_marks", ())))
        return cls(**stored)

    def as_dict(self) -> dict[str, Any]:
        stored = asdict(self) | {"adjustments": [one._asdict() for one in self.adjustments]}
        del stored["transform"], stored["section_marks"]
        return stored | ({"section_marks": [*map(list, self.section_marks)]} if self.section_marks else {})

    def of_scale(self, name: str) -> "Policy":
        """The name of a whole form's scale is empty."""
        return replace(self, pass_mark=dict(self.section_marks).get(name), section_marks=()) if name else self

    def with_options(
        self, method: str | None, prior: Prior | None, transform: Scale | None, pass_mark: float | None
    ) -> "Policy":
        """For one request. A caller who names an estimator, a prior or a cut score gets decisions by that ability."""
        given: dict[str, Any] = {"method": method, "prior": prior, "pass_mark": pass_mark}
        given = {name: value for name, value in given.items() if value is not None}
        if pass_mark is not None and self.scale:
            # The pool's scale is rounded and limited around the pool's own cut score.
            transform, given["scale"] = transform or Scale(self.scale.slope, self.scale.intercept), None
        return replace(self, **given, transform=transform, decide=ABILITY if given else self.decide)

    @property
    def has_cut(self) -> bool:
        return self.pass_mark is not None or self.raw_cut is not None or bool(self.section_marks)

    def items(self, *actions: str) -> set[int]:
        return {one.item_id for one in self.adjustments if one.action in actions}

    @property
    def stamp(self) -> str:
        """Equal for policies that give the same results."""
        facts = self.as_dict() | {"adjustments": sorted(one._replace(reason="") for one in self.adjustments)}
        # As floats, so that a cut score of 1 and one of 1.0 are the same.
        text = json.dumps(json.loads(json.dumps(facts), parse_int=float), sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:20]
