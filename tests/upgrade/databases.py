"""An installation on SQLite, PostgreSQL or MariaDB, into which a release's dump is loaded."""

import uuid
from contextlib import ExitStack, closing, contextmanager
from urllib.parse import unquote, urlsplit

import pymysql

from tests.processes import Installation, postgres_database, service
from tests.upgrade.questions import SITE

TABLES = {
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'",
    "postgresql": "SELECT tablename FROM pg_tables WHERE schemaname = 'public'",
    "mariadb": "SHOW TABLES",
}


class MariaDBConnection(pymysql.Connection):
    def __init__(self, url, database=None):
        parts = urlsplit(url)
        login = {"user": unquote(parts.username or ""), "password": unquote(parts.password or "")}
        options = {"autocommit": True, "client_flag": pymysql.constants.CLIENT.MULTI_STATEMENTS}
        super().__init__(host=parts.hostname, port=parts.port, database=database, **login, **options)

    def execute(self, statements):
        """As the other drivers' connections do."""
        cursor = self.cursor()
        cursor.execute(statements)
        while cursor.nextset():
            pass
        return cursor


class MariaDBInstallation(Installation):
    def connect(self):
        return MariaDBConnection(self.url, urlsplit(self.url).path[1:])


@contextmanager
def mariadb_database():
    """The URL of a new database."""
    server, name = service("ITEMBANK_TEST_MARIADB"), f"itembank_upgrade_{uuid.uuid4().hex}"
    with closing(MariaDBConnection(server)) as admin:
        admin.execute(f"CREATE DATABASE {name} CHARACTER SET utf8mb4")
        try:
            yield urlsplit(server)._replace(path=f"/{name}").geturl()
        finally:
            admin.execute(f"DROP DATABASE {name}")


@contextmanager
def restored(folder, release, vendor):
    """An `Installation` with the database that the release wrote, not yet migrated."""
    with ExitStack() as stack:
        if vendor == "mariadb":
            site = MariaDBInstallation(folder, stack.enter_context(mariadb_database()))
        else:
            site = Installation(folder, stack.enter_context(postgres_database()) if vendor == "postgresql" else None)
        site.variables |= SITE
        site.home.mkdir()
        with closing(site.connect()) as connection:
            load = connection.executescript if vendor == "sqlite" else connection.execute
            load((release / f"{vendor}.sql").read_text("utf-8"))
        yield stack.enter_context(site)
