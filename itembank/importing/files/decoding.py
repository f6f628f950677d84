"""Bytes to text. An unmarked file is read as Windows-1252 or Shift-JIS only where just one of them makes sense."""

import codecs
import re
from contextlib import suppress

from itembank.errors import UserError

# UTF-32 first, because its little-endian mark begins with that of UTF-16.
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
# Bytes that a code page is judged on, from the first line that is not UTF-8.
SAMPLE = 200_000
# The share of a file's non-ASCII text that must look right in an encoding.
CONVINCING = 0.9

BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")
WESTERN_RUN = re.compile(r"[À-ÿŒœŠšŽž‘’“”„–—…•€£¥§©®™°±²³¹µ·«»¼½¾¿¡ºª´\xa0\xad]{1,4}")
# What other code pages turn into: a sign or a capital inside a word, or a word made of accents.
WESTERN_NONSENSE = re.compile(r"[a-z][À-ÖØ-ÞŒŠŽ]|[a-z]{2}[£¥§©®±³¹¼½¾¿¡„•][a-z]|[À-ÖØ-öø-ÿ]{4}|[ŒŠŽ‘’][^\w\s\x00-\x7f]")
NOT_TEXT = re.compile("[\x00\ud800-\udfff]")


class EncodingError(UserError):
    """Text whose encoding is wrong or unknown. `cause` leaves out the advice, for callers that have no --encoding."""

    def __init__(self, cause: str, advice: str) -> None:
        super().__init__(f"{cause} {advice}")
        self.cause = cause


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), encoding) or _detect(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"Line {line} is not {encoding} text."
        raise EncodingError(cause, "Save the file as UTF-8, or give --encoding.") from error
    except (LookupError, ValueError) as error:
        raise UserError(f'"{encoding}" is not an encoding. Give one such as utf-8, cp1252 or shift_jis.') from error
    # DOS programs end a file with Ctrl-Z, and files joined end to end keep their marks.
    text = text.rstrip("\x1a\x00").replace("\ufeff", "")
    # The pattern takes half a second on 100 MB, and plain tests next to nothing.
    if ("\0" in text or not text.isascii()) and (found := NOT_TEXT.search(text)):
        line = text.count("\n", 0, found.start()) + 1
        raise UserError(f"Line {line} holds binary data, not text. Save the file as CSV, TSV, xlsx or ods.")
    return text, encoding


def _detect(data: bytes) -> str:
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if 0 in head.rstrip(b"\0"):
        raise UserError("The file holds binary data, not text. Save it as CSV, TSV, xlsx or ods.")
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        return _code_page(data, error.start)
    return "utf-8"


def _code_page(data: bytes, first_odd_byte: int) -> str:
    start = data.rfind(b"\n", 0, first_odd_byte) + 1
    sample = data[start : start + SAMPLE]
    line = data.count(b"\n", 0, start) + 1
    # A file pasted together from two encodings would be garbled by either.
    if len(data[:start].decode("utf-8")) < start - 8:
        raise EncodingError(
            f"Line {line} is not UTF-8, though the lines above it are.", "Retype it, or give --encoding."
        )
    scores = {"cp1252": _western_share(sample), "cp932": _japanese_share(sample)}
    fitting = [name for name, score in scores.items() if score >= CONVINCING]
    if len(fitting) == 1:
        return fitting[0]
    raise EncodingError(
        f"The file is not UTF-8 (see line {line}), and its encoding cannot be detected reliably.",
        "Save it as UTF-8, or name the encoding with --encoding; "
        f"it may be {', '.join(fitting or _likely_encodings(sample))}.",
    )


def _western_share(sample: bytes) -> float:
    text = sample.decode("cp1252", "replace")
    runs = BEYOND_ASCII.findall(text)
    sound = sum(bool(WESTERN_RUN.fullmatch(run)) for run in runs) - len(WESTERN_NONSENSE.findall(text))
    return sound / len(runs) if runs and "\ufffd" not in text else 0.0


def _japanese_share(sample: bytes) -> float:
    """The share of kana, signs and common kanji. Western text gives rare kanji, or lone ones stuck to Latin letters."""
    try:
        text = codecs.getincrementaldecoder("cp932")().decode(sample)
    except UnicodeDecodeError:
        return 0.0
    total = sound = 0
    for run in BEYOND_ASCII.finditer(text):
        # Half-width kana prove nothing either way: every code page has letters there.
        total += len(re.sub("[\uff61-\uff9f]", "", run[0]))
        neighbours = text[run.start() - 1 : run.start()] + text[run.end() : run.end() + 1]
        if len(run[0]) > 1 or not re.search("[A-Za-z]", neighbours):
            sound += sum(0x81 <= letter.encode("cp932", "replace")[0] <= 0x98 for letter in run[0])
    return sound / total if total > 1 or total == len(BEYOND_ASCII.findall(text)) == 1 else 0.0


def _likely_encodings(sample: bytes) -> list[str]:
    from charset_normalizer import from_bytes

    usual = [
        "cp1252",
        "cp932",
        "cp1250",
        "cp1251",
        "cp1253",
        "cp1254",
        "cp1256",
        "gb18030",
        "big5",
        "cp949",
        "mac_roman",
    ]
    with suppress(ValueError):
        return [match.encoding for match in from_bytes(sample, cp_isolation=usual)][:4] or usual[:2]
    return usual[:2]
