"""Pools of forms, with the items as they stood when the pool was built."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from itembank.models.bank import Bank, Item
from itembank.models.calibration import Calibration
from itembank.models.mysql import CheckedForMysql


class Pool(models.Model):
    """Forms assembled to one blueprint, numbered from 1.

    Attributes:
        status: Its forms can be read once it is ready, and are open to delivery tokens while it is published. Once it
            is closed, tokens can still read, report and score, but no form is assigned.
        scale: The bank's D when the pool was built. Score its items with this. None if the bank had none.
        length: The items in a form; where the blueprint gave a range, in the longest form.
        field_test_count: How many of a form's items are pretest items, which are not scored.
        versions: In how many orders each form is printed.
        min_length: The items in the shortest form, if the blueprint gave a range.
        forms: Its forms. `stored_forms` also holds rows that a run is still storing.
        items: A `PoolItem` for each item that it could draw on.
        needs_recheck: An item in its forms has been recalibrated since the pool was last checked.
        revision: Of its frozen content: 0 until that is frozen, then 1, and one more for each acceptance of edits.
    """

    class Status(models.TextChoices):
        BUILDING = "building", _("Being built")
        READY = "ready", _("Ready")
        PUBLISHED = "published", _("Published")
        CLOSED = "closed", _("Closed")
        RETIRED = "retired", _("Retired")
        DELETING = "deleting", _("Being deleted")

    # Pools whose forms are all stored, and can be read.
    FINISHED = (Status.READY, Status.PUBLISHED, Status.CLOSED, Status.RETIRED)
    # Pools that their tokens reach.
    DELIVERED = (Status.PUBLISHED, Status.CLOSED)

    name = models.CharField(_("name"), max_length=100, unique=True)
    bank = models.ForeignKey(Bank, models.PROTECT, related_name="pools", verbose_name=_("bank"))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.BUILDING)
    scale = models.FloatField(_("scale constant D"), null=True)
    length = models.PositiveIntegerField(_("items in a form"))
    min_length = models.PositiveIntegerField(_("items in the shortest form"), null=True)
    field_test_count = models.PositiveIntegerField(_("pretest items in a form"), default=0)
    # The orders in which each form is printed, and what they are drawn from: see `itembank.pools.versions`.
    versions = models.PositiveSmallIntegerField(_("versions of each form"), default=1)
    shuffles_options = models.BooleanField(default=False)
    order_seed = models.PositiveBigIntegerField(default=0, editable=False)
    # Those of the blueprint, which delivery does not read: see `itembank.pools.sections`.
    sections = models.JSONField(default=list, editable=False)
    # What its scores are equated to, if not to its own mean form: see `itembank.pools.records.Reference`.
    reference = models.JSONField(default=dict, editable=False)
    # The blueprint that the pool was built to, with the keys of the blueprint file.
    blueprint = models.JSONField(default=dict)
    # Forms 1 to form_count are the pool. Rows past it belong to an unfinished run.
    form_count = models.PositiveIntegerField(_("forms"), default=0)
    used_count = models.PositiveIntegerField(_("forms used"), default=0)
    withdrawn_count = models.PositiveIntegerField(_("forms withdrawn"), default=0)
    # Reserved, and neither used nor withdrawn.
    reserved_count = models.PositiveIntegerField(_("forms reserved"), default=0)
    # Neither used, reserved nor withdrawn.
    left_count = models.PositiveIntegerField(_("forms left"), default=0)
    # `form_count` when it was first published, if its forms may differ in length.
    published_count = models.PositiveIntegerField(null=True, editable=False)
    # The most forms in force that its runs have been asked for.
    wanted_count = models.PositiveIntegerField(default=0, editable=False)
    revision = models.PositiveIntegerField(default=0, editable=False)
    # From this number on, `Form.withdrawn` has yet to follow the items: see `itembank.pools.delivery.sweeping`.
    unswept_from = models.PositiveIntegerField(null=True, editable=False)
    # Rises whenever that work must start again.
    sweep_serial = models.PositiveIntegerField(default=0, editable=False)
    reuse_forms = models.BooleanField(_("reuse the least-used forms when no unused form is left"), default=False)
    needs_recheck = models.BooleanField(_("needs re-checking"), default=False)
    # Results kept for pages and reports, so that none of them reads the forms.
    verification = models.JSONField(default=dict)
    summary = models.JSONField(default=dict)
    recheck = models.JSONField(default=dict)
    # What the coordinator wrote for its print pack: see `itembank.content.wording`.
    wording = models.JSONField(default=dict)
    # Its scoring policy: see `itembank.pools.policy`. It is empty in a pool from before release 0.3.0.
    scoring = models.JSONField(default=dict)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    published_at = models.DateTimeField(_("published"), null=True, blank=True)

    class Meta:
        verbose_name = _("pool")
        verbose_name_plural = _("pools")
        permissions = [
            ("publish_pool", _("Can publish pool")),
            ("export_pool", _("Can export pool")),
            ("set_scoring", _("Can change a pool's scoring policy")),
            ("trace_leak", _("Can trace a leak to forms and candidates")),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def forms(self) -> "models.QuerySet[Form]":
        return self.stored_forms.filter(number__lte=self.form_count)

    @property
    def scored_items(self) -> "models.QuerySet[PoolItem]":
        return self.items.filter(field_test=False)

    @property
    def is_calibrated(self) -> bool:
        return not self.scored_items.filter(model="").exists()

    @property
    def scored_length(self) -> int:
        return self.length - self.field_test_count

    @property
    def identity(self) -> tuple[int, float]:
        """For what a process keeps in memory: another database, or a restored one, may use the same primary key."""
        return self.pk, self.created_at.timestamp()

    @property
    def is_small(self) -> bool:
        """Its forms fit side by side on a page, and shares of them say little."""
        return self.form_count <= 20

    @property
    def missing_count(self) -> int:
        """How many forms it is short of, through withdrawal or a run that found too few."""
        return max(0, (self.wanted_count or self.form_count) - self.form_count + self.withdrawn_count)

    @property
    def pass_mark(self) -> float | None:
        """An ability: the blueprint's, until a coordinator changes the scoring policy."""
        return (self.scoring if "pass_mark" in self.scoring else self.blueprint).get("pass_mark")


class PoolItem(CheckedForMysql, Calibration):
    """An item that the pool could draw on, frozen: later changes to the item leave these values as they are.

    Attributes:
        item: The item as it stands now, with its text and key.
        parameters: The frozen `irt.Parameters`, on the pool's `scale`.
        form_count: How many of the pool's forms hold it, withdrawn ones included.
        field_test: It is in forms to be tried out, and counts toward no score.
        withdrawn: The item is retired or blocked, and so its forms are withdrawn.
    """

    class Cause(models.TextChoices):
        RETIRED = "retired", _("Retired")
        # Undone when the row returns.
        VANISHED = "vanished", _("Gone from the linked table")
        BLOCKED = "blocked", _("Blocked")

    pool = models.ForeignKey(Pool, models.CASCADE, related_name="items")
    item = models.ForeignKey(Item, models.PROTECT, related_name="pool_items")
    code = models.CharField(_("id"), max_length=100)
    field_test = models.BooleanField(_("pretest item"), default=False)
    # For rules alone: the item's kind, and the letters of its right options.
    kind = models.CharField(_("kind"), max_length=10, blank=True)
    key_letters = models.JSONField(default=list)
    attributes = models.JSONField(_("attributes"), default=dict)
    stimulus_code = models.CharField(_("stimulus"), max_length=100, blank=True)
    stimulus_attributes = models.JSONField(default=dict)
    # The place of its section among the blueprint's, from 0.
    section = models.SmallIntegerField(default=0)
    # For versions: a number that it shares with its stimulus or set; one that it shares with the items that no order
    # rule tells apart from it, if it has a place in that order; and whether it is an anchor with a fixed position.
    block = models.IntegerField(default=0)
    tie = models.IntegerField(null=True)
    is_fixed = models.BooleanField(default=False)
    # Primary keys of items.
    enemy_ids = models.JSONField(default=list)
    exposure_count = models.PositiveBigIntegerField(_("times delivered before the pool was built"), default=0)
    # Likewise since the blueprint's date, without those as a pretest item. It is 0 if the blueprint sets no limit.
    scored_deliveries = models.PositiveBigIntegerField(default=0)
    form_count = models.PositiveIntegerField(_("forms"), default=0)
    # `form_count` when the pool was first published. It fixes the mean form, so that no equated score moves after.
    published_form_count = models.PositiveIntegerField(null=True, editable=False)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)
    cause = models.CharField(_("why it is withdrawn"), max_length=10, choices=Cause, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["pool", "item"], name="itembank_poolitem_unique")]
        indexes = [models.Index(fields=["pool"], condition=Q(withdrawn=True), name="itembank_poolitem_withdrawn")]

    def __str__(self) -> str:
        return self.code


class Reservation(models.Model):
    """Forms that an export has set aside, so that assignment and later reservations pass them over."""

    pool = models.ForeignKey(Pool, models.CASCADE, related_name="reservations")
    # Of the content that went out.
    revision = models.PositiveIntegerField()
    form_count = models.PositiveIntegerField(_("forms"), default=0)
    created_by = models.CharField(_("made by"), max_length=200)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    released_at = models.DateTimeField(_("released"), null=True)

    class Meta:
        verbose_name = _("reservation")
        default_permissions = ()

    def __str__(self) -> str:
        return f"Reservation {self.pk}"


class Form(CheckedForMysql, models.Model):
    """One test of a pool.

    Attributes:
        number: From 1, unique in its pool.
        memberships: Its items; order them by `position`.
        times_used: Its assignments, online and offline.
        withdrawn: It holds a retired or blocked item, or was withdrawn itself. It is no longer assigned or exported.
    """

    # DO_NOTHING here and below: any other choice makes Django load millions of rows to delete a pool.
    pool = models.ForeignKey(Pool, models.DO_NOTHING, related_name="stored_forms", db_index=False)
    number = models.PositiveIntegerField(_("number"))
    # Its own number of items, where the pool's forms may differ in that.
    length = models.PositiveSmallIntegerField(null=True)
    times_used = models.PositiveIntegerField(_("times used"), default=0)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)
    # By a coordinator, whatever items it holds.
    withdrawn_alone = models.BooleanField(default=False, db_default=False)
    # A constraint would be checked for each of a million rows as a pool is stored.
    reservation = models.ForeignKey(
        Reservation, models.DO_NOTHING, null=True, related_name="forms", db_index=False, db_constraint=False
    )

    class Meta:
        verbose_name = _("form")
        verbose_name_plural = _("forms")
        constraints = [models.UniqueConstraint(fields=["pool", "number"], name="itembank_form_number_unique")]
        indexes = [
            # Its first entry for a pool is the next form to assign.
            models.Index(
                fields=["pool", "times_used", "number"],
                condition=Q(withdrawn=False, reservation__isnull=True),
                name="itembank_form_next",
            ),
            # These three are empty while a pool is stored.
            models.Index(
                fields=["pool", "number"], condition=Q(reservation__isnull=False), name="itembank_form_reserved"
            ),
            models.Index(fields=["pool", "number"], condition=Q(withdrawn=True), name="itembank_form_withdrawn"),
            models.Index(fields=["pool", "number"], condition=Q(times_used__gt=0), name="itembank_form_used"),
        ]

    def __str__(self) -> str:
        return f"Form {self.number}"


class ReleasedForm(models.Model):
    """A form that a reservation held until it was released. Its paper may still exist, and must match its key."""

    reservation = models.ForeignKey(Reservation, models.CASCADE, related_name="released_forms")
    form = models.ForeignKey(Form, models.DO_NOTHING, related_name="releases", db_constraint=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Form {self.form_id} of reservation {self.reservation_id}"


class Membership(models.Model):
    """An item at a position in a form. Look rows up by form: there is no index on item."""

    pk = models.CompositePrimaryKey("form", "position")
    form = models.ForeignKey(Form, models.DO_NOTHING, related_name="memberships", db_index=False)
    # From 1, in order of presentation.
    position = models.PositiveSmallIntegerField(_("position"))
    # An index on item would double the time to store a pool.
    item = models.ForeignKey(Item, models.DO_NOTHING, related_name="memberships", db_index=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Position {self.position}"
