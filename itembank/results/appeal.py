"""All that explains one candidate's result."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import orjson
from django.utils.translation import gettext as _

from itembank import irt
from itembank.errors import UserError
from itembank.models import Assignment, FrozenContent, Pool, ReplacedResponse, Result
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.passing import at_the_mark
from itembank.pools.policy import ABILITY, ACCEPT, CREDIT, DROP, RAW
from itembank.pools.policy_words import adjustments_by_item, rule_lines
from itembank.pools.versions import shown_letters
from itembank.responses.marking import Key, PoolMarker
from itembank.responses.section_scores import SectionScores
from itembank.responses.sheets import SKIPPED, Cell, Cells, Numbers
from itembank.results.importing import cell_words
from itembank.results.rows import read_records
from itembank.scoring.estimates import LEAST_INFORMATION


class Line(NamedTuple):
    position: int
    code: str
    answer: str
    # The key, and then any further accepted answers.
    keys: list[str]
    # None for an item that does not count, or has no score.
    score: int | None
    points: float
    # How the item was treated, which tells no key; and why, which may.
    treatment: str
    reason: str


def report_context(pool: Pool, given: Assignment, *, with_keys: bool) -> dict[str, Any]:
    """The results must be up to date."""
    marker = PoolMarker(scorer := PoolScorer(pool))
    sheets = read_records(scorer, [given.pk], Cells()).sheets
    releases = {release.number: release for release in pool.result_releases.all()}
    rows = list(
        Result.objects.filter(pool=pool, release_number__in=[0, *releases], assignment=given).order_by("release_number")
    )
    if not (len(sheets) and rows):
        raise UserError(_("No responses of this candidate are stored."))
    version = max(given.version, 1)
    (columns,) = marker.columns(np.array([given.form.number]), sheets.items[None], np.array([version]))
    items = sheets.items[columns].tolist()
    by_item = marker.keys([(given.revision, item) for item in items])
    stored_keys = [by_item[given.revision, item] for item in items]
    keys = [marker.in_version(key, version) for key in stored_keys]

    def as_printed(stored: list[Cell]) -> list[Cell]:
        return [marker.as_printed(key, stored[at], version) for key, at in zip(stored_keys, columns, strict=True)]

    cells, replaced = as_printed([sheets.values.known[cell] for cell in sheets.cells.tolist()]), list[Any]()
    for earlier in ReplacedResponse.objects.filter(assignment=given).order_by("-pk"):
        before, after = as_printed(orjson.loads(earlier.cells)), replaced[-1][2] if replaced else cells
        changes = [
            (position, _response_words(key, old, with_keys), _response_words(key, new, with_keys))
            for position, (key, old, new) in enumerate(zip(keys, before, after, strict=True), 1)
            if old not in (None, new)
        ]
        replaced.append((earlier, changes, before))
    sections, scales = SectionScores(pool).read(rows[0].sections)
    comparisons = {
        name: _comparison(part, sheets.items, given.form.number, name) for name, part in scorer.by_scale.items()
    }
    return {
        "sections": sections,
        "scales": scales,
        "given": given,
        "result": rows[0],
        "top": float(scorer.points[scorer.counted(marker.scores(sheets)).items].sum()),
        "lines": _lines(marker, given, zip(items, keys, cells, strict=True), with_keys),
        "policy": rule_lines(scorer.policy, is_calibrated=scorer.has_parameters),
        "has_scale": bool(scorer.policy.scale),
        "pass_mark": None if scorer.policy.decide == RAW else scorer.policy.pass_mark,
        "comparisons": comparisons if scorer.has_parameters else {},
        "released": [(releases[row.release_number], row) for row in rows[1:]],
        "replaced": [row[:2] for row in replaced],
    }


def _response_words(key: Key, cell: Cell, with_keys: bool) -> str:
    """Beside an answer, its score would tell the key."""
    is_secret = not with_keys and not key.kind.is_marked_by_hand and isinstance(cell, int) and cell != SKIPPED
    return _("an item score") if is_secret else cell_words(cell)


def _lines(
    marker: PoolMarker, given: Assignment, entries: Iterable[tuple[int, Key, Cell]], with_keys: bool
) -> list[Line]:
    scorer, revision = marker.scorer, given.revision
    adjusted = adjustments_by_item(scorer.policy)
    seen = FrozenContent.objects.filter(pool=scorer.pool, revision__lte=revision, until__gt=revision)
    first_keys = dict(seen.filter(corrected_key__isnull=False).values_list("item", "key"))
    names = {DROP: _("Dropped for everyone"), CREDIT: _("Credited to everyone"), ACCEPT: _("Further answers accepted")}
    lines = []
    for position, (item, key, cell) in enumerate(entries, 1):
        own = adjusted.get(pk := scorer.item_ids[item], [])
        score = int(scorer.points[item]) if scorer.is_credited[item] and cell != SKIPPED else key.mark(cell)
        own = [one for one in own if one.action != ACCEPT or len(key.keys) > 1]
        treatments = [names[one.action] for one in own[:1]] + [_("Key corrected")] * (pk in first_keys)
        first_key = shown_letters(first_keys.get(pk, ()), marker.option_order(key, given.version))
        reasons = [one.reason for one in own] + [_("The key was %s.") % ", ".join(first_key)] * (pk in first_keys)
        lines.append(
            Line(
                position,
                key.code,
                _response_words(key, cell, with_keys),
                [] if key.kind.is_marked_by_hand else [", ".join(each) for each in key.keys if each],
                score if score >= 0 and scorer.counts[item] else None,
                float(scorer.points[item]),
                ". ".join(treatments) if scorer.is_scored[item] else _("Pretest item, not scored"),
                " ".join(dict.fromkeys(reasons)),
            )
        )
    return lines


def _comparison(scorer: PoolScorer, items: Numbers, number: int, scale: str) -> dict[str, Any] | None:
    """This form beside the hardest and the easiest, at the cut score or else at the mean of the prior."""
    summary, mark = scorer.pool.summary, scorer.policy.pass_mark
    if not scorer.is_calibrated:
        return None
    theta = scorer.policy.prior.mean if mark is None else mark
    counting = [scorer.items[place] for place in scorer.places[items[scorer.counts[items]]].tolist()]
    information = float(irt.information(counting, theta, scale=scorer.scale).sum())
    found: dict[str, Any] = {"theta": theta, "sem": max(information, LEAST_INFORMATION) ** -0.5}
    if mark is not None:
        own = at_the_mark(scorer, mark, items[None], np.array([number]), with_forecast=False)["hardest"]
        others = _of_scale(summary.get("fairness", {}), scale).get("pass_mark")
        found["has_chances"], found["has_cuts"] = True, scorer.policy.decide != ABILITY
        found["forms"] = [own, *([others["hardest"], others["easiest"]] if others else [])]
        found["compared"] = (others or {}).get("forms_compared")
        return found
    found["forms"] = [{"form": number, "expected_score": float(scorer.expected_at(theta)[items].sum())}]
    summary = _of_scale(summary, scale)
    for end in ("min", "max") if summary.get("thetas") else ():
        found["forms"].append(
            {"expected_score": float(np.interp(theta, summary["thetas"], summary["expected_score"][end]))}
        )
    return found


def _of_scale(figures: dict[str, Any], scale: str) -> dict[str, Any]:
    return next((one for one in figures.get("sections", ()) if one["name"] == scale), figures)
