"""A whole database as SQL that its driver can run, with each table's rows in one statement."""

import re
import sqlite3
import subprocess
from itertools import groupby

LINE_WIDTH = 120
INSERT = re.compile(r"INSERT INTO \S+ VALUES")


def dump_sqlite(connection):
    return _packed(connection.iterdump())


def dump_postgresql(url):
    command = ["pg_dump", "--inserts", "--no-owner", "--no-privileges", "--encoding=UTF8", url]
    statements, pending = [], ""
    for line in subprocess.check_output(command, encoding="utf-8").splitlines(keepends=True):
        # Comments, psql's own commands and the session's settings vary with the server's version.
        if pending or not line.startswith(("\n", "--", "\\", "SET ", "SELECT pg_catalog.set_config")):
            pending += line
        if sqlite3.complete_statement(pending):
            statements.append(pending.strip() if INSERT.match(pending) else " ".join(pending.split()))
            pending = ""
    return _packed(statements)


def dump_mariadb(config):
    """`config` is an entry of Django's DATABASES."""
    login = [f"--{key.lower()}={config[key]}" for key in ("HOST", "PORT", "USER", "PASSWORD") if config[key]]
    command = ["mariadb-dump", *login, "--compact", "--skip-extended-insert", "--hex-blob", config["NAME"]]
    # What stands in comments is the session's settings.
    text = re.sub(r"(?m)^/\*.*\n", "", subprocess.check_output(command, encoding="utf-8"))
    statements = (part if INSERT.match(part) else " ".join(part.split()) for part in re.findall(r"(?s)(.*?;)\n", text))
    # Tables come in any order, and a strict server refuses the values of a generated column.
    return _packed(["SET foreign_key_checks = 0, sql_mode = '';", *statements])


def _packed(statements):
    lines = []
    for start, group in groupby(statements, lambda statement: (found := INSERT.match(statement)) and found[0]):
        if not start:
            lines += group
            continue
        lines += [start, ""]
        for statement in group:
            row = statement.removeprefix(start).removesuffix(";").strip() + ","
            if lines[-1] and len(lines[-1]) + len(row) > LINE_WIDTH:
                lines.append("")
            lines[-1] += row
        lines[-1] = lines[-1].removesuffix(",") + ";"
    return "\n".join(lines) + "\n"
