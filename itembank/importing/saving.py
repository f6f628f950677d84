"""Writes a plan in one transaction, with history."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.db import IntegrityError, connection
from django.db.models import Model
from django.utils import timezone

from itembank.access import teams_of
from itembank.audit import Actor
from itembank.errors import UserError
from itembank.importing.planning.changes import Change, Plan
from itembank.importing.planning.review import reviewed_part
from itembank.models import Bank, Comment, Item, Stimulus
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.delivery.withdrawal import Impact, Marked, mark_for_recheck, pools_holding, withdraw_retired
from itembank.review.changes import added_to, changes_of, is_own, propose_changes, stimuli_in_use
from itembank.review.comments import new_comment
from itembank.storage.databases import database
from itembank.storage.locks import lock_bank, locked, locking
from itembank.storage.sql import batches

# Keeps a statement within SQLite's limit on parameters.
ROWS_IN_A_STATEMENT = 40
# The reason holds a file's name, and is copied into the history of every row.
LONGEST_REASON = 100


class StalePlan(UserError):
    def __init__(self) -> None:
        super().__init__("The bank was changed during the import, so nothing was saved. Try again.")


def save_plan(
    *,
    plan: Plan,
    reason: str,
    user: Any = None,
    actor: Actor | None = None,
    wait: bool = True,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Impact:
    """Planning takes no lock, so this checks that the plan's rows still stand. `wait` is that of `Marked.sweep`."""
    total = len(plan.stimuli) + len(plan.items)
    try:
        with locking():
            bank = _save_bank(plan, user)
            writer = _Writer(bank, reason[:LONGEST_REASON], user, lambda rows: on_progress(rows / total))
            # Whoever refreshes a linked bank has written none of it.
            writer.author_id = user.pk if user and plan.absent is None else None
            for name, (data, content_type) in plan.images.items():
                bank.images.create(name=name, data=data, content_type=content_type)
            _check_unreviewed(plan)
            stimulus_ids = writer.write(Stimulus, plan.stimuli)
            item_ids = writer.write(Item, [_with_stimulus_id(change, stimulus_ids) for change in plan.items])
            _save_enemies(plan, item_ids)
            _save_doubts(plan, item_ids, user, writer.reason)
            _propose([_with_stimulus_id(change, stimulus_ids) for change in plan.proposed], user, writer.reason)
            marked = _tell_pools(plan, bank, actor)
    except IntegrityError as error:
        raise StalePlan from error
    plan.bank = bank
    return marked.sweep(wait=wait)


def _check_unreviewed(plan: Plan) -> None:
    """Activating an item puts its stimulus into use, and leaves the stimulus's version as it was."""
    edited = (change.old.pk for change in plan.stimuli if change.old and reviewed_part(change).values)
    if plan.needs_review and stimuli_in_use(edited):
        raise StalePlan


def _propose(proposed: list[Change], user: Any, reason: str) -> None:
    """What an earlier change proposed for other parts of the same item stays proposed."""
    for model in (Item, Stimulus):
        own = [change for change in proposed if isinstance(change.old, model)]
        earlier, merged = changes_of([change.old for change in own]), []
        for _code, old, given, _reason in own:
            values, conflicts = added_to(old, earlier.get(old.pk), given)
            if conflicts and not is_own(earlier[old.pk], user):
                raise StalePlan
            merged.append((old, values))
        propose_changes(changes=merged, user=user, text=reason)


def _tell_pools(plan: Plan, bank: Bank, actor: Actor | None) -> Marked:
    """Assignments wait from the moment that a pool is locked until the commit, so all that is slow comes first."""
    updates = {change.old.pk: change.values for change in plan.updated}
    recalibrated = pools_holding(pk for pk, values in updates.items() if values.keys() & set(PARAMETER_FIELDS))
    if plan.absent is not None:
        bank.synced_at, bank.held_refresh = timezone.now(), {}
        bank.save(update_fields=["synced_at", "held_refresh"])
    database().check_foreign_keys_now()
    marked = Marked()
    if plan.absent is not None or any(values.get("status") == "retired" for values in updates.values()):
        marked = withdraw_retired(bank_ids=[bank.pk], actor=actor, absent=plan.absent)
    mark_for_recheck(pool_ids=recalibrated)
    return marked


def _save_bank(plan: Plan, user: Any) -> Bank:
    if plan.bank.pk is None:
        made = Bank.objects.create(name=plan.bank.name, scale=plan.scale)
        made.groups.set(teams_of(user))
        return made
    lock_bank(plan.bank.pk)
    bank = Bank.objects.filter(pk=plan.bank.pk).first()
    if bank is None or bank.scale != plan.bank.scale:
        raise StalePlan
    if bank.scale != plan.scale:
        bank.scale = plan.scale
        bank.save(update_fields=["scale"])
    return bank


def _with_stimulus_id(change: Change, stimulus_ids: dict[str, int]) -> Change:
    if "stimulus" not in change.values:
        return change
    values = dict(change.values)
    values["stimulus_id"] = stimulus_ids.get(values.pop("stimulus"))
    return change._replace(values=values)


def _save_doubts(plan: Plan, ids: dict[str, int], user: Any, reason: str) -> None:
    """The warnings of an import are soon gone, and a reviewer must see these."""
    changed = (one.code for one in (*plan.items, *plan.proposed) if one.code in plan.doubts and one.code in ids)
    texts = {ids[item_code]: "\n".join([f"{reason}.", *plan.doubts[item_code]]) for item_code in changed}
    comments = (new_comment(Item(pk=pk), user, Comment.Kind.DOUBTED, text) for pk, text in texts.items())
    Comment.objects.bulk_create(comments, ROWS_IN_A_STATEMENT)


def _save_enemies(plan: Plan, ids: dict[str, int]) -> None:
    Link = Item.enemies.through
    for one, other in plan.former_enemies:
        if one in ids and other in ids:
            Link.objects.filter(from_item__in=[ids[one], ids[other]], to_item__in=[ids[one], ids[other]]).delete()
    if any(item_code not in ids for pair in plan.enemies for item_code in pair):
        raise StalePlan
    both_ways = (ends for pair in sorted(plan.enemies) for ends in (pair, pair[::-1]))
    links = (Link(from_item_id=ids[one], to_item_id=ids[other]) for one, other in both_ways)
    Link.objects.bulk_create(links, batch_size=2000, ignore_conflicts=True)


class _Writer:
    """Plain statements, because the ORM's bulk methods take several times as long as all the rest of an import."""

    def __init__(self, bank: Bank, reason: str, user: Any, on_rows: Callable[[int], None]) -> None:
        self.bank, self.reason = bank, reason
        self.on_rows, self.rows_written = on_rows, 0
        self.author_id: Any = None
        self.stamp = {"history_date": timezone.now(), "history_user_id": user.pk if user else None}

    def write(self, model: type[Item] | type[Stimulus], changes: list[Change]) -> dict[str, int]:
        """Returns the primary key of each of the bank's rows, by id."""
        updated = [change for change in changes if change.old is not None]
        created = [change for change in changes if change.old is None]
        self._update(model, updated)
        self._insert(model, created)
        ids = dict(model.objects.filter(bank=self.bank).values_list("code", "pk"))
        self._record_history(model, [ids[change.code] for change in created], "+", self.reason)
        for reason in {change.reason for change in updated}:
            alike = [change.old.pk for change in updated if change.reason == reason]
            self._record_history(model, alike, "~", reason or self.reason)
        return ids

    def _insert(self, model: type[Item] | type[Stimulus], changes: list[Change]) -> None:
        blank = model(bank_id=self.bank.pk, **({"author_id": self.author_id} if model is Item else {}))
        fields = [field.attname for field in model._meta.concrete_fields if not field.primary_key]
        defaults = _prepared(model, {name: getattr(blank, name) for name in fields})
        statement = f"INSERT INTO {_quoted(model._meta.db_table)} ({', '.join(map(_quoted, fields))}) VALUES "
        with connection.cursor() as cursor:
            for start in range(0, len(changes), ROWS_IN_A_STATEMENT):
                rows = [defaults | _prepared(model, one.values) for one in changes[start : start + ROWS_IN_A_STATEMENT]]
                marks = ", ".join([f"({_marks(len(fields))})"] * len(rows))
                cursor.execute(statement + marks, [value for row in rows for value in row.values()])
                self._count(len(rows))

    def _count(self, rows: int) -> None:
        self.rows_written += rows
        self.on_rows(self.rows_written)

    def _update(self, model: type[Item] | type[Stimulus], changes: list[Change]) -> None:
        by_pk = {change.old.pk: change for change in changes}
        for batch in batches(by_pk):
            rows: Any = model.objects.filter(pk__in=batch)
            versions = dict(locked(rows).values_list("pk", "version"))
            if any(versions.get(pk) != by_pk[pk].old.version for pk in batch):
                raise StalePlan
        by_fields = defaultdict(list)
        for change in changes:
            values = change.values | {"version": change.old.version + 1}
            # Deliveries raise the count without raising the version.
            if count := values.pop("exposure_count", 0):
                Item.objects.filter(pk=change.old.pk, exposure_count__lt=count).update(exposure_count=count)
            by_fields[tuple(values)].append([*_prepared(model, values).values(), change.old.pk])
        with connection.cursor() as cursor:
            for names, parameters in by_fields.items():
                assignments = ", ".join(f"{_quoted(name)} = %s" for name in names)
                cursor.executemany(
                    f"UPDATE {_quoted(model._meta.db_table)} SET {assignments} WHERE id = %s", parameters
                )
                self._count(len(parameters))

    def _record_history(
        self, model: type[Item] | type[Stimulus], ids: list[int], history_type: str, reason: str
    ) -> None:
        history = model.history.model
        stamp = self.stamp | {"history_type": history_type, "history_change_reason": reason}
        copied = ", ".join(_quoted(field.column) for field in history.tracked_fields)
        into = f"{_quoted(history._meta.db_table)} ({copied}, {', '.join(map(_quoted, stamp))})"
        rows = f"SELECT {copied}, {_marks(len(stamp))} FROM {_quoted(model._meta.db_table)}"
        with connection.cursor() as cursor:
            for batch in batches(ids):
                statement = f"INSERT INTO {into} {rows} WHERE id IN ({_marks(len(batch))})"
                cursor.execute(statement, [*_prepared(history, stamp).values(), *batch])


def _prepared(model: type[Model], values: dict[str, Any]) -> dict[str, Any]:
    """As the database takes them. Texts and floats need nothing done."""
    field_named: Any = model._meta.get_field
    return {
        name: value if isinstance(value, str | float) else field_named(name).get_db_prep_save(value, connection)
        for name, value in values.items()
    }


def _quoted(name: str) -> str:
    return connection.ops.quote_name(name)


def _marks(count: int) -> str:
    return ", ".join(["%s"] * count)
