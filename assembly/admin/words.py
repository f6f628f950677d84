"""Limits and numbers in a coordinator's words."""

import math

from django.utils.text import capfirst, get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assembly.blueprints.objective import ObjectiveSpec
from assembly.blueprints.sections import SectionSpec
from assembly.blueprints.spec import BlueprintSpec
from assembly.rules.words import amount, attribute_label, where_clause
from itembank.formatting import lengths, number, percent


def duration(seconds: float) -> str:
    seconds = max(1, round(seconds))
    if seconds < 120:
        return ngettext("%d second", "%d seconds", seconds) % seconds
    if seconds < 7200:
        return ngettext("%d minute", "%d minutes", round(seconds / 60)) % round(seconds / 60)
    return _("%s hours") % number(seconds / 3600, 1)


def standard_errors(least: float | None, most: float | None) -> str:
    """What bounds on information mean for the standard error."""
    low, high = (round(1 / math.sqrt(information), 2) if information else None for information in (most, least))
    return _("about %s") % number(low) if low is not None and low == high else amount(low, high)


def section_in_words(section: SectionSpec) -> str:
    parts = [ngettext("%s item", "%s items", section.length) % number(section.length) + where_clause(section.where)]
    if section.field_test:
        parts.append(ngettext("%d pretest item", "%d pretest items", section.field_test) % section.field_test)
    if section.minutes:
        parts.append(_("%s minutes") % number(section.minutes))
    if section.own_scale:
        parts.append(_("its own scale"))
    if section.pass_mark is not None:
        parts.append(_("a cut score of %s") % number(section.pass_mark, 9))
    return "; ".join(parts)


def positions_in_words(positions: bool | dict[str, int]) -> str:
    if isinstance(positions, bool):
        return _("The same in every form") if positions else ""
    pairs = sorted(positions.items(), key=lambda pair: pair[1])
    return ", ".join(_("%(item)s at %(position)d") % {"item": code, "position": at} for code, at in pairs)


def objective_in_words(objective: ObjectiveSpec) -> str:
    return _aim_in_words(objective) + where_clause("", objective.section)


def _aim_in_words(objective: ObjectiveSpec) -> str:
    thetas = get_text_list([number(theta) for theta in objective.theta], _("and"))
    totals = [_("total %s") % attribute_label(total.attribute) for total in objective.totals]
    if objective.kind == "alike":
        also = f" ({', '.join(filter(None, [thetas and _('at ability %s') % thetas, *totals]))})" * bool(
            thetas or totals
        )
        return _("Forms that differ as little as possible") + also
    if objective.kind == "maximin":
        text = _("As much information as possible at ability %s, in the weakest form") % thetas
    else:
        curves = ((_("information"), objective.information), (_("expected score"), objective.expected_score))
        at = _("%(measure)s %(target)s at ability %(theta)s")
        targets = [
            at % {"measure": m, "target": number(v), "theta": number(t)} for m, pairs in curves for t, v in pairs
        ]
        targets += [f"{name} {number(total.target)}" for name, total in zip(totals, objective.totals, strict=True)]
        text = _("Every form as near as possible to %s") % get_text_list([*targets], _("and"))
    return _("%s, among forms that are equally difficult and precise") % text if objective.fair else text


def limits_in_words(spec: BlueprintSpec) -> list[tuple[str, str]]:
    """All that a blueprint says beside its bounds and rules."""
    length = lengths(spec.min_length, spec.length)
    lines = [
        (_("Length"), ngettext("%s item in a form", "%s items in a form", spec.length) % length),
        (
            _("Overlap"),
            ngettext("Two forms share at most %s item", "Two forms share at most %s items", spec.max_overlap)
            % number(spec.max_overlap),
        ),
        (
            _("Exposure"),
            _("No cap")
            if spec.max_exposure is None
            else _("No item but an anchor is in more than %s of the forms") % percent(spec.max_exposure),
        ),
    ]
    lines += [(_("Section “%s”") % section.name, section_in_words(section)) for section in spec.sections]
    if spec.versions:
        text = _("%d, with items and options in another order") if spec.shuffle_options else _("%d orders of the items")
        lines.append((_("Versions"), text % spec.versions))
    if positions := spec.as_dict().get("anchor_positions"):
        lines.append((_("Anchor positions"), positions_in_words(positions)))
    if spec.reference_pool:
        lines.append((_("Reference pool"), spec.reference_pool))
    if spec.min_uses or spec.max_uses:
        lines.append((_("Forms that each item is in"), capfirst(amount(spec.min_uses, spec.max_uses))))
    if spec.max_shared_stimuli is not None:
        lines.append((_("Stimuli that two forms share"), capfirst(amount(None, spec.max_shared_stimuli))))
    if spec.objective:
        lines.append((_("Objective"), objective_in_words(spec.objective)))
    if spec.uncalibrated:
        lines.append((_("Items"), _("With or without parameters")))
    if count := spec.field_test_count:
        text = ngettext("%s extra unscored item in each form", "%s extra unscored items in each form", count)
        lines.append((_("Pretest"), text % number(count) + where_clause(spec.field_test_where)))
    if spec.pass_mark is not None:
        lines.append((_("Cut score"), _("An ability of %s") % number(spec.pass_mark, 9)))
    if spec.max_deliveries is not None:
        lines.append((_("Left out"), _("Items delivered more than %s times") % number(spec.max_deliveries)))
    if spec.max_scored_deliveries is not None:
        text = _("Items with more than %(count)s scored deliveries")
        text = _("Items with more than %(count)s scored deliveries since %(date)s") if spec.deliveries_since else text
        lines.append(
            (_("Left out"), text % {"count": number(spec.max_scored_deliveries), "date": spec.deliveries_since})
        )
    if spec.earlier_pools:
        lines.append((_("Overlap limit also kept against"), ", ".join(spec.earlier_pools)))
    return lines
