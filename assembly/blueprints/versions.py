"""Tells whether the result of a check or a suggestion is still about the blueprint as it is."""

import hashlib
from typing import Any

from assembly.blueprints.spec import MEASURES, BlueprintSpec
from assembly.blueprints.stored import spec_of
from assembly.models import Blueprint

FURTHER_SETTINGS = ("min_length", "min_uses", "max_uses", "max_shared_stimuli", "uncalibrated")
LATER_FIELDS: tuple[str, ...] = (*FURTHER_SETTINGS, "forms", "objective", "field_test_count", "field_test_where")
LATER_FIELDS += ("max_scored_deliveries", "deliveries_since", "versions", "shuffle_options")
LATER_FIELDS += ("sections", "anchor_positions", "reference_pool")


def is_given(value: object) -> bool:
    """0 is a value."""
    return value not in (None, "", ()) and value is not False


def version_of(blueprint: Blueprint, spec: BlueprintSpec | None = None) -> str:
    """A job keeps this, since its result names rules and bounds by their place. Give `spec` if it has been read."""
    spec = spec or spec_of(blueprint)
    # The keys that release 0.1.0 lacked are kept out of the spec's repr, so that the checks it stored still match.
    conditions = [bound.where for measure in MEASURES for bound in getattr(spec, measure)]
    later_keys: list[Any] = [spec.pass_mark, conditions] if spec.pass_mark is not None or any(conditions) else []
    later_keys += [(key, value) for key in LATER_FIELDS if is_given(value := getattr(spec, key))]
    parts = (*spec.information, *spec.expected_score, *spec.rules, *filter(None, [spec.objective]))
    further = [[getattr(part, key, None) for key in ("section", "min_percent", "max_percent")] for part in parts]
    later_keys += [further] if any(is_given(value) for values in further for value in values) else []
    return hashlib.sha256(repr((blueprint.bank_id, spec, *later_keys)).encode()).hexdigest()[:20]
