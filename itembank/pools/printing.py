"""Items laid out for a page: the preview, the printable form and its separate key."""

import hashlib
import re
from collections.abc import Callable, Collection, Container, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from django.utils.safestring import SafeString

from itembank.content.checking import item_faults, stimulus_faults
from itembank.content.direction import direction_of, item_direction
from itembank.content.images import data_url, images_of
from itembank.content.markup import ImageUrl, render
from itembank.content.wording import Wording
from itembank.kinds import Kind, kind_named, letter
from itembank.models import Form, Item, Pool, PoolItem
from itembank.pools.content import StoredImage, revision_of, shown_images, shown_items
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.key_corrections import accepted_as_shown
from itembank.pools.forms import refuse_damage
from itembank.pools.policy import ACCEPT, DROP, Policy
from itembank.pools.policy_words import adjustments_by_item, treatment
from itembank.pools.sections import sections_of
from itembank.pools.versions import Versions, shown_letters
from itembank.pools.withdrawn import withdrawn_for

__all__ = ["FORM_TEMPLATE", "KEY_TEMPLATE", "print_context"]

ImageAddress = Callable[[Pool, StoredImage], str]

FORM_TEMPLATE = "itembank/content/form.html"
KEY_TEMPLATE = "itembank/content/key.html"
LONGEST_WHOLE = 500
_IMAGE = re.compile(r"!\[[^\]]{0,500}\]\([^)]{0,500}\)")
_WHOLE = re.compile(r"\$\$[^$]+\$\$|\$[^$\s][^$]*\$|\\\(.+?\\\)|\\\[.+?\\\]|\*\*.+?\*\*|\[[^\[\]]+\]\{\.[^{}]+\}")


@dataclass(frozen=True)
class Question:
    """What a candidate sees of an item, and so never its key."""

    code: str
    kind: Kind
    stem: SafeString
    options: list[tuple[str, SafeString]]
    reference: str
    stimulus_title: str
    stimulus_text: str
    # For the attribute `dir`.
    direction: str
    stimulus_direction: str


def question(item: Item, image_url: ImageUrl, *, with_stimulus: bool = True) -> Question:
    stimulus = item.stimulus if with_stimulus else None
    kind = kind_named(item.kind)
    options = kind.shown_options(item.options)
    rtl, direction = item_direction(item.stem, options, item.stimulus.text if item.stimulus else "")
    return Question(
        code=item.code,
        kind=kind,
        stem=render(item.stem, image_url, rtl=rtl),
        options=[(letter(place), render(text, image_url, option=True, rtl=rtl)) for place, text in enumerate(options)],
        reference=item.content_reference,
        stimulus_title=stimulus.title if stimulus else "",
        stimulus_text=render(stimulus.text, image_url) if stimulus else "",
        direction=direction,
        stimulus_direction=direction_of(stimulus.text or stimulus.title) if stimulus else "",
    )


def answers(item: Item, image_url: ImageUrl) -> list[str]:
    """The key as it is shown. Only a scoring guide is Markdown."""
    return [render(text, image_url) for text in kind_named(item.kind).guide(item.key)] or list(item.key)


def excerpt(text: str, length: int) -> str:
    """The start of a text as it was typed, on one line."""
    line = " ".join(text[: 4 * length].split())
    return line if len(line) <= length else line[: length - 1] + "…"


def opening(text: str, length: int) -> SafeString:
    """The start of a text as a candidate sees it, on one line and without images. No formula is cut in two."""
    line = " ".join(_IMAGE.sub("", text[: length + 2 * LONGEST_WHOLE]).split())
    end = max([length, *(found.end() for found in _WHOLE.finditer(line) if found.start() < length)])
    return render((line[:end] + "…" * (end < len(line))).replace("$$", "$"), option=True)


def print_context(
    form: Form, keys: bool = False, revision: int | None = None, address: ImageAddress | None = None, version: int = 1
) -> dict[str, Any]:
    """For FORM_TEMPLATE, or with `keys` for KEY_TEMPLATE. Images are embedded, unless `address` says where they are."""
    pool = form.pool
    revision = revision_of(pool, form) if revision is None else revision
    item_ids = list(form.memberships.order_by("position").values_list("item", flat=True))
    frozen = {one.item_id: one for one in PoolItem.objects.filter(pool=pool, item__in=item_ids)}
    shown = shown_items(pool, revision, item_ids)
    if not frozen.keys() & shown.keys() >= set(item_ids):
        refuse_damage(form.number, f"Form {form.number} holds an item that is not in its pool.")
    versions = Versions(pool, item_ids)
    item_ids = versions.presented(form.number, item_ids, version)
    items = [versions.shown(shown[pk], version) for pk in item_ids]
    for item in items:
        item.code = frozen[item.pk].code
    images = shown_images(pool, revision, images_of(items, keys=keys))
    urls = {name: address(pool, image) if address else data_url(image.read()) for name, image in images.items()}
    wording = Wording(pool)
    context: dict[str, Any] = {
        "form": form,
        "pool": pool,
        "revision": revision,
        "withdrawn_for": withdrawn_for(pool, form, item_ids),
        "wording": wording,
        "form_name": wording.filled("form", number=form.number)
        + f" · {wording.filled('version', number=version)}" * (pool.versions > 1),
        "version": version,
        "section_starts": {section.first: section.name for section in sections_of(pool)},
        "length": wording.filled("questions", count=len(items)),
        "check_code": check_code(item_ids + [version] * (version > 1)),
    }
    if keys:
        policy = Policy.of(pool)
        treatments = treatments_as_shown(pool, policy, revision, shown, lambda item: versions.options_of(item, version))
        for position, name in context["section_starts"].items():
            frozen[item_ids[position - 1]].opens = name  # type: ignore[attr-defined]
        for row in frozen.values():
            row.is_dropped = row.item_id in policy.items(DROP)  # type: ignore[attr-defined]
        context["rows"] = [
            (frozen[one.pk], kind_named(one.kind), answers(one, urls.get), treatments.get(one.pk)) for one in items
        ]
        if policy.raw_cut is not None:
            scorer = PoolScorer(pool)
            (context["raw_cut"],) = scorer.raw_cuts(scorer.forms([form.number]))
        return context
    context["parts"] = list(_parts(pool, wording, items, urls.get))
    context["incomplete"] = [item.code for item in items if not _is_complete(item, urls)]
    return context


class Part(NamedTuple):
    """A section, or a whole form that has none, and so no name."""

    name: str
    facts: list[str]
    instructions: str
    # The words above each stimulus, and its numbered questions.
    runs: list[tuple[str, list[tuple[int, Question]]]]


def _parts(pool: Pool, wording: Wording, items: list[Item], image_url: ImageUrl) -> Iterator[Part]:
    def runs_of(first: int, last: int) -> list[Any]:
        """A stimulus is printed once, before the run of items that share it."""
        runs = [
            [(number, question(item, image_url, with_stimulus=not place)) for place, (number, item) in enumerate(run)]
            for _stimulus, run in groupby(
                enumerate(items[first - 1 : last], first), key=lambda pair: pair[1].stimulus_id
            )
        ]
        return [(wording.questions(run[0][0], run[-1][0]), run) for run in runs]

    for one in sections_of(pool):
        facts = [wording.filled("section", first=one.first, last=one.last)]
        facts += [wording.filled("minutes", minutes=one.minutes)] if one.minutes else []
        yield Part(one.name, facts, render(one.instructions), runs_of(one.first, one.last))
    if not pool.sections:
        yield Part("", [], "", runs_of(1, len(items)))


def treatments_as_shown(
    pool: Pool, policy: Policy, revision: int, items: dict[int, Item], order_of: Callable[[Item], list[int]]
) -> dict[int, str]:
    """For items that are not scored by their keys alone, with answers in the letters that are printed."""
    adjusted, found = adjustments_by_item(policy), {}
    for item in (item for item in items.values() if item.pk in adjusted):
        action, further = adjusted[item.pk][0].action, accepted_as_shown(pool, policy, revision, item)
        if further or action != ACCEPT:
            found[item.pk] = treatment(action, [",".join(shown_letters(key, order_of(item))) for key in further])
    return found


def check_code(item_ids: list[int]) -> str:
    """The same on a booklet, its answer sheet and its key, and different once an item has been replaced."""
    return hashlib.sha256(repr(item_ids).encode()).hexdigest()[:6].upper()


def incomplete_items(pool: Pool, revision: int, item_ids: Collection[int]) -> list[int]:
    images = shown_images(pool, revision)
    return [pk for pk, item in shown_items(pool, revision, item_ids).items() if not _is_complete(item, images)]


def _is_complete(item: Item, images: Container[str]) -> bool:
    if item.stimulus and stimulus_faults(item.stimulus, images):
        return False
    return bool(item.stem) and all(field == "guide" for field, _message in item_faults(item, images))
