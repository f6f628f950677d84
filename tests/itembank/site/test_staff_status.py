import pytest
from django.contrib.auth.models import Group, User
from django.test import Client

from itembank.groups import WRITERS
from tests.itembank.admin.pages import Page

pytestmark = pytest.mark.django_db


def login_page(username, password):
    return Page(Client(), "/admin/login/").submit(username=username, password=password).text


def test_a_member_without_staff_status_is_told_so_and_so_is_the_administrator():
    member, _outsider = (User.objects.create_user(name, password="right") for name in ("member", "outsider"))
    (client := Client()).force_login(User.objects.create_superuser("admin"))
    page = Page(client, f"/admin/auth/user/{member.pk}/change/").submit(groups=Group.objects.get(name=WRITERS).pk)
    assert "“member” is in a group" in page.messages
    assert ["member" in note for note in Page(client, "/admin/").texts("//*[@id='as-attention']/p[a]")] == [True]

    assert "lacks staff status" in login_page("member", "right")
    assert "lacks staff status" not in login_page("member", "wrong") + login_page("outsider", "right")
    Page(client, f"/admin/auth/user/{member.pk}/change/").submit(is_staff="on")
    assert "staff status" not in Page(client, "/admin/").text and "Your items" in login_page("member", "right")
