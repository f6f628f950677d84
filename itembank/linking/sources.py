"""One entry of `ITEMBANK["SOURCES"]`, checked."""

import math
from dataclasses import dataclass, field, fields
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.exceptions import FieldError, ValidationError
from django.db.models import Model, QuerySet

from itembank.conf import setting
from itembank.errors import UserError
from itembank.importing import names
from itembank.importing.layouts import LAYOUTS
from itembank.linking.lookups import to_many

LINKED_LAYOUTS = [name for name, layout in LAYOUTS.items() if not layout.is_program_file]
TEXT_FIELDS = sorted(set(names.TEXT_FIELDS.values()) - {"scale", "exposure_count"})
HTML_FIELDS = ("stem", "options", "key", "stimulus_text")
RELATED_KEYS = {"filter": dict, "order": str, "latest": str}


@dataclass(frozen=True)
class Source:
    # "app_label.ModelName"
    model: str
    # {our field: the host's field, or a lookup such as "topic__name"}
    fields: dict[str, str]
    attributes: dict[str, str] = field(default_factory=dict)
    scale: float | None = None
    database: str | None = None
    key: str = "pk"
    filter: dict[str, Any] = field(default_factory=dict)
    # {our field: {the host's value: ours}}
    values: dict[str, dict[Any, Any]] = field(default_factory=dict)
    layout: str = "standard"
    # {a relation with several rows: {one of RELATED_KEYS: its value}}
    related: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Those of HTML_FIELDS that hold HTML. With None, each text is judged by how it looks.
    html: list[str] | None = None

    @property
    def model_class(self) -> type[Model]:
        return apps.get_model(self.model)

    def rows(self) -> QuerySet[Any]:
        return self.model_class._default_manager.using(self.database).filter(**self.filter).order_by(self.key)

    def child_filter(self, relation: str) -> dict[str, Any]:
        return {f"{relation}__{name}": value for name, value in self.related[relation].get("filter", {}).items()}

    def meaning(self, name: str, value: Any) -> Any:
        """Of one of the host's codes, which a CHAR column pads with spaces."""
        value = value.strip() if isinstance(value, str) else value
        words = self.values.get(name)
        return words.get(value, value) if words and not isinstance(value, dict | list) else value

    @property
    def has_parameters(self) -> bool:
        return any(map(names.is_parameter, self.fields))

    def check(self) -> None:
        """Raises ValueError for the first fault. Reads no rows."""
        for name in ("fields", "attributes", "filter", "values", "related"):
            mapping = getattr(self, name)
            if not isinstance(mapping, dict) or not all(isinstance(key, str) for key in mapping):
                raise ValueError(f'"{name}" must be a dictionary, with names as its keys.')
        if self.layout not in LINKED_LAYOUTS:
            raise ValueError(f'"layout" must be one of {", ".join(LINKED_LAYOUTS)}.')
        self._check_fields()
        self._check_scale()
        if self.database is not None and self.database not in settings.DATABASES:
            raise ValueError(f'"database" is "{self.database}", which is not in DATABASES.')
        try:
            apps.get_model(self.model)
        except (LookupError, ValueError, AttributeError) as error:
            raise ValueError(
                f'"model" must name an installed model as "app_label.Model", not {self.model!r}.'
            ) from error
        try:
            self.rows().values_list(self.key, *self.fields.values(), *self.attributes.values())
            self._check_related()
        except (FieldError, TypeError, AttributeError, ValidationError) as error:
            raise ValueError(str(error)) from error

    def _check_related(self) -> None:
        for relation, wanted in self.related.items():
            if list(to_many(self.model_class, relation)) != [relation]:
                raise ValueError(f'"related" names "{relation}", which is not a relation with several rows.')
            if not isinstance(wanted, dict) or not all(isinstance(wanted[n], RELATED_KEYS.get(n, ())) for n in wanted):
                raise ValueError(f'Give "{relation}" a dictionary "filter", or a field\'s name as "order" or "latest".')
            sorted_by = (
                f"{relation}__{wanted.get('order', 'pk').lstrip('-')}",
                f"{relation}__{wanted.get('latest', 'pk')}",
            )
            self.rows().filter(**self.child_filter(relation)).values_list(*sorted_by)

    def _check_fields(self) -> None:
        if self.html is not None and (
            not isinstance(self.html, list | tuple) or any(name not in HTML_FIELDS for name in self.html)
        ):
            raise ValueError(f'"html" must be a list of any of {", ".join(HTML_FIELDS)}.')
        known = [*TEXT_FIELDS, "steps", "option#", *LAYOUTS[self.layout].fields]
        for name in self.fields:
            if names.family_of(name) not in known or "#" in name:
                choices = ", ".join(known).replace("#", "1")
                raise ValueError(f'"{name}" is not a field. Put it under "attributes", or use one of: {choices}.')
        for name, words in self.values.items():
            if name not in self.fields and name not in self.attributes or not isinstance(words, dict):
                raise ValueError(
                    f'"values" needs a dictionary for "{name}", which must be a mapped field or attribute.'
                )

    def _check_scale(self) -> None:
        fixed = LAYOUTS[self.layout].scale
        if self.scale is None:
            if self.has_parameters and not fixed:
                raise ValueError('"scale" is missing. Give the D of the parameters, 1 or 1.7: it is never guessed.')
        elif not isinstance(self.scale, int | float) or not math.isfinite(self.scale) or self.scale <= 0:
            raise ValueError('"scale" must be a number such as 1 or 1.7.')
        elif fixed and fixed != self.scale:
            raise ValueError(f'The {self.layout} layout always uses D = {fixed:g}; leave out "scale".')


def source_named(name: str) -> Source:
    sources = setting("SOURCES")
    if name not in sources:
        known = f"Linked banks: {', '.join(sources)}." if sources else "No bank is linked yet."
        raise UserError(f'Bank "{name}" is not linked to a table in the setting ITEMBANK["SOURCES"]. {known}')
    try:
        entry, keys = sources[name], [one.name for one in fields(Source)]
        if not isinstance(entry, dict) or not {"model", "fields"} <= entry.keys():
            raise ValueError('It must be a dictionary with "model" and "fields".')
        if unknown := entry.keys() - set(keys):
            raise ValueError(f'"{unknown.pop()}" is not one of its keys: {", ".join(keys)}.')
        source = Source(**entry)
        source.check()
    except ValueError as error:
        raise UserError(f'ITEMBANK["SOURCES"]["{name}"]: {error}') from error
    return source
