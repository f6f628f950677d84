"""The names that people and programs give to columns, models, statuses and kinds of item."""

import re
from functools import lru_cache

from itembank import kinds
from itembank.formatting import normalized
from itembank.importing.cells import column_index

ATTRIBUTE = "attribute:"
STIMULUS_ATTRIBUTE = "stimulus:"
IGNORED = "ignore"
ENEMY_SEPARATORS = "|,;\n"
# A longer header is prose, and is not worth matching against the patterns.
LONGEST_FIELD_NAME = 60


def _by_name(names: dict[str, str]) -> dict[str, str]:
    return {name: meaning for meaning, spellings in names.items() for name in spellings.split()}


# In order of preference, where a file has several.
ID_NAMES = [
    *("id", "itemid", "itemcode", "iditem", "coitem", "questionid", "qid", "identifier", "code", "itemname", "item"),
    *("itemlabel", "items", "name", "label", "itemnumber", "itemno", "itemnum", "entry", "項目id", "問題id", "項目"),
]
TEXT_FIELDS = _by_name(
    {
        "id": " ".join(ID_NAMES),
        "model": "model irtmodel itemmodel モデル",
        "scale": "scaled scaleconstant scalingconstant scalefactor scalingfactor dconstant constantd dscale dscaling",
        "status": "status itemstatus",
        "kind": "kind type itemtype questiontype responsetype",
        "stem": "stem question questiontext itemtext itemstem prompt text 問題文",
        "options": "options choices",
        "key": "key answer answerkey correct correctanswer correctanswers correctoption correctoptions correctchoice "
        "rightanswer correctresponse 正答 正解",
        "pinned": "pinnedoptions",
        "content_reference": "contentreference contentref contenturl",
        "stimulus": "stimulus stid stimulusid passage passageid testlet testletid",
        "stimulus_title": "stimulustitle passagetitle",
        "stimulus_text": "stimulustext passagetext",
        "enemies": "enemies enemy enemyitems enemyids",
        "exposure_count": "exposurecount",
    }
)
PARAMETERS = _by_name(
    {
        "a": "a ai aj alpha alphaj α slope discrimination discrim disc dscrmn 識別力",
        "b": "b bi bj beta β delta difficulty diff dffclt location threshold measure xsi 困難度 難易度",
        "c": "c cj g guessing guess gussng pseudoguessing lowerasymptote asymptote 当て推量",
        "u": "u upper upperasymptote inattention",
        "d": "d intercept",
    }
)
# b1 may be a step or a threshold. "other" stands for the parameters of models that no layout reads.
NUMBERED = _by_name(
    {
        "b": "b difficulty",
        "step": "step delta deltaj δ",
        "threshold": "threshold thresh beta betaj β extrmt cb",
        "d": "d intercept offset",
        "tau": "tau τ taucat",
        "par": "par",
        "a": "a",
        "ak": "ak",
        "other": "c alpha slope cat category catgr",
    }
)
OTHER_PARAMETERS = ("lambdaj", "easiness", "logitg")
PADDING = r"(?:irt|rasch|[1-4]pl|nu|parameter|param|parm|par|estimate|est|value|val|logits?|パラメータ)*"
PARAMETER = re.compile(rf"(?:item(?=..))?{PADDING}({'|'.join(PARAMETERS)}){PADDING}")
NUMBERED_PARAMETER = re.compile(rf"{PADDING}?({'|'.join(NUMBERED)}){PADDING}0?([0-9]{{1,2}}){PADDING}")
OPTION = re.compile(r"(?:option|opt|choice|answer|alternative|選択肢)([a-z]|[1-9][0-9]?)")
DISTRACTOR = re.compile(r"(?:distract[eo]r|foil|(?:wrong|incorrect)(?:answer|option|choice)?)([a-z]|[1-9][0-9]?)")
PARAMETER_FIELD = re.compile(r"[abcud]|(?:b|step|threshold|d|tau|par|a|ak|other)[0-9]+")

ERROR_FIELD = re.compile(r"(?:[abcu]|b[1-9][0-9]?)_se")

MODELS = _by_name(
    {
        "1PL": "1pl 1plm rasch",
        "2PL": "2pl 2plm",
        "3PL": "3pl 3plm",
        "4PL": "4pl 4plm",
        "PCM": "pcm pc partialcredit",
        "GPCM": "gpcm gpc 2ppc generalizedpartialcredit generalisedpartialcredit",
        "GRM": "grm gr graded gradedresponse",
    }
)
STATUSES = _by_name(
    {
        "draft": "draft",
        "review": "review inreview",
        "active": "active operational live",
        "retired": "retired withdrawn inactive",
    }
)
KINDS = _by_name(
    {
        **{name: " ".join((name, *kind.spellings)) for name, kind in kinds.KINDS.items()},
        # Writers use these for one right option and for several: the key decides.
        "choice": "multiplechoice mc mcq choice",
    }
)


@lru_cache(maxsize=4096)
def name_key(text: str) -> str:
    """What names are compared by: their letters and digits alone, in small letters."""
    return re.sub(r"[\W_]+", "", normalized("NFKC", text).casefold())


@lru_cache(maxsize=4096)
def field_of(header: str) -> str | None:
    """The field that a header usually stands for."""
    for prefix in (ATTRIBUTE, STIMULUS_ATTRIBUTE):
        if header.lower().startswith(prefix) and (name := header[len(prefix) :].strip()):
            return prefix + name
    if ERROR_FIELD.fullmatch(header.lower()):
        return header.lower()
    return _plain_field(name_key(header)) or _annotated_field(header) if len(header) <= LONGEST_FIELD_NAME else None


def _plain_field(name: str) -> str | None:
    if name in TEXT_FIELDS:
        return TEXT_FIELDS[name]
    if name in OTHER_PARAMETERS:
        return "other0"
    for family, pattern in (("option", OPTION), ("distractor", DISTRACTOR)):
        if found := pattern.fullmatch(name):
            return f"{family}{found[1] if found[1].isdigit() else column_index(found[1]) + 1}"
    if found := PARAMETER.fullmatch(name):
        return PARAMETERS[found[1]]
    if found := NUMBERED_PARAMETER.fullmatch(name):
        family, number = NUMBERED[found[1]], int(found[2])
        return f"{family}{number}" if number or family in ("d", "ak") else "other0"
    return None


def _annotated_field(header: str) -> str | None:
    """A name with its symbol, as in "Slope (ai)" or "Step 1 (di1)"; never "Slope (SE)"."""
    if not (found := re.fullmatch(r"(.+?)[(\[](.+)[)\]]", header)):
        return None
    name, symbol = _plain_field(name_key(found[1])), name_key(found[2])
    if not name or not is_parameter(name):
        return None
    if offset := re.fullmatch(r"d[ij]?([0-9]{1,2})", symbol):
        return f"d{int(offset[1])}"
    return name if re.fullmatch(r"[abcgu][ij]?[0-9]?|logits?|irt", symbol) or symbol in PARAMETERS else None


def is_parameter(field: str) -> bool:
    return bool(PARAMETER_FIELD.fullmatch(field))


@lru_cache(maxsize=4096)
def family_of(field: str) -> str:
    """`step#` for `step2`; a field with no number is its own family."""
    return field if is_attribute(field) else re.sub(r"(?<![0-9])[0-9]+$", "#", field)


def is_attribute(field: str) -> bool:
    return field.startswith((ATTRIBUTE, STIMULUS_ATTRIBUTE))
