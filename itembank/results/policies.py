"""Changing a pool's scoring policy, after seeing whose results that changes."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple, TypedDict

import numpy as np
from django.utils.translation import gettext as _

from itembank import audit
from itembank.audit import Action, Actor
from itembank.conditions.spelling import printable, shown, suggestion
from itembank.errors import UserError
from itembank.importing.cells import listed, split_list
from itembank.kinds import SINGLE
from itembank.models import Pool
from itembank.pools.content import shown_item
from itembank.pools.cut_scores import check_cut_score
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.freezing import freeze_unless_split
from itembank.pools.delivery.key_corrections import accepted_as_shown, revisions_by_question
from itembank.pools.delivery.leaks import SAMPLED_FORMS, leak_figures
from itembank.pools.delivery.passing import at_the_mark, evenly, passing_sentence
from itembank.pools.delivery.scoring import NotCalibrated, entries_of
from itembank.pools.delivery.usage import no_such_revision
from itembank.pools.fairness_records import PassMark, by_scale
from itembank.pools.policy import ABILITY, ACCEPT, CREDIT, DROP, RAW, Adjustment, Policy, Scale
from itembank.pools.policy_words import policy_differences
from itembank.pools.records import LeakFigures
from itembank.responses.cells import answer_to
from itembank.responses.faults import Unreadable
from itembank.responses.marking import PoolMarker
from itembank.responses.scoring import refuse_unfinished
from itembank.results.rescoring import (
    Changes,
    basis_of,
    bring_up_to_date,
    changes_under,
    changing_results,
    save_changes,
)
from itembank.scoring.grids import Prior
from itembank.storage.locks import lock_pool

LONGEST_REASON = 1000
# In a larger pool, the chances of passing are calculated for a sample. Verifying the pool compares every form.
FORMS_COMPARED = 5_000


class Request(TypedDict, total=False):
    """What to change, as plain data. None removes a cut score or the scale."""

    decide: str
    pass_mark: float | None
    raw_cut: int | None
    # By the name of a scale, where sections have their own.
    section_marks: dict[str, float | None]
    method: str
    prior: list[float]
    # The fields of `Scale` that change.
    scale: dict[str, float | None] | None
    # Items' ids.
    drop: list[str]
    credit: list[str]
    restore: list[str]
    # An item's id, and its further answers.
    accept: list[tuple[str, str]]
    # The one that has those answers' questions and letters. By default the pool's present one.
    revision: int | None


class Proposal(NamedTuple):
    scorer: PoolScorer
    # The label, and the words before and after.
    differences: list[tuple[str, str, str]]
    changes: Changes

    @property
    def fingerprint(self) -> str:
        """Equal only where the same policy changes the same results, so that nothing is confirmed unseen."""
        return hashlib.sha256(
            repr((self.differences, self.scorer.policy.stamp, self.changes.rows)).encode()
        ).hexdigest()


class ChangedMeanwhile(UserError):
    """What a preview showed is no longer what would happen."""


def preview_policy(pool: Pool, request: Request, reason: str) -> Proposal:
    refuse_unfinished(pool)
    bring_up_to_date(pool)
    return _proposal(pool, request, reason)


def set_policy(*, pool: Pool, request: Request, reason: str, actor: Actor | None, seen: str | None = None) -> Proposal:
    """Stores the policy and the results that follow from it, both or neither. `seen` is a preview's fingerprint."""
    refuse_unfinished(pool)
    if request.get("accept") and not pool.revision:
        # The letters of an answer mean nothing while the options can still move.
        check_request(pool, request, reason)
        freeze_unless_split(pool=pool)
    with changing_results(pool):
        proposal = _proposal(pool, request, reason)
        if not proposal.differences:
            return proposal
        if seen is not None and seen != proposal.fingerprint:
            raise ChangedMeanwhile(
                _("The policy, an item or the responses changed after the preview. Check this new one.")
            )
        scorer, before = proposal.scorer, Policy.of(pool)
        figures = [_figures(pool, before.of_scale(name), part, name) for name, part in scorer.by_scale.items()]
        leaks = _leak_figures(pool, scorer)
        pool.scoring = scorer.policy.as_dict()
        save_changes(pool, proposal.changes, basis_of(pool))
        words = [f"{label}: {old or '–'} → {new or '–'}." for label, old, new in proposal.differences]
        said = [*words, proposal.changes.sentences(is_done=True)[0], f"Reason: {reason.strip()}"]
        audit.record(actor, Action.SET_SCORING, pool, " ".join(said))
        # Last, since assignments wait for this lock.
        lock_pool(pool.pk)
        pool.refresh_from_db(fields=["summary"])
        for fairness, at_mark in zip(_fairness_by_scale(pool).values(), figures, strict=False):
            kept = fairness["findings"][: -1 if fairness["pass_mark"] else None]
            fairness["pass_mark"] = at_mark
            fairness["findings"] = kept + ([passing_sentence(at_mark, fairness["forms"])] if at_mark else [])
        if scales := pool.summary.get("fairness", {}).get("sections"):
            pool.summary["fairness"] = by_scale(scales)
        pool.summary |= leaks
        pool.save(update_fields=["scoring", "summary"])
    return proposal


def check_request(pool: Pool, request: Request, reason: str) -> PoolScorer:
    """Returns a scorer with the policy that is asked for."""
    check_reason(reason)
    scorer = PoolScorer(pool, _changed(PoolScorer(pool), request, reason.strip()))
    _check(scorer)
    return scorer


def check_reason(reason: str) -> None:
    if not 0 < len(reason.strip()) <= LONGEST_REASON or "\0" in reason:
        raise UserError(_("Give a reason, of up to %d characters. It is kept in the log.") % LONGEST_REASON)


def _proposal(pool: Pool, request: Request, reason: str) -> Proposal:
    scorer = check_request(pool, request, reason)
    before, after = Policy.of(pool), scorer.policy
    if not (differences := policy_differences(pool, before, after)):
        return Proposal(scorer, [], Changes())
    is_by_item = replace(before, adjustments=()) == replace(after, adjustments=())
    item_ids = {one.item_id for one in set(before.adjustments) ^ set(after.adjustments)} if is_by_item else None
    return Proposal(scorer, differences, changes_under(PoolMarker(scorer), item_ids))


def _changed(present: PoolScorer, request: Request, reason: str) -> Policy:
    policy, given = present.policy, dict[str, Any](request)
    fields: dict[str, Any] = {
        name: given[name] for name in ("decide", "pass_mark", "raw_cut", "method") if name in given
    }
    if "prior" in request:
        fields["prior"] = Prior(*request["prior"])
    if "scale" in request:
        fields["scale"] = None if request["scale"] is None else _scale(policy.scale, request["scale"])
    if "section_marks" in request:
        fields["section_marks"] = _section_marks(present, request["section_marks"])
    if request.get("raw_cut") is not None:
        fields.setdefault("decide", RAW)
    restored = [present.item_ids[_item(present, code)] for code in request.get("restore", ())]
    asked = [
        Adjustment(present.item_ids[_item(present, code)], action, reason)
        for action in (DROP, CREDIT)
        for code in given.get(action, ())
    ]
    for code, text in request.get("accept", ()):
        asked += _accepted(present, code, text, reason, request.get("revision"))
    if len(actions := {one[:2] for one in asked}) > len({item_id for item_id, _action in actions}):
        raise UserError(_("An item can be dropped, credited or given further answers, but only one of these."))
    kept = [one for one in policy.adjustments if one.item_id not in restored]
    for one in asked:
        # It takes the place of any other treatment of the item. The same one again keeps its first reason.
        kept = [old for old in kept if old.item_id != one.item_id or old.action == one.action]
        kept += [one] * (not _is_among(present.pool, one, kept))
    return replace(policy, **fields, adjustments=tuple(kept))


def _section_marks(present: PoolScorer, asked: dict[str, float | None]) -> tuple[tuple[str, float], ...]:
    names = [name for name in present.by_scale if name]
    for name in asked.keys() - set(names):
        message = _("No section %(name)s has a scale of its own. The pool's scales are: %(known)s.")
        raise UserError(message % {"name": shown(name), "known": listed(names) or _("one for the whole form")})
    marks = {**dict(present.policy.section_marks), **asked}
    return tuple((name, mark) for name in names if (mark := marks.get(name)) is not None)


def _is_among(pool: Pool, one: Adjustment, others: list[Adjustment]) -> bool:
    if one.action != ACCEPT:
        return any(other[:2] == one[:2] for other in others)
    item = shown_item(pool, one.revision, one.item_id)
    accepted = accepted_as_shown(pool, Policy(adjustments=tuple(others)), one.revision, item)
    return one.answer in map(",".join, accepted)


def _scale(present: Scale | None, fields: dict[str, Any]) -> Scale:
    fields = (vars(present) if present else {}) | fields
    if fields.get("slope") is None or fields.get("intercept") is None:
        raise UserError(_("Rounding and limits belong to a reporting scale. Give its slope and intercept too."))
    return Scale(**{name: value for name, value in fields.items() if value is not None})


def _item(scorer: PoolScorer, code: str) -> int:
    """It may have been given another id since the pool was built."""
    pool, code = scorer.pool, code.replace("\0", "")
    if not (row := pool.items.filter(code=code).first() or pool.items.filter(item__code=code).first()):
        message = _("The pool has no item %s.") % shown(code)
        raise UserError(f"{message} {suggestion(code, scorer.codes)}".strip())
    if row.field_test:
        raise UserError(_("Item %s is a pretest item, which counts toward no score.") % printable(code))
    if not row.form_count:
        raise UserError(_("Item %s is in none of the pool's forms.") % printable(code))
    return list(scorer.item_ids).index(row.item_id)


def _accepted(scorer: PoolScorer, code: str, text: str, reason: str, revision: int | None) -> Iterator[Adjustment]:
    pool, item = scorer.pool, _item(scorer, code)
    if revision is None and len(revisions := revisions_by_question(pool, scorer.item_ids[item])) > 1:
        message = _(
            "Item %(item)s has been reworded, and an answer may be right for only one wording. Give the revision that "
            "this answer is for, with the letters of that revision: %(revisions)s. Repeat this for each one that "
            "should accept it."
        )
        raise UserError(message % {"item": printable(code), "revisions": ", ".join(map(str, revisions))})
    if revision is not None and not 1 <= revision <= max(pool.revision, 1):
        raise UserError(no_such_revision(pool, revision))
    version = (revision or pool.revision or 1, item)
    key = PoolMarker(scorer).keys([version])[version]
    answers = key.kind.further_answers(split_list(text, ","), text.strip())
    if not answers:
        raise UserError(_("Say which further answers item %s accepts.") % printable(code))
    for typed in answers:
        try:
            answer = answer_to(key, typed)
        except Unreadable as fault:
            raise UserError(str(fault)) from None
        if key.kind is SINGLE and not answer.isalpha():
            raise UserError(_("Item %s takes one option. Separate further options by commas.") % printable(code))
        yield Adjustment(scorer.item_ids[version[1]], ACCEPT, reason, answer, version[0])


def _check(scorer: PoolScorer) -> None:
    policy, pool = scorer.policy, scorer.pool
    if len(policy.items(DROP, CREDIT)) >= (pool.min_length or pool.length) - pool.field_test_count:
        raise UserError(_("With so many items dropped or credited, a form could be left with nothing to score."))
    if not scorer.has_parameters:
        _check_without_parameters(scorer)
        return
    for name, part in scorer.by_scale.items():
        if name and ((scorer.is_dropped | scorer.is_credited) & part.is_on_scale).sum() >= part.length:
            raise UserError(_("With so many items dropped or credited, “%s” could have nothing to score.") % name)
    if policy.raw_cut is not None:
        raise UserError(
            _("This pool's items have parameters, so give the cut score as an ability. Each form's raw cut follows.")
        )
    check_cut_score(
        policy.pass_mark, scorer.items, *((policy.scale.slope, policy.scale.intercept) if policy.scale else ())
    )
    # Scoring refuses some priors, and should do so now and not when the responses come.
    scorer.results(entries_of(form := scorer.forms([1]), np.zeros_like(form)), 1)


def _check_without_parameters(scorer: PoolScorer) -> None:
    policy, forms = scorer.policy, scorer.forms(range(1, min(scorer.pool.form_count, FORMS_COMPARED) + 1))
    if policy.pass_mark is not None or policy.scale or policy.decide == ABILITY:
        raise NotCalibrated(scorer.name)
    points = (np.where(scorer.is_scored, scorer.points, 0))[forms].sum(axis=1)
    if np.isnan(scorer.points[scorer.is_credited]).any() or (
        policy.raw_cut and policy.items(DROP) and np.isnan(points).any()
    ):
        raise UserError(
            _("That needs each item's top score, which is not known for an open response without parameters.")
        )
    if policy.raw_cut is not None and not 1 <= policy.raw_cut <= np.nan_to_num(points, nan=1e6).min():
        raise UserError(_("The raw cut score must be from 1 to the top score of a form."))


def _fairness_by_scale(pool: Pool) -> dict[str, Any]:
    fairness = pool.summary.get("fairness", {})
    return {one.get("name", ""): one for one in fairness.get("sections", [fairness]) if "range" in one}


def _figures(pool: Pool, before: Policy, scorer: PoolScorer, scale: str) -> PassMark | None:
    """For `summary.fairness.pass_mark`."""
    policy, fairness = scorer.policy, _fairness_by_scale(pool).get(scale)
    if policy.pass_mark is None or not fairness:
        return None
    old = fairness["pass_mark"]

    def relevant(one: Policy) -> object:
        return one.decide, one.pass_mark, one.method, one.prior, one.items(DROP), one.items(CREDIT)

    if old and old.get("policy") == before.stamp and relevant(before) == relevant(policy):
        return old | {"policy": policy.stamp}
    extremes = [old[end]["form"] for end in ("hardest", "easiest")] if old else []
    numbers = np.union1d(evenly(pool.form_count, FORMS_COMPARED) + 1, extremes).astype(np.intp)
    return at_the_mark(scorer, policy.pass_mark, scorer.forms(numbers.tolist()), numbers)


def _leak_figures(pool: Pool, scorer: PoolScorer) -> LeakFigures:
    if "leaks" not in pool.summary:
        return {}
    uses = np.array(pool.items.order_by("item_id").values_list("form_count", flat=True))
    forms = scorer.forms((evenly(pool.form_count, SAMPLED_FORMS) + 1).tolist())
    return leak_figures(scorer, forms, uses, pool.form_count)
