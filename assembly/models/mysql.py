"""One run for each pool on MariaDB and MySQL, where a unique index can have no condition."""

from typing import Any

from django.db import connections

from assembly.models.run import ACTIVE, Run, State
from itembank.storage.databases import database


def allow_one_run_for_each_pool(using: str, **signal: Any) -> None:
    """Receives `post_migrate`. The column is NULL once a run has ended, and a unique index allows many NULLs."""

    def fail_duplicates() -> None:
        active = Run.objects.using(using).filter(state__in=ACTIVE)
        first = dict(active.order_by("-pk").values_list("pool_name", "pk"))
        active.exclude(pk__in=first.values()).update(state=State.FAILED, error="Another run was making the same pool.")

    states = ", ".join(f"'{state}'" for state in ACTIVE)
    database(using).emulate_partial_unique(
        connections[using],
        Run._meta.db_table,
        name="assembly_run_one_for_each_pool",
        column="active_pool_name",
        value=f"IF(state IN ({states}), pool_name, NULL)",
        prepare=fail_duplicates,
    )
