"""What each release stored is migrated and read whole. Only the public interface and plain SQL touch it."""

import csv
import json
from contextlib import ExitStack, closing, contextmanager
from itertools import combinations, product
from pathlib import Path

import pytest

from tests.processes import Installation, postgres_database
from tests.serving import Console

pytestmark = pytest.mark.process

RELEASES = sorted((Path(__file__).parent / "releases").iterdir())
DATABASES = [(release, vendor) for release in RELEASES for vendor in ("sqlite", "postgresql")]
TABLES = {
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'",
    "postgresql": "SELECT tablename FROM pg_tables WHERE schemaname = 'public'",
}


class Upgraded(Console):
    """A release's database after `migrate`. `before` and `after` have each table's rows, in the release's columns."""

    def __init__(self, installation, release, vendor):
        super().__init__(installation.environment())
        self.release, self.sql = release, installation.sql
        self.recorded = json.loads((release / f"{vendor}.json").read_text("utf-8"))
        installation.home.mkdir()
        with closing(installation.connect()) as connection:
            load = connection.executescript if vendor == "sqlite" else connection.execute
            load((release / f"{vendor}.sql").read_text("utf-8"))
            tables = [table for (table,) in self.sql(TABLES[vendor])]
            columns = {table: connection.execute(f"SELECT * FROM {table} LIMIT 0").description for table in tables}
        self.before = self._read(columns)
        self.manage("migrate")
        self.after = self._read(columns)

    def _read(self, columns):
        # With the table's name, since SQLite takes a quoted name that it does not know for a string.
        names = {table: ", ".join(f'{table}."{column[0]}"' for column in columns[table]) for table in columns}
        return {table: self.sql(f"SELECT {names[table]} FROM {table}") for table in columns}

    def released_report(self):
        """That of the pool "spring"."""
        return next(entry["answer"]["json"] for entry in self.recorded["answers"] if "report" in entry["question"][1])

    def ask(self, *question):
        code = "from tests.upgrade.questions import answer_to; result = answer_to(*question, secret=secret)"
        return self.run(code, question=question, secret=self.recorded["secret"])

    def pool(self, name):
        return self.ask("user", f"pools/?name={name}")["json"]["results"][0]

    def report(self, pool):
        return self.ask("user", f"pools/{self.pool(pool)['id']}/report/")["json"]

    def forms(self, pool):
        """Each form that is not withdrawn, as its items' ids."""
        _, *rows = csv.reader(self.manage("export_pool", pool, "--format", "wide").splitlines())
        return [row[1:] for row in rows]

    def drafts(self):
        return {code for (code,) in self.sql("SELECT code FROM itembank_item WHERE status = 'draft'")}


@contextmanager
def upgraded(folder, release, vendor):
    with ExitStack() as stack:
        url = stack.enter_context(postgres_database()) if vendor == "postgresql" else None
        yield stack.enter_context(closing(Upgraded(Installation(folder, url), release, vendor)))


def name_of(database):
    release, vendor = database
    return f"{release.name}-{vendor}"


@pytest.fixture(scope="module", params=DATABASES, ids=name_of)
def untouched(request, tmp_path_factory):
    """For tests that change nothing."""
    with upgraded(tmp_path_factory.mktemp("untouched"), *request.param) as site:
        yield site


@pytest.fixture(scope="module", params=DATABASES, ids=name_of)
def site(request, tmp_path_factory):
    with upgraded(tmp_path_factory.mktemp("in-use"), *request.param) as site:
        yield site


def cut_to(old, new):
    """`new` without the fields that it has gained over `old`."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: cut_to(old[key], new[key]) for key in old if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(cut_to, old, new))
    return new


def without_wording(data):
    if isinstance(data, dict):
        return {
            key: "" if key in ("message", "outcome", "detail") else without_wording(value)
            for key, value in data.items()
        }
    return list(map(without_wording, data)) if isinstance(data, list) else data


def test_every_row_and_column_survives(untouched):
    assert len(untouched.before["itembank_membership"]) > 300
    for table, rows in untouched.before.items():
        assert [row for row in rows if row not in untouched.after[table]] == [], table


def test_the_models_read_every_row(untouched):
    counts = untouched.run("""
        from django.apps import apps

        models = apps.get_models(include_auto_created=True)
        ours = [model for model in models if model._meta.app_label in ("itembank", "assembly")]
        result = {model._meta.db_table: len([str(row) for row in model.objects.all()]) for model in ours}
    """)
    stored = {table: len(rows) for table, rows in untouched.before.items() if table.startswith(("item", "assem"))}
    assert cut_to(stored, counts) == stored
    untouched.manage("makemigrations", "--check", "--dry-run")


def test_the_old_token_the_user_and_the_exports_get_the_answers_that_the_release_gave(untouched):
    for entry in untouched.recorded["answers"]:
        old, new = without_wording(entry["answer"]), without_wording(untouched.ask(*entry["question"]))
        assert cut_to(old, new) == old, entry["question"]


def test_every_command_flag_route_and_permission_is_still_there(untouched):
    now = untouched.run("from tests.upgrade.questions import commands_and_routes; result = commands_and_routes()")
    for name, released in json.loads((untouched.release / "interface.json").read_text()).items():
        assert set(released) <= set(now[name]), name


def test_the_admins_pages_open(untouched):
    runs = [f"/admin/assembly/run/{pk}/change/" for (pk,) in untouched.sql("SELECT id FROM assembly_run")]
    code = "from tests.upgrade.questions import open_admin_pages; result = open_admin_pages(*runs)"
    statuses = untouched.run(code, runs=runs)
    assert {address: status for address, status in statuses.items() if status != 200} == {}
    for kind in ("/report/", "/history/", "/forms/", "/rules/", "/image/", "/deliverytoken/", "/assignment/"):
        assert any(kind in address for address in statuses), kind


def test_a_stored_check_is_still_shown_and_its_change_can_be_applied(site):
    code = """
        from tests.upgrade.questions import browser

        blueprint = Blueprint.objects.get(name="impossible")
        address, client = f"/admin/assembly/blueprint/{blueprint.pk}", browser()
        page = client.get(f"{address}/change/").content.decode()
        client.post(f"{address}/accept/", {"job": blueprint.jobs.get().pk, "change": 0})
        result = "In conflict" in page
    """
    assert site.run(code)
    assert "Forms exist" in site.manage("check_blueprint", "impossible", "--seconds", 600)


def test_the_blueprint_file_imports_as_the_stored_blueprint(site):
    site.manage("import_blueprint", site.release / "exam.toml", "--bank", "maths", "--name", "again")
    assert site.manage("export_blueprint", "again") == site.manage("export_blueprint", "exam")


@pytest.mark.parametrize("pool", ["spring", "autumn", "coded"])
def test_a_pool_is_verified(site, pool):
    assert f"Verified {site.pool(pool)['form_count']} forms" in site.manage("verify_pool", pool)
    assert site.report(pool)["summary"]["fairness"]["score_gap"] > 0


def test_an_old_assignment_is_scored_and_a_published_pools_mean_form_is_fixed(untouched):
    pool = untouched.pool("spring")
    sitting = untouched.ask("user", f"pools/{pool['id']}/assignments/")["json"]["results"][0]
    record = {"candidate": sitting["candidate"], "attempt": sitting["attempt"], "scores": [0] * pool["length"]}
    [result] = untouched.ask("token", f"pools/{pool['id']}/scores/", {"records": [record]})["json"]["records"]
    assert (result["form"], result["flags"]) == (sitting["form"], ["zero"])
    counts = untouched.sql(
        f"SELECT form_count, published_form_count FROM itembank_poolitem WHERE pool_id = {pool['id']}"
    )
    assert all(now == published for now, published in counts)


def test_a_recheck_finds_the_forms_that_the_release_found(site):
    site.manage("recheck_pool", "spring")
    released = site.released_report()
    old, new = released["recheck"], site.report("spring")["recheck"]
    assert new["checked_at"] != old["checked_at"] and 0 < old["outside"] < old["forms"]
    # Another test may have added forms.
    stored = released["verification"]["forms"]
    assert [number for number in new["examples"] if number <= stored] == old["examples"]


@pytest.mark.parametrize(("pool", "forms"), [("searching", 30), ("waiting", 5)])
def test_an_unfinished_run_resumes_to_a_verified_pool(site, pool, forms):
    [(run,)] = site.sql(f"SELECT id FROM assembly_run WHERE pool_name = '{pool}'")
    [(kept,)] = site.sql(f"SELECT SUM(count) FROM assembly_checkpoint WHERE run_id = {run}")
    site.manage("assemble", "--resume", pool)
    assert f"Verified {forms} forms" in site.manage("verify_pool", pool)
    [(log,)] = site.sql(f"SELECT log FROM assembly_run WHERE id = {run}")
    assert (f"with {kept} forms kept" in log) == (pool == "searching")


def fields_of(data, path=""):
    if isinstance(data, dict):
        return {field for key in data for field in (f"{path}/{key}", *fields_of(data[key], f"{path}/{key}"))}
    return {field for entry in data for field in fields_of(entry, path)} if isinstance(data, list) else set()


def test_a_new_pools_report_has_every_field_that_the_releases_had(site):
    site.manage("assemble", "exam", "--pool", "new", "--forms", 10, "--seed", 1)
    site.run("Item.objects.filter(code='Q10').update(a=5)")
    site.manage("recheck_pool", "new")
    site.run("Item.objects.filter(code='Q10').update(a=PoolItem.objects.get(pool__name='new', code='Q10').a)")
    assert fields_of(site.released_report()) - fields_of(site.report("new")) == set()


def test_an_extension_that_was_killed_while_storing_resumes(site):
    before = site.forms("autumn")
    site.manage("assemble", "--resume", "autumn")
    assert "Verified 18 forms" in site.manage("verify_pool", "autumn")
    after = site.forms("autumn")
    assert after[: len(before)] == before and len(after) == len(before) + 10
    assert not site.drafts() & {code for form in after[len(before) :] for code in form}


@pytest.mark.parametrize(("pool", "overlap"), [("spring", 5), ("coded", 2)])
def test_a_pool_extends(site, pool, overlap):
    before, count = site.forms(pool), site.pool(pool)["form_count"]
    site.manage("assemble", "--extend", pool, "--forms", 5, "--seed", 2)
    assert f"Verified {count + 5} forms" in site.manage("verify_pool", pool)
    after = site.forms(pool)
    assert after[:-5] == before
    assert max(len(set(one) & set(other)) for one, other in combinations(after, 2)) <= overlap
    assert not any(code in form for code, form in product(site.drafts(), after[-5:]))


def test_the_old_token_assigns_an_unused_form_and_the_old_password_holds(site):
    answer = site.ask("token", f"pools/{site.pool('spring')['id']}/assignments/", {"candidate": "dara"})
    form = answer["json"]["form"]
    assert (answer["status"], form["times_used"], form["withdrawn"]) == (201, 1, False)
    assert site.run("result = User.objects.get(username='ana').check_password('an invented password')")


def test_a_published_pool_is_frozen_as_it_stood_and_its_coordinators_get_the_new_permissions(site):
    pool = site.pool("spring")
    sitting = site.ask("user", f"pools/{pool['id']}/assignments/")["json"]["results"][0]
    question = ("token", f"pools/{pool['id']}/assignments/", {key: sitting[key] for key in ("candidate", "attempt")})
    code = """
        from django.db import transaction
        from itembank.pools.delivery.edits import pending_edits
        from itembank.pools.delivery.sweeping import mark_unswept, sweep
        from tests.upgrade.questions import answer_to

        pool = Pool.objects.get(name="spring")
        with transaction.atomic():
            mark_unswept(pool)
            has_images = FrozenImage.objects.filter(pool=pool).exists()
            result = [pool.revision, len(pending_edits(pool)), sweep(pool), has_images]
            before = answer_to(*question, secret=secret)
            Item.objects.update(stem="Changed.", key=["B"])
            Stimulus.objects.update(text="Changed.")
            result.append(answer_to(*question, secret=secret) == before and before["status"])
            transaction.set_rollback(True)
        result.append(list(pool.items.filter(withdrawn=True).values_list("cause", flat=True).distinct()))
    """
    assert site.run(code, question=question, secret=site.recorded["secret"]) == [1, 0, 0, True, 200, ["retired"]]
    groups = site.run("""
        new = ["export_bank", "void_assignment", "view_auditentry"]
        result = list(Group.objects.filter(permissions__codename__in=new).values_list("name", flat=True))
    """)
    assert groups == ["Coordinators"] * 3
