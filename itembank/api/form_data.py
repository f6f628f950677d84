"""Forms as JSON. Built as plain data, because serializers would take longer than all else; these ones describe it."""

from typing import Any, NotRequired, TypedDict

from rest_framework import serializers

from itembank.api.base import View
from itembank.api.content import (
    ContentData,
    ContentSerializer,
    MarkupData,
    MarkupSerializer,
    StoredContent,
    images_in,
    images_of_item,
    item_content,
    markup,
)
from itembank.api.fields import Calibrated
from itembank.exporting.frozen import COLUMN_NAMES, COLUMNS, FrozenItem, frozen_item, frozen_items
from itembank.models import Form, Pool
from itembank.storage.forms import refuse_damage, unpack
from itembank.storage.sql import key_list, select

ITEMS_WITH_CONTENT = f"""
    SELECT {COLUMNS}, {", ".join(f"item.{name}" for name in StoredContent._fields)},
        stimulus.code, stimulus.title, stimulus.text
    FROM itembank_poolitem frozen
    JOIN itembank_item item ON item.id = frozen.item_id
    LEFT JOIN itembank_stimulus stimulus ON stimulus.id = item.stimulus_id
    WHERE frozen.pool_id = %s AND frozen.item_id IN {{items}} AND item.id IN {{items}}
"""
IMAGES = "SELECT name, id FROM itembank_image WHERE bank_id = %s AND name IN ({names})"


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


class FormItemData(FrozenItem):
    position: int
    content: NotRequired[ContentData]


class StimulusData(TypedDict):
    code: str
    title: str
    text: MarkupData


class FormData(TypedDict):
    pool: int
    number: int
    scale: float
    times_used: int
    withdrawn: bool
    items: list[FormItemData]
    stimuli: NotRequired[list[StimulusData]]


def outlines(pool: Pool, forms: list[Any]) -> list[FormData]:
    """`forms` come from `with_packed_items`."""
    item_ids = unpack([(form.number, form.packed_items) for form in forms], pool.length)[1].tolist()
    frozen = frozen_items(pool, set().union(*item_ids))
    return [_form(pool, form, ids, frozen) for form, ids in zip(forms, item_ids, strict=True)]


def delivered_form(view: View, pool: Pool, form: Form, item_ids: list[int]) -> FormData:
    """With the content that the caller may see. Parameters are the pool's; text is the bank's, as it is now."""
    if not view.caller.sees_content:
        return _form(pool, form, item_ids, frozen_items(pool, item_ids))
    rows = select(ITEMS_WITH_CONTENT.format(items=key_list(item_ids)), pool.pk)
    data = _form(pool, form, item_ids, {row[0]: frozen_item(row) for row in rows})
    contents = {row[0]: StoredContent(*row[len(COLUMN_NAMES) : -3]) for row in rows}
    # The code, title and text of each item's stimulus, or three Nones.
    stimulus_rows = {row[0]: row[-3:] for row in rows}
    names = {pk: images_of_item(contents[pk]) | images_in(text or "") for pk, (*_, text) in stimulus_rows.items()}
    image_ids = _image_ids(pool, set().union(*names.values()))
    keys = view.caller.sees_keys
    stimuli: dict[str, StimulusData] = {}
    for item in data["items"]:
        stimulus_code, title, text = stimulus_rows[pk := item["id"]]
        stored = sorted(names[pk] & image_ids.keys())
        paths = tuple([(name, view.path_to("pool-image", pool.pk, pk, image_ids[name])) for name in stored])
        item["content"] = item_content(contents[pk], paths, keys)
        # The item's text is today's, so its stimulus must be too.
        item["stimulus"] = stimulus_code or ""
        if stimulus_code and stimulus_code not in stimuli:
            stimuli[stimulus_code] = {"code": stimulus_code, "title": title, "text": markup(text, paths)}
    data["stimuli"] = list(stimuli.values())
    return data


def _image_ids(pool: Pool, names: set[str]) -> dict[str, int]:
    if not names:
        return {}
    return dict(select(IMAGES.format(names=", ".join(["%s"] * len(names))), pool.bank_id, *names))


def _form(pool: Pool, form: Form, item_ids: list[int], frozen: dict[int, FrozenItem]) -> FormData:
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
