"""The audit log, to read."""

from django.contrib import admin
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from itembank.admin.base import RecordAdmin, short_time
from itembank.admin.filters import PoolFilter
from itembank.admin.site import admin_site
from itembank.models import AuditEntry
from itembank.pools.printing import excerpt


@admin.register(AuditEntry, site=admin_site())
class AuditAdmin(RecordAdmin):
    list_display = ["when", "who", "what"]
    fields = ["created_at", "actor", "door", "action", "subject", "detail"]
    readonly_fields = ["created_at"]
    list_filter = ["action", "door", ("pool", PoolFilter)]
    search_fields = ["actor", "subject", "detail"]
    # Any other order, and any count beside the filters, would read every row.
    sortable_by = ()
    show_full_result_count = False

    @admin.display(description=_("when"))
    def when(self, entry: AuditEntry) -> str:
        return short_time(entry.created_at)

    @admin.display(description=_("who"))
    def who(self, entry: AuditEntry) -> str:
        return format_html("{}<br><small>{}</small>", entry.actor, entry.get_door_display())

    @admin.display(description=_("what"))
    def what(self, entry: AuditEntry) -> str:
        return format_html("{}<br><small>{}</small>", entry, excerpt(entry.detail, 160))
