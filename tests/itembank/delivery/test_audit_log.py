import pytest

from itembank.models import AuditEntry, DeliveryToken, Item
from tests.assembly.runs.helpers import command
from tests.itembank.admin.pages import ITEMS, Page, address

LOG = "/admin/itembank/auditentry/"


@pytest.fixture
def logged(exam):
    """Gives the entries since it was last called."""

    def take():
        entries = list(AuditEntry.objects.order_by("pk").values_list("action", "door", "actor", "subject"))
        AuditEntry.objects.all().delete()
        return entries

    take()
    return take


def test_the_admin_logs_every_deed(exam, coordinator, logged):
    for name in ("close", "publish", "retire", "publish", "forms/1/withdraw", "forms/1/restore"):
        coordinator.post(exam.page(name))
    coordinator.post(exam.page("withdrawals"), {"item": "I005"})
    Page(coordinator, ITEMS).act("retire", Item.objects.filter(code="I001"), confirmed="yes")
    for path in ("export/?format=wide", "forms/5/print/", "forms/5/key/", "forms/5/qti21.zip"):
        coordinator.get(exam.page("change").replace("change/", path))
    coordinator.post(exam.page("delete"))
    actions = ["close", "reopen", "retire", "reopen", "withdraw", "restore", "withdraw", "withdraw", *["export"] * 4]
    assert logged() == [(action, "admin", "coordinator", "pool") for action in [*actions, "delete"]]
    coordinator.get(address(exam.bank, "export"))
    assert logged() == [("export", "admin", "coordinator", "bank")]


def test_tokens_are_logged_without_their_secret(exam, coordinator, logged):
    page = Page(coordinator, "/admin/itembank/deliverytoken/add/")
    fields = {"name": "north", "pools": exam.pool.pk, "expires_at_1": "10:00"}
    assert "has passed" in page.submit(fields, expires_at_0="2001-01-01").errors
    secret = page.submit(fields, expires_at_0="2999-01-01").tree.get_element_by_id("secret").value
    token = DeliveryToken.objects.get(name="north")
    Page(coordinator, address(token)).submit(assign_only="on")
    Page(coordinator, address(token)).submit(_revoke="1")
    details = " ".join(AuditEntry.objects.values_list("detail", flat=True))
    assert secret not in details and "Pools: pool. Limited to assigning. Expires 2999-01-01" in details
    assert logged() == [(f"{deed}_token", "admin", "coordinator", "north") for deed in ("make", "change", "revoke")]


def test_the_api_logs_users_and_tokens(exam, staff, logged):
    for path in ("close", "publish", "forms/1/withdraw", f"items/{exam.item.pk}/block"):
        staff.post(f"{exam.at}/{path}/")
    staff.post(f"items/{Item.objects.get(code='I001').pk}/retire/")
    assert logged() == [(action, "api", "user0", "pool") for action in ("close", "reopen", *["withdraw"] * 3)]
    exam.token.post(f"{exam.at}/reservations/", {"forms": 1})
    exam.token.get(f"{exam.at}/export/?format=qti21")
    exam.token.get(f"{exam.at}/forms/2/export/?format=qti21")
    exam.token.get(f"{exam.at}/forms/1/export/?format=qti21")
    name = f"token test centre ({DeliveryToken.objects.get().prefix}…)"
    assert logged() == [(action, "api", name, "pool") for action in ("reserve", "export", "export")]
    staff.get(staff.get("items/?page_size=2").json()["next"])
    assert logged() == [("export", "api", "user0", "bank")]


def test_commands_are_logged_under_the_systems_account(exam, staff, logged, monkeypatch, tmp_path):
    staff.post(f"{exam.at}/close/")
    logged()
    monkeypatch.setenv("LOGNAME", "deploy")
    (file := tmp_path / "items.csv").write_text("id,status\nI004,retired\n")
    for line in (
        "publish_pool pool",
        "create_token n --pool pool",
        "export_pool pool --format csv",
        "export_bank bank",
    ):
        command(*line.split())
    command("import_bank", file, "--bank", "bank")
    command("delete_pool", "pool")
    actions = ["reopen", "make_token", "export", "export", "withdraw", "delete"]
    assert [entry[:3] for entry in logged()] == [(action, "command", "system account deploy") for action in actions]


def test_the_log_is_for_coordinators_to_read_and_outlives_its_pool(exam, coordinator, writer, admin_client):
    coordinator.post(exam.page("withdrawals"), {"item": "I001", "reason": "<i>Leaked</i>"})
    assert (
        "Blocked. <i>Leaked</i>"
        in Page(coordinator, exam.page("change")).follow("//a[.='Audit log' and contains(@href, '?')]").text
    )
    command("delete_pool", "pool")
    entry = AuditEntry.objects.get(action="withdraw")
    assert "<i>Leaked</i>" in Page(coordinator, address(entry)).text and "Deleted" in Page(coordinator, LOG).text
    assert writer.get(LOG).status_code == 403
    assert {
        admin_client.post(path).status_code for path in (address(entry), address(entry, "delete"), f"{LOG}add/")
    } == {403}
