"""One entry of `ITEMBANK["SOURCES"]`, checked."""

import math
from dataclasses import dataclass, field, fields
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.exceptions import FieldError, ValidationError
from django.db.models import QuerySet

from itembank.conf import setting
from itembank.errors import UserError
from itembank.importing import names
from itembank.importing.layouts import LAYOUTS

LINKED_LAYOUTS = [name for name, layout in LAYOUTS.items() if not layout.is_program_file]
TEXT_FIELDS = sorted(set(names.TEXT_FIELDS.values()) - {"scale", "exposure_count"})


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
    values: dict[str, dict[Any, str]] = field(default_factory=dict)
    layout: str = "standard"

    def rows(self) -> QuerySet[Any]:
        rows = apps.get_model(self.model)._default_manager.using(self.database)
        return rows.filter(**self.filter).order_by(self.key)

    @property
    def has_parameters(self) -> bool:
        return any(map(names.is_parameter, self.fields))

    def check(self) -> None:
        """Raises ValueError for the first fault. Reads no rows."""
        for name in ("fields", "attributes", "filter", "values"):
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
        except (FieldError, TypeError, AttributeError, ValidationError) as error:
            raise ValueError(str(error)) from error

    def _check_fields(self) -> None:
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
            raise ValueError(f'The {self.layout} layout is always on D = {fixed:g}; leave out "scale".')


def source_named(name: str) -> Source:
    sources = setting("SOURCES")
    if name not in sources:
        known = f"Linked banks: {', '.join(sources)}." if sources else "None is yet."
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
