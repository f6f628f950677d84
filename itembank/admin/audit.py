"""The audit log, to read."""

from django.contrib import admin

from itembank.admin.assignments import PoolFilter
from itembank.admin.base import RecordsAdmin
from itembank.admin.site import admin_site
from itembank.content.printing import excerpt
from itembank.models import AuditEntry


@admin.register(AuditEntry, site=admin_site())
class AuditAdmin(RecordsAdmin):
    list_display = ["created_at", "actor", "door", "action", "subject", "opening"]
    fields = ["created_at", "actor", "door", "action", "subject", "detail"]
    readonly_fields = ["created_at"]
    list_filter = ["action", "door", ("pool", PoolFilter)]
    search_fields = ["actor", "subject", "detail"]

    @admin.display(description=AuditEntry._meta.get_field("detail").verbose_name)
    def opening(self, entry: AuditEntry) -> str:
        return excerpt(entry.detail, 160)
