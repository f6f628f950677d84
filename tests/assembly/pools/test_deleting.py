import pytest
from django.core.management import CommandError
from django.db.models.signals import post_init

from assembly.jobs import execute_job
from assembly.models import Job
from assembly.pools import request_deletion
from assembly.runs import create_run
from assembly.workers.claims import take
from itembank.errors import UserError
from itembank.models import Form, Membership, Pool, PoolItem
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.publishing import publish_pool
from tests.assembly.runs.helpers import built_pool, codes_of, command
from tests.factories import make_bank

pytestmark = [pytest.mark.django_db, pytest.mark.database]


def test_a_pool_is_hidden_at_once_and_removed_without_loading_its_rows(settings):
    settings.ITEMBANK = {"BATCH_MEMBERSHIPS": 56}
    bank = make_bank()
    pool, other = built_pool(bank), built_pool(bank, "other")
    kept, waiting = codes_of(other), create_run(pool=pool)
    job = request_deletion(pool=pool)
    waiting.refresh_from_db()
    assert (pool.status, waiting.state, request_deletion(pool=pool)) == ("deleting", "cancelled", job)

    loaded = set()

    def note(sender, **signal):
        loaded.add(sender)

    post_init.connect(note)
    execute_job(job.pk)
    post_init.disconnect(note)
    assert Job.objects.get().state == "done" and Pool in loaded and not loaded & {Form, Membership, PoolItem}
    assert (Pool.objects.get(), Form.objects.count(), Membership.objects.count()) == (other, 40, 320)
    assert codes_of(other) == kept


def test_a_pool_with_an_assigned_form_stays():
    pool = built_pool(make_bank())
    publish_pool(pool=pool)
    assign_form(pool=pool, candidate="c")
    with pytest.raises(CommandError, match="Retire it instead"):
        command("delete_pool", "p")
    assert Pool.objects.get().status == "published"


def test_a_pool_stays_while_a_living_run_extends_it():
    pool = built_pool(make_bank())
    take(create_run(pool=pool))
    with pytest.raises(UserError, match="Cancel the run first"):
        request_deletion(pool=pool)
    pool.runs.update(heartbeat_at="2000-01-01T00:00Z")
    assert "Deleted" in command("delete_pool", "p")[0] and not Form.objects.exists()
