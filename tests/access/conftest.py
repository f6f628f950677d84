from types import SimpleNamespace

import pytest
from django.contrib.auth.models import Group, Permission, User
from django.utils import timezone

from assembly.models import Job, Run
from itembank import audit
from itembank.analysis.statistics import update_statistics
from itembank.models import AuditEntry, DeliveryToken, Pool, ProposedChange, Stimulus, Upload
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.publishing import publish_pool
from itembank.pools.delivery.reserving import reserve_forms
from itembank.pools.delivery.tokens import issue_token
from itembank.results.releases import release_results
from itembank.results.statistics import statistics_of
from tests.assembly.admin.helpers import make_blueprint, shown_plan, traced
from tests.assembly.runs.helpers import built_pool, new_run
from tests.callers import Api, make_image
from tests.factories import make_bank


def member(name, *teams):
    """Has every permission of both apps, so that nothing but the bank can stop them."""
    user = User.objects.create(username=name, is_staff=True)
    user.user_permissions.set(Permission.objects.filter(content_type__app_label__in=["itembank", "assembly"]))
    user.groups.set(Group.objects.get_or_create(name=team)[0] for team in teams)
    client = Api()
    client.force_login(user)
    client.user = user
    return client


def subject(name):
    """A team's bank, with one of everything and with every reason for a notice. All its texts hold `name`."""
    client, bank = member(f"{name}-writer", f"Team {len(name)}"), make_bank(name, items=30)
    bank.groups.set(client.user.groups.all())
    stimulus = Stimulus.objects.create(bank=bank, code=f"{name}-S", title=name, text=name)
    for item in bank.items.all():
        item.code, item.stem, item.author = f"{name}-{item.code}", f"{name} ![a plot]({name}.png)", client.user
        item.attributes, item.exposure_count = {f"{name}-topic": [name]}, 20_000
        item.save()
    image = make_image(bank, f"{name}.png")
    pool = built_pool(bank, f"{name}-pool", forms=3, information=[])
    publish_pool(pool=pool)
    assign_form(pool=pool, candidate=f"{name}-candidate")
    records = [{"candidate": f"{name}-candidate", "answers": ["A"] * pool.length}]
    client.post(f"pools/{pool.pk}/responses/", {"records": records})
    release_results(pool=pool)
    statistics_of(pool), update_statistics(pool)
    trace = traced(pool)
    reservation = reserve_forms(pool=pool, count=1)
    issue_token(token=(token := DeliveryToken(name=f"{name}-centre")), pools=[pool])
    audit.record(None, audit.Action.EXPORT, bank, name)
    item = pool.forms.get(number=1).memberships.get(position=1).item
    bank.items.filter(pk=item.pk).update(key=["B"])
    bank.items.filter(pk=bank.items.exclude(pk=item.pk).first().pk).update(status="review")
    ProposedChange.objects.create(stimulus=stimulus, values={"text": name * 2}, author=client.user)
    Pool.objects.filter(pk=pool.pk).update(needs_recheck=True)
    type(bank).objects.filter(pk=bank.pk).update(held_refresh={"digest": "0", "question": name})
    blueprint = make_blueprint(bank, f"{name}-plan", rules=[{"name": name, "kind": "count", "min": 1}])
    Run.objects.filter(pk=new_run(bank, f"{name}-failed").pk).update(state="failed", finished_at=timezone.now())
    rows = {
        "bank": bank,
        "item": item,
        "stimulus": stimulus,
        "image": image,
        "pool": pool,
        "reservation": reservation,
        "assignment": pool.assignments.get(),
        "deliverytoken": token,
        "auditentry": AuditEntry.objects.latest("pk"),
        "blueprint": blueprint,
        "rule": blueprint.rules.get(),
        "run": new_run(bank, f"{name}-queued"),
        "trace": trace,
        "writingplan": shown_plan(bank, f"{name}-plan"),
        "job": Job.objects.create(kind="bank_task", created_by=client.user, state="failed", error=name),
        "upload": Upload.objects.create(user=client.user, name=f"{name}.csv", data=b"id,b\nX,0.5"),
    }
    return SimpleNamespace(client=client, keys={kind: row.pk for kind, row in rows.items()}, **rows)


@pytest.fixture
def maths(db):
    return subject("maths")
