"""Forms as JSON. Built as plain data, because serializers would take longer than all else; these ones describe it."""

import json
from collections.abc import Hashable
from functools import lru_cache
from typing import Any, NamedTuple, NotRequired, TypedDict

from rest_framework import serializers

from itembank.api.base import View
from itembank.api.content import (
    ContentData,
    ContentSerializer,
    MarkupData,
    MarkupSerializer,
    images_in,
    images_of_item,
    item_content,
    markup,
)
from itembank.api.fields import Calibrated, texts
from itembank.content.direction import direction_of
from itembank.exporting.frozen import FrozenItem, frozen_items
from itembank.kinds import letter
from itembank.models import Form, Pool
from itembank.pools.content import StoredImage, shown_images, stored_content
from itembank.pools.forms import as_lists, refuse_damage, unpack
from itembank.pools.sections import sections_of
from itembank.pools.versions import Versions, shown_letters
from itembank.pools.withdrawn import withdrawn_item_ids

# Pools that may be sat at one time, and whose items a process keeps as it last sent them.
REMEMBERED_POOLS = 16


class FrozenItemSerializer(Calibrated):
    position = serializers.IntegerField(help_text="From 1, in order of presentation.")
    id = serializers.IntegerField()
    code = serializers.CharField(help_text="The item's id in files and in the admin.")
    stimulus = serializers.CharField(help_text="The code of its stimulus, or empty.")
    field_test = serializers.BooleanField(help_text="It is an unscored pretest item. Present it like any other item.")


class SectionSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="Plain text.")
    first = serializers.IntegerField(help_text="The position of its first item.")
    last = serializers.IntegerField()
    minutes = serializers.FloatField(allow_null=True, help_text="Its time limit.")
    instructions = MarkupSerializer()
    own_scale = serializers.BooleanField(help_text="It is scored by itself.")


class FormOutlineSerializer(serializers.Serializer):
    pool = serializers.IntegerField()
    number = serializers.IntegerField()
    scale = serializers.FloatField(allow_null=True, help_text="The scale constant D to score with, if there is one.")
    times_used = serializers.IntegerField()
    withdrawn = serializers.BooleanField(help_text="Do not give it to a new candidate.")
    withdrawn_for = texts(help_text="The codes of the retired or blocked items that it holds.")
    reservation = serializers.IntegerField(allow_null=True, help_text="The reservation that includes it.")
    items = FrozenItemSerializer(many=True)
    version = serializers.IntegerField(required=False, help_text="If the pool has several: the one that this is.")
    sections = SectionSerializer(many=True, required=False, help_text="If the pool has any.")


class FormItemSerializer(FrozenItemSerializer):
    content = ContentSerializer(required=False, help_text="Left out for a user who may not view items.")


class FormStimulusSerializer(serializers.Serializer):
    code = serializers.CharField()
    title = serializers.CharField(help_text="Plain text.")
    direction = serializers.ChoiceField(["ltr", "rtl"])
    text = MarkupSerializer()


class FormSerializer(FormOutlineSerializer):
    revision = serializers.IntegerField(
        required=False, help_text="The revision of the content. It is 0 until the content is frozen."
    )
    items = FormItemSerializer(many=True)
    stimuli = FormStimulusSerializer(many=True, required=False, help_text="Comes with the items' content.")


class FormItemData(FrozenItem):
    position: int
    content: NotRequired[ContentData]


class StimulusData(TypedDict):
    code: str
    title: str
    direction: str
    text: MarkupData


class FormData(TypedDict):
    pool: int
    number: int
    scale: float | None
    times_used: int
    withdrawn: bool
    withdrawn_for: list[str]
    reservation: int | None
    revision: NotRequired[int]
    version: NotRequired[int]
    sections: NotRequired[list[dict[str, Any]]]
    items: list[FormItemData]
    stimuli: NotRequired[list[StimulusData]]


def outlines(pool: Pool, forms: list[Any]) -> list[FormData]:
    """`forms` come from `with_packed_items`."""
    item_ids = as_lists(unpack([(form.number, form.packed_items, form.length) for form in forms], pool.length)[1])
    frozen = frozen_items(pool, set().union(*item_ids))
    withdrawn = set(withdrawn_item_ids(pool))
    return [_form(pool, form, ids, frozen, withdrawn) for form, ids in zip(forms, item_ids, strict=True)]


class Shown(NamedTuple):
    """An item as a form gives it."""

    frozen: FrozenItem
    content: ContentData
    stimulus: StimulusData | None
    pinned: list[str]


def delivered_form(
    view: View, pool: Pool, form: Form, item_ids: list[int], revision: int, *, version: int = 1, is_new: bool = False
) -> FormData:
    """With the content that the caller may see. A form that `is_new` to its candidate holds no withdrawn item."""
    withdrawn = set(() if is_new else withdrawn_item_ids(pool))
    versions = Versions(pool, item_ids) if version > 1 else None
    item_ids = versions.presented(form.number, item_ids, version) if versions else item_ids
    if not view.caller.sees_content:
        return _form(pool, form, item_ids, frozen_items(pool, item_ids), withdrawn, version)
    # A new assignment is of the latest revision, which never changes: only an earlier one's keys can be corrected.
    shown = _remembered(pool.identity, revision, view.caller.sees_keys, view.request.path) if is_new else {}
    if missing := [pk for pk in item_ids if pk not in shown]:
        shown.update(_read_items(view, pool, form, missing, revision))
    data = _form(pool, form, item_ids, {pk: shown[pk].frozen for pk in item_ids}, withdrawn, version)
    data["revision"] = revision
    stimuli: dict[str, StimulusData] = {}
    for item in data["items"]:
        _frozen, content, stimulus, pinned = shown[item["id"]]
        order = versions.option_order(item["id"], len(content["options"]), pinned, version) if versions else []
        item["content"] = _reordered(content, order) if order else content
        # The stimulus belongs with the text, which may be later than the parameters.
        item["stimulus"] = stimulus["code"] if stimulus else ""
        if stimulus:
            stimuli.setdefault(stimulus["code"], stimulus)
    data["stimuli"] = list(stimuli.values())
    return data


def _reordered(content: ContentData, order: list[int]) -> ContentData:
    shown = content.copy()
    shown["options"] = [{**content["options"][stored], "letter": letter(place)} for place, stored in enumerate(order)]
    if "key" in content:
        shown["key"] = shown_letters(content["key"], order)
    if "original_key" in content:
        shown["original_key"] = shown_letters(content["original_key"], order)
    return shown


@lru_cache(REMEMBERED_POOLS)
def _remembered(*key: Hashable) -> dict[int, Shown]:
    return {}


def _read_items(view: View, pool: Pool, form: Form, item_ids: list[int], revision: int) -> dict[int, Shown]:
    frozen, stored = frozen_items(pool, item_ids), stored_content(pool, revision, item_ids)
    _check_in_pool(form, item_ids, frozen)
    if len(stored) < len(item_ids):
        refuse_damage(form.number, f"Form {form.number} holds an item whose content is missing.")
    names = {pk: images_of_item(own) | images_in(one.text if one else "") for pk, (own, one) in stored.items()}
    images = shown_images(pool, revision, set().union(*names.values()))
    shown = {}
    for pk, (content, one) in stored.items():
        paths = tuple([(name, _path(view, pool, pk, images[name])) for name in sorted(names[pk] & images.keys())])
        stimulus = one and StimulusData(
            code=one.code, title=one.title, direction=direction_of(one.text), text=markup(one.text, paths)
        )
        shown[pk] = Shown(
            frozen[pk],
            item_content(content, paths, view.caller.sees_keys, one.text if one else ""),
            stimulus,
            json.loads(content.pinned),
        )
    return shown


def _check_in_pool(form: Form, item_ids: list[int], frozen: dict[int, FrozenItem]) -> None:
    if not frozen.keys() >= set(item_ids):
        refuse_damage(form.number, f"Form {form.number} holds an item that is not in its pool.")


def _path(view: View, pool: Pool, item_id: int, image: StoredImage) -> str:
    return view.path_to("pool-image", pool.pk, item_id, image.pk) + f"?revision={image.revision}" * (image.revision > 1)


def _form(
    pool: Pool, form: Form, item_ids: list[int], frozen: dict[int, FrozenItem], withdrawn: set[int], version: int = 1
) -> FormData:
    _check_in_pool(form, item_ids, frozen)
    causes = sorted(frozen[pk]["code"] for pk in withdrawn.intersection(item_ids))
    data: FormData = {
        "pool": pool.pk,
        "number": form.number,
        "scale": pool.scale,
        "times_used": form.times_used,
        "withdrawn": form.withdrawn or bool(causes),
        "withdrawn_for": causes,
        "reservation": form.reservation_id,
        "items": [{"position": position, **frozen[item_id]} for position, item_id in enumerate(item_ids, 1)],
    }
    if pool.versions > 1:
        data["version"] = version
    if pool.sections:
        data["sections"] = section_data(pool)
    return data


def section_data(pool: Pool) -> list[dict[str, Any]]:
    return [
        {name: getattr(section, name) for name in ("name", "first", "last", "minutes", "own_scale")}
        | {"instructions": markup(section.instructions, ())}
        for section in sections_of(pool)
    ]
