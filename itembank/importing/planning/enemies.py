"""The pairs of enemies that a file of enemies names."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import combinations, zip_longest

from itembank.errors import UserError
from itembank.importing.cells import is_blank, split_list
from itembank.importing.files.tables import Table
from itembank.importing.names import ENEMY_SEPARATORS, field_of, name_key
from itembank.importing.report import Place

GROUP_NAMES = ("group", "set", "enemygroup", "enemyset", "groupid", "setid")
# A set makes a pair of every two of its items.
LARGEST_SET = 500


def enemy_pairs(source: str, table: Table, known: Container[str]) -> Iterator[tuple[Place, str, str]]:
    """Each row is a set of mutual enemies; or, under a header that says so, an item and its enemies or its group."""
    rows = [(Place(source, number, {"enemies": ""}), cells) for number, cells in table.rows]
    header: list[str] = []
    # A first row of unknown ids is a mistake to report, not a header.
    while rows and sum(map(bool, header)) < 2 and _is_header(rows[0][1], known):
        header = rows.pop(0)[1]
    roles = [_role(name) for name in header]
    sets: dict[str, list[tuple[Place, str]]] = defaultdict(list)
    for place, cells in rows:
        by_role: dict[str, list[str]] = defaultdict(list)
        for role, cell in zip_longest(roles, cells, fillvalue=""):
            by_role[role] += _ids([cell])
        if "group" in roles:
            for name in by_role["group"]:
                sets[name] += [(place, item_code) for item_code in by_role["id"] + by_role["enemies"] or by_role[""]]
        elif roles.count("id") == 1 and "enemies" in roles:
            yield from ((place, item_code, enemy) for item_code in by_role["id"] for enemy in by_role["enemies"])
        elif len(roles) == 2:
            yield from ((place, cells[0], enemy) for enemy in _ids(cells[1:]))
        else:
            item_codes = by_role["id"] if roles.count("id") > 1 else _ids(cells)
            sets[str(place.row)] = [(place, item_code) for item_code in item_codes]
    for members in sets.values():
        if len(members) > LARGEST_SET:
            raise UserError(
                f"{source}: a set of enemies has more than {LARGEST_SET} items. Use an enemies rule in a blueprint "
                "instead."
            )
        yield from ((place, first, second) for (_, first), (place, second) in combinations(members, 2))


def _role(header: str) -> str:
    name = re.sub(r"(?<=item)[a-d]$|(?<![0-9])[0-9]+$", "", name_key(header))
    return "group" if name in GROUP_NAMES else field if (field := field_of(name)) in ("id", "enemies") else ""


def _is_header(cells: list[str], known: Container[str]) -> bool:
    names = [name_key(cell) for cell in cells if cell]
    is_named = all(name.isalpha() or _role(name) for name in names)
    numbers = sorted(int(found[0]) for name in names if (found := re.search(r"[0-9]{1,9}$", name)))
    is_counted = not numbers or numbers[0] < 2 and numbers[-1] - numbers[0] == len(numbers) - 1
    return not any(item_code in known for item_code in _ids(cells)) and (len(names) == 1 or is_named and is_counted)


def _ids(cells: list[str]) -> list[str]:
    return [item_code for cell in cells if not is_blank(cell) for item_code in split_list(cell, ENEMY_SEPARATORS)]
