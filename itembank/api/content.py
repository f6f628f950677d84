"""What a candidate sees of items, as Markdown and as HTML that is safe to show."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from rest_framework import serializers

from itembank.api.fields import texts
from itembank.content import image_names, render
from itembank.content.checking import CHOICE_KINDS, letter
from itembank.models import Image, Item

# Rendering a form's items costs many times more than assigning it. The text is the key, so nothing goes stale.
CACHED_TEXTS = 2**16


class MarkupSerializer(serializers.Serializer):
    markdown = serializers.CharField()
    html = serializers.CharField(help_text="Sanitised, with formulas as MathML.")
    images = serializers.DictField(
        child=serializers.CharField(), help_text="The path of each image by its name. Fetching one needs credentials."
    )


class OptionSerializer(MarkupSerializer):
    letter = serializers.CharField()


class ContentSerializer(serializers.Serializer):
    version = serializers.IntegerField(help_text="Rises with each edit of the item.")
    kind = serializers.ChoiceField(Item.Kind.values, allow_blank=True)
    stem = MarkupSerializer()
    options = OptionSerializer(many=True)
    reference = serializers.CharField(help_text="Names content that is held elsewhere.")
    key = texts(required=False, help_text="The right letters, accepted answers or scoring guide; only if granted.")


class Written(NamedTuple):
    """The columns of an item that hold its content."""

    version: int
    kind: str
    stem: str
    options: list[str]
    key: list[str]
    content_reference: str

    @property
    def texts(self) -> list[str]:
        return [self.stem, *self.options, *self.key]


class Presenter:
    """Presents texts of one bank. `path_to(owner, image)` gives the path of an image from the two primary keys."""

    def __init__(self, bank_id: int, all_texts: Iterable[str], path_to: Callable[[int, int], str]) -> None:
        names = {name for text in all_texts if "![" in text for name in _images_in(text)}
        self._images = (
            dict(Image.objects.filter(bank=bank_id, name__in=names).values_list("name", "pk")) if names else {}
        )
        self._path_to = path_to

    def markup(self, owner: int, text: str, option: bool = False) -> dict[str, Any]:
        names = _images_in(text) if "![" in text else ()
        paths = {name: self._path_to(owner, self._images[name]) for name in names if name in self._images}
        return {"markdown": text, "html": _html(text, option, tuple(paths.items())), "images": paths}

    def content(self, item_id: int, item: Written, keys: bool) -> dict[str, Any]:
        options = item.options if item.kind in CHOICE_KINDS or not item.kind else []
        content = {
            "version": item.version,
            "kind": item.kind,
            "stem": self.markup(item_id, item.stem),
            "options": [
                {"letter": letter(place), **self.markup(item_id, text, True)} for place, text in enumerate(options)
            ],
            "reference": item.content_reference,
        }
        return content | {"key": item.key} if keys else content


@lru_cache(CACHED_TEXTS)
def _images_in(text: str) -> tuple[str, ...]:
    return tuple(sorted(image_names(text)))


@lru_cache(CACHED_TEXTS)
def _html(text: str, option: bool, paths: tuple[tuple[str, str], ...]) -> str:
    return str(render(text, dict(paths).get, option=option))
