"""The admin's import pages."""

from datetime import timedelta

import pytest
from django.contrib.auth.models import Group
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from assembly.workers.watch import look_around
from itembank.admin import upload
from itembank.groups import COORDINATORS, WRITERS
from itembank.models import Bank, Item, Upload
from tests.assembly.admin.helpers import do_jobs
from tests.factories import make_bank

pytestmark = pytest.mark.django_db


class Pages:
    def __init__(self, client, users):
        self.client, self.users = client, users

    def log_in(self, group):
        self.user = self.users.objects.create(username=group or "nobody", is_staff=True)
        self.user.groups.set(Group.objects.filter(name=group))
        self.client.force_login(self.user)

    def upload(self, text, bank="bank", scale="1.7", **others):
        files = {
            name: SimpleUploadedFile(f"{name}.csv", one.encode()) for name, one in {"file": text, **others}.items()
        }
        self.fields = {"bank": bank, "scale": scale}
        self.page = self.client.post(reverse("admin:itembank_bank_import"), self.fields | files, follow=True)
        self.address = self.page.request["PATH_INFO"]
        return self.page.text

    def press(self, button, **fields):
        self.fields |= fields | {"fingerprint": self.page.context.get("fingerprint", "")}
        self.page = self.client.post(self.address, self.fields | {button: "1"}, follow=True)
        return self.page.text


@pytest.fixture
def pages(client, django_user_model):
    pages = Pages(client, django_user_model)
    pages.log_in(COORDINATORS)
    return pages


@pytest.mark.database
def test_preview_then_import(pages):
    text = pages.upload("id,a,b\nX,1.25,61\n", attributes="id,topic\nX,algebra\n")
    assert "a = 1.25; b = 61" in text and "implausibly" in text and "topic: algebra" in text
    assert not Bank.objects.exists()
    assert "1 item created" in pages.press("import")
    item = Item.objects.get()
    assert (item.status, item.attributes, item.history.get().history_user) == (
        "active",
        {"topic": ["algebra"]},
        pages.user,
    )
    assert not Upload.objects.exists()
    assert "imported already" in pages.press("import")


def test_a_refusal_is_settled_on_the_page(pages):
    pages.upload("name,steep,b,d\nX,1.2,0.5,0.9\n", scale="")
    refusal = pages.page.context["refusal"]
    assert "the layout catr" in refusal and refusal.endswith("say what it is under “Columns”.")
    assert len(pages.page.context["columns"]) == 4
    assert "never guessed" in pages.press("preview", layout="catr", **{"column-2": "a"})
    pages.press("preview", scale="1")
    pages.press("import")
    assert Item.objects.values_list("a", "u", "bank__scale").get() == (1.2, 0.9, 1)


def test_nothing_is_imported_unseen(pages):
    make_bank(items=1)
    assert "<td>2.5</td>" in pages.upload("id,b,other\nI001,2.5,3.5\n")
    assert "changed after the preview" in pages.press("import", **{"column-3": "b"})
    Item.objects.update(version=5)
    assert "changed after the preview" in pages.press("import")
    pages.press("import")
    assert Item.objects.get().b == 3.5


def test_invalid_rows_are_listed_and_skipped_only_on_request(pages):
    assert "<td>3</td><td>a</td>" in pages.upload("id,a,b\nX,1,0.5\nY,-1,0.5\n")
    assert "Nothing was imported" in pages.press("import") and not Item.objects.exists()
    pages.press("import", skip_invalid="on")
    assert Item.objects.get().code == "X"


def test_a_writer_neither_makes_banks_nor_activates(pages):
    make_bank(items=1)
    pages.log_in(WRITERS)
    assert "permission to make a new bank" in pages.upload("id,b\nX,0.5\n", bank="new")
    pages.upload("id,b,status\nX,0.5,\nY,0.5,active\nI001,,retired\nZ,,review\n")
    pages.press("import", skip_invalid="on")
    assert dict(Item.objects.values_list("code", "status")) == {"I001": "active", "X": "draft", "Z": "review"}


def test_uploads_and_downloads_are_private(pages, client):
    download = reverse("admin:itembank_bank_export", args=[make_bank('a"/b', items=1).pk])
    assert b"I001,2PL" in client.get(download).getvalue()
    pages.upload("id,question\nX,A secret\n")
    pages.log_in(WRITERS)
    assert "A secret" not in client.get(pages.address, pages.fields, follow=True).text
    addresses = [download, pages.address, reverse("admin:itembank_bank_import")]
    pages.log_in(None)
    assert [client.get(address).status_code for address in addresses] == [403] * 3
    client.logout()
    assert all("login" in client.get(address).url for address in addresses)


def test_a_files_text_stays_text(pages):
    script = "<script>alert(1)</script>"
    text = pages.upload(f"id,b,question,{script}\n{script},1,{script},{script}\nY,{script},,\n", bank=script)
    assert script not in text and text.count("&lt;script&gt;") > 5
    assert script not in pages.press("import", skip_invalid="on")


def test_large_and_old_uploads_are_not_kept(pages, settings):
    pages.upload("id,b\nX,0.5\n", attributes="id,topic\nX,algebra\n")
    Upload.objects.update(created_at=timezone.now() - timedelta(days=2))
    settings.ITEMBANK = {"MAX_FILE_BYTES": 5}
    assert "larger than the limit" in pages.upload("id,b\nX,0.5\n")
    assert not Upload.objects.exists()


def test_an_expired_upload_cannot_be_imported(pages):
    pages.upload("id,b\nX,0.5\n")
    Upload.objects.update(created_at=timezone.now() - timedelta(days=2))
    assert "has expired" in pages.press("import")
    assert not Item.objects.exists() and not Upload.objects.exists()


@pytest.mark.database
def test_a_worker_previews_and_imports_a_large_file(pages, monkeypatch):
    def once_done():
        assert "Waiting for a worker" in pages.page.text
        do_jobs()
        pages.page = pages.client.get(pages.page.request["PATH_INFO"], follow=True)
        pages.address = pages.page.request["PATH_INFO"]
        return pages.page.text

    monkeypatch.setattr(upload, "QUICK_BYTES", 10)
    look_around()
    pages.upload("name,steep,b\nX,1.25,0\nY,1,oops\n")
    assert "oops" in once_done()
    pages.press("preview", **{"column-2": "a"})
    assert "a = 1.25; b = 0" in once_done()
    pages.press("import")
    assert "Nothing was imported" in once_done() and not Item.objects.exists()
    pages.press("import", skip_invalid="on")
    assert not Item.objects.exists()
    assert "1 item created" in once_done() and not Upload.objects.exists()
    assert Item.objects.get().history.get().history_user == pages.user
