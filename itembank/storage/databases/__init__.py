"""One class for each supported database. No other code asks which database is in use."""

from typing import Any

from django.apps import AppConfig
from django.db import DEFAULT_DB_ALIAS, connections

from itembank.storage.databases.base import Database
from itembank.storage.databases.mysql import MySQL
from itembank.storage.databases.postgresql import PostgreSQL
from itembank.storage.databases.sqlite import SQLite

# By Django's name for the vendor.
DATABASES = {"sqlite": SQLite(), "postgresql": PostgreSQL(), "mysql": MySQL()}
UNSUPPORTED = Database()


def database(using: str = DEFAULT_DB_ALIAS) -> Database:
    return DATABASES.get(connections[using].vendor, UNSUPPORTED)


def fix_collations(app_config: AppConfig, using: str, **signal: Any) -> None:
    """Receives `post_migrate`. It is not a migration, since Django resets a collation whenever it alters the column."""
    connection = connections[using]
    for table, clauses in database(using).inexact_columns(app_config, connection).items():
        with connection.cursor() as cursor:
            cursor.execute(f"ALTER TABLE {connection.ops.quote_name(table)} {', '.join(clauses)}")
