"""Ordinary labelled inputs for what is stored as JSON: options, attributes and steps."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from itembank.conditions.table import sort_key
from itembank.content.limits import MAX_NAME, MAX_OPTIONS, MAX_TEXT
from itembank.importing.cells import join_list, read_number, split_list
from itembank.kinds import letter

# The commonest values offered for an attribute; every one is in the page, for each attribute.
SUGGESTIONS = 100
# Most questions have four options.
OPTION_ROWS = 4
# Conditions read these names as the item's own fields, and would never see an attribute called so.
RESERVED_NAMES = {"id", "stimulus", "model", "a", "b", "c", "u"}


def tidy(text: str | None) -> str:
    """Browsers send every line end as CR LF."""
    return re.sub(r"\r\n?", "\n", text or "").strip()


def _refuse_null(texts: Iterable[str]) -> None:
    if any("\0" in text for text in texts):
        raise ValidationError(_("Null characters are not allowed."))


class TextField(forms.CharField):
    def __init__(self, *, rows: int, markdown: bool = True, **options: Any) -> None:
        attributes = {"rows": rows, "dir": "auto", "data-markdown": markdown}
        options.update(required=False, max_length=MAX_TEXT, widget=forms.Textarea(attributes))
        super().__init__(**options)

    def to_python(self, value: Any) -> str:
        return tidy(value)

    def has_changed(self, initial: Any, data: Any) -> bool:
        return not self.disabled and tidy(initial) != tidy(data)


class StepsField(forms.CharField):
    def prepare_value(self, value: Any) -> str:
        return ", ".join(map(str, value)) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        text = self.prepare_value(value) or ""
        mistake = ValidationError(_("Write numbers with a decimal point, and a space between them: -0.5, 0.25, 1.1"))
        if re.search(r"\d,\d", text) and "." not in text:
            raise mistake
        try:
            steps = [read_number(word) for word in re.findall(r"[^\s,;|]+", text)]
        except ValueError:
            raise mistake from None
        if None in steps:
            raise mistake
        return steps

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(initial or [], data)


class Option(NamedTuple):
    text: str
    right: bool
    pinned: bool = False


def options_of(texts: list[str], key: list[str], pinned: Collection[str] = ()) -> list[Option]:
    """An item whose content is held elsewhere may have a key and no texts."""
    keyed = [place + 1 for place in range(MAX_OPTIONS) if letter(place) in key]
    padded = texts + [""] * (max(keyed, default=0) - len(texts))
    return [Option(tidy(text), letter(place) in key, letter(place) in pinned) for place, text in enumerate(padded)]


class OptionsWidget(forms.Widget):
    template_name = "itembank/admin/widgets/options.html"
    use_fieldset = True

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        options = list(value or ())
        context = super().get_context(name, None, attrs)
        if not context["widget"]["attrs"].get("disabled"):
            options += [Option("", False)] * max(OPTION_ROWS - len(options), 0)
        return context | {"rows": [(str(place), letter(place), one) for place, one in enumerate(options)]}

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[Option]:
        right, pinned, texts = (
            data.getlist(f"{name}-right"),
            data.getlist(f"{name}-pinned"),
            map(tidy, data.getlist(name)),
        )
        options = [Option(text, str(at) in right, bool(text) and str(at) in pinned) for at, text in enumerate(texts)]
        while options and not any(options[-1]):
            options.pop()
        return options


def _check_size_of_options(options: list[Option]) -> None:
    if len(options) > MAX_OPTIONS:
        raise ValidationError(_("An item may have %(limit)d options at most.") % {"limit": MAX_OPTIONS})
    if sum(len(option.text) for option in options) > MAX_TEXT:
        raise ValidationError(_("The options may have %(limit)d characters at most.") % {"limit": MAX_TEXT})


class OptionsField(forms.Field):
    widget = OptionsWidget
    default_validators = [_check_size_of_options]

    def to_python(self, value: Any) -> list[Option]:
        return list(value or ())

    def validate(self, value: list[Option]) -> None:
        _refuse_null(option.text for option in value)
        empty = [letter(place) for place, option in enumerate(value) if option.right and not option.text]
        if empty and any(option.text for option in value):
            raise ValidationError(_("Option %(letter)s is marked as correct, but has no text.") % {"letter": empty[0]})


def clean_name(name: str, known: Collection[str]) -> str:
    """A name that differs from a known one by letter case alone means that one."""
    if name in known:
        return name
    _refuse_null([name])
    name = " ".join(name.split())
    if alike := [one for one in known if one.casefold() == name.casefold()]:
        return alike[0]
    if not name:
        raise ValidationError(_("Give the new attribute a name."))
    if len(name) > MAX_NAME:
        raise ValidationError(_("An attribute's name may have %(limit)d characters at most.") % {"limit": MAX_NAME})
    if name.casefold() in RESERVED_NAMES:
        raise ValidationError(
            _("“%(name)s” is the name of one of an item's own fields; choose another.") % {"name": name}
        )
    return name


Typed = list[tuple[str, str]]


def typed_attributes(attributes: Mapping[str, list[str]]) -> Typed:
    # An input of one line drops line ends.
    return [(name, re.sub(r"[\r\n]+", " ", join_list(values)).strip()) for name, values in attributes.items()]


class AttributesWidget(forms.Widget):
    template_name = "itembank/admin/widgets/attributes.html"
    use_fieldset = True
    known: Mapping[str, Counter[str]] = {}
    locked: Collection[str] = ()

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        texts = dict.fromkeys(self.known, "") | {key: text for key, text in value or () if key in self.known}
        rows = [
            {"name": key, "text": text, "locked": key in self.locked, "suggestions": self._suggestions(key)}
            for key, text in texts.items()
        ]
        added = [(key, text) for key, text in value or () if key not in self.known]
        return super().get_context(name, None, attrs) | {"rows": rows, "added": [*added, ("", "")]}

    def _suggestions(self, name: str) -> list[str]:
        commonest = sorted((value for value, _count in self.known[name].most_common(SUGGESTIONS)), key=sort_key)
        return [join_list([value]) for value in commonest]

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Typed:
        as_stored = {tidy(key): key for key in self.known}
        posted = {tidy(key.removeprefix(f"{name}:")): text for key, text in data.items() if key.startswith(f"{name}:")}
        rows = [(as_stored.get(key, key), text.strip()) for key, text in posted.items()]
        added = zip(data.getlist(f"{name}-name"), data.getlist(f"{name}-value"), strict=False)
        return rows + [(key.strip(), text.strip()) for key, text in added if text.strip()]


class AttributesField(forms.Field):
    """One input for each attribute. What a page does not mention or does not change stays exactly as it is stored."""

    widget = AttributesWidget
    stored: Mapping[str, list[str]] = {}

    def offer(self, stored: dict[str, list[str]], known: dict[str, Counter[str]], locked: Collection[str]) -> None:
        self.stored = stored
        self.widget.known = known | {name: Counter() for name in stored if name not in known}
        self.widget.locked = locked

    def to_python(self, value: Any) -> dict[str, list[str]]:
        attributes, shown = dict(self.stored), dict(typed_attributes(self.stored))
        given: set[str] = set()
        for typed_name, text in value or ():
            _refuse_null([text])
            name = clean_name(typed_name, {*self.widget.known, *given})
            if name in given:
                message = _("“%(name)s” is given twice. Put its values in one box, with | between them.")
                raise ValidationError(message % {"name": name})
            if text:
                given.add(name)
            if name not in self.widget.locked and text != shown.get(name):
                attributes[name] = split_list(text)
        return {name: values for name, values in attributes.items() if values}

    def has_changed(self, initial: Any, data: Any) -> bool:
        try:
            return not self.disabled and self.to_python(data) != self.stored
        except ValidationError:
            return True
