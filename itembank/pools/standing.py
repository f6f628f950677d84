"""Whether "verified" and the fairness figures, which rest on a pool's frozen values, still hold for the bank's."""

import base64
import hashlib
import json
import zlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from numpy.typing import NDArray

from itembank.formatting import number
from itembank.models import AuditEntry, Pool
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.drift import Drift, drift_of
from itembank.pools.policy import CREDIT, DROP, Policy
from itembank.pools.records import PresentFairness
from itembank.pools.withdrawn import is_withdrawn

Numbers = NDArray[np.int64]


def packed(numbers: Numbers) -> str:
    """Forms' numbers as compressed bits, so that those of a million forms can be stored."""
    bits = np.zeros(int(numbers.max(initial=0)) + 1, dtype=bool)
    bits[numbers] = True
    return base64.b64encode(zlib.compress(np.packbits(bits).tobytes())).decode()


def unpacked(text: str) -> Numbers:
    return np.flatnonzero(np.unpackbits(np.frombuffer(zlib.decompress(base64.b64decode(text)), dtype=np.uint8)))


@dataclass
class Standing:
    """Each part is read when it is first asked for."""

    pool: Pool

    @cached_property
    def drift(self) -> Drift:
        return drift_of(self.pool)

    @cached_property
    def basis(self) -> str:
        """A digest of all that a re-check depends on. Withdrawing forms is not part of it, but restoring them is."""
        changes = AuditEntry.objects.filter(
            pool=self.pool, action__in=(AuditEntry.Action.RESTORE, AuditEntry.Action.REPLACE)
        )
        facts = (self.drift.scale, sorted(self.drift.values.items()), self.pool.form_count, changes.count())
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:20]

    @cached_property
    def is_rechecked(self) -> bool:
        """Whether the stored re-check is about the present values and forms."""
        return not self.pool.needs_recheck and "basis" in self.pool.recheck and self.pool.recheck["basis"] == self.basis

    @property
    def needs_recheck(self) -> bool:
        return self.pool.needs_recheck or (bool(self.drift) and not self.is_rechecked)

    @cached_property
    def outside(self) -> Numbers:
        """The forms that the re-check found to violate a bound or rule, and that are not withdrawn."""
        if not (self.is_rechecked and self.pool.recheck["outside"]):
            return np.empty(0, dtype=np.int64)
        withdrawn = self.pool.stored_forms.filter(is_withdrawn(self.pool)).values_list("number", flat=True)
        return np.setdiff1d(unpacked(self.pool.recheck["outside_forms"]), np.fromiter(withdrawn, dtype=np.int64))

    @property
    def is_in_doubt(self) -> bool:
        """Whether some form that may be delivered is not known to meet the blueprint with the present values."""
        return self.needs_recheck or bool(len(self.outside))

    @property
    def fairness(self) -> PresentFairness | None:
        """With the present parameters, if those differ and the re-check has measured them."""
        if not self.is_rechecked:
            return None
        return self.pool.recheck.get("fairness" if len(self.outside) else "fairness_within")

    @property
    def raw_scores_comparable(self) -> bool | None:
        """None if that is not known."""
        if self._is_adjusted:
            return False
        if self.needs_recheck:
            return None
        return (self.fairness or self.pool.summary.get("fairness", {})).get("raw_scores_comparable")

    @cached_property
    def _is_adjusted(self) -> bool:
        """Whether the scoring policy drops or credits an item that only some forms hold."""
        item_ids = Policy.of(self.pool).items(DROP, CREDIT)
        return (
            bool(item_ids) and self.pool.items.filter(item__in=item_ids, form_count__lt=self.pool.form_count).exists()
        )

    @property
    def _scoring_warnings(self) -> list[str]:
        warnings, at_the_mark = [], self.pool.summary.get("fairness", {}).get("pass_mark") or {}
        policy = Policy.of(self.pool)
        if self._is_adjusted:
            warnings.append(
                _("Some forms hold an item that is dropped or credited to all, so raw scores are not comparable.")
            )
        if policy.items(DROP):
            warnings.append(_("The forms’ curves still include the dropped items. Their raw cut scores do not."))
        # A run or a verification that was under way during a change stores figures for the policy before it.
        if at_the_mark.get("policy") not in (None, policy.stamp):
            warnings.append(_("The chances of passing are those of an earlier scoring policy. Verify the pool again."))
        return warnings

    @property
    def warnings(self) -> list[str]:
        """Empty if the verification and the fairness figures hold as they are."""
        warnings = self._scoring_warnings
        if self.needs_recheck:
            return [self._what_changed(), *warnings]
        if count := len(self.outside):
            message = ngettext(
                "With the bank’s current values, %s form violates a bound or rule, and it has not been withdrawn.",
                "With the bank’s current values, %s forms violate a bound or rule, and they have not been withdrawn.",
                count,
            )
            warnings.append(message % number(count))
        if (figures := self.fairness) and not figures["raw_scores_comparable"]:
            message = _("With the current parameters, raw scores are not comparable: forms differ by up to %s points.")
            warnings.append(message % number(figures["score_gap"], 2))
        if figures and not figures["equally_precise"]:
            warnings.append(_("With the current parameters, some forms measure more precisely than others."))
        return warnings

    def _what_changed(self) -> str:
        kinds = (
            (PARAMETER_FIELDS, _("recalibrated items (%s)")),
            (("attributes", "stimulus_attributes"), _("items with changed attributes (%s)")),
            (("key_letters",), _("items with another key or kind (%s)")),
            (("enemy_ids",), _("items with new enemies (%s)")),
        )
        changes = [words % number(len(items)) for fields, words in kinds if (items := self.drift.items_with(*fields))]
        if self.drift.scale is not None:
            changes.append(_("a new scale constant (D = %s)") % number(self.drift.scale))
        cause = _("Since then, items have been recalibrated or replaced.")
        if changes:
            cause = _("The bank now has %s.") % get_text_list([*changes], _("and"))
        return " ".join(
            [
                _("The pool was verified, and its fairness was measured, with the values that it froze."),
                cause,
                _("Re-check the pool to see whether its forms still meet the blueprint."),
            ]
        )
