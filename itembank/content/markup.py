"""Markdown as XHTML for QTI, and as sanitised HTML for pages. HTML that a writer types stays text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from html import escape
from typing import Any
from urllib.parse import unquote

import nh3
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from markdown_it import MarkdownIt
from markdown_it.common.utils import escapeHtml
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

from itembank.content import formulas
from itembank.content.direction import Line, has_right_to_left
from itembank.content.effort import TooIntricate, effort_plugin
from itembank.content.spans import spans_plugin
from itembank.content.tables import tables_plugin

# Gives the address of a bank's image by its name, or None if the bank has none of that name.
ImageUrl = Callable[[str], str | None]

_HTML = "p br hr h1 h2 h3 h4 h5 h6 em strong code pre blockquote ul ol li table thead tbody tr th td a img span div"
_HTML += " u sub sup ruby rt rp"
_ATTRIBUTES = {"a": {"href"}, "img": {"src", "alt"}, "ol": {"start"}, "span": {"dir"}} | {
    name: set(attributes) for name, attributes in formulas.ELEMENTS.items()
}
_CLASSES = {"span": {"itembank-fault"}} | dict.fromkeys(("th", "td"), {"align-left", "align-center", "align-right"})
_LINK = re.compile(r"(https?://[\w.-]+(:\d+)?([/?#]|$)|mailto:)", re.IGNORECASE)
# What Markdown would take for emphasis, and so drop from the question: a blank to fill in, and 2*3*4.
_LITERAL = re.compile(r"_{3,}|(?<=[0-9A-Za-z)])\*(?=[0-9A-Za-z(])")
# LaTeX's own delimiters, which text from other systems has. Markdown would drop their backslashes.
_BRACKETED = re.compile(r"\\\(((?:[^\\]|\\[^()])+)\\\)|\\\[((?:[^\\]|\\[^\[\]])+)\\\]")
# "- 3 + 5 = ?" alone is a sum, not a list of one.
_SIGNED = re.compile(r"\s*[-+>]")


@dataclass
class Markup:
    """`faults` are what a candidate could not be shown: broken formulas, missing images and unreadable markup."""

    image_url: ImageUrl
    xhtml: str = ""
    images: list[str] = field(default_factory=list)
    # Pairs of an image's name and its description.
    descriptions: list[tuple[str, str]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def convert(text: str, image_url: ImageUrl, *, option: bool = False, rtl: bool = False, tex: bool = False) -> Markup:
    """An `option` of one line is never a list, heading or quotation, so that "> 5" and "- 3" keep their signs.

    `rtl` says that the rest of its item has letters that run from right to left. With `tex`, formulas stay LaTeX,
    in a span of the class `tex`.
    """
    text = formulas.NOT_XML.sub("\ufffd", text)
    markup = Markup(image_url)
    parser, env = _parser(), {"markup": markup, "rtl": rtl or has_right_to_left(text), "tex": tex}
    if "\n" not in text.strip() and (option or _SIGNED.match(text)):
        line = parser.renderInline(text, env)
        xhtml = line if option else f"<p>{line}</p>\n"
    else:
        try:
            xhtml = parser.render(text, env)
        except TooIntricate:
            message = _(
                "The markup is too intricate to show. Close each $$, fill in table rows, and shorten quotations."
            )
            xhtml = f"<pre>{_fault(env, message, text)}</pre>\n"
    markup.xhtml = formulas.NOT_XML.sub("\ufffd", xhtml)
    return markup


def render(
    text: str, image_url: ImageUrl = lambda name: None, *, option: bool = False, rtl: bool = False
) -> SafeString:
    """HTML with MathML. The sanitiser is a second guard: `convert` already writes only known markup."""
    cleaned = nh3.clean(
        convert(text, image_url, option=option, rtl=rtl).xhtml,
        tags={*_HTML.split(), *formulas.ELEMENTS},
        attributes=_ATTRIBUTES,
        allowed_classes=_CLASSES,
        url_schemes={"http", "https", "mailto", "data"},
    )
    return mark_safe(cleaned)


def image_names(*texts: str) -> set[str]:
    """The images that the texts refer to, whether or not they exist."""
    return {name for text in texts if "![" in text for name in convert(text, lambda name: None).images}


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False, "breaks": True, "xhtmlOut": True}).enable("table")
    # An indented paragraph is not code, and a line such as "[1]: note" must not vanish.
    parser.disable(["code", "reference"])
    # With neither spaces nor digits beside the signs, "$5 and $10" stays money.
    parser.use(dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False, double_inline=True)
    parser.use(spans_plugin).use(effort_plugin).use(tables_plugin)
    parser.inline.ruler.before("emphasis", "literal", _literal)
    parser.inline.ruler.before("escape", "bracketed_formula", _bracketed_formula)
    for name in ("math_inline", "math_inline_double", "math_block"):
        parser.add_render_rule(name, _formula)
    for name in ("th_open", "td_open"):
        parser.add_render_rule(name, _cell)
    parser.add_render_rule("text", _text)
    parser.add_render_rule("image", _image)
    parser.add_render_rule("link_open", _link)
    return parser


def _literal(state: StateInline, silent: bool) -> bool:
    match = _LITERAL.match(state.src, state.pos, state.posMax)
    if match:
        if not silent:
            state.push("text_special", "", 0).content = match[0]
        state.pos = match.end()
    return bool(match)


def _bracketed_formula(state: StateInline, silent: bool) -> bool:
    match = _BRACKETED.match(state.src, state.pos, state.posMax)
    if match:
        if not silent:
            state.push("math_inline" if match[1] else "math_inline_double", "math", 0).content = match[1] or match[2]
        state.pos = match.end()
    return bool(match)


def _text(renderer: Any, tokens: Sequence[Token], index: int, options: Any, env: dict[str, Any]) -> str:
    if not env["rtl"]:
        return escapeHtml(tokens[index].content)
    if env.get("tokens") is not tokens or tokens[index - 1].type.endswith("break"):
        env["tokens"], env["line"] = tokens, Line()
    is_index = index > 0 and tokens[index - 1].type == "span_open" and tokens[index - 1].tag in ("sub", "sup")
    return env["line"].html(tokens[index].content, is_index=is_index)


def _fault(env: dict[str, Any], message: str, shown: str) -> str:
    env["markup"].faults.append(message)
    return f'<span class="itembank-fault">{escape(shown)}</span>'


def _formula(renderer: Any, tokens: Sequence[Token], index: int, options: Any, env: dict[str, Any]) -> str:
    token = tokens[index]
    latex = token.content.strip()
    try:
        mathml = formulas.to_mathml(latex, block=token.type != "math_inline")
        if env["tex"]:
            opening, closing = (r"\(", r"\)") if token.type == "math_inline" else (r"\[", r"\]")
            mathml = f'<span class="tex">{opening}{escape(formulas.with_percent_signs(latex))}{closing}</span>'
    except formulas.FormulaError as error:
        message = _("The formula “%(formula)s” cannot be read: %(reason)s.")
        mathml = _fault(env, message % {"formula": Truncator(latex).chars(40), "reason": error}, f"${latex}$")
    return f"<div>{mathml}</div>\n" if token.type == "math_block" else mathml


def _image(renderer: Any, tokens: Sequence[Token], index: int, options: Any, env: dict[str, Any]) -> str:
    """Only the bank's own images show: fetching another's would tell its host who reads the item."""
    token = tokens[index]
    name = unquote(str(token.attrs["src"]))
    description = "".join(child.content for child in token.children or ())
    env["markup"].images.append(name)
    env["markup"].descriptions.append((name, description))
    url = env["markup"].image_url(name)
    if url is None:
        short = {"name": Truncator(name).chars(100)}
        message = _("The bank has no image named “%(name)s”; upload it under Images.") % short
        return _fault(env, message, _("[missing image: %(name)s]") % short)
    return f'<img src="{escape(url)}" alt="{escape(description)}" />'


def _link(renderer: Any, tokens: Sequence[Token], index: int, options: Any, env: dict[str, Any]) -> str:
    """What is no web or mail address, as in "[a + b](c)", is shown as it was typed."""
    address = str(tokens[index].attrs["href"])
    closing = next(tokens[place] for place in range(index, len(tokens)) if tokens[place].type == "link_close")
    if _LINK.match(address):
        return f'<a href="{escape(address)}">'
    autolink = tokens[index].markup == "autolink"
    closing.type, closing.content = "text", ">" if autolink else f"]({unquote(address)})"
    return "&lt;" if autolink else "["


def _cell(renderer: Any, tokens: Sequence[Token], index: int, options: Any, env: dict[str, Any]) -> str:
    """Alignment goes by class: QTI has no style attribute."""
    token = tokens[index]
    side = str(token.attrs.get("style", "")).removeprefix("text-align:")
    return f'<{token.tag} class="align-{side}">' if side else f"<{token.tag}>"
