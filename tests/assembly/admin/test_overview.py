import pytest
from django.contrib.auth.models import Group, Permission, User

from assembly.models import Run
from itembank import groups
from itembank.models import Pool
from itembank.pools.delivery.publishing import publish_pool
from tests.assembly.admin.helpers import client_of, make_blueprint, text, tree, url
from tests.assembly.runs.helpers import executed, new_run
from tests.factories import make_bank, make_pool

pytestmark = pytest.mark.database


def attention(client):
    return text(client.get(url("index")), "//section[@id='as-attention']")


def test_the_next_step_follows_the_work(coordinator):
    def next_step():
        return tree(coordinator.get(url("index"))).xpath("//*[@aria-current='step']/a/@href")

    assert next_step() == [url("itembank_bank_import")]
    bank = make_bank()
    assert next_step() == [f"{url('assembly_blueprint_add')}?bank={bank.pk}"]
    blueprint = make_blueprint(bank)
    assert next_step() == [url("assembly_blueprint_change", blueprint)]
    coordinator.post(url("assembly_blueprint_generate", blueprint), {"pool_name": "p", "forms": 5, "method": "auto"})
    assert "Run" in text(coordinator.get(url("assembly_overview_runs")), "//tbody")
    pool = executed(Run.objects.get()).pool
    assert next_step() == [url("itembank_pool_change", pool)]
    publish_pool(pool=pool)
    assert next_step() == []
    assert "Done" not in text(coordinator.get(url("index")), "//*[@id='content']")
    assert text(coordinator.get(url("index")), "//*[@id='as-pools']//tbody/tr").split()[:2] == ["p", "Published"]
    autumn = make_blueprint(bank, "autumn")
    assert next_step() == [url("assembly_blueprint_change", autumn)]


@pytest.mark.parametrize(
    ("state", "notice"),
    [
        ({"left_count": 3}, None),
        ({"left_count": 2}, "running low: 2 of 20 forms left"),
        ({"left_count": 0}, "further candidates are refused"),
        ({"left_count": 0, "reuse_forms": True}, "is reusing forms"),
        ({"left_count": 0, "needs_recheck": True, "status": "retired"}, None),
        ({"summary": {"exposure": {"peak": 0.4, "cap": None}}}, "one is in 40% of its forms"),
        ({"summary": {"exposure": {"peak": 0.4, "cap": 0.5}}}, None),
        ({"verification": {"ok": True}, "recheck": {"outside": 0}}, None),
    ],
)
def test_a_pool_is_brought_up_only_when_it_needs_attention(coordinator, bank, state, notice):
    make_pool(bank, [[0, 1]] * 20, status="published")
    Pool.objects.update(**state)
    assert notice in attention(coordinator) if notice else "“pool”" not in attention(coordinator)


def test_items_are_overexposed_past_their_blueprints_limit_or_the_default(coordinator, bank):
    for code, times in {"I001": 10_001, "I002": 501, "I003": 500}.items():
        bank.items.filter(code=code).update(exposure_count=times)
    make_blueprint(bank, "no limit")
    assert "1 item of “bank” is over-exposed" in attention(coordinator)
    make_blueprint(bank, max_deliveries=500)
    assert "2 items of “bank” are over-exposed: delivered 501 times or more" in attention(coordinator)
    [address] = tree(coordinator.get(url("index"))).xpath("//a[.='See the items']/@href")
    assert {item.code for item in coordinator.get(address).context["cl"].result_list} == {"I001", "I002"}


def test_a_host_finds_the_same_overview_on_a_page_of_its_own(coordinator):
    assert "No worker is running" in text(coordinator.get(url("assembly_overview_changelist")))


def test_a_writer_sees_their_work_and_nothing_of_pools(bank):
    make_pool(bank, [[0, 1]], name="secret", status="published")
    Pool.objects.update(left_count=0)
    new_run(bank, "secret too")
    bank.items.filter(code__lte="I003").update(status="review")
    writer = client_of("writer", group=Group.objects.get(name=groups.WRITERS))
    bank.items.filter(code__lte="I002").update(author=User.objects.get(username="writer"))
    shown = text(writer.get(url("index")))
    assert "Drafts 0 Waiting for review 2" in shown
    assert "secret" not in shown


def test_the_groups_hold_their_permissions_and_an_administrators_changes_last(db):
    for name, granted in groups.PERMISSIONS.items():
        held = Permission.objects.filter(group__name=name).values_list("content_type__app_label", "codename")
        assert {".".join(permission) for permission in held} == granted
    Group.objects.get(name=groups.WRITERS).permissions.clear()
    groups.create_groups()
    assert not Group.objects.get(name=groups.WRITERS).permissions.exists()
