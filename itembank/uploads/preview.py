"""What the preview page shows of a file and of its plan."""

import hashlib
from collections.abc import Iterator
from os.path import commonprefix
from typing import Any

from django.utils.text import Truncator, capfirst

from itembank.importing.cells import column_letter
from itembank.importing.columns.matching import Columns
from itembank.importing.planning.changes import Change, Plan
from itembank.importing.report import Problem
from itembank.models import Item
from itembank.uploads.forms import FIELD_LABELS, NUMBERED_FIELDS, PreviewForm, field_label, in_page_words

WARNING = "Warning: "
MOST_ITEMS = 15
MOST_PROBLEMS = 200
# Characters shown around a change, and at each end of a long one.
CONTEXT, LONGEST_PART = 40, 200


def fingerprint(plan: Plan) -> str:
    """Equal only for plans that do the same, so that nothing is imported unseen."""
    rows = [*plan.items, *plan.stimuli, *plan.proposed]
    changes = [(one.code, one.old and one.old.version, sorted(one.values.items())) for one in rows]
    return hashlib.sha256(
        repr((plan.bank.name, plan.scale, changes, sorted(plan.enemies), sorted(plan.images))).encode()
    ).hexdigest()


def column_context(columns: Columns | None, form: PreviewForm) -> dict[str, Any]:
    if columns is None:
        return {}
    rows = [
        {
            "position": column + 1,
            "letter": column_letter(column),
            "header": columns.table.header[column],
            "examples": _shown(" · ".join(list(dict.fromkeys(columns.values(column)))[:3]), 60),
            "detected": "" if column in columns.mapped else field_label(field),
            "chosen": form.chosen_field(column),
        }
        for column, field in enumerate(columns.fields)
    ]
    return {"columns": rows, "choices": [(field, field_label(field)) for field in [*FIELD_LABELS, *NUMBERED_FIELDS]]}


def plan_context(plan: Plan) -> dict[str, Any]:
    """Plain data, since a worker stores it."""
    created, updated, report = plan.created, plan.updated, plan.report
    return {
        "plan": {
            "bank": {"pk": plan.bank.pk, "name": plan.bank.name},
            "scale": plan.scale,
            "unchanged": plan.unchanged,
            "stimuli": len(plan.stimuli),
            "enemies": len(plan.enemies),
            "images": len(plan.images),
            "invalid_rows": plan.invalid_rows,
        },
        "fingerprint": fingerprint(plan),
        "notes": [in_page_words(note) for note in report.notes if not note.startswith(WARNING)],
        "cautions": [
            capfirst(in_page_words(note.removeprefix(WARNING))) for note in report.notes if note.startswith(WARNING)
        ],
        "is_doubtful": bool(plan.doubt),
        "errors": _problems(report.errors),
        "warnings": _problems(report.warnings),
        "created_count": len(created),
        "updated_count": len(updated),
        "created": [_new_item(change) for change in created[:MOST_ITEMS]],
        "updated": [row for change in updated[:MOST_ITEMS] for row in _differences(change)],
        "proposed_count": len(plan.proposed),
        "proposed": [row for change in plan.proposed[:MOST_ITEMS] for row in _differences(change)],
        "most_items": MOST_ITEMS,
    }


def _problems(problems: list[Problem]) -> dict[str, Any]:
    shown = [one._asdict() | {"message": in_page_words(one.message)} for one in problems[:MOST_PROBLEMS]]
    return {"shown": shown, "count": len(problems), "more": len(problems) - len(shown)}


def _new_item(change: Change) -> dict[str, str]:
    values = change.values
    parameters = [f"{name} = {_shown(values[name])}" for name in ("a", "b", "c", "u", "steps") if name in values]
    return {
        "code": change.code,
        "status": str(Item.Status(values.get("status", Item.Status.DRAFT)).label),
        "model": values.get("model", ""),
        "parameters": "; ".join(parameters),
        "stem": _shown(values.get("stem")),
        "key": _shown(values.get("key"), 20),
        "attributes": _shown([f"{name}: {_shown(texts)}" for name, texts in values.get("attributes", {}).items()]),
    }


def _differences(change: Change) -> Iterator[tuple[str, str, str, str]]:
    """(id, field, before, after)"""
    for name, new in change.values.items():
        old = getattr(change.old, name)
        if name == "attributes":
            changed = [key for key in new if new[key] != old.get(key)]
            yield from ((change.code, key, *_where_they_differ(old.get(key), new[key])) for key in changed)
        else:
            label: Any = change.old._meta.get_field(name)
            yield change.code, label.verbose_name, *_where_they_differ(old, new)


def _where_they_differ(old: Any, new: Any) -> tuple[str, str]:
    """Each from a little before the first difference. A second difference, far from the first, is shown too."""
    before, after = (_as_text(value) for value in (old, new))
    if before == after:
        before, after = repr(old), repr(new)
    start = max(0, len(commonprefix([before, after])) - CONTEXT)
    same_end = max(0, len(commonprefix([before[start:][::-1], after[start:][::-1]])) - CONTEXT)

    def part(text: str) -> str:
        middle = text[start : len(text) - same_end]
        if len(middle) > 2 * LONGEST_PART:
            middle = f"{middle[:LONGEST_PART]} … {middle[-LONGEST_PART:]}"
        return "…" * bool(start) + middle + "…" * bool(same_end)

    return part(before), part(after)


def _as_text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_as_text, value))
    return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def _shown(value: Any, most: int = 100) -> str:
    return Truncator(_as_text(value)[: most + 1]).chars(most)
