from typing import Any

from django.core.checks import CheckMessage


class WithPartialIndexes:
    """For a model whose conditional indexes and constraints are seen to on MariaDB and MySQL, which have none."""

    @classmethod
    def check(cls, **options: Any) -> list[CheckMessage]:
        found = super().check(**options)  # type: ignore[misc]
        return [message for message in found if message.id not in ("models.W036", "models.W037")]
