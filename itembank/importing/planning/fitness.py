"""Keeps an import or a refresh from activating an unfit item, or from silently making an active item unfit."""

from collections.abc import Container, Mapping
from typing import Any

from itembank.content.fitness import unfitness_of
from itembank.importing.planning.changes import Change
from itembank.kinds import KINDS
from itembank.models import Item, Stimulus

CONTENT = ("kind", "stem", "options", "key", "content_reference", "stimulus")
# The column that holds each field of the editor.
COLUMNS = {kind.field: "key" for kind in KINDS.values() if not kind.is_choice}


class Fitness:
    """Judges items as a plan would leave them.

    Args:
        items: The bank's, before the plan.
        changes: The plan's changes to items.
        stimuli: The bank's, by id.
        new_texts: The texts that the plan gives to stimuli, by id.
        images: The names that the bank will have.
        names_keys: Whether the source has a place for keys, even if it is empty.
    """

    def __init__(
        self,
        items: list[Item],
        changes: list[Change],
        stimuli: Mapping[str, Stimulus],
        new_texts: Mapping[str, str],
        images: Container[str],
        names_keys: bool,
    ) -> None:
        def any_has(name: str) -> bool:
            return any(getattr(item, name) for item in items) or any(change.values.get(name) for change in changes)

        # Otherwise another system holds the questions or their keys, and checks them.
        is_first_text = not any(item.stem for item in items)
        self.applies = any_has("stem") and (any_has("key") or (names_keys and is_first_text))
        self._images, self._by_key = images, {stimulus.pk: stimulus for stimulus in stimuli.values()}
        self._planned = {**stimuli, **{code: Stimulus(code=code, text=text) for code, text in new_texts.items()}}
        # Making an item for each row would be slow, so one stands for each in turn.
        self._blank, self._scratch = Item(), Item()

    def faults(self, old: Item | None, values: Mapping[str, Any] | None = None) -> list[tuple[str, str]]:
        """(column, message). Without `values`, of the item as it is now."""
        item, own = self._scratch, old or self._blank
        for name in (*CONTENT[:-1], "model", "attributes"):
            setattr(item, name, (values or {}).get(name, getattr(own, name)))
        stimulus = self._by_key.get(own.stimulus_id or 0)
        if values is not None:
            stimulus = self._planned.get(values.get("stimulus", stimulus.code if stimulus else ""))
        if stimulus is not item.stimulus:
            item.stimulus = stimulus
        return [(COLUMNS.get(field, field), message) for field, message in unfitness_of(item, self._images)]

    def bars(self, old: Item | None, values: Mapping[str, Any]) -> bool:
        """Whether faults would keep this item from being active."""
        return self.applies and not values.get("content_reference", (old or self._blank).content_reference)
