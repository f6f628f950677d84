"""Checking uploaded images, and handing them to those who may see them."""

import base64
import io
import re
import warnings
from collections.abc import Iterable
from itertools import count
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote

from django.db import transaction
from django.http import HttpResponse
from django.utils.translation import gettext as _
from PIL import Image as Pillow

from itembank.conf import setting
from itembank.content.markup import image_names
from itembank.errors import UserError
from itembank.kinds import kind_named
from itembank.models import Bank, Image, Item, Stimulus
from itembank.storage.locks import lock_bank

# SVG is left out because it can hold script, which would travel in QTI packages to other systems.
EXTENSIONS = {"image/png": "png", "image/jpeg": "jpg", "image/gif": "gif", "image/webp": "webp"}
# A small file can unpack to a huge picture. This many pixels take 160 MB.
MAX_PIXELS = 40_000_000


def content_type_of(data: bytes) -> str:
    """Found by decoding the image: neither its name nor the browser is believed."""
    if len(data) > setting("MAX_IMAGE_BYTES"):
        limit = setting("MAX_IMAGE_BYTES") / 2**20
        raise UserError(_("The image is larger than %(limit).3g MB; save it at a smaller size.") % {"limit": limit})
    too_many_pixels = UserError(_("The image has more than 40 million pixels; save it at a smaller size."))
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Pillow.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "WEBP"))
            if picture.width * picture.height <= MAX_PIXELS:
                picture.load()
                # Cameras write MPO, a JPEG with further frames.
                return "image/jpeg" if picture.format == "MPO" else Pillow.MIME[str(picture.format)]
    except Pillow.DecompressionBombError as error:
        raise too_many_pixels from error
    except Exception as error:  # Pillow's decoders raise many kinds on damaged files.
        raise UserError(
            _("This is not a complete PNG, JPEG, GIF or WebP image. Save it in one of those formats.")
        ) from error
    raise too_many_pixels


def read_upload(file: Any) -> tuple[bytes, str]:
    """An uploaded image's data and content type."""
    data = file.read(setting("MAX_IMAGE_BYTES") + 1)
    return data, content_type_of(data)


def name_for(file_name: str) -> str:
    """A name that needs no escaping in Markdown."""
    path = PurePosixPath(re.sub(r"[^\w.-]+", "-", file_name))
    return (path.stem.strip("-.")[:80] or "image") + path.suffix[:6]


def store_upload(*, bank: Bank, file: Any) -> tuple[Image, bool]:
    """The image, and whether it is new. Another picture of the same name gets a number, and replaces nothing."""
    data, content_type = read_upload(file)
    wanted = PurePosixPath(name_for(file.name))
    with transaction.atomic():
        lock_bank(bank.pk)
        for number in count(1):
            name = wanted.name if number == 1 else f"{wanted.stem}-{number}{wanted.suffix}"
            image, is_new = bank.images.get_or_create(name=name, defaults={"data": data, "content_type": content_type})
            if bytes(image.data) == data:
                break
    return image, is_new


def markdown_for(image: Image) -> str:
    address = re.sub(r"[^\w.-]", lambda match: quote(match[0], safe=""), image.name)
    return f"![{_('description')}]({address})"


def image_response(image: Image) -> HttpResponse:
    """The caller checks permission."""
    headers = {
        "Cache-Control": "private, no-store",
        "Content-Security-Policy": "default-src 'none'; sandbox",
        "X-Content-Type-Options": "nosniff",
    }
    return HttpResponse(bytes(image.data), content_type=_safe_type(image), headers=headers)


def data_url(image: Image) -> str:
    return f"data:{_safe_type(image)};base64,{base64.b64encode(image.data).decode()}"


def _safe_type(image: Image) -> str:
    return image.content_type if image.content_type in EXTENSIONS else "application/octet-stream"


def texts_of(item: Item, *, keys: bool = True) -> list[str]:
    """All the Markdown of an item itself; a scoring guide counts as a key."""
    return [item.stem, *item.options, *(kind_named(item.kind).guide(item.key) if keys else ())]


def images_of(items: Iterable[Item], *, keys: bool = True) -> set[str]:
    """The names of the images in the items and their stimuli."""
    texts: set[str] = set()
    for item in items:
        texts.update(texts_of(item, keys=keys), [item.stimulus.text] if item.stimulus else ())
    return image_names(*texts)


def owners_of(image: Image, proposed: Iterable[Item | Stimulus] = ()) -> list[Item | Stimulus]:
    """The items and stimuli whose text shows the image, as it stands or in one of the `proposed` versions."""
    mentions = Item.objects.none()
    for field in ("stem", "options", "key"):
        mentions |= Item.objects.filter(bank=image.bank_id, **{f"{field}__icontains": "!["})
    stimuli = Stimulus.objects.filter(bank=image.bank_id, text__contains="![")

    def shows(owner: Item | Stimulus) -> bool:
        own = texts_of(owner) if isinstance(owner, Item) else [owner.text]
        # Parsing is slow, so it is spent only on texts that hold the name, plainly or escaped.
        return image.name in image_names(*(text for text in own if image.name in text or "%" in text or "\\" in text))

    return list(dict.fromkeys(filter(shows, [*mentions, *stimuli, *proposed])))
