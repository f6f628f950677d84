"""Whatever is done to a pool, in whatever order, no wrong form goes out and the counts stay true."""

from contextlib import suppress
from unittest import mock

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from itembank.errors import UserError
from itembank.pools.delivery import blocking, sweeping
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.publishing import set_reuse
from itembank.pools.delivery.refusals import PoolSpent
from itembank.pools.delivery.reserving import release_reservation, reserve_forms, reserved_numbers
from itembank.pools.delivery.usage import Use, report_usage
from itembank.pools.delivery.voiding import void_assignment
from itembank.pools.forms import form_blocks
from tests.itembank.delivery.books import assert_books_balance, forms_due_out, retire

pytestmark = pytest.mark.database

CANDIDATES, FORMS, CODES = st.sampled_from("abc"), st.integers(1, 5), st.sampled_from(["I001", "I005", "I009"])
DEEDS = st.one_of(
    st.tuples(st.just("assign"), CANDIDATES, st.integers(1, 2)),
    st.tuples(
        st.just("report"),
        st.lists(
            st.builds(Use, CANDIDATES, FORMS, st.integers(1, 2), st.none(), st.sampled_from([None, 1, -1])), max_size=3
        ),
    ),
    st.tuples(st.sampled_from(["retire", "block_item", "restore_item"]), CODES),
    st.tuples(st.sampled_from(["withdraw_form", "restore_form"]), FORMS),
    st.tuples(st.sampled_from(["reuse", "void"]), st.booleans()),
    st.tuples(st.just("reserve"), st.integers(1, 2)),
    st.tuples(st.sampled_from(["release", "sweep_step"])),
)


def deeds_on(pool):
    def free_forms():
        return pool.forms.filter(reservation=None).exclude(pk__in=forms_due_out())

    def assign(candidate, attempt):
        seen = list(pool.assignments.filter(candidate=candidate).values_list("form", flat=True))
        uses = dict(free_forms().exclude(pk__in=seen).values_list("pk", "times_used"))
        try:
            assigned = assign_form(pool=pool, candidate=candidate, attempt=attempt)
        except PoolSpent:
            assert not uses or (min(uses.values()) and not pool.reuse_forms)
        else:
            assert not assigned.is_new or uses[assigned.assignment.form.pk] == min(uses.values())

    def reserve(count):
        left = sorted(free_forms().filter(times_used=0).values_list("number", flat=True))
        assert reserved_numbers(reserve_forms(pool=pool, count=count)) == left[:count]

    def on_item(deed):
        return lambda code: deed(pool=pool, item=pool.items.get(code=code))

    def on_form(deed):
        return lambda number: deed(pool=pool, form=pool.forms.get(number=number))

    def void(return_form):
        for assignment in pool.assignments.order_by("pk")[:1]:
            void_assignment(assignment=assignment, reason="A slip.", return_form=return_form)

    return {
        "assign": assign,
        "report": lambda uses: report_usage(pool=pool, uses=uses),
        "retire": retire,
        "block_item": on_item(blocking.block_item),
        "restore_item": on_item(blocking.restore_item),
        "withdraw_form": on_form(blocking.withdraw_form),
        "restore_form": on_form(blocking.restore_form),
        "reuse": lambda reuse: set_reuse(pool=pool, reuse_forms=reuse),
        "void": void,
        "reserve": reserve,
        "release": lambda: [release_reservation(reservation=one) for one in pool.reservations.order_by("pk")[:1]],
        "sweep_step": lambda: sweeping.sweep_step(pool),
    }


@settings(max_examples=80)
@given(deeds=st.lists(DEEDS, min_size=6, max_size=16))
def test_any_history_with_a_worker_that_lags(pool, deeds):
    do = deeds_on(pool)
    lagging = mock.patch("itembank.tasks.working_queue", return_value=mock.Mock(add=lambda *task: ""))
    with transaction.atomic(), lagging, mock.patch.object(sweeping, "STEP_MEMBERSHIPS", 3):
        for deed, *arguments in deeds:
            with suppress(UserError):
                do[deed](*arguments)
            in_force = pool.forms.exclude(pk__in=forms_due_out()).values_list("number", flat=True)
            assert {number for numbers, _items in form_blocks(pool) for number in numbers.tolist()} <= set(in_force)
        sweeping.sweep(pool)
        assert_books_balance()
        transaction.set_rollback(True)
