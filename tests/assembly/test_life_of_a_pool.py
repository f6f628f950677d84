"""Random histories of one bank and pool, from writing to scoring, compared after each step with a plain model.

`ITEMBANK_TEST_MORE_SEEDS=200` adds that many histories.
"""

import os
import random
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace

import pytest
from django.contrib.auth.models import User

from assembly.pools.replacing import replace_item
from assembly.runs import create_run
from itembank.errors import UserError
from itembank.exporting.print_pack import pack_context
from itembank.models import Item, Membership, ProposedChange
from itembank.pools.content import shown_items
from itembank.pools.delivery import blocking
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.edits import accept_edits, pending_edits
from itembank.pools.delivery.key_corrections import correct_keys, open_corrections
from itembank.pools.delivery.publishing import publish_pool, set_reuse
from itembank.pools.delivery.reserving import release_reservation, reserve_forms
from itembank.pools.delivery.usage import Use, report_usage
from itembank.pools.delivery.voiding import void_assignment
from itembank.review import changes
from tests.assembly.runs.helpers import built_pool, executed
from tests.factories import make_bank

pytestmark = [pytest.mark.django_db, pytest.mark.database]
SEEDS, STEPS = 3 + int(os.environ.get("ITEMBANK_TEST_MORE_SEEDS", 0)), 90
NAMES = ("apple", "melon", "grape")


@dataclass(frozen=True)
class Question:
    """An option is known by its name, whatever its place or wording."""

    stem: str = "Which?"
    order: tuple = NAMES
    dots: tuple = (0, 0, 0)
    right: str = "apple"

    def columns(self, right=None):
        options = [name + "." * self.dots[NAMES.index(name)] for name in self.order]
        return {"stem": self.stem, "options": options, "key": ["ABC"[self.order.index(right or self.right)]]}

    def parts(self):
        return [self.stem, self.order, self.right, *self.dots]


@dataclass
class Version:
    """What a pool showed, and the right answers that have applied to it, the last of which is in force."""

    question: Question
    revision: int
    rights: list = field(default_factory=list)

    def columns(self):
        return self.question.columns(self.rights[-1])


class NothingToDo(Exception):
    pass


def columns_of(item):
    return {"stem": item.stem, "options": item.options, "key": item.key}


class Life:
    DEEDS = {"edit": 5, "propose": 4, "review": 3, "accept": 4, "correct": 4, "undo": 1, "publish": 1, "assign": 6}
    DEEDS |= {"reserve": 2, "report": 2, "release": 1, "block": 1, "restore": 2, "void": 2, "extend": 1, "reuse": 1}

    def __init__(self, seed):
        self.draw, bank = random.Random(seed), make_bank(items=12, seed=seed)
        bank.items.update(**Question().columns())
        self.pool = built_pool(bank, forms=6, length=3, max_overlap=2, information=[])
        self.user = User.objects.create(username=f"writer {seed}")
        self.bank = dict.fromkeys(bank.items.order_by("pk").values_list("pk", flat=True), Question())
        self.forms, self.waiting, self.revisions = self.stored_forms(), {}, [None]
        # Form and revision by sitting; the forms that each candidate saw on voided attempts; numbers and revision.
        self.sittings, self.voided, self.paper, self.released = {}, [], {}, set()
        self.blocked, self.alone, self.is_published, self.reuses, self.done = set(), set(), False, False, Counter()

    def stored_forms(self):
        forms = {}
        rows = Membership.objects.filter(form__pool=self.pool).order_by("form__number", "position")
        for number, item in rows.values_list("form__number", "item"):
            forms.setdefault(number, []).append(item)
        return forms

    def pick(self, choices):
        if not choices:
            raise NothingToDo
        return self.draw.choice(sorted(choices))

    def step(self, name):
        self.pool.refresh_from_db()
        with suppress(NothingToDo):
            getattr(self, name)()
            self.done[name] += 1
        self.compare()

    # What the model derives.

    def uses(self):
        return Counter(number for number, _revision in self.sittings.values())

    def withdrawn(self):
        return self.alone | {number for number, items in self.forms.items() if self.blocked & set(items)}

    def reserved(self):
        return {number for key, (numbers, _) in self.paper.items() if key not in self.released for number in numbers}

    def left(self):
        return self.forms.keys() - self.withdrawn() - self.reserved() - self.uses().keys()

    def freeze(self):
        if len(self.revisions) == 1:
            self.revisions.append({pk: Version(one, 1, [one.right]) for pk, one in self.bank.items()})

    def earlier_versions(self):
        latest = self.revisions[-1]
        return {
            (pk, one.revision): one
            for shown in self.revisions[1:]
            for pk, one in shown.items()
            if one is not latest[pk]
        }

    # Writing. A few items get all the edits, so that edits overlap.

    def altered(self, question):
        place = self.draw.randrange(3)
        dots = tuple(1 - count if at == place else count for at, count in enumerate(question.dots))
        edits = [{"stem": f"Which {self.draw.random()}?"}, {"order": tuple(self.draw.sample(NAMES, 3))}, {"dots": dots}]
        return replace(question, **self.draw.choice([*edits, *[{"right": NAMES[place]}] * 2]))

    def edit(self):
        pk = self.pick({*self.forms[1], *self.waiting})
        self.bank[pk] = self.altered(self.bank[pk])
        Item.objects.filter(pk=pk).update(**self.bank[pk].columns())

    def propose(self):
        item = Item.objects.get(pk=self.pick(set(self.forms[1]) - self.waiting.keys()))
        new = self.altered(self.bank[item.pk])
        if values := changes.reviewed_values(item, changes.with_values(item, new.columns())):
            changes.propose_changes(changes=[(item, values)], user=self.user)
            self.waiting[item.pk] = self.bank[item.pk], new

    def review(self):
        item = Item.objects.get(pk=self.pick(self.waiting))
        (base, new), now = self.waiting.pop(item.pk), self.bank[item.pk]
        sides = list(zip(base.parts(), now.parts(), new.parts(), strict=True))
        if changes.merged_with(item, ProposedChange.objects.get(item=item)).conflicts:
            assert any(old != ours for old, ours, _ in sides), "A conflict with no other edit."
            changes.forget_changes([item])
            return
        assert all(len(set(side)) < 3 for side in sides), "A conflict was missed."
        stem, order, right, *dots = (ours if theirs == old else theirs for old, ours, theirs in sides)
        self.bank[item.pk] = Question(stem, order, tuple(dots), right)
        changes.accept_changes(items=[item], user=self.user)

    def accept(self):
        shown = self.revisions[-1] or {}
        edits = {edit.pk: edit for edit in pending_edits(self.pool)}
        assert edits.keys() == {pk for pk, one in shown.items() if one.question != self.bank[pk]}
        pk = self.pick(edits)
        accept_edits(pool=self.pool, stamps=[edits[pk].stamp])
        self.revisions.append(shown | {pk: Version(self.bank[pk], len(self.revisions), [self.bank[pk].right])})

    def offered(self, is_undo):
        found = (one for one in open_corrections(self.pool) if one.is_undo == is_undo and one.key)
        return {(one.row.item_id, one.row.revision): one.stamp for one in found}

    def correct(self):
        earlier, offered = self.earlier_versions(), self.offered(is_undo=False)
        wrong = {at for at, one in earlier.items() if one.rights[-1] != self.revisions[-1][at[0]].question.right}
        # Only an option that was both moved and reworded cannot be found again.
        unsure = {at for at in wrong if earlier[at].question.order != self.revisions[-1][at[0]].question.order}
        assert wrong - unsure <= offered.keys() <= wrong
        correct_keys(pool=self.pool, stamps=[offered[at := self.pick(offered)]])
        earlier[at].rights.append(self.revisions[-1][at[0]].question.right)

    def undo(self):
        earlier, offered = self.earlier_versions(), self.offered(is_undo=True)
        assert offered.keys() == {at for at, one in earlier.items() if len(one.rights) > 1}
        correct_keys(pool=self.pool, stamps=[offered[at := self.pick(offered)]])
        earlier[at].rights.pop()

    # The pool.

    def replace(self):
        number = self.pick(self.forms)
        old, new = self.pick(self.forms[number]), self.pick(self.bank.keys() - set(self.forms[number]))
        try:
            replace_item(pool=self.pool, number=number, old_item=old, new_item=new)
        except UserError:
            raise NothingToDo from None
        stored = self.stored_forms()[number]
        has_left = number in self.uses() or any(number in numbers for numbers, _revision in self.paper.values())
        assert not has_left and set(stored) == {*self.forms[number], new} - {old} and new not in self.blocked
        self.forms[number] = stored

    def extend(self):
        executed(create_run(pool=self.pool, forms=2, seed=1, threads=1))
        new = {number: items for number, items in self.stored_forms().items() if number not in self.forms}
        assert not any(self.blocked & set(items) for items in new.values())
        self.forms |= new

    def publish(self):
        self.pick(self.forms.keys() - self.withdrawn())
        publish_pool(pool=self.pool)
        self.is_published = True
        self.freeze()

    def reuse(self):
        self.reuses = not self.reuses
        set_reuse(pool=self.pool, reuse_forms=self.reuses)

    def block(self):
        blocking.block_item(pool=self.pool, item=self.pool.items.get(item=(pk := self.pick(self.bank))))
        self.blocked.add(pk)

    def restore(self):
        blocking.restore_item(pool=self.pool, item=self.pool.items.get(item=(pk := self.pick(self.blocked))))
        self.blocked.remove(pk)

    def reserve(self):
        numbers = sorted(self.left())[: self.draw.randint(1, 2)]
        self.pick(numbers)
        key = reserve_forms(pool=self.pool, count=len(numbers)).pk
        self.freeze()
        self.paper[key] = numbers, len(self.revisions) - 1

    def release(self):
        key = self.pick(self.paper.keys() - self.released)
        release_reservation(reservation=self.pool.reservations.get(pk=key))
        self.released.add(key)

    # Candidates.

    def assign(self):
        name, attempt = sitting = self.draw.choice("abcd"), self.draw.randint(1, 3)
        had = {number for (who, _), (number, _revision) in self.sittings.items() if who == name}
        had |= {number for who, number in self.voided if who == name}
        free = self.forms.keys() - self.withdrawn() - self.reserved() - had
        least = {number for number in free if self.uses()[number] == min(self.uses()[other] for other in free)}
        is_possible = self.is_published and least and (self.reuses or not self.uses()[min(least)])
        if sitting not in self.sittings and not is_possible:
            with pytest.raises(UserError):
                assign_form(pool=self.pool, candidate=name, attempt=attempt)
            raise NothingToDo
        given = assign_form(pool=self.pool, candidate=name, attempt=attempt)
        number = given.assignment.form.number
        if sitting not in self.sittings:
            seen = {pk for own in had for pk in self.forms[own]}
            repeats = {one: len(seen & set(self.forms[one])) for one in least}
            assert repeats[number] == min(repeats.values())
            self.sittings[sitting] = number, len(self.revisions) - 1
        assert given.item_ids == self.forms[number] and (number, given.assignment.revision) == self.sittings[sitting]

    def report(self):
        number = self.pick({number for numbers, _ in self.paper.values() for number in numbers if self.is_published})
        name = f"on paper {self.done['report']}"
        report_usage(pool=self.pool, uses=[Use(name, number)] * 2)
        self.sittings[name, 1] = number, [shown for numbers, shown in self.paper.values() if number in numbers][-1]

    def void(self):
        (name, attempt), was_seen = self.pick(self.sittings), self.draw.random() < 0.7
        row = self.pool.assignments.get(candidate=name, attempt=attempt)
        void_assignment(assignment=row, reason="A slip.", return_form=not was_seen)
        number, _revision = self.sittings.pop((name, attempt))
        self.voided += [(name, number)] * was_seen
        self.alone |= {number} if was_seen and number not in self.uses() else set()

    def compare(self):
        pool, uses, withdrawn = self.pool, self.uses(), self.withdrawn()
        pool.refresh_from_db()
        items = list(pool.bank.items.all())
        assert {one.pk: columns_of(one) for one in items} == {pk: one.columns() for pk, one in self.bank.items()}
        exposure = Counter(pk for number in uses.elements() for pk in self.forms[number])
        assert Counter({one.pk: one.exposure_count for one in items}) == exposure
        assert self.stored_forms() == self.forms
        assert {one.number: (one.times_used, one.withdrawn) for one in pool.forms} == {
            number: (uses[number], number in withdrawn) for number in self.forms
        }
        counts = (len(uses), len(withdrawn), len(self.reserved() - withdrawn - uses.keys()), len(self.left()))
        assert (pool.used_count, pool.withdrawn_count, pool.reserved_count, pool.left_count) == counts
        rows = pool.assignments.values_list("candidate", "attempt", "form__number", "revision")
        assert {row[:2]: row[2:] for row in rows} == self.sittings
        for revision in {shown for _forms, shown in [*self.sittings.values(), *self.paper.values()]}:
            shown = {pk: columns_of(one) for pk, one in shown_items(pool, revision, self.bank).items()}
            assert shown == {pk: one.columns() for pk, one in self.revisions[revision].items()}

    def compare_printed_keys(self):
        for reservation in self.pool.reservations.all():
            numbers, revision = self.paper[reservation.pk]
            pages = pack_context(self.pool, "keys", reservation)["forms"]
            printed = {page["form"].number: [key for _item, _kind, key, _treatment in page["rows"]] for page in pages}
            shown = self.revisions[revision]
            assert printed == {n: [shown[pk].columns()["key"] for pk in self.forms[n]] for n in numbers}


@pytest.mark.parametrize("seed", range(SEEDS))
def test_what_candidates_saw_their_keys_and_the_counts_follow_the_model(seed):
    life = Life(seed)
    deeds = life.DEEDS | {"replace": 2}
    # An item can be replaced only early, and most else needs a published pool.
    early = life.draw.choices(["replace", "replace", "edit", "propose", "block", "restore", "reserve", "release"], k=8)
    for step, name in enumerate([*early, "publish", *life.draw.choices(list(deeds), deeds.values(), k=STEPS)]):
        life.step(name)
        if step % 20 == 18:
            life.compare_printed_keys()
    assert len(life.done) >= 8, life.done
