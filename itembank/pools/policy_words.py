"""A scoring policy in a coordinator's words."""

from collections import defaultdict

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from itembank.formatting import number
from itembank.kinds import kind_of, letter
from itembank.models import Pool
from itembank.pools.content import shown_item
from itembank.pools.policy import ABILITY, ACCEPT, CREDIT, DROP, EARLIER, FINEST_STEP, RAW, Adjustment, Policy, Scale

LONGEST_OPTION = 60


def rule_words() -> dict[str, str]:
    return {
        RAW: _("The raw score, against the raw cut score of the candidate’s form"),
        ABILITY: _("The ability estimate, against the cut score"),
        EARLIER: _("The ability estimate, although the tables give raw cut scores that may disagree with it"),
    }


def method_words() -> dict[str, str]:
    return {
        "eap": _("Expected a posteriori (EAP)"),
        "map": _("Maximum a posteriori (MAP)"),
        "ml": _("Maximum likelihood (ML)"),
        "wle": _("Weighted likelihood (WLE)"),
    }


def rule_lines(policy: Policy, *, is_calibrated: bool = True) -> dict[str, str]:
    """By label: all but the treatment of single items."""
    cut = _("None, so nobody passes or fails")
    if policy.pass_mark is not None:
        cut = _("An ability of %s") % number(policy.pass_mark, 9)
    elif policy.raw_cut is not None:
        cut = _("A raw score of %s, or the same share of the points if fewer count") % number(policy.raw_cut)
    if not is_calibrated:
        return {_("Cut score"): cut}
    prior = {"mean": number(policy.prior.mean, 9), "sd": number(policy.prior.sd, 9)}
    cuts = {
        _("Cut score of “%s”") % name: _("An ability of %s") % number(mark, 9) for name, mark in policy.section_marks
    }
    return {
        **(cuts or {_("Cut score"): cut}),
        _("What decides"): rule_words()[policy.decide],
        _("Ability estimate"): method_words()[policy.method],
        _("Prior"): _("Normal, with mean %(mean)s and standard deviation %(sd)s") % prior,
        _("Reporting scale"): _scale_words(policy.scale, policy) if policy.scale else _("None"),
    }


def _scale_words(scale: Scale, policy: Policy) -> str:
    figures = {name: number(value, 9) for name, value in vars(scale).items()}
    parts = [_("%(slope)s × ability + %(intercept)s") % figures]
    parts += [_("rounded to the nearest %(step)s") % figures] * (scale.step != FINEST_STEP)
    parts += [_("at least %(lowest)s") % figures] * (scale.lowest is not None)
    parts += [_("at most %(highest)s") % figures] * (scale.highest is not None)
    if policy.pass_mark is not None:
        parts.append(_("passing from %s") % number(float(scale.rounded(policy.pass_mark)), 4))
    return ", ".join(parts)


def adjustments_by_item(policy: Policy) -> dict[int, list[Adjustment]]:
    """All of an item's have one action."""
    found = defaultdict(list)
    for one in policy.adjustments:
        found[one.item_id].append(one)
    return dict(found)


def treatment(action: str, further: list[str]) -> str:
    answers = "; ".join(dict.fromkeys(further))
    words = {DROP: _("Dropped"), CREDIT: _("Credited to all"), ACCEPT: _("Also accepts %s") % answers}
    return words[action]


def _answer_words(pool: Pool, accepted: Adjustment) -> str:
    """A letter alone would mislead once the options have moved."""
    item = shown_item(pool, accepted.revision, accepted.item_id)
    chosen = [text for place, text in enumerate(item.options) if letter(place) in accepted.answer.split(",")]
    texts = [f"“{Truncator(text).chars(LONGEST_OPTION)}”" for text in chosen if kind_of(item).is_choice]
    words = f"{accepted.answer} ({', '.join(texts)})" if texts else accepted.answer
    if pool.revision <= 1:
        return words
    return _("%(answer)s, as revision %(revision)d asks it") % {"answer": words, "revision": accepted.revision}


def adjusted_items(pool: Pool, policy: Policy) -> list[tuple[str, str, str]]:
    """Each one's id, treatment and reasons."""
    by_item = adjustments_by_item(policy)
    codes = dict(pool.items.filter(item__in=by_item).values_list("item", "code")) if by_item else {}
    return sorted(
        (
            codes[pk],
            treatment(own[0].action, [_answer_words(pool, one) for one in own if one.action == ACCEPT]),
            " ".join(dict.fromkeys(one.reason for one in own)),
        )
        for pk, own in by_item.items()
    )


def policy_differences(pool: Pool, before: Policy, after: Policy) -> list[tuple[str, str, str]]:
    """The label of each part that differs, with its words before and after."""
    old, new = (
        rule_lines(one) | {_("Item %s") % code: words for code, words, _reason in adjusted_items(pool, one)}
        for one in (before, after)
    )
    usual = _("Scored by its key")
    absent = dict.fromkeys(old | new, usual) | dict.fromkeys(rule_lines(before) | rule_lines(after), "–")
    old, new = absent | old, absent | new
    return [(label, old[label], new[label]) for label in absent if old[label] != new[label]]
