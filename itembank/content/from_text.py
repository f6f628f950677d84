"""Plain text as Markdown that shows it as it is."""

import re

FORMULA = r"\$\$[^$]++\$\$|\\\((?:[^\\]|\\[^()])++\\\)|\\\[(?:[^\\]|\\[^\[\]])++\\\]"
# Two backslashes open no formula, as in LaTeX. A run of underscores is a blank, which Markdown leaves alone.
SPECIAL = re.compile(rf"({FORMULA})|\\\\|[\\*`\[\]$]|<(?=[^\s<>]*+>)|&(?=#?\w++;)|(?<!_)__?(?!_)")
LINE_START = re.compile(r"^(\d{0,9}(?<=\d)(?=[.)](?:\s|$))|(?=[#>|~=+-])(?![+-][^\s-])|(?=_[_ ]*$))", re.MULTILINE)
INDENT = re.compile("^ ?[\xa0\u2002\u2003\u3000][ \xa0\u2002\u2003\u3000]*")


def as_typed(text: str) -> str:
    """Plain text as Markdown that shows every sign of it, and its indentation."""
    marked = re.sub(r"[\\*`$_]|<(?=[^\s<>]*+>)|&(?=#?\w++;)", r"\\\g<0>", text).replace("[", "&#91;")
    return paragraph(with_spaces(marked))


def escaped(text: str, *, in_span: bool = False) -> str:
    """Plain text as Markdown. LaTeX between its usual delimiters stays a formula."""
    # "\[" would open a formula.
    brackets = {"[": "&#91;", "]": "&#93;" if in_span else "]"}
    return SPECIAL.sub(lambda found: found[1] or brackets.get(found[0]) or "\\" + "\\".join(found[0]), text)


def with_spaces(text: str) -> str:
    """Runs of spaces as Markdown keeps them."""
    return re.sub(r"(?m)^ +| {2,}", lambda run: "\xa0" * len(run[0]), re.sub(r"\r\n?", "\n", text).expandtabs(4))


def paragraph(line: str) -> str:
    lines: list[str] = []
    for one in line.split("\n"):
        indent = INDENT.match(one)
        words = re.sub(" +", " ", one[indent.end() if indent else 0 :]).strip(" \xa0")
        width = len(indent[0].removeprefix(" ")) if indent and words else 0
        # One space before a paragraph is a slip. Markdown would strip any that was not spelled out.
        lines.append("&nbsp;" * width * (width > 1 or bool(lines)) + words)
    return LINE_START.sub(r"\1\\", re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip())
