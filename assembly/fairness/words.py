"""A pool's fairness figures in a coordinator's words."""

from collections.abc import Sequence

from assembly.fairness.implausible import implausible_warning
from assembly.fairness.standard import INFORMATION_RATIO, SCORE_GAP, Range, is_equally_precise
from itembank.conditions.spelling import listed, shown
from itembank.pools.delivery.passing import passing_sentence
from itembank.pools.fairness_records import Figures, Remarks, Spread

# A gap beyond the judged range is worth a word once it is this much larger.
NOTICEABLE = 0.05


def findings_in(figures: Figures) -> list[str]:
    lines = [f"{_scores(figures)} {_uncertainty(figures)}".strip(), *_domains(figures), _errors(figures)]
    return lines + ([passing_sentence(figures["pass_mark"], figures["forms"])] if figures["pass_mark"] else [])


def warnings_in(figures: Figures) -> list[str]:
    warnings = []
    if not figures["raw_scores_comparable"]:
        warnings.append(
            f"Raw scores are not comparable across these forms for abilities {Range(*figures['range'])}: the gap of "
            f"{figures['score_gap']:.2f} points is above {SCORE_GAP:g}. Report ability estimates or equated scores, "
            "or generate a pool with suggested bounds for that range, or with a fair objective."
        )
    elif (found := figures.get("uncertainty")) and round(found["score_gap"], 2) > SCORE_GAP:
        warnings.append(
            f"The forms are parallel only as far as their parameters are right: the true gap may be about "
            f"{found['score_gap']:.2f} points, which is above {SCORE_GAP:g}. Calibrating the items on more candidates "
            "would narrow it."
        )
    if unlike := [one for one in figures.get("domains", ()) if not one["raw_scores_comparable"]]:
        named = listed([f"{shown(one['name'])} ({one['score_gap']:.2f} points)" for one in unlike])
        warnings.append(
            f"Subscores are not comparable across these forms, since the gap is above {SCORE_GAP:g} in {named}. "
            "Suggested bounds can hold each section, and each value of an attribute."
        )
    if not is_equally_precise(figures["information_ratio"]):
        at = figures["information"]
        warnings.append(
            f"Some forms measure more precisely than others: at ability {_ability(at)}, information ranges from "
            f"{at['min']:.3g} to {at['max']:.3g}, which is more than {INFORMATION_RATIO - 1:.0%} apart."
        )
    if figures["implausible_items"]:
        warnings.append(implausible_warning(figures["implausible_items"], in_pool=True))
    return warnings


def without_parameters(forms: int) -> Remarks:
    finding = (
        "The pool uses items without parameters, so it has no information, expected scores, ability estimates or "
        "conversion tables. Scoring gives only raw scores."
    )
    warning = (
        "It is not known whether raw scores are comparable across these forms, apart from what the rules keep equal."
    )
    return Remarks(findings=[finding], warnings=[warning] * (forms > 1))


def fairness_text(fairness: Remarks, more_warnings: Sequence[str] = ()) -> str:
    warnings = [*fairness["warnings"], *more_warnings]
    return "\n".join([*fairness["findings"], *(f"Warning: {warning}" for warning in warnings)])


def _scores(figures: Figures) -> str:
    if figures["forms"] == 1:
        return "There is one form, so there is no gap in expected score between forms."
    at, anywhere = figures["expected_score"], figures["expected_score_anywhere"]
    text = (
        f"The largest gap in expected score between two forms is {figures['score_gap']:.2f} points, for abilities "
        f"{Range(*figures['range'])}. It is at ability {_ability(at)}, where a candidate can expect {at['min']:.2f} "
        f"on the hardest form and {at['max']:.2f} on the easiest."
    )
    if figures["score_gap_anywhere"] > max(SCORE_GAP, figures["score_gap"] + NOTICEABLE):
        text += f" Beyond that range the gap reaches {figures['score_gap_anywhere']:.2f}, at {_ability(anywhere)}."
    return text


def _domains(figures: Figures) -> list[str]:
    if figures["forms"] == 1:
        return []
    if not (domains := figures.get("domains")):
        return ["These figures cover the total score only. Subscores, such as those by topic, may differ more."]
    worst = max(domains, key=lambda one: one["score_gap"])
    return [
        f"The figures also cover the subscores of {listed([shown(one['name']) for one in domains], len(domains))}. "
        f"The largest gap within one of them is {worst['score_gap']:.2f} points, in {shown(worst['name'])}. "
        "Any other subscore is not covered, and may differ more."
    ]


def _uncertainty(figures: Figures) -> str:
    if figures["forms"] == 1:
        return ""
    if not (found := figures.get("uncertainty")):
        return "This takes the parameters as exact. Their standard errors are not known, so the true gap may be larger."
    text = (
        f"The parameters are estimates. With their standard errors, the hardest and the easiest form may really differ "
        f"by about {found['score_gap']:.2f} points, at ability {round(found['theta'], 2):g}. A form's expected "
        f"score there has an error of about {found['error_sd']:.2f} points (standard deviation), which equating does "
        "not remove."
    )
    if without := found["items_without"]:
        text += f" Items without standard errors are taken as exact: {without:,} of {without + found['items']:,}."
    return text


def _errors(figures: Figures) -> str:
    best, worst = (pick(figures["standard_errors"], key=lambda at: at["max"]) for pick in (min, max))
    best_text, worst_text = (f"{_span(at['min'], at['max'])} at ability {_ability(at)}" for at in (best, worst))
    text = (
        f"The conditional standard error of measurement (SEM) is {best_text}, where the forms measure best, "
        f"and {worst_text}."
    )
    if figures["forms"] > 1 and (ratio := figures["information_ratio"]) is not None:
        abilities = Range(*figures.get("information_range", figures["range"]))
        text += f" At any one ability {abilities}, two forms differ in information by at most {ratio - 1:.0%}."
    return text


def _ability(at: Spread) -> str:
    return f"{round(at['theta'], 2):g}"


def _span(low: float, high: float) -> str:
    return "-".join(dict.fromkeys(f"{end:.2f}" for end in (low, high)))
