"""Why a pool cannot assign or record a form. Delivery systems branch on `code`."""

from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.models import Pool


class Refusal(UserError):
    code: str


class NotPublished(Refusal):
    code = "pool_not_published"

    def __init__(self, pool: Pool) -> None:
        super().__init__(_('The pool "%s" is not published. A coordinator can publish it.') % pool.name)


class PoolClosed(Refusal):
    code = "pool_closed"

    def __init__(self, pool: Pool) -> None:
        super().__init__(
            _('The pool "%s" is closed, so it assigns no more forms. A coordinator can reopen it.') % pool.name
        )


def refusal_to_assign(pool: Pool) -> Refusal:
    return PoolClosed(pool) if pool.status == Pool.Status.CLOSED else NotPublished(pool)


class PoolSpent(Refusal):
    code = "pool_spent"


class UsageConflict(Refusal):
    code = "usage_conflict"
