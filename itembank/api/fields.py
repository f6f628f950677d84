"""Serializers and fields that guess nothing, and that a host's REST framework settings do not reach."""

import math
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, ClassVar

from django.utils.timezone import get_default_timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework import ISO_8601, serializers

from itembank import irt
from itembank.conditions.spelling import shown

LARGEST_KEY = 2**63 - 1
LARGEST_COUNT = 2**31 - 1


class Input(serializers.Serializer):
    """Refuses unknown names: a misspelt `attempt` would otherwise return the form of the first."""

    # What the API's page offers to send. Otherwise it would make up a value for every optional field.
    example: ClassVar[dict[str, Any]] = {}

    def to_internal_value(self, data: Any) -> Any:
        for name in data if isinstance(data, Mapping) else ():
            if name not in self.fields:
                known = ", ".join(self.fields) or _("none")
                message = _("%(name)s is not known here. Known: %(known)s.") % {"name": shown(name), "known": known}
                raise serializers.ValidationError([message])
        return super().to_internal_value(data)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        if data is None:
            raise serializers.ValidationError([_("Send a JSON object, not null.")])
        return super().run_validation(data)


class Text(serializers.CharField):
    default_error_messages = {"invalid": gettext_lazy("This must be text, in quotes.")}

    def __init__(self, max_length: int, **options: Any) -> None:
        super().__init__(min_length=1, max_length=max_length, **options)

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


class Whole(serializers.IntegerField):
    """In a JSON body. A query string has only text, and takes `query_number`."""

    def __init__(self, min_value: int = 1, max_value: int = LARGEST_COUNT, **options: Any) -> None:
        super().__init__(min_value=min_value, max_value=max_value, **options)

    def to_internal_value(self, data: Any) -> int:
        if isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


class Reference(Whole):
    """The id of a row of the model. The view reads that row, if the caller may reach it."""

    def __init__(self, model: Any, **options: Any) -> None:
        super().__init__(max_value=LARGEST_KEY, **options)
        self.model = model


class Real(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, str | bool) or not math.isfinite(value := super().to_internal_value(data)):
            self.fail("invalid")
        return value


class Flag(serializers.BooleanField):
    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            self.fail("invalid", input=data)
        return data


class Entries(serializers.ListField):
    """Counts its entries before it reads any."""

    def run_child_validation(self, data: Any) -> list[Any]:
        if self.max_length is not None and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        return super().run_child_validation(data)


class Moment(serializers.DateTimeField):
    """In UTC. Without USE_TZ, times are stored in the host's TIME_ZONE."""

    def __init__(self, **options: Any) -> None:
        super().__init__(format=ISO_8601, default_timezone=UTC, **options)

    def enforce_timezone(self, value: datetime) -> datetime:
        return _in_utc(value)


class Document(serializers.DictField):
    """Stored JSON. Without USE_TZ, the times in it were written with no offset."""

    def to_representation(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self.to_representation(inner) for inner in value]
        if not isinstance(value, dict):
            return value
        return {
            key: _in_utc(datetime.fromisoformat(inner)).isoformat()
            if key in ("checked_at", "finished_at") and isinstance(inner, str)
            else self.to_representation(inner)
            for key, inner in value.items()
        }


def _in_utc(time: datetime) -> datetime:
    return (time if time.tzinfo else time.replace(tzinfo=get_default_timezone())).astimezone(UTC)


def query_number(max_value: int = LARGEST_KEY, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=max_value, required=False, **options)


def texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class Calibrated(serializers.Serializer):
    model = serializers.ChoiceField(list(irt.MODELS), allow_blank=True, help_text="Empty until calibrated.")
    a = serializers.FloatField(allow_null=True, help_text="Discrimination; null means 1.")
    b = serializers.FloatField(allow_null=True, help_text="Difficulty; null for a model with steps.")
    c = serializers.FloatField(allow_null=True, help_text="Lower asymptote; null means 0.")
    u = serializers.FloatField(allow_null=True, help_text="Upper asymptote; null means 1.")
    steps = serializers.ListField(child=serializers.FloatField(), help_text="Absolute steps or thresholds.")
