"""A form carries the state that its page showed. If that has changed, the page is shown again with the changes."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _

FIELD = "shown"
# Of a longer text, the page carries the start and a digest.
LONGEST_CARRIED = 300


class Shown:
    """What a page shows of the state that its form depends on. `itembank/fragments/shown.html` puts it in the form.

    Build it under the lock that the action takes, so that nothing changes between the comparison and the action.

    Args:
        data: The submitted form, if there is one. A request that carries no state is not stale.
        state: The present values, by their labels.
    """

    def __init__(self, data: Mapping[str, Any] | None, state: Mapping[Any, Any]) -> None:
        now = {capfirst(str(label)): _carried(value) for label, value in state.items()}
        self.value = json.dumps(now)
        before = _read(data[FIELD]) if data and data.get(FIELD) else now
        absent = ["", ""]
        # The label, and the value before and now.
        self.changes = [
            (label, before.get(label, absent)[0], now.get(label, absent)[0])
            for label in now | before
            if before.get(label) != now.get(label)
        ]

    @property
    def is_stale(self) -> bool:
        return bool(self.changes)


def _carried(value: Any) -> list[str]:
    if isinstance(value, bool):
        value = _("Yes") if value else _("No")
    text = "" if value is None else ", ".join(map(str, value)) if isinstance(value, list) else str(value)
    return [
        Truncator(text[: 2 * LONGEST_CARRIED]).chars(LONGEST_CARRIED),
        hashlib.sha256(text.encode()).hexdigest()[:16],
    ]


def _read(text: str) -> dict[str, list[str]]:
    try:
        return {label: [str(start), str(digest)] for label, (start, digest) in json.loads(text).items()}
    except (ValueError, TypeError, AttributeError, RecursionError):
        return {}


class ShownRowForm(forms.ModelForm):
    """Refuses to save over a change that its page did not show."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.shown = Shown(self.data, self.state() if self.instance.pk else {})

    def state(self) -> dict[Any, Any]:
        raise NotImplementedError

    def values_of(self, *names: str) -> dict[Any, Any]:
        return {self.instance._meta.get_field(name).verbose_name: getattr(self.instance, name) for name in names}

    def clean(self) -> dict[str, Any] | None:
        if self.shown.is_stale:
            self.add_error(None, _("Not saved: someone else changed this while you were editing it."))
        return super().clean()
