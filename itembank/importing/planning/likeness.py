"""How alike two texts are, by their words. It cannot judge meaning, so what is near a limit is left to the user."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from os.path import commonprefix

from itembank.pools.versions import REFERS_TO_PLACE

# Scripts without spaces are compared letter by letter, and an image by its name.
WORD = re.compile(
    r"\]\([^()\s]*+\)|[\u0e00-\u0eff\u2e80-\ud7ff\uf900-\ufaff]|[^\W\u0e00-\u0eff\u2e80-\ud7ff\uf900-\ufaff]+"
)
# The share of their letters that two texts have in common words. Stock phrases alone give two questions about a half,
# so more is needed where words are replaced, and neither the options nor the answers show that it is the same item.
ALIKE, ALIKE_OPTIONS, NEARLY_SAME = 0.4, 0.6, 0.7
# The same for single letters, so that a short text may have its spelling corrected.
SAME_SPELLING, LONGEST_SPELT = 0.85, 300
# Two questions that have no more in common are different, whatever their options.
UNLIKE = 0.15
# Shared first words are an instruction if there are so many, and what follows them is such a share of the text.
FEWEST_IN_INSTRUCTION, LEAST_REST = 3, 0.2
VERDICTS = re.compile(
    r"true|false|yes|no|(?:in)?correct|(?:dis)?agree|always|never|wahr|richtig|falsch|ja|nein|vrai|faux|oui|non"
    r"|verdade[i]?ro|falso|s[ií]|正しい|誤り|正确|错误|[对错正誤是否○×]"
)
SPAN_MARKUP = re.compile(r"\]\{\.\w+\}|\[")
MOST_COMPARED = 12


def words_of(text: str) -> list[str]:
    return WORD.findall(SPAN_MARKUP.sub("", text).casefold()) or text.split()


def words_in(texts: Iterable[str]) -> Counter[str]:
    return Counter(word for text in texts for word in words_of(text))


def _size(words: Counter[str]) -> int:
    """In letters. A number says as much as a short word."""
    return sum((4 if word.isdigit() else min(len(word), 12)) * times for word, times in words.items())


def likeness(one: Counter[str], other: Counter[str]) -> float:
    return 2 * _size(one & other) / ((_size(one) + _size(other)) or 1)


def is_spelt_alike(one: str, other: str, least: float) -> bool:
    return len(one + other) < 2 * LONGEST_SPELT and SequenceMatcher(None, one, other).ratio() >= least


def shares_only_an_instruction(new: str, old: str) -> bool:
    """As "Write 300 words about pollution" does with "Write 300 words about Napoleon"."""
    texts = [words_of(new), words_of(old)]
    shared = len(commonprefix(texts))
    rests = [Counter(words[shared:]) for words in texts]
    are_long = all(_size(rest) >= LEAST_REST * _size(Counter(words)) for rest, words in zip(rests, texts, strict=True))
    is_respelt = is_spelt_alike("".join(texts[0][shared:]), "".join(texts[1][shared:]), ALIKE_OPTIONS)
    return shared >= FEWEST_IN_INSTRUCTION and are_long and likeness(*rests) < ALIKE and not is_respelt


def kept_share(new: Sequence[str], old: Sequence[str]) -> float:
    """Of the shorter list. It is 1 if either is empty, which says nothing, and "none of these" does not count."""
    new, old = ([text for text in texts if not REFERS_TO_PLACE.search(text)] for texts in (new, old))
    shorter, longer = sorted((new, old), key=len)
    others = [words_in([text]) for text in longer[:MOST_COMPARED]]
    kept = [
        text in longer or any(likeness(words_in([text]), other) >= ALIKE_OPTIONS for other in others)
        for text in shorter[:MOST_COMPARED]
    ]
    return sum(kept) / len(kept) if kept else 1


@lru_cache(64)
def is_one_passage(new: str, old: str) -> bool:
    return (
        new == old or likeness(words_in([new]), words_in([old])) >= ALIKE and not shares_only_an_instruction(new, old)
    )
