"""The limits in the settings apply to new input. What is stored stays usable when they are lowered."""

import io
from zipfile import ZipFile

import pytest

from itembank.conf import DEFAULTS
from itembank.exporting import FORMATS, export_pool
from itembank.importing.bank_csv import export_bank
from itembank.models import Image, Pool
from itembank.pools.delivery.assigning import assign_form
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import Page, address, picture


@pytest.fixture
def pool(db):
    bank = make_bank(items=4)
    Image.objects.create(bank=bank, name="map.png", content_type="image/png", data=picture())
    bank.items.filter(code="I001").update(stem="Where? ![A map](map.png)")
    return make_pool(bank, [[0, 1], [2, 3]], status=Pool.Status.PUBLISHED)


def lower_every_limit(settings):
    settings.ITEMBANK = {name: 1 for name in DEFAULTS if name.startswith("MAX_")}


def test_exports_are_unchanged(pool, settings):
    def exports():
        return {name: b"".join(export_pool(pool, name)) for name in FORMATS} | {"bank": list(export_bank(pool.bank))}

    before = exports()
    lower_every_limit(settings)
    assert exports() == before
    assert any(name.startswith("images/") for name in ZipFile(io.BytesIO(before["qti30"])).namelist())


def test_items_and_images_are_still_edited_shown_and_delivered(pool, settings, admin_client):
    lower_every_limit(settings)
    item, image = pool.bank.items.get(code="I001"), Image.objects.get()
    assert not Page(admin_client, address(item)).submit(stem="Which? ![A map](map.png)").errors
    assert not Page(admin_client, address(image)).submit().errors
    assert admin_client.get(address(image, "file")).content == picture()
    assert item.pk in assign_form(pool=pool, candidate="one").item_ids
    form = admin_client.get(f"/api/v1/pools/{pool.pk}/forms/1/").json()
    stem = form["items"][0]["content"]["stem"]
    assert stem["markdown"].startswith("Which?")
    assert admin_client.get(stem["images"]["map.png"]).content == picture()
