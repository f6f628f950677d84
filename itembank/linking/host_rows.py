"""Reads a linked table and its child tables, as each row's values by field."""

from collections import defaultdict
from typing import Any

from django.db import Error, InterfaceError
from django.db.models import QuerySet

from itembank.errors import UserError
from itembank.importing.names import ATTRIBUTE, KINDS, is_attribute, name_key
from itembank.kinds import kind_named, letter
from itembank.linking.lookups import names_row_of, to_many
from itembank.linking.sources import Source

# A field's distinct values. One of them may be a list, which has an order.
HostRow = dict[str, list[Any]]
# The rows of a child table that belong to one item, by their own primary key, in order.
Children = dict[Any, HostRow]
ORDERED = ("options", "steps")
# Sets, which any to-many lookup can fill.
SETS = ("enemies", "key")
LATEST = "latest"


def host_rows(source: Source) -> dict[str, HostRow]:
    """By key. No query keeps a cursor open on the server, which a pooler such as PgBouncer would lose."""
    try:
        return _Reader(source).read()
    except (Error, InterfaceError) as error:
        raise UserError(f"The linked table of {source.model} cannot be read: {error}") from error


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.model = source, source.model_class
        attributes = {ATTRIBUTE + name: lookup for name, lookup in source.attributes.items()}
        self.lookups = {"id": source.key, **source.fields, **attributes}
        self.relations = {name: next(iter(to_many(self.model, to)), "") for name, to in self.lookups.items()}
        self.rows: dict[str, HostRow] = {}

    def read(self) -> dict[str, HostRow]:
        source = self.source
        own = {name: lookup for name, lookup in self.lookups.items() if not self.relations[name]}
        for key, *values in source.rows().values_list(source.key, *own.values()):
            if key is None:
                raise UserError(f'A row of {source.model} has no {source.key}. Choose a "key" that every row has.')
            _add(self.rows.setdefault(str(key), defaultdict(list)), dict(zip(own, values, strict=True)))
        self._refuse_several(list(own))
        for name, relation in self.relations.items():
            if relation and relation not in source.related:
                self._read_alone(name, relation)
        for relation in source.related:
            self._read_children(relation)
        self._refuse_several([name for name in self.lookups if name not in own])
        return self.rows

    def _refuse_several(self, names: list[str]) -> None:
        single = [name for name in names if not is_attribute(name) and name not in SETS]
        for key, row in self.rows.items():
            if name := next((name for name in single if len(row.get(name, ())) > 1), ""):
                raise self._fault(key, f'"{name}" has several values. {self._remedy(name)}')

    def _remedy(self, name: str) -> str:
        if not (relation := self.relations[name]):
            return f'Several rows have that {self.source.key}, so choose a "key" that is unique.'
        how = 'the "order" of its rows' if name in ORDERED else 'a "filter" or "latest" that picks one row'
        return f'They come from the rows of "{relation}": under "related", give it {how}.'

    def _fault(self, key: str, message: str) -> UserError:
        return UserError(f"{self.source.model}, row {key}: {message}")

    def _whole_rows(self) -> QuerySet[Any]:
        """Django would reuse the filter's joins, and so give only the children that the filter matched."""
        everything = self.model._default_manager.using(self.source.database)
        return everything.filter(pk__in=self.source.rows().order_by().values("pk"))

    def _read_alone(self, name: str, relation: str) -> None:
        """A lookup across a relation that the link says nothing more of."""
        key, lookup = self.source.key, self.lookups[name]
        is_filtered = any(relation in to_many(self.model, condition) for condition in self.source.filter)
        # A filter on the relation that holds parameters or text picks the row that they come from.
        picks = any(via == relation for one, via in self.relations.items() if not is_attribute(one) and one not in SETS)
        rows = self._whole_rows() if is_filtered and not picks else self.source.rows()
        for row_key, value in rows.order_by(key, lookup).values_list(key, lookup):
            if str(row_key) in self.rows:
                _add(self.rows[str(row_key)], {name: value})
        if name == "key" and (flagged := next((one for one, row in self.rows.items() if _has_flag(row["key"])), "")):
            raise self._fault(flagged, f'"key" marks rows of "{relation}", so map "options" from them, in an "order".')

    def _read_children(self, relation: str) -> None:
        key, wanted = self.source.key, self.source.related[relation]
        lookups = {name: lookup for name, lookup in self.lookups.items() if self.relations[name] == relation}
        names, order = list(lookups), wanted.get("order", "pk")
        lookups |= {LATEST: f"{relation}__{wanted[LATEST]}"} if LATEST in wanted else {}
        sorting = f"{'-' * order.startswith('-')}{relation}__{order.lstrip('-')}"
        rows = self._whole_rows().filter(**self.source.child_filter(relation)).order_by(key, sorting, f"{relation}__pk")
        found: dict[str, Children] = defaultdict(dict)
        for row_key, pk, *values in rows.values_list(key, f"{relation}__pk", *lookups.values()):
            if pk is not None and str(row_key) in self.rows:
                _add(found[str(row_key)].setdefault(pk, defaultdict(list)), dict(zip(lookups, values, strict=True)))
        for row_key, children in found.items():
            if LATEST in wanted:
                children = self._latest(row_key, relation, children)
            self._take(row_key, names, children, is_ordered="order" in wanted)
            if "options" in names and "order" in wanted and "key" in self.lookups:
                self._mark_key(row_key, relation, children)

    def _latest(self, key: str, relation: str, children: Children) -> Children:
        dates = [child[LATEST][0] for child in children.values()]
        if len(dates) > 1 and (None in dates or dates.count(max(dates)) > 1):
            field = self.source.related[relation][LATEST]
            raise self._fault(key, f'none of its "{relation}" is the latest, since {field} is tied or NULL.')
        return {pk: child for pk, child in children.items() if len(dates) == 1 or child[LATEST][0] == max(dates)}

    def _take(self, key: str, names: list[str], children: Children, *, is_ordered: bool) -> None:
        row = self.rows[key]
        for name in names:
            values = [value for child in children.values() for value in child[name]]
            if name in ORDERED and is_ordered:
                if len(values) > len(children):
                    raise self._fault(key, f'"{name}" crosses a second relation of several rows, which has no order.')
                row[name] = [values]
            else:
                for value in values:
                    _add(row, {name: value})

    def _mark_key(self, key: str, relation: str, children: Children) -> None:
        """From a flag on each option, or a foreign key to the right one."""
        row, lookup = self.rows[key], self.lookups["key"]
        if names_row_of(self.model, lookup) is to_many(self.model, relation)[relation]:
            if set(row["key"]) - {None, *children}:
                raise self._fault(key, f'{lookup} names a row that is not one of its "{relation}".')
            marks = [pk in row["key"] for pk in children]
        elif self.relations["key"] == relation:
            marks = [self._is_right(key, child["key"][0]) for child in children.values()]
        else:
            return
        places = [place for place, is_right in enumerate(marks) if is_right]
        kind = self.source.meaning("kind", row["kind"][0]) if row.get("kind") else ""
        if kind_named(KINDS.get(name_key(str(kind)), "")).field != "options":
            # Hosts often keep accepted answers in the table of options.
            row["key"], row["options"] = [[row["options"][0][place] for place in places]], []
        else:
            row["key"] = [Letters(map(letter, places))]

    def _is_right(self, key: str, value: Any) -> bool:
        if (mark := self.source.meaning("key", value)) not in (True, False, None):
            raise self._fault(key, f'an option is marked {value!r}. Under "values", map "key" to True or False.')
        return bool(mark)


class Letters(list[str]):
    """A key that is worked out, so that no code or markup of the host's applies to it."""


def _has_flag(values: list[Any]) -> bool:
    return any(isinstance(value, bool) for value in values)


def _add(row: HostRow, values: dict[str, Any]) -> None:
    for name, value in values.items():
        if value not in row[name]:
            row[name].append(value)
