"""Blueprint files in TOML, and the BLUEPRINT argument of commands."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from assembly.blueprints.limits import spec_from_input
from assembly.blueprints.spec import BlueprintSpec, SpecError
from assembly.blueprints.stored import blueprint_named, spec_of
from assembly.blueprints.testdesign import as_utf8
from assembly.models import Blueprint
from assembly.rules.fields import naming
from itembank.conditions.spelling import printable, shown
from itembank.importing.files.decoding import decode
from itembank.importing.files.limits import read_bytes
from itembank.importing.files.workbooks import is_workbook

__all__ = ["load_blueprint", "read_toml", "write_toml"]

MAX_BYTES = 2 * 2**20
KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
# The time to read a dotted key grows with the square of its parts, and a blueprint has no such keys.
DOTTED_KEY = re.compile(rf"(?:^|[\[{{,])(?:{KEY_PART}\.){{50}}", re.MULTILINE)


class NotToml(SpecError):
    """A file that looks like one of TestDesign's constraints."""


def read_toml(data: bytes) -> BlueprintSpec:
    if len(data) > MAX_BYTES:
        raise SpecError(f"The file is larger than {MAX_BYTES // 2**20} MB, which is too large for a blueprint.")
    if is_workbook(data):
        raise NotToml("The file is a workbook, but a blueprint must be TOML text.")
    with as_utf8():
        text = re.sub(r"\r+\n?", "\n", decode(data)[0])
    if DOTTED_KEY.search(text):
        raise SpecError("The file nests tables too deeply to be a blueprint.")
    try:
        content = tomllib.loads(text)
    except RecursionError:
        raise SpecError("The file nests lists too deeply to be a blueprint.") from None
    except ValueError as error:
        cause = f"The file is not valid TOML: {printable(str(error), 200)}."
        if "CONDITION" in text[:200].upper():
            raise NotToml(cause) from None
        raise SpecError(cause + _hint(text, error)) from None
    return spec_from_input(content)


def _hint(text: str, error: ValueError) -> str:
    if not (place := re.search(r"at line (\d+)", str(error))):
        return ""
    line = "".join(text.split("\n")[int(place[1]) - 1 :][:1]).strip(" \t")
    hint = ""
    if re.search(r"[“”‘’]", line):
        hint = " Use straight quotes."
    elif re.search("[\xa0\u202f\u3000]", line):
        hint = " Retype its spaces: one of them is not a plain space."
    elif re.search(r"= *-?\d+,\d", line):
        hint = " Write decimals with a point."
    elif line.startswith("where"):
        hint = """ Put the condition in single quotes: where = 'topic == "algebra"'"""
    return f" The line is {shown(line)}.{hint}"


def write_toml(spec: BlueprintSpec) -> str:
    """Laid out as a person would write it: one line for each bound, and one table for each section and rule."""
    data = spec.as_dict()
    tables: dict[str, Any] = {"sections": data.pop("sections", []), "rules": data.pop("rules", [])}
    objective = data.pop("objective", None)
    lines = [line for pair in data.items() for line in _lines(*pair)]
    if objective:
        lines += ["", "[objective]", *(line for pair in objective.items() for line in _lines(*pair))]
    for key, entries in tables.items():
        for entry in entries:
            lines += ["", f"[[{key}]]", *(_pair(*pair) for pair in entry.items())]
    return "\n".join(lines) + "\n"


def _lines(key: str, value: Any) -> list[str]:
    if isinstance(value, list) and isinstance(value[0], dict):
        return [f"{key} = [", *(f"  {_inline(entry)}," for entry in value), "]"]
    if key == "theta":
        return [f"{key} = {value}"]
    return [f"{key} = {_inline(value)}" if isinstance(value, dict) else _pair(key, value)]


def _inline(table: dict[str, Any]) -> str:
    return f"{{ {', '.join(_pair(*pair) for pair in table.items())} }}"


def _pair(key: str, value: object) -> str:
    if isinstance(value, str) and '"' in value and "'" not in value and value.isprintable():
        return f"{key} = '{value}'"
    return tomli_w.dumps({key: value}).rstrip("\n")


def load_blueprint(source: str | Path) -> tuple[BlueprintSpec, Blueprint | None]:
    """Reads the file at `source` if there is one, and otherwise the stored blueprint of that name."""
    if os.path.exists(source) and not os.path.isdir(source):
        with naming(str(source)):
            try:
                return read_toml(read_bytes(source)), None
            except NotToml as error:
                remedy = "Give a TestDesign constraints file together with a blueprint, with --constraints."
                raise SpecError(f"{error} {remedy}") from None
    blueprint = blueprint_named(str(source), or_file=True)
    return spec_of(blueprint), blueprint
