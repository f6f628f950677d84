"""What MariaDB and MySQL need beyond Django's migrations. Other databases are left alone."""

from collections.abc import Iterator
from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.models import CharField, Field, TextField
from django.db.models.lookups import IContains

COLUMNS = """
    SELECT table_name, column_name, column_type, is_nullable, collation_name FROM information_schema.columns
    WHERE table_schema = DATABASE() AND collation_name IS NOT NULL
"""


def exact_collation(connection: Any) -> str:
    """The usual ones take ab1 for AB1, Jose for José, and "x " for "x"."""
    return "utf8mb4_nopad_bin" if connection.mysql_is_mariadb else "utf8mb4_0900_bin"


def _text_fields(app_config: AppConfig) -> Iterator["Field[Any, Any]"]:
    fields = (field for model in app_config.get_models() for field in model._meta.local_fields)
    return (field for field in fields if isinstance(field, CharField | TextField))


def inexact_columns(app_config: AppConfig, connection: Any) -> dict[str, list[str]]:
    """By table, the clauses that make its ids and names compare exactly, and its texts hold any character."""
    with connection.cursor() as cursor:
        cursor.execute(COLUMNS)
        columns = {(table.lower(), column): rest for table, column, *rest in cursor.fetchall()}
    clauses: dict[str, list[str]] = {}
    for field in _text_fields(app_config):
        table = field.model._meta.db_table
        if found := columns.get((table, field.column)):
            kind, nullable, collation = found
            wanted = exact_collation(connection) if isinstance(field, CharField) else "utf8mb4_general_ci"
            if collation != wanted and (isinstance(field, CharField) or not collation.startswith("utf8mb4")):
                name, null = connection.ops.quote_name(field.column), "NULL" if nullable == "YES" else "NOT NULL"
                clauses.setdefault(table, []).append(f"MODIFY {name} {kind} COLLATE {wanted} {null}")
    return clauses


def make_exact(app_config: AppConfig, using: str, **signal: Any) -> None:
    """Receives `post_migrate`. It is no migration, since Django resets a collation whenever it alters the column."""
    if (connection := connections[using]).vendor == "mysql":
        for table, clauses in inexact_columns(app_config, connection).items():
            with connection.cursor() as cursor:
                cursor.execute(f"ALTER TABLE {connection.ops.quote_name(table)} {', '.join(clauses)}")


class _ContainsInAnyCase(IContains):
    def as_mysql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        column, own = self.process_lhs(compiler, connection)
        pattern, given = self.process_rhs(compiler, connection)
        return f"{column} COLLATE utf8mb4_general_ci {self.get_rhs_op(connection, pattern)}", (*own, *given)


def search_in_any_case(app_config: AppConfig) -> None:
    """Django leaves that to the column's collation, which is now exact."""
    for field in _text_fields(app_config):
        if isinstance(field, CharField):
            field.register_lookup(_ContainsInAnyCase)
