"""A bank of real questions with simulated parameters."""

from collections.abc import Callable, Iterator
from itertools import count
from random import Random
from typing import Any

from django.db import transaction

from itembank.kinds import letter
from itembank.models import Bank, Image, Item, Stimulus
from itembank.site.demo import passages
from itembank.site.demo.question import Question
from itembank.site.demo.skills import SKILLS, TRIANGLE_IMAGE

ITEMS_OF_A_SKILL = 25
# Some draws repeat a question, or give two equal options.
DRAWS_OF_A_SKILL = 20 * ITEMS_OF_A_SKILL
PLACES = ("Ashford", "Brayton", "Colby", "Denholm", "Elmsey", "Farley", "Glenside", "Holt")
PASSAGE_DIFFICULTIES = (-1.2, -0.4, 0.3, 1.0)
CHANGE_REASON = "Made by the demo command"


def is_simulated(bank: Bank) -> bool:
    return Item.history.filter(bank_id=bank.pk, history_change_reason=CHANGE_REASON).exists()


@transaction.atomic
def simulate_bank(*, name: str, seed: int = 0) -> Bank:
    rng = Random(seed)
    bank = Bank.objects.create(
        name=name,
        scale=1.7,
        description="School mathematics. The parameters are simulated: no candidate has taken these items.",
    )
    _save_image(bank, TRIANGLE_IMAGE, passages.triangle_picture())
    items = [*_single_items(rng), *_passage_items(bank, rng)]
    for item in items:
        item.bank = bank
    Item.objects.bulk_create(items)
    # Read back, since MySQL does not return the keys of rows that are inserted together.
    Item.history.bulk_history_create(bank.items.order_by("pk"), default_change_reason=CHANGE_REASON)
    return bank


def _single_items(rng: Random) -> Iterator[Item]:
    for topic, skills in SKILLS.items():
        codes = (f"{topic[:3].upper()}-{number:03}" for number in count(1))
        for place, (skill, difficulty) in enumerate(skills.items()):
            names = {"topic": topic, "skill": skill.__name__.replace("_", " ")}
            *calibrated, new = _distinct_questions(skill, rng)
            for question in calibrated:
                parameters = _parameters(question, difficulty, rng)
                yield _item(question, names, rng, code=next(codes), status=Item.Status.ACTIVE, **parameters)
            # Writers and reviewers find some work waiting.
            status = Item.Status.REVIEW if place % 2 else Item.Status.DRAFT
            yield _item(new, names, rng, code=next(codes), status=status)


def _distinct_questions(skill: Callable[[Random], Question], rng: Random) -> list[Question]:
    drawn = (skill(rng) for _ in range(DRAWS_OF_A_SKILL))
    return list({question.stem: question for question in drawn if question.has_distinct_options}.values())[
        :ITEMS_OF_A_SKILL
    ]


def _passage_items(bank: Bank, rng: Random) -> Iterator[Item]:
    themes = [(theme, place) for theme in (passages.bicycle_hire, passages.library_loans) for place in PLACES]
    for number, (theme, place) in enumerate(themes, 1):
        passage = theme(rng, place)
        while not all(question.has_distinct_options for question in passage.questions):
            passage = theme(rng, place)
        stimulus = Stimulus.objects.create(bank=bank, code=f"PAS-{number:02}", title=passage.title, text=passage.text)
        for name, data in passage.images.items():
            _save_image(bank, name, data)
        for position, (question, difficulty) in enumerate(zip(passage.questions, PASSAGE_DIFFICULTIES, strict=True)):
            yield _item(
                question,
                {"topic": passage.topic, "skill": "reading a passage"},
                rng,
                code=f"{stimulus.code}{letter(position)}",
                status=Item.Status.ACTIVE,
                stimulus=stimulus,
                **_parameters(question, difficulty, rng),
            )


def _item(question: Question, names: dict[str, str], rng: Random, **fields: Any) -> Item:
    options, key = [], list(question.right)
    if question.wrong:
        options = [*question.right, *question.wrong]
        rng.shuffle(options)
        key = [letter(place) for place, option in enumerate(options) if option in question.right]
    seconds = 10 * (rng.randint(15, 24) if question.kind == Item.Kind.OPEN else rng.randint(5, 12))
    attributes = {name: [value] for name, value in (names | {"seconds": str(seconds)}).items()}
    return Item(kind=question.kind, stem=question.stem, options=options, key=key, attributes=attributes, **fields)


def _parameters(question: Question, difficulty: float, rng: Random) -> dict[str, Any]:
    a, b = round(rng.lognormvariate(-0.1, 0.2), 3), round(rng.gauss(difficulty, 0.4), 3)
    if question.kind == Item.Kind.OPEN:
        return {"model": "GPCM", "a": round(0.7 * a, 3), "steps": [round(b - 0.5, 3), round(b + 0.5, 3)]}
    if question.kind == Item.Kind.SINGLE:
        return {"model": "3PL", "a": a, "b": b, "c": round(rng.uniform(0.12, 0.25), 3)}
    return {"model": "2PL", "a": a, "b": b}


def _save_image(bank: Bank, name: str, data: bytes) -> None:
    Image.objects.create(bank=bank, name=name, content_type="image/png", data=data)
