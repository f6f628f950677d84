import re
import subprocess
from collections import Counter

import pytest
from django.contrib.auth import authenticate
from django.contrib.auth.models import User
from django.utils import timezone

from assembly.models import Blueprint
from itembank.errors import UserError
from itembank.site.demo.bank import simulate_bank
from itembank.site.management.commands.demo import Command, account
from tests.factories import make_bank
from tests.processes import Installation
from tests.serving import MANAGE, Site, assert_all_end, family_of, fetch

READY = 'The pool "demo" is ready, with 10,000 verified forms.'
# However slow the machine, the run finds all its forms; and however quick, it cannot record that it is done.
NO_TIME_LIMIT = """
    CREATE TRIGGER no_time_limit AFTER INSERT ON assembly_run BEGIN UPDATE assembly_run SET max_seconds = NULL; END
"""
NO_FINISHING = """
    CREATE TRIGGER no_finishing BEFORE UPDATE ON assembly_run WHEN NEW.state = 'done' BEGIN SELECT RAISE(IGNORE); END
"""
STATE = """
    from django.contrib.auth import authenticate

    result = {
        "rows": [model.objects.count() for model in (Bank, Item, Blueprint, Run, Pool, Form)],
        "logs in": bool(authenticate(username="demo", password=password)),
        "stem": Item.objects.get(code="NUM-001").stem,
        "form": [
            [member.item.attributes, member.item.stimulus_id]
            for member in Membership.objects.filter(form__number=1).order_by("position")
        ],
    }
"""


def password_in(output):
    return re.search(r"^Password: (\S{20,})$", output, re.MULTILINE)[1]


@pytest.mark.process
def test_the_demo_survives_ctrl_c_makes_a_verified_pool_and_is_safe_to_repeat(tmp_path):
    with Installation(tmp_path) as installation:
        installation.manage("migrate")
        for trigger in (NO_TIME_LIMIT, NO_FINISHING):
            installation.sql(trigger)
        first = installation.start("demo")
        installation.wait_for("SELECT state = 'running' FROM assembly_run")
        family = family_of(first)
        first.terminate()
        assert "CommandError: Interrupted. Run demo again to continue.\n" in installation.finish(first, 1)
        assert_all_end(family)
        installation.sql("DROP TRIGGER no_finishing")
        assert installation.value("SELECT state FROM assembly_run") == "running"

    with Site(tmp_path, command=[*MANAGE, "demo", "--serve"]) as site:
        assert READY in site.output
        assert fetch(f"{site.url}/admin/login/").status == 200
        state = site.run(STATE, password=password_in(site.output))
        assert (state["rows"], state["logs in"]) == ([1, 664, 1, 1, 1, 10_000], True)
        topics = Counter(attributes["topic"][0] for attributes, _ in state["form"])
        assert len(topics) == 4 and set(topics.values()) <= {4, 5, 6, 7}
        assert list(Counter(stimulus for _, stimulus in state["form"] if stimulus).values()) == [3]

        site.run("Item.objects.filter(code='NUM-001').update(stem='Mine')")
        again = subprocess.check_output([*MANAGE, "demo"], env=site.environment, text=True)
        assert READY in again and "manage.py serve" in again
        assert password_in(again) != password_in(site.output)
        assert site.run(STATE, password=password_in(again)) == state | {"stem": "Mine"}


@pytest.mark.django_db
def test_a_users_own_bank_named_demo_is_left_alone():
    make_bank("demo")
    with pytest.raises(UserError, match='already have a bank named "demo"'):
        Command().bank()


@pytest.mark.django_db
def test_a_users_own_blueprint_named_demo_is_left_alone():
    Blueprint.objects.create(name="demo", bank=make_bank(), length=5, max_overlap=1)
    with pytest.raises(UserError, match='already have a blueprint named "demo"'):
        Command().pool(simulate_bank(name="demo"), worker=None)


@pytest.mark.django_db
def test_a_password_in_use_is_kept():
    password = password_in(account())
    User.objects.update(last_login=timezone.now())
    assert "changepassword demo" in account()
    assert authenticate(username="demo", password=password)


@pytest.mark.django_db
def test_a_users_own_account_named_demo_gains_nothing():
    User.objects.create_user("demo", password="mine")
    account()
    assert not authenticate(username="demo", password="mine").is_staff
