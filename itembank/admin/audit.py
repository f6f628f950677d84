"""The audit log, to read."""

from django.contrib import admin
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from itembank.admin.assignments import PoolFilter
from itembank.admin.base import RecordsAdmin, short_time
from itembank.admin.site import admin_site
from itembank.models import AuditEntry
from itembank.pools.printing import excerpt


@admin.register(AuditEntry, site=admin_site())
class AuditAdmin(RecordsAdmin):
    list_display = ["when", "who", "what"]
    fields = ["created_at", "actor", "door", "action", "subject", "detail"]
    readonly_fields = ["created_at"]
    list_filter = ["action", "door", ("pool", PoolFilter)]
    search_fields = ["actor", "subject", "detail"]

    @admin.display(description=_("when"))
    def when(self, entry: AuditEntry) -> str:
        return short_time(entry.created_at)

    @admin.display(description=_("who"))
    def who(self, entry: AuditEntry) -> str:
        return format_html("{}<br><small>{}</small>", entry.actor, entry.get_door_display())

    @admin.display(description=_("what"))
    def what(self, entry: AuditEntry) -> str:
        return format_html("{}<br><small>{}</small>", entry, excerpt(entry.detail, 160))
