"""Runs inside a copy of this project that has `itembank` alone, and the hooks of docs/extending.md."""

# ruff: noqa: E402
import io
import json
import re
import sys

import django

django.setup()

from django.contrib.auth.models import Group
from django.core.management import call_command
from django.test import Client
from exams.models import Teacher

from itembank.models import AuditEntry, Pool
from itembank.pools.delivery.reserving import reserve_forms
from itembank.pools.delivery.tokens import issue_token
from tests.factories import make_bank, make_pool


def client_in(role):
    user, client = Teacher.objects.create(email=f"{len(role)}@school.example"), Client()
    user.groups.add(Group.objects.get(name=role))
    client.force_login(user)
    return client


def downloaded(response):
    assert response.status_code == 200, response.status_code
    return b"".join(response.streaming_content).decode()


def publish_and_export(client, pool, at):
    assert "Publish" in client.get(f"{at}change/").text and "Extend" not in client.get(f"{at}change/").text
    client.post(f"{at}publish/")
    assert Pool.objects.get().status == "published"
    wide = downloaded(client.get(f"{at}export/?format=wide"))
    assert wide == "form,item_1,item_2\n1,I002,I001\n2,I003,I004\n3,I001,I003\n"
    client.post(f"{at}forms/3/withdraw/")
    for page in ("change/", "forms/", "forms/1/", "forms/1/key/", "pack/", "edits/", "withdrawals/", "history/"):
        assert client.get(at + page).status_code == 200, page


def use_the_export_format(client, pool, at):
    def key_of(text):
        return json.loads(text.splitlines()[0])["items"][0]["key"]

    reservation = reserve_forms(pool=pool, count=1)
    pool.bank.items.filter(code="I002").update(key=["C"])
    assert "Answer keys (JSON Lines)" in client.get(f"{at}export/").text
    lines = downloaded(client.get(f"{at}export/?format=keys")).splitlines()
    assert [json.loads(line) for line in lines] == [
        {"form": 1, "items": [{"id": "I002", "key": ["A"]}, {"id": "I001", "key": ["A"]}]},
        {"form": 2, "items": [{"id": "I003", "key": ["A"]}, {"id": "I004", "key": ["A"]}]},
    ]
    assert AuditEntry.objects.latest("pk").detail == "All forms as keys, with keys."
    stamp = re.search(r'name="accept" value="([^"]+)"', client.get(f"{at}edits/").text)[1]
    client.post(f"{at}edits/", {"accept": stamp})
    call_command("export_pool", pool.name, format="keys", stdout=(output := io.StringIO()), stderr=io.StringIO())
    route = f"/api/v1/pools/{pool.pk}/export/?format=keys"
    assert key_of(output.getvalue()) == key_of(downloaded(client.get(route))) == ["C"]
    assert key_of(downloaded(client.get(f"{route}&reservation={reservation.pk}"))) == ["A"]
    secret = issue_token(token=pool.tokens.model(name="centre"), pools=[pool])
    assert key_of(downloaded(Client().get(route, headers={"Authorization": f"Bearer {secret}"}))) is None


def use_the_panel_and_the_action(client, pool, at):
    page = client.get(f"{at}change/").text
    assert "Print order for &lt;b&gt;spring" in page and "Tell the print shop" in page
    assert client.get(f"{at}notify/").status_code == 405
    assert client_in("Reviewers").post(f"{at}notify/").status_code == 403
    assert "The print shop has been told." in client.post(f"{at}notify/", follow=True).text
    client.post(f"{at}close/")
    assert "Tell the print shop" not in client.get(f"{at}change/").text
    assert "cannot be done while" in client.post(f"{at}notify/", follow=True).text
    assert [mail.body for mail in django.core.mail.outbox] == ["Please print the pool <b>spring."]


if __name__ == "__main__":
    django.test.utils.setup_test_environment()
    call_command("migrate", verbosity=0)
    coordinators = Group.objects.get(name="Coordinators").permissions
    if "again" in sys.argv:
        # With `assembly` added: the group gains its permissions, and keeps what an administrator took away.
        assert coordinators.filter(codename="add_run").exists() and not coordinators.filter(codename="delete_bank")
        sys.exit()
    pool = make_pool(make_bank(items=4), [[1, 0], [2, 3], [0, 2]], name="<b>spring")
    arguments = client_in("Coordinators"), pool, f"/office/itembank/pool/{pool.pk}/"
    publish_and_export(*arguments)
    use_the_export_format(*arguments)
    use_the_panel_and_the_action(*arguments)
    coordinators.remove(coordinators.get(codename="delete_bank"))
    assert not [name for name in sys.modules if name.startswith(("assembly", "django_q"))]
