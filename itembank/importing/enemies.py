"""The pairs of enemies that a file of enemies names."""

from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import combinations

from itembank.errors import UserError
from itembank.importing.cells import is_blank, split_list
from itembank.importing.names import field_of, squeezed
from itembank.importing.records import ENEMY_SEPARATORS
from itembank.importing.report import Place
from itembank.importing.tables import Table

GROUP_NAMES = ("group", "set", "enemygroup", "enemyset", "groupid", "setid")
# A set makes a pair of every two of its items.
LARGEST_SET = 500


def enemy_pairs(source: str, table: Table, known: Container[str]) -> Iterator[tuple[Place, str, str]]:
    """Each row is a set of mutual enemies; or, under a header that says so, an item and its enemies or its group."""
    rows = [(Place(source, number, {"enemies": ""}), cells) for number, cells in table.rows]
    header: list[str] = []
    # A first row of unknown ids is a mistake to report, not a header.
    while rows and not any(code in known for code in _ids(rows[0][1])) and _is_header(rows[0][1], header):
        header = rows.pop(0)[1]
    group = next((column for column, name in enumerate(header) if squeezed(name) in GROUP_NAMES), None)
    is_list = group is None and len(header) > 1 and (field_of(header[1]) == "enemies" or len(header) == 2)
    sets = defaultdict(list)
    for place, cells in rows:
        if is_list:
            yield from ((place, cells[0], enemy) for enemy in _ids(cells[1:]))
        elif group is None:
            sets[str(place.row)] = [(place, code) for code in _ids(cells)]
        else:
            for name in _ids(cells[group : group + 1]):
                sets[name] += [(place, code) for code in _ids(cells[:group] + cells[group + 1 :])]
    for members in sets.values():
        if len(members) > LARGEST_SET:
            raise UserError(f"{source}: a set of enemies has more than {LARGEST_SET} items. Use a blueprint's rule.")
        yield from ((place, first, second) for (_, first), (place, second) in combinations(members, 2))


def _is_header(cells: list[str], above: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    names = [squeezed(cell).rstrip("0123456789") for cell in filled]
    is_title = len(filled) == 1
    is_numbered = all(
        squeezed(cell) in (name, f"{name}{place}", f"{name}{place - 1}")
        for place, (cell, name) in enumerate(zip(filled, names, strict=True), 1)
    )
    is_named = is_numbered and any(field_of(name) in ("id", "enemies") or name in GROUP_NAMES for name in names)
    return sum(map(bool, above)) < 2 and (is_title or is_named or all(name.isalpha() for name in map(squeezed, filled)))


def _ids(cells: list[str]) -> list[str]:
    return [code for cell in cells if not is_blank(cell) for code in split_list(cell, ENEMY_SEPARATORS)]
