"""The default policy: a bank is open to the groups that it names."""

import pytest
from django.contrib.auth.models import Group, User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import ProtectedError
from django.test import Client

from assembly.models import Run
from itembank import audit, tasks
from itembank.access import Access
from itembank.models import AuditEntry, Bank, DeliveryToken, Upload
from itembank.pools.delivery.tokens import issue_token
from tests.access.conftest import member, subject
from tests.assembly.admin.helpers import filled, text, url
from tests.callers import with_token
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import Page, address

pytestmark = [pytest.mark.django_db, pytest.mark.database]


def closed_bank(name, team):
    bank = make_bank(name, items=3)
    bank.groups.add(Group.objects.get_or_create(name=team)[0])
    return bank


def browser(name, *teams):
    client, user = Client(), member(name, *teams).user
    client.force_login(user)
    return client, user


def names(user, model=Bank, field="name"):
    return set(Access(user).rows(model).values_list(field, flat=True))


def test_a_bank_is_open_until_it_names_a_group():
    make_bank("open", items=1)
    closed_bank("maths", "Maths").groups.add(Group.objects.create(name="Board"))
    closed_bank("history", "History")
    assert names(member("nobody").user) == {"open"}
    assert names(member("ada", "Maths", "Board").user) == names(member("bo", "Board").user) == {"open", "maths"}
    assert names(User.objects.create(username="root", is_superuser=True)) == {"open", "maths", "history"}


def test_deleting_a_group_cannot_open_its_bank():
    bank = closed_bank("maths", "Maths")
    with pytest.raises(ProtectedError):
        Group.objects.get(name="Maths").delete()
    bank.delete()
    Group.objects.get(name="Maths").delete()


def test_the_banks_page_sets_its_groups_and_locks_nobody_out_by_mistake():
    bank, (client, user) = make_bank("maths", items=1), browser("ada", "Maths")
    page, own, other = url("itembank_bank_change", bank), user.groups.get(), Group.objects.create(name="History")
    opened = filled(client.get(page), "bank_form")
    assert "You would lose access" in text(client.post(page, opened | {"groups": other.pk}))
    assert client.post(page, opened | {"groups": own.pk}).status_code == 302
    # A page that was opened earlier has no group ticked, and must not open the bank again.
    assert "this has changed since" in text(client.post(page, opened | {"description": "x"}))
    assert list(bank.groups.all()) == [own]


def test_a_hosts_policy_leaves_the_groups_off_the_page_and_as_they_are(settings):
    bank, (client, _user) = closed_bank("ada", "Maths"), browser("ada")
    settings.ITEMBANK = {"BANK_ACCESS": "tests.access.test_every_route.by_name"}
    page = client.get(url("itembank_bank_change", bank))
    assert "Groups with access" not in text(page)
    assert client.post(url("itembank_bank_change", bank), filled(page, "bank_form")).status_code == 302
    assert bank.groups.count() == 1


def imported(client, bank):
    upload = {"file": SimpleUploadedFile("own.csv", b"id,b\nI001,0.5"), "bank": bank, "scale": "1.7"}
    preview = client.post(url("itembank_bank_import"), upload, follow=True)
    typed = {"bank": bank, "scale": "1.7", "import": "", "fingerprint": preview.context.get("fingerprint", "")}
    return preview, client.post(preview.request["PATH_INFO"], typed, follow=True)


def test_a_new_bank_starts_with_its_makers_teams():
    closed_bank("maths", "Maths"), closed_bank("board", "Coordinators")
    client, _user = browser("ada", "Maths", "Choir", "Coordinators")
    assert "open only to these groups of yours: Maths." in text(imported(client, "geometry")[0])
    client.post(
        url("itembank_bank_add"), filled(client.get(url("itembank_bank_add")), "bank_form") | {"name": "algebra"}
    )
    assert names(member("bo", "Choir", "Coordinators").user) == {"board"}
    assert names(member("cy", "Maths").user) == {"maths", "geometry", "algebra"}


def test_a_file_cannot_be_imported_into_another_teams_bank_by_its_name():
    bank, (client, user) = closed_bank("history", "History"), browser("ada", "Maths")
    before = list(bank.items.values())
    for page in imported(client, "history"):
        assert "a bank that you have no access to" in text(page)
    # Nor by a worker, if the user has lost the bank while the task waited.
    arguments = {"upload_id": Upload.objects.get().pk, "choices": "bank=history&scale=1.7", "seen": None}
    tasks.run("examine_upload", {"arguments": arguments}, tasks.Task(user))
    assert "no access" in Upload.objects.get().preview["context"]["refusal"]
    assert list(bank.items.values()) == before


def test_a_token_is_kept_by_those_who_reach_all_its_pools():
    pools = [make_pool(closed_bank(name, name), [[0, 1]], name, "published") for name in ("Maths", "History")]
    closed_bank("Art", "Art")
    issue_token(token=DeliveryToken(name="one"), pools=pools[:1])
    issue_token(token=DeliveryToken(name="both"), pools=pools)
    client, user = browser("ada", "Maths")
    assert names(user, DeliveryToken) == names(user, AuditEntry, "subject") == {"one"}
    assert names(member("bo", "Maths", "History").user, DeliveryToken) == {"one", "both"}
    refused = client.post(url("itembank_deliverytoken_add"), {"name": "mine", "pools": pools[1].pk, "sees_keys": "on"})
    assert list(refused.context["adminform"].form.errors) == ["pools"]
    # A delivery system is no user, and belongs to no group.
    assert with_token(pools[1]).post(f"pools/{pools[1].pk}/assignments/", {"candidate": "x"}).status_code == 201


def test_the_log_of_a_deleted_bank_is_no_more_open_than_the_bank_was():
    banks, (client, _user) = [make_bank("open", items=1), closed_bank("maths", "Maths")], browser("ada", "Maths")
    for bank in banks:
        audit.record(None, audit.Action.EXPORT, bank)
        client.post(url("itembank_bank_delete", bank), {"post": "yes"})
    assert not Bank.objects.exists()
    assert names(member("bo").user, AuditEntry, "subject") == {"open"}
    assert names(User.objects.create(username="root", is_superuser=True), AuditEntry, "subject") == {"open", "maths"}


def test_opening_a_bank_is_logged_and_warned_of(maths):
    subject("science")
    client = Client()
    client.force_login(maths.client.user)
    assert "open to every team" in Page(client, address(maths.bank)).submit(groups=[]).messages
    assert AuditEntry.objects.get(action="change_access", bank=maths.bank).detail == "Team 5 → everyone."
    file = SimpleUploadedFile("items.csv", b"id,stem\nA,Q?\n")
    assert "open to every team" in Page(client, "/admin/itembank/bank/import/").submit(file=file, bank="new").text


def test_a_blueprint_with_runs_stays_in_its_bank(maths):
    client, other = Client(), make_bank("open")
    client.force_login(maths.client.user)
    Run.objects.update(blueprint=maths.blueprint)
    page = f"/admin/assembly/blueprint/{maths.blueprint.pk}/change/"
    assert "Duplicate it" in text(client.post(page, filled(client.get(page), "as-blueprint") | {"bank": other.pk}))
    assert not other.blueprints.exists()


def test_a_team_can_take_its_pool_away_from_a_token_that_it_cannot_see(maths):
    other = subject("science").pool
    maths.deliverytoken.pools.add(other)
    assert "pools of other teams: 1" in Page(maths.client, address(maths.pool)).text
    maths.client.post(address(maths.pool, "unshare"))
    assert list(maths.deliverytoken.pools.all()) == [other]
