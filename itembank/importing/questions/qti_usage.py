"""QTI's usage data, as each item's parameters."""

import re
from collections import defaultdict

from itembank.content.from_html import Element, name_of
from itembank.importing.names import name_key
from itembank.importing.questions.documents import attribute, find, text_of

# The glossary's terms, in both the spellings that are about; and our own.
FIELDS = {f"{name}{ending}": name for name in "abc" for ending in ("param", "parm")}
FIELDS |= {"model": "model", "scaleconstant": "scale", "upperasymptote": "u"}
# What stands under this field cannot be read, and says why.
UNREADABLE = "unreadable"


def field_of_statistic(name: str) -> str:
    step = re.fullmatch("step([1-9][0-9]?)", key := name_key(name))
    return f"b{step[1]}" if step else FIELDS.get(key, f":{name}")


def read_usage(root: Element, statistics: dict[str, dict[str, str]]) -> None:
    """Adds to `statistics`, by the item's identifier. One that is no parameter goes by its own name, after a colon."""
    for statistic in root:
        name, parts = attribute(statistic, "name") if name_of(statistic) else "", defaultdict(list)
        for part in statistic:
            parts[name_of(part)].append(part)
        key, value = name_key(name), text_of(next(iter(parts["value"]), None))
        field = field_of_statistic(name)
        if key in ("dparam", "dparm") or field[0] != ":" and find(statistic, "mapentry"):
            field, value = UNREADABLE, f"its {name} does not say whether it holds steps or offsets"
        for target in parts["targetobject"]:
            own = statistics.setdefault(attribute(target, "identifier"), {})
            if (
                value
                and not attribute(target, "partidentifier")
                and own.setdefault(field, value) != value
                and field[0] != ":"
            ):
                own[UNREADABLE] = f"it has several values of {name}"
