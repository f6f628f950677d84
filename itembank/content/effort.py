"""Stops the Markdown parser when a text takes more steps than its length can explain.

The parser reads some shapes again and again, such as `$$` that is never closed or a quotation with many interruptions,
and it fills a wide table's short rows with cells.
"""

from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock

# Room for deeply nested lists and quotations of very short lines.
LOOKS_PER_CHARACTER, SPARE_LOOKS = 30, 1000
# An empty cell takes one character and three tokens.
TOKENS_PER_CHARACTER, SPARE_TOKENS = 4, 3000


class TooIntricate(Exception):
    pass


class _CountedLineEnds(list[int]):
    """Every rule asks where a line ends before it reads that line."""

    def __init__(self, state: StateBlock) -> None:
        super().__init__(state.eMarks)
        self._tokens = state.tokens
        self._looks_left = SPARE_LOOKS + LOOKS_PER_CHARACTER * len(state.src)
        self._most_tokens = SPARE_TOKENS + TOKENS_PER_CHARACTER * len(state.src)

    def __getitem__(self, line: Any) -> Any:
        self._looks_left -= 1
        if self._looks_left < 0 or len(self._tokens) > self._most_tokens:
            raise TooIntricate
        return list.__getitem__(self, line)


def effort_plugin(parser: MarkdownIt) -> None:
    parser.block.ruler.before("table", "effort", _count_looks)


def _count_looks(state: StateBlock, first: int, end: int, silent: bool) -> bool:
    # A text of one line, as most are, cannot be read again and again.
    if state.lineMax > 1 and not isinstance(state.eMarks, _CountedLineEnds):
        state.eMarks = _CountedLineEnds(state)
    return False
