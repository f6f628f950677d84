"""Forms as JSON. Built as plain data, because serializers would take longer than all else; these ones describe it."""

from typing import Any

from rest_framework import serializers

from itembank.api.base import View
from itembank.api.content import ContentSerializer, MarkupSerializer, Presenter, Written
from itembank.api.fields import Calibrated
from itembank.exporting.frozen import COLUMNS, KEYS, frozen_items
from itembank.exporting.reading import refuse_damage, unpack
from itembank.models import Form, Pool, PoolItem, Stimulus

_WRITTEN = [f"item__{name}" for name in Written._fields]


class FrozenItemSerializer(Calibrated):
    position = serializers.IntegerField(help_text="From 1, in order of presentation.")
    id = serializers.IntegerField()
    code = serializers.CharField(help_text="The item's id in files and in the admin.")
    stimulus = serializers.CharField(help_text="The code of its stimulus, or empty.")


class FormOutlineSerializer(serializers.Serializer):
    pool = serializers.IntegerField()
    number = serializers.IntegerField()
    scale = serializers.FloatField(help_text="The scale constant D to score with.")
    times_used = serializers.IntegerField()
    withdrawn = serializers.BooleanField(help_text="It holds a retired item: start no sitting with it.")
    items = FrozenItemSerializer(many=True)


class FormItemSerializer(FrozenItemSerializer):
    content = ContentSerializer(required=False, help_text="Left out for a user who may not view items.")


class FormStimulusSerializer(serializers.Serializer):
    code = serializers.CharField()
    title = serializers.CharField(help_text="Plain text.")
    text = MarkupSerializer()


class FormSerializer(FormOutlineSerializer):
    items = FormItemSerializer(many=True)
    stimuli = FormStimulusSerializer(many=True, required=False, help_text="Comes with the items' content.")


def outlines(pool: Pool, forms: list[Any]) -> list[dict[str, Any]]:
    """`forms` come from `with_packed_items`."""
    item_ids = unpack([(form.number, form.packed_items) for form in forms], pool.length)[1].tolist()
    frozen = frozen_items(pool, set().union(*item_ids))
    return [_form(pool, form, ids, frozen) for form, ids in zip(forms, item_ids, strict=True)]


def whole_form(view: View, pool: Pool, form: Form, item_ids: list[int]) -> dict[str, Any]:
    """With the content that the caller may see. Parameters are the pool's; text is the bank's, as it is now."""
    if not view.caller.sees_content:
        return _form(pool, form, item_ids, frozen_items(pool, item_ids))
    rows = PoolItem.objects.filter(pool=pool, item__in=item_ids).values_list(*COLUMNS, *_WRITTEN, "item__stimulus")
    frozen = {row[0]: dict(zip(KEYS, row, strict=False)) for row in rows}
    written = {row[0]: Written(*row[len(COLUMNS) : -1]) for row in rows}
    stimulus_ids = {row[0]: row[-1] for row in rows if row[-1]}
    stimuli = Stimulus.objects.in_bulk(set(stimulus_ids.values()))
    data = _form(pool, form, item_ids, frozen)
    presenter = Presenter(
        pool.bank_id,
        [*(text for item in written.values() for text in item.texts), *(one.text for one in stimuli.values())],
        lambda item_id, image_id: view.path_to("pool-image", pool.pk, item_id, image_id),
    )
    keys = view.caller.sees_keys
    shown: dict[str, Any] = {}
    for item in data["items"]:
        item["content"] = presenter.content(item["id"], written[item["id"]], keys)
        # The item's text is today's, so its stimulus must be too.
        stimulus = stimuli.get(stimulus_ids.get(item["id"]))
        item["stimulus"] = stimulus.code if stimulus else ""
        if stimulus and stimulus.code not in shown:
            text = presenter.markup(item["id"], stimulus.text)
            shown[stimulus.code] = {"code": stimulus.code, "title": stimulus.title, "text": text}
    return data | {"stimuli": list(shown.values())}


def _form(pool: Pool, form: Form, item_ids: list[int], frozen: dict[int, dict[str, Any]]) -> dict[str, Any]:
    if not frozen.keys() >= set(item_ids):
        refuse_damage(form.number, f"Form {form.number} holds an item that is not in its pool.")
    return {
        "pool": pool.pk,
        "number": form.number,
        "scale": pool.scale,
        "times_used": form.times_used,
        "withdrawn": form.withdrawn,
        "items": [{"position": position, **frozen[item_id]} for position, item_id in enumerate(item_ids, 1)],
    }
