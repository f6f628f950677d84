"""What a candidate sees of items, as Markdown and as HTML that is safe to show."""

import json
from functools import lru_cache
from typing import NotRequired, TypedDict

from rest_framework import serializers

from itembank.api.fields import texts
from itembank.content import image_names, render
from itembank.content.direction import item_direction
from itembank.kinds import kind_named, letter
from itembank.models import Item
from itembank.pools.content import StoredContent

# Rendering a form costs many times more than assigning it. The texts themselves are the keys, so nothing goes stale.
CACHED = 2**14
# Pairs of an image's name and its path.
ImagePaths = tuple[tuple[str, str], ...]


class MarkupSerializer(serializers.Serializer):
    markdown = serializers.CharField()
    html = serializers.CharField(help_text="Sanitised, with formulas as MathML.")
    images = serializers.DictField(
        child=serializers.CharField(), help_text="The path of each image by its name. Fetching one needs credentials."
    )


class OptionSerializer(MarkupSerializer):
    letter = serializers.CharField()


class ContentSerializer(serializers.Serializer):
    version = serializers.IntegerField(help_text="The version of the item that is shown.")
    kind = serializers.ChoiceField(Item.Kind.values, allow_blank=True)
    direction = serializers.ChoiceField(["ltr", "rtl"], help_text="For the attribute `dir` around the question.")
    stem = MarkupSerializer()
    options = OptionSerializer(many=True)
    reference = serializers.CharField(help_text="Names content that is held elsewhere.")
    key = texts(
        required=False,
        help_text="The correct letters, accepted answers, accepted numbers (such as `3.14 ± 0.01` or `200 ± 5%`) or "
        "scoring guide; only if the caller may see keys.",
    )
    original_key = texts(required=False, help_text="The key at the time, where `key` has been corrected since.")
    guide = MarkupSerializer(
        required=False, help_text="The key of an open response, rendered; only if the caller may see keys."
    )


class MarkupData(TypedDict):
    markdown: str
    html: str
    images: dict[str, str]


class OptionData(MarkupData):
    letter: str


class ContentData(TypedDict):
    version: int
    kind: str
    direction: str
    stem: MarkupData
    options: list[OptionData]
    reference: str
    key: NotRequired[list[str]]
    original_key: NotRequired[list[str]]
    guide: NotRequired[MarkupData]


def markup(text: str, image_paths: ImagePaths, option: bool = False, rtl: bool = False) -> MarkupData:
    paths = {name: path for name, path in image_paths if name in images_in(text)}
    return {"markdown": text, "html": _html(text, option, rtl, tuple(paths.items())), "images": paths}


@lru_cache(CACHED)
def images_of_item(item: StoredContent) -> frozenset[str]:
    texts = [item.stem, *json.loads(item.options), *json.loads(item.corrected_key or item.key)]
    return frozenset().union(*map(images_in, texts))


@lru_cache(CACHED)
def item_content(item: StoredContent, image_paths: ImagePaths, keys: bool, stimulus_text: str) -> ContentData:
    """Shared between requests, so never to be changed."""
    kind = kind_named(item.kind)
    options = kind.shown_options(json.loads(item.options))
    key = json.loads(item.corrected_key or item.key)
    rtl, direction = item_direction(item.stem, options, stimulus_text)
    content: ContentData = {
        "version": item.version,
        "kind": item.kind,
        "direction": direction,
        "stem": markup(item.stem, image_paths, rtl=rtl),
        "options": [
            {"letter": letter(place), **markup(text, image_paths, True, rtl)} for place, text in enumerate(options)
        ],
        "reference": item.content_reference,
    }
    if keys:
        content["key"] = key
    if keys and item.corrected_key:
        content["original_key"] = json.loads(item.key)
    if keys and kind.is_marked_by_hand:
        content["guide"] = markup("\n\n".join(key), image_paths)
    return content


@lru_cache(CACHED)
def images_in(text: str) -> frozenset[str]:
    return frozenset(image_names(text))


@lru_cache(CACHED)
def _html(text: str, option: bool, rtl: bool, image_paths: ImagePaths) -> str:
    return str(render(text, dict(image_paths).get, option=option, rtl=rtl))
