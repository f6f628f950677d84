"""The log of what was done to pools, tokens and secrets."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from itembank.models.bank import Bank
from itembank.models.pool import Pool


class AuditEntry(models.Model):
    """It names people and things as text, so that it outlives them."""

    class Door(models.TextChoices):
        ADMIN = "admin", _("Admin")
        API = "api", _("API")
        COMMAND = "command", _("Command")
        PROGRAM = "program", _("Program")

    class Action(models.TextChoices):
        PUBLISH = "publish", _("Published")
        CLOSE = "close", _("Closed")
        REOPEN = "reopen", _("Reopened")
        EXTEND = "extend", _("Extended")
        RETIRE = "retire", _("Retired")
        DELETE = "delete", _("Deleted")
        REUSE = "reuse", _("Set reuse")
        WITHDRAW = "withdraw", _("Withdrew")
        RESTORE = "restore", _("Restored")
        ACCEPT = "accept", _("Accepted an edit")
        REPLACE = "replace", _("Replaced an item")
        CORRECT_KEY = "correct_key", _("Corrected a key")
        UNDO_CORRECTION = "undo_correction", _("Undid a key correction")
        EXPORT = "export", _("Exported")
        RESERVE = "reserve", _("Reserved")
        RELEASE = "release", _("Released")
        VOID = "void", _("Voided")
        IMPORT_RESPONSES = "import_responses", _("Imported responses")
        RESPONSE_CONFLICT = "response_conflict", _("Sent conflicting responses")
        REPLACE_RESPONSES = "replace_responses", _("Replaced responses")
        ERASE_RESPONSES = "erase_responses", _("Erased responses")
        SET_SCORING = "set_scoring", _("Changed the scoring policy")
        RELEASE_RESULTS = "release_results", _("Released results")
        TRACE_LEAK = "trace_leak", _("Traced a leak")
        CHANGE_ACCESS = "change_access", _("Changed access")
        MAKE_TOKEN = "make_token", _("Made a token")
        CHANGE_TOKEN = "change_token", _("Changed a token")
        REVOKE_TOKEN = "revoke_token", _("Revoked a token")
        DELETE_TOKEN = "delete_token", _("Deleted a token")

    created_at = models.DateTimeField(_("when"), auto_now_add=True, db_index=True)
    actor = models.CharField(_("who"), max_length=200)
    door = models.CharField(_("door"), max_length=10, choices=Door)
    action = models.CharField(_("action"), max_length=20, choices=Action)
    # The name of a pool, bank or token.
    subject = models.CharField(_("subject"), max_length=100)
    detail = models.TextField(_("details"), blank=True)
    pool = models.ForeignKey(Pool, models.DO_NOTHING, null=True, related_name="+", db_constraint=False)
    # Decides who may read it. Null for an entry that is about several banks, or about none.
    bank = models.ForeignKey(Bank, models.DO_NOTHING, null=True, related_name="+", db_constraint=False)

    class Meta:
        verbose_name = _("audit log entry")
        verbose_name_plural = _("audit log entries")
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"{self.get_action_display()}: {self.subject}"
