"""An item's or stimulus's history as people read it: who changed what, and when."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from itembank.kinds import letter
from itembank.models import Stimulus
from itembank.models.calibration import errors_in_words

UNLISTED = {"id", "bank", "source_key"}


@dataclass(frozen=True)
class Entry:
    record: Any
    # Label, before and after. The first version has nothing to differ from.
    changes: list[tuple[str, str, str]]


def versions(instance: Any) -> QuerySet[Any]:
    """Newest first. By key and not by date, because machines' clocks differ."""
    return instance.history.select_related("history_user").order_by("-history_id")


def entries(instance: Any, records: Iterable[Any]) -> list[Entry]:
    """`records` are consecutive `versions`."""
    records = list(records)
    if not records:
        return []
    earlier = [*records[1:], versions(instance).filter(history_id__lt=records[-1].history_id).first()]
    stimulus_ids = {key for record in [*records, earlier[-1]] if (key := getattr(record, "stimulus_id", None))}
    stimulus_codes = dict(Stimulus.objects.filter(pk__in=stimulus_ids).values_list("pk", "code"))
    return [
        Entry(
            record,
            _changes(dict(_described(before, stimulus_codes)), dict(_described(record, stimulus_codes)))
            if before
            else [],
        )
        for record, before in zip(records, earlier, strict=True)
    ]


def _changes(old: dict[str, str], new: dict[str, str]) -> list[tuple[str, str, str]]:
    pairs = ((label, old.get(label, ""), new.get(label, "")) for label in new | old)
    return [(label, before, after) for label, before, after in pairs if before != after]


def _described(record: Any, stimulus_codes: dict[int, str]) -> Iterator[tuple[str, str]]:
    for field in record.tracked_fields:
        value = getattr(record, field.attname)
        label = capfirst(str(field.verbose_name))
        if field.name in UNLISTED or value is None:
            continue
        if field.name == "attributes":
            yield from ((_("Attribute “%s”") % name, " | ".join(values)) for name, values in value.items())
        elif field.name == "options":
            yield from ((_("Option %s") % letter(place), text) for place, text in enumerate(value))
        elif field.name == "standard_errors":
            yield label, errors_in_words(value)
        elif field.name == "stimulus":
            yield label, stimulus_codes.get(value, _("(since deleted)"))
        elif isinstance(value, list):
            yield label, ", ".join(map(str, value))
        else:
            yield label, str(dict(field.flatchoices).get(value, value))


def restore(instance: Any, record: Any) -> None:
    """Gives an instance the values of an earlier version, unsaved. Its status is not for a revert to change."""
    for field in record.tracked_fields:
        if field.name not in {*UNLISTED, "status"}:
            setattr(instance, field.attname, getattr(record, field.attname))
    if getattr(record, "stimulus_id", None) and not Stimulus.objects.filter(pk=record.stimulus_id).exists():
        instance.stimulus = None
