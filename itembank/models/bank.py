"""Banks, and the items and stimuli that writers keep in them."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from itembank.models.calibration import Calibration


class _History(HistoricalRecords):
    # In place of a host's SIMPLE_HISTORY_DATE_INDEX, for which there is no argument.
    _date_indexing = True


def _history(*, excluded_fields: list[str]) -> HistoricalRecords:
    """Its columns are spelled out, so that a host's SIMPLE_HISTORY settings cannot part them from our migrations."""
    return _History(
        excluded_fields=excluded_fields,
        history_id_field=models.BigAutoField(primary_key=True),
        history_change_reason_field=models.TextField(null=True),
    )


class Bank(models.Model):
    """Items whose parameters share one ability scale.

    Attributes:
        scale: The constant D of all its items' parameters.
        groups: If there are any, only their members reach the bank, unless the host sets `BANK_ACCESS`.
        items, stimuli, images, pools: What belongs to it.
    """

    name = models.CharField(_("name"), max_length=100, unique=True)
    description = models.TextField(_("description"), blank=True)
    # Null only while no item is calibrated: D is never guessed.
    scale = models.FloatField(_("scale constant D"), null=True, blank=True)
    groups = models.ManyToManyField(
        "auth.Group", through="BankGroup", blank=True, related_name="+", verbose_name=_("groups with access")
    )
    synced_at = models.DateTimeField(_("last refreshed from its linked table"), null=True, editable=False)
    # The `question` and `digest` of a refresh that was left undone, for a person to confirm.
    held_refresh = models.JSONField(default=dict, editable=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)

    class Meta:
        verbose_name = _("bank")
        verbose_name_plural = _("banks")
        ordering = ["name"]
        permissions = [("export_bank", _("Can export bank, with its keys"))]
        constraints = [models.CheckConstraint(condition=Q(scale__gt=0), name="itembank_bank_scale_positive")]

    def __str__(self) -> str:
        return self.name


class BankGroup(models.Model):
    bank = models.ForeignKey(Bank, models.CASCADE, related_name="+")
    # Deleting a bank's last group would open the bank to everyone.
    group = models.ForeignKey("auth.Group", models.PROTECT, related_name="+")

    class Meta:
        verbose_name = _("access to a bank")
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["bank", "group"], name="itembank_bankgroup_unique")]

    def __str__(self) -> str:
        return f"{self.bank} ({self.group})"


class Stimulus(models.Model):
    """A passage or figure that several items share.

    Attributes:
        code: Its id in files and pages, unique in its bank.
        text: Markdown.
        items: The items that share it.
    """

    bank = models.ForeignKey(Bank, models.CASCADE, related_name="stimuli", verbose_name=_("bank"))
    code = models.CharField(_("id"), max_length=100)
    title = models.CharField(_("title"), max_length=200, blank=True)
    text = models.TextField(_("text"), blank=True)
    # Shaped as Item.attributes.
    attributes = models.JSONField(_("attributes"), default=dict, blank=True)
    version = models.PositiveIntegerField(default=1, editable=False)
    history = _history(excluded_fields=["version"])

    class Meta:
        verbose_name = _("stimulus")
        verbose_name_plural = _("stimuli")
        constraints = [models.UniqueConstraint(fields=["bank", "code"], name="itembank_stimulus_code_unique")]

    def __str__(self) -> str:
        return self.code


class Item(Calibration):
    """A question as it stands now. A pool keeps its own copy of the parameters, as a `PoolItem`.

    Attributes:
        code: Its id in files and pages, unique in its bank.
        status: New forms use an item only while it is active and, unless their blueprint allows otherwise, calibrated.
        stem: The question, in Markdown.
        parameters: `model`, `a`, `b`, `c`, `u` and `steps` as `irt.Parameters`; None until it is calibrated.
        enemies: Items that never share a form with it. The relation is mutual.
        author: The user who wrote or uploaded it, if that is known.
        exposure_count: Times delivered, over all pools.
        source_key: In a linked bank, the key of its row in the host's table, as text.
    """

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        REVIEW = "review", _("In review")
        ACTIVE = "active", _("Active")
        RETIRED = "retired", _("Retired")

    class Kind(models.TextChoices):
        """What each does is in `itembank.kinds`."""

        SINGLE = "single", _("Single choice")
        MULTIPLE = "multiple", _("Multiple response")
        SHORT = "short", _("Short answer")
        NUMERIC = "numeric", _("Numeric answer")
        OPEN = "open", _("Open response")

    bank = models.ForeignKey(Bank, models.CASCADE, related_name="items", verbose_name=_("bank"))
    code = models.CharField(_("id"), max_length=100)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, blank=True)
    stem = models.TextField(_("stem"), blank=True)
    # Markdown texts, labelled A, B, C and so on by position.
    options = models.JSONField(_("options"), default=list, blank=True)
    # Texts: the letters of the right options, the accepted answers or numbers, or one scoring guide.
    key = models.JSONField(_("key"), default=list, blank=True)
    # The letters of the options that keep their place when a version shuffles the others.
    pinned = models.JSONField(_("pinned options"), default=list, blank=True)
    content_reference = models.CharField(_("content held elsewhere"), max_length=500, blank=True)
    # {name: [text, ...]}, never an empty list. Numbers stay as written, so that 007 is not 7.
    attributes = models.JSONField(_("attributes"), default=dict, blank=True)
    stimulus = models.ForeignKey(
        Stimulus, models.RESTRICT, null=True, blank=True, related_name="items", verbose_name=_("stimulus")
    )
    enemies = models.ManyToManyField("self", blank=True, verbose_name=_("enemies"))
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, editable=False, related_name="+", verbose_name=_("author")
    )
    exposure_count = models.PositiveBigIntegerField(_("times delivered"), default=0, editable=False)
    source_key = models.CharField(_("key in the linked table"), max_length=255, blank=True, editable=False)
    # Every edit raises it, so that a stale page cannot overwrite a newer one.
    version = models.PositiveIntegerField(default=1, editable=False)
    history = _history(excluded_fields=["author", "exposure_count", "version"])

    class Meta:
        verbose_name = _("item")
        verbose_name_plural = _("items")
        permissions = [("activate_item", _("Can activate item")), ("retire_item", _("Can retire item"))]
        constraints = [models.UniqueConstraint(fields=["bank", "code"], name="itembank_item_code_unique")]

    def __str__(self) -> str:
        return self.code
