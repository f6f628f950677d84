"""Puts a pool's items without parameters on the bank's scale, with its other items held fixed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NotRequired, TypedDict

import numpy as np
from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from itembank import irt
from itembank.analysis.abilities import Abilities, grouped
from itembank.analysis.estimation import estimate_item
from itembank.analysis.screening import screen
from itembank.analysis.sitting import Sitting, read_sitting
from itembank.analysis.statistics import stamp_of
from itembank.errors import UserError
from itembank.exporting.cells import csv_cell
from itembank.formatting import number
from itembank.importing.cells import escape, listed
from itembank.irt import Floats, Parameters
from itembank.kinds import kind_named
from itembank.models import Bank, FrozenContent, Item, Pool, PoolResults
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.content import question_at, shown_item
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.key_corrections import is_key_changed
from itembank.responses.sheets import Numbers
from itembank.results.rescoring import basis_of

FEWEST_RESPONSES = {"1PL": 100, "PCM": 100, "2PL": 200, "GPCM": 200, "GRM": 200, "3PL": 400, "4PL": 800}
# Each score of an item must have been given so often.
FEWEST_OF_A_SCORE = 5
# More responses to one item would only take longer.
MOST_RESPONSES = 50_000
DECIMALS = 4
# Why an item has no estimate.
REASONS = {
    "few": gettext_lazy("Too few responses: a %(model)s item needs %(needed)s."),
    "score": gettext_lazy("Too few responses: each score needs %(each)s, and the score %(score)s has fewer."),
    "key": gettext_lazy("Its key is probably wrong. Correct that first."),
    "rekeyed": gettext_lazy("Its key has changed in the bank. Correct the key in the pool first."),
    "unsettled": gettext_lazy("The responses do not fit a %(model)s item."),
}
EDITED = gettext_lazy("It has been edited in the bank. The estimates are for the question that candidates saw.")
WEAK = gettext_lazy("It hardly separates weak candidates from strong ones.")
TOP_SCORE = gettext_lazy("Its top score was taken to be %(top)s, the highest that anyone got.")


class Row(TypedDict):
    item_id: int
    # As the bank had them.
    code: str
    version: int
    n: int
    model: str
    # A key of `REASONS`, with the figures that it names.
    reason: NotRequired[str]
    needed: NotRequired[int]
    score: NotRequired[int]
    # By the names of `Parameters.values`.
    values: NotRequired[dict[str, float]]
    errors: NotRequired[irt.Errors]
    is_edited: NotRequired[bool]
    is_weak: NotRequired[bool]
    # The top score of an open response.
    top: NotRequired[int]


class Calibration(TypedDict):
    """`PoolResults.calibration`."""

    stamp: str
    # What the estimates rest on, apart from the responses.
    basis: str
    calculated_at: str
    scale: float
    # The items that were held fixed, and those that were answered and have parameters, but were not.
    fixed: int
    set_aside: list[str]
    rows: list[Row]


def calibration_basis(pool: Pool) -> str:
    """It changes with the keys, the policy, and the bank's parameters of the scored items."""
    versions = pool.items.exclude(model="").aggregate(total=Sum("item__version"))["total"]
    return f"{basis_of(pool)}:{versions}:{Bank.objects.values_list('scale', flat=True).get(pk=pool.bank_id)}"


def calibration_stamp(pool: Pool) -> str:
    state = PoolResults.objects.filter(pk=pool.pk).only("serial").first() or PoolResults()
    versions = pool.items.filter(model="").aggregate(total=Sum("item__version"))["total"]
    return f"{stamp_of(pool, state)}:{calibration_basis(pool)}:{versions}"


def calibrate(pool: Pool, *, model: str = "", fewest: int | None = None) -> Calibration:
    """`model` is for the items that it fits, and `fewest` replaces `FEWEST_RESPONSES`."""
    pool.refresh_from_db(fields=["scoring", "revision"])
    stamp, basis, scorer = calibration_stamp(pool), calibration_basis(pool), PoolScorer(pool)
    columns = ("item__code", "item__version", "form_count", *(f"item__{name}" for name in PARAMETER_FIELDS))
    in_bank = list(pool.items.order_by("item_id").values_list(*columns))
    if not (wanted := [item for item, row in enumerate(in_bank) if row[2] and not scorer.parameters[item]]):
        raise UserError(_("The pool “%s” has no pretest items.") % pool)
    if not len(sitting := read_sitting(scorer)):
        raise UserError(_("The pool “%s” has no responses yet. Import them first.") % pool)
    fixed = [_fixed(frozen, row[3:]) for frozen, row in zip(scorer.parameters, in_bank, strict=True)]
    scale = Bank.objects.values_list("scale", flat=True).get(pk=pool.bank_id)
    calibration = Calibration(
        stamp=stamp,
        basis=basis,
        calculated_at=timezone.now().isoformat(),
        scale=scale or 0,
        fixed=0,
        set_aside=[],
        rows=[],
    )
    for part in scorer.by_scale.values():
        if own := [item for item in wanted if part.is_on_scale[item]]:
            on_scale = [item if is_on else None for item, is_on in zip(fixed, part.is_on_scale, strict=False)]
            _add_scale(
                calibration,
                part,
                sitting.within(part.is_on_scale),
                on_scale,
                {item: in_bank[item] for item in own},
                model,
                fewest,
            )
    return calibration


def _add_scale(
    calibration: Calibration,
    scorer: PoolScorer,
    sitting: Sitting,
    fixed: list[Parameters | None],
    in_bank: dict[int, Any],
    model: str,
    fewest: int | None,
) -> None:
    """Estimates the items of `in_bank`, which has the id and the version of each."""
    pool, scale, wanted = scorer.pool, calibration["scale"], list(in_bank)
    found = screen(scorer, sitting, fixed, scale)
    if not found.abilities:
        message = _(
            "No scored item of the pool “%s” has parameters, so there is no scale to put the others on. Calibrate "
            "the bank in another program."
        )
        raise UserError(message % pool)
    responses = _responses(scorer, found.abilities, wanted)
    for item in wanted:
        scores, posteriors = responses[item]
        own_model = _model_for(sitting, item, int(scores.max(initial=1)), fixed, model)
        row = Row(
            item_id=scorer.item_ids[item],
            code=in_bank[item][0],
            version=in_bank[item][1],
            n=len(scores),
            model=own_model,
        )
        seen, now = (shown_item(pool, revision, row["item_id"]) for revision in (pool.revision, 0))
        needed = FEWEST_RESPONSES[own_model] if fewest is None else fewest
        if is_key_changed(seen, now, seen.key) and not kind_named(seen.kind).is_marked_by_hand:
            row["reason"] = "rekeyed"
        elif found.flags.key[item]:
            row["reason"] = "key"
        elif len(scores) < needed:
            row |= {"reason": "few", "needed": needed}
        else:
            _add_estimate(row, scores, posteriors, found.abilities.thetas, scale, list(filter(None, fixed)))
            row["is_edited"], row["is_weak"] = _wording(seen) != _wording(now), bool(found.flags.weak[item])
            if kind_named(seen.kind).is_marked_by_hand:
                row["top"] = int(scores.max(initial=1))
        calibration["rows"].append(row)
    is_set_aside = (found.sums.items["n"] > 0) & ~found.abilities.is_trusted
    calibration["fixed"] += int(found.abilities.is_trusted.sum())
    calibration["set_aside"] += [scorer.codes[item] for item in np.flatnonzero(is_set_aside[:-1]) if fixed[item]]


def _fixed(frozen: Parameters | None, in_bank: Sequence[Any]) -> Parameters | None:
    """The bank's present parameters, since its scale may have moved after the pool was built."""
    with suppress(irt.ParameterError):
        if frozen and in_bank[0] and (present := Parameters(*in_bank)).max_score == frozen.max_score:
            return present
    return None


def _wording(item: Item) -> tuple[object, ...]:
    return item.stem, item.content_reference, item.stimulus and item.stimulus.text, sorted(item.options)


def _responses(scorer: PoolScorer, abilities: Abilities, wanted: list[int]) -> dict[int, tuple[Numbers, Floats]]:
    """For each item, the scores and the posteriors of those who saw it in the wording that the pool has now."""
    pool, sitting = scorer.pool, abilities.sitting
    is_wanted = np.zeros((pool.revision + 1, sitting.nothing + 1), dtype=bool)
    is_wanted[:, wanted] = True
    for row in FrozenContent.objects.filter(pool=pool, until__isnull=False).only("item", "revision", "until"):
        if is_wanted[-1, item := int(np.searchsorted(scorer.item_ids, row.item_id))]:
            old, new = (
                question_at(pool, at, shown_item(pool, at, row.item_id)) for at in (row.revision, pool.revision)
            )
            is_wanted[row.revision : row.until, item] = old == new
    parts, counts = defaultdict(list), Counter[int]()
    for block in sitting.blocks():
        items, posteriors = sitting.items[block.rows], abilities.posteriors(block)
        revisions = np.minimum(sitting.revisions[block.rows], pool.revision)[:, None]
        attempts, places = np.nonzero(is_wanted[revisions, items] & abilities.is_trusted[items].any(axis=1)[:, None])
        for item, entries in grouped(items[attempts, places].astype(np.intp)):
            own = attempts[entries := entries[: MOST_RESPONSES - counts[item]]]
            parts[item].append((sitting.scores[block.rows][own, places[entries]], posteriors[own]))
            counts[item] += len(own)
    empty = (np.empty(0, dtype=np.intp), np.empty((0, len(abilities.thetas)), dtype=np.float32))
    joined = (map(np.concatenate, zip(empty, *parts.pop(item, ()), strict=True)) for item in wanted)
    return {item: (scores, posteriors) for item, (scores, posteriors) in zip(wanted, joined, strict=True)}


def _model_for(sitting: Sitting, item: int, top: int, fixed: Sequence[Parameters | None], asked: str) -> str:
    """The commonest among the scored items of its kind, with or without steps as it needs."""

    def fits(model: str) -> bool:
        return ("steps" in irt.MODELS[model]) == (top > 1)

    if asked and fits(asked):
        return asked
    models = [(one.model, key.kind) for one, key in zip(fixed, sitting.keys, strict=True) if one]
    kind = sitting.keys[item].kind
    if same := Counter(model for model, other in models if fits(model) and other == kind):
        return same.most_common(1)[0][0]
    # Only an item with one right option can be guessed often enough to estimate that.
    if alike := Counter(
        model for model, _kind in models if fits(model) and (kind.can_be_guessed or "c" not in irt.MODELS[model])
    ):
        return alike.most_common(1)[0][0]
    has_slope = any("a" in irt.MODELS[model] for model, _kind in models)
    return (("1PL", "2PL"), ("PCM", "GPCM"))[top > 1][has_slope]


def _add_estimate(
    row: Row, scores: Numbers, posteriors: Floats, thetas: Floats, scale: float, others: list[Parameters]
) -> None:
    counts = np.bincount(scores, minlength=2)
    if counts.min() < FEWEST_OF_A_SCORE:
        row |= {"reason": "score", "score": int(counts.argmin())}
        return
    by_score = [posteriors[scores == score] for score in range(len(counts))]
    found = estimate_item(row["model"], by_score, thetas, scale, others)
    if found is None or any(irt.implausible_parameters(found.parameters, scale)):
        row["reason"] = "unsettled"
        return
    row["values"] = {name: round(value, DECIMALS) + 0.0 for name, value in found.parameters.values.items()}
    row["errors"] = {name: round(value, DECIMALS) for name, value in found.errors.items()}


def parameters_of(row: Row) -> Parameters:
    values = row["values"]
    steps = tuple(values[f"b{place}"] for place in range(1, len(values) + 1) if f"b{place}" in values)
    return Parameters(row["model"], *map(values.get, "abcu"), steps=steps)  # type: ignore[arg-type, misc]


def remarks_on(row: Row) -> list[str]:
    figures = {**row, "each": FEWEST_OF_A_SCORE, "needed": number(row.get("needed"))}
    if "reason" in row:
        return [REASONS[row["reason"]] % figures]
    remarks = ((EDITED, "is_edited"), (WEAK, "is_weak"), (TOP_SCORE, "top"))
    return [str(words % figures) for words, name in remarks if row.get(name)]


def parameter_file(calibration: Calibration) -> Iterator[bytes]:
    """As `import_bank` reads it, with the items that have estimates."""
    rows = [row for row in calibration["rows"] if "values" in row]
    given = {name for row in rows for name in row["values"]}
    names = ["a", "b", *sorted(given - {"a", "b"}, key=lambda name: (len(name), name))]
    errors = [name for name in names if name in given]
    yield (",".join(["id", "model", *names, *(f"{name}_se" for name in errors), "scale_D"]) + "\n").encode()
    for row in rows:
        cells = [*(row["values"].get(name, "") for name in names), *(row["errors"].get(name, "") for name in errors)]
        line = [csv_cell(escape(row["code"])), row["model"], *map(str, cells), repr(calibration["scale"])]
        yield (",".join(line) + "\n").encode()


def calibration_sentences(calibration: Calibration) -> list[str]:
    counts = {"all": len(calibration["rows"]), "fixed": calibration["fixed"]}
    counts["estimated"] = sum("values" in row for row in calibration["rows"])
    message = _("Items with estimates: %(estimated)s of %(all)s. Scored items that were held fixed: %(fixed)s.")
    sentences = [message % {name: number(count) for name, count in counts.items()}]
    if codes := calibration["set_aside"]:
        message = _("These were not used, because they do not count or seem to be miskeyed, easier or harder: %s.")
        sentences.append(message % listed(codes))
    return sentences
