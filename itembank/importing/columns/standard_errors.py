"""Which columns hold the standard errors of parameters."""

import re

from itembank.importing.columns.matching import Columns
from itembank.importing.names import ERROR_FIELD, LONGEST_FIELD_NAME, field_of, is_parameter, name_key

WORD = r"se|stderr(?:or)?|standarderror|modlse|modelse|realse"
NAMED = (re.compile(rf"(?:{WORD})(?:of)?(.+)"), re.compile(rf"(.+?)(?:{WORD})"))
# These belong to the parameter before them. Readers add a number to a repeated header.
BARE = re.compile(rf"(?:{WORD}|error)[0-9]?")


def error_columns(columns: Columns) -> dict[str, int]:
    """By the field of the parameter. A column with another name than b_se and the like also stays an attribute."""
    header, fields = columns.table.header, columns.fields
    parameters = [column for column, field in enumerate(fields) if is_parameter(field)]
    found = {}
    for column, key in enumerate(name_key(name[:LONGEST_FIELD_NAME]) for name in header):
        if column in columns.mapped or column in parameters:
            continue
        if BARE.fullmatch(key) and (column - 1 in parameters or len(parameters) == 1):
            found[fields[column - 1 if column - 1 in parameters else parameters[0]]] = column
        for named in filter(None, (pattern.fullmatch(key) for pattern in NAMED)):
            same = [fields[other] for other in parameters if name_key(header[other]) == named[1]]
            if (field := same[0] if same else field_of(named[1]) or "") in fields and is_parameter(field):
                found[field] = column
    found = {re.sub("^(?:step|threshold)", "b", "a" if name == "a1" else name): at for name, at in found.items()}
    return found | {field[:-3]: column for column, field in enumerate(fields) if ERROR_FIELD.fullmatch(field)}
