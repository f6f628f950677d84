"""The admin's pages, read and filled in as a browser would."""

import io

from django.contrib.auth import get_user_model
from django.contrib.auth.models import Group
from django.test import Client
from lxml import html
from PIL import Image

ITEMS = "/admin/itembank/item/"


def client_in(group, username):
    user = get_user_model().objects.create_user(username, is_staff=True)
    if group:
        user.groups.add(Group.objects.get(name=group))
    client = Client()
    client.force_login(user)
    return client


def address(instance, page="change"):
    return f"/admin/itembank/{instance._meta.model_name}/{instance.pk}/{page}/"


def picture(colour="red", format="PNG", size=(40, 30)):
    Image.new("RGB", size, colour).save(file := io.BytesIO(), format)
    return file.getvalue()


class Page:
    def __init__(self, client, url, response=None):
        response = response or client.get(url)
        assert response.status_code == 200
        self.client = client
        self.url = response.redirect_chain[-1][0] if getattr(response, "redirect_chain", None) else url
        self.tree = html.fromstring(response.content.decode())
        self.text = " ".join(self.tree.text_content().split())

    def texts(self, xpath):
        return [" ".join(element.text_content().split()) for element in self.tree.xpath(xpath)]

    @property
    def errors(self):
        return " ".join(self.texts("//ul[contains(@class, 'errorlist')]/li"))

    @property
    def messages(self):
        return " ".join(self.texts("//ul[@class='messagelist']/li"))

    @property
    def codes(self):
        return self.texts("//th[@class='field-code']")

    @property
    def values(self):
        values = {}
        for name, value in self.tree.xpath("//*[@id='content-main']//form[@method='post']")[0].form_values():
            values.setdefault(name, []).append(value.removeprefix("\n").replace("\n", "\r\n"))
        return values

    def submit(self, more=(), **changes):
        return self.post(self.values | dict(more) | changes)

    def act(self, action, items, **more):
        return self.post({"action": action, "index": 0, "_selected_action": [item.pk for item in items], **more})

    def post(self, data):
        return Page(self.client, self.url, self.client.post(self.url, data, follow=True))

    def follow(self, xpath):
        link = self.tree.xpath(xpath)[0].get("href")
        return Page(self.client, self.url.partition("?")[0] + link if link.startswith("?") else link)
