"""Markdown drops the cells that a row has too many. Here a formula or code keeps its bars, and the rest is a fault."""

import re

from django.utils.translation import gettext as _
from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore

RULE = re.compile(r"[ >]*+\|?+(?: *+:?-++:? *+\|)*+(?: *+:?-++:? *+)? *+")
BAR = re.compile(r"(?<!\\)\|")
WHOLE = re.compile(
    r"\$\$[^$]++\$\$|(?<![\\\d])\$(?!\s)[^$]++(?<!\s)\$(?!\d)|(?<!\\)\\\((?:[^\\]|\\[^()])++\\\)|`[^`]++`"
)
# No text has it, since it is not allowed in XML.
HIDDEN_BAR = "\uffff"


def tables_plugin(parser: MarkdownIt) -> None:
    parser.core.ruler.before("block", "hide_bars", _hide_bars)
    parser.core.ruler.after("block", "show_bars", _show_bars)


def _width(line: str) -> int:
    return len(BAR.findall(line.lstrip(" >").removeprefix("|").rstrip(" |"))) + 1


def _hide_bars(state: StateCore) -> None:
    """Only in a row that is too wide, so that prices in neighbouring cells never become one formula."""
    if state.inlineMode or "|" not in state.src:
        return
    lines, width, too_wide = state.src.split("\n"), 0, set()
    for number, line in enumerate(lines):
        rows = [number]
        if not line.strip():
            width = 0
        elif not width and number and "|" in line and "-" in line and RULE.fullmatch(line):
            width, rows = _width(line), [number - 1]
        for row in (row for row in rows if width and _width(lines[row]) > width):
            lines[row] = WHOLE.sub(lambda found: BAR.sub(HIDDEN_BAR, found[0]), lines[row])
            too_wide |= {row} if _width(lines[row]) > width else set()
    state.src, state.env["too_wide"] = "\n".join(lines), too_wide


def _show_bars(state: StateCore) -> None:
    if (too_wide := state.env.pop("too_wide", None)) is None:
        return
    for token in state.tokens:
        token.content = token.content.replace(HIDDEN_BAR, "|")
    if any(token.type == "tr_open" and token.map and token.map[0] in too_wide for token in state.tokens):
        state.env["markup"].faults.append(
            _("A row of a table has more cells than its header, so some are not shown. Write \\| for a bar in a cell.")
        )
