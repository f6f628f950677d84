"""What is allowed, but is probably not what the coordinator means."""

from collections.abc import Iterator

import numpy as np

from assembly.blueprints.requirements import column_of, matching
from assembly.blueprints.snapshot import Snapshot
from assembly.blueprints.spec import RuleSpec
from assembly.diagnosis.figures import counted
from assembly.diagnosis.trial import Trial
from itembank.conditions.spelling import listed, printable, shown


def rule_warnings(trial: Trial) -> Iterator[str]:
    snapshot = trial.snapshot
    for place, rule in enumerate(trial.spec.rules):
        if not rule.enabled or rule.kind == "order":
            continue
        parts = trial.only([f"rules.{place}"]).parts
        matches, size = matching(rule, snapshot), len(snapshot.table(stimuli=rule.on_stimuli))
        noun = "stimulus" if rule.on_stimuli else "item"
        if missing := [reason for part in parts if part.kind == "all-or-none" for reason in part.missing]:
            yield f"{rule.label}: {listed(missing)}, so the rest of the set is left out too."
        elif not parts or (not matches[:size].any() and rule.kind not in ("include", "mean") and not rule.min):
            yield f"{rule.label} matches no usable {noun}, so it has no effect."
        elif rule.each and (rule.min or 0) > 0 and (unused := _values_passed_over(rule, snapshot, matches, size)):
            yield f"{rule.label} passes over {printable(rule.each)} {listed(unused)}, which no usable {noun} has."
        elif rule.kind == "include" and not parts[0].missing and matches[:size].any():
            others = (snapshot.unusable(size + int(n), stimuli=rule.on_stimuli) for n in np.flatnonzero(matches[size:]))
            if reasons := [reason for reason in others if reason]:
                yield f"{rule.label} includes only {counted(len(parts[0].members), noun)}: {listed(reasons)}."


def _values_passed_over(rule: RuleSpec, snapshot: Snapshot, matches: np.ndarray, size: int) -> list[str]:
    """Values that only drafts, retired items and the like have, among the rule's matches."""
    unused = []
    for value, holders in column_of(rule, snapshot, "each").holders.items():
        first = next((record for record in holders if matches[record]), None)
        if first is not None and first >= size and snapshot.unusable(first, stimuli=rule.on_stimuli):
            unused.append(shown(value))
    return unused
