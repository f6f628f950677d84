"""Limits and numbers in a coordinator's words."""

import math
from numbers import Real

from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assembly.blueprints.spec import BlueprintSpec
from assembly.rules.words import amount, number

TONES = {"done": "good", "published": "good", "failed": "bad", "queued": "warn", "deleting": "warn"}


def badge(state: str, label: str) -> str:
    """For a run's state or a pool's status."""
    return format_html('<span class="as-badge {}">{}</span>', TONES.get(state, ""), label)


def percent(share: float | None) -> str:
    if not isinstance(share, Real):
        return "–"
    if 0 < share < 0.0001:
        return _("under %s") % percent(0.0001)
    return _("%(number)s%%") % {"number": number(100 * share, 2 if share < 0.1 else 1)}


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


def limits_in_words(spec: BlueprintSpec) -> list[tuple[str, str]]:
    """All that a blueprint says beside its bounds and rules."""
    lines = [
        (_("Length"), ngettext("%s item in a form", "%s items in a form", spec.length) % number(spec.length)),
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
    if spec.pass_mark is not None:
        lines.append((_("Pass mark"), _("An ability of %s") % number(spec.pass_mark, 9)))
    if spec.max_deliveries is not None:
        lines.append((_("Left out"), _("Items delivered more than %s times") % number(spec.max_deliveries)))
    if spec.earlier_pools:
        lines.append((_("Overlap limit also kept against"), ", ".join(spec.earlier_pools)))
    return lines
