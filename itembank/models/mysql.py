from typing import Any

from django.core.checks import CheckMessage


class CheckedForMysql:
    """Leaves out warnings that Django gives on MariaDB and MySQL, and that do not apply to our models.

    An index serves without its condition, the one conditional constraint is made in another way, and InnoDB's limit
    on a key is 768 characters.
    """

    @classmethod
    def check(cls, **options: Any) -> list[CheckMessage]:
        found = super().check(**options)  # type: ignore[misc]
        return [message for message in found if message.id not in ("models.W036", "models.W037", "mysql.W003")]
