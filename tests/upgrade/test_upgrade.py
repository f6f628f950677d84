"""What each release stored is migrated and read whole. Only the public interface and plain SQL touch it."""

import csv
import json
from contextlib import closing, suppress
from itertools import combinations, product
from pathlib import Path

import pytest

from tests.serving import Console
from tests.upgrade.databases import TABLES, restored

pytestmark = pytest.mark.process

RELEASES = sorted((Path(__file__).parent / "releases").iterdir())
# The newest come first: pytest shares a fixture among the tests that have it at the same place in their lists.
DATABASES = [
    (release, vendor) for release in RELEASES[::-1] for vendor in TABLES if (release / f"{vendor}.sql").exists()
]
# Keys whose values are sentences, or lists of them.
WORDING = {"message", "outcome", "detail", "error", "log", "notes", "findings", "warnings", "remark"}
# The stored objects whose own pages are opened, whether or not a link leads to them.
OBJECT_PAGES = {
    "assembly/run": "SELECT id FROM assembly_run",
    "assembly/blueprint": "SELECT id FROM assembly_blueprint",
    "itembank/pool": "SELECT id FROM itembank_pool",
    "itembank/stimulus": "SELECT id FROM itembank_stimulus",
    "itembank/item": "SELECT item_id FROM itembank_comment WHERE item_id IS NOT NULL",
    "itembank/auditentry": "SELECT MIN(id) FROM itembank_auditentry GROUP BY action, pool_id IS NULL",
}


def decoded(value):
    """Only PostgreSQL's driver decodes JSON by itself."""
    if isinstance(value, str) and value.startswith(("{", "[")):
        with suppress(ValueError):
            return json.loads(value)
    return value


class Upgraded(Console):
    """A release's database after `migrate`. `before` and `after` have the rows of the release's tables."""

    def __init__(self, installation, release, vendor):
        super().__init__(installation.environment())
        self.release, self.vendor, self.installation = release, vendor, installation
        self.sql, self.value = installation.sql, installation.value
        self.recorded = json.loads((release / f"{vendor}.json").read_text("utf-8"))
        tables = [table for (table,) in self.sql(TABLES[vendor])]
        self.before = self._read(tables)
        self.manage("migrate")
        self.after = self._read(tables)

    def _read(self, tables):
        rows = {}
        with closing(self.installation.connect()) as connection:
            for table in tables:
                cursor = connection.execute(f"SELECT * FROM {table}")
                names = [column[0] for column in cursor.description]
                rows[table] = [dict(zip(names, map(decoded, row), strict=True)) for row in cursor.fetchall()]
        return rows

    def released_report(self):
        """That of the pool "spring"."""
        return next(entry["answer"]["json"] for entry in self.recorded["answers"] if "report" in entry["question"][1])

    def ask(self, *question):
        code = "from tests.upgrade.questions import answer_to; result = answer_to(*question, **known)"
        return self.run(
            code, question=question, known={"secret": self.recorded["secret"], "release": self.release.name}
        )

    def assign(self, pool, candidate, attempt=1):
        body = {"candidate": candidate, "attempt": attempt}
        return self.ask("token", f"pools/{self.pool(pool)['id']}/assignments/", body)

    def waiting_edits(self, pool):
        """What the pool's page of edits offers to accept."""
        code = """
            from tests.upgrade.questions import browser, fields_on

            page = browser().get(f"/admin/itembank/pool/{pool}/edits/")
            assert page.status_code == 200
            result = fields_on(page, "accept")
        """
        return self.run(code, pool=self.pool(pool)["id"])

    def pool(self, name):
        return self.ask("user", f"pools/?name={name}")["json"]["results"][0]

    def report(self, pool):
        return self.ask("user", f"pools/{self.pool(pool)['id']}/report/")["json"]

    def is_verified(self, pool):
        """Whether `verify_pool` checks all of its forms again, and finds no fault."""
        before = self.report(pool)["verification"]
        self.manage("verify_pool", pool)
        after = self.report(pool)["verification"]
        is_new = after["checked_at"] != before["checked_at"]
        return is_new and after["ok"] and after["forms"] == self.pool(pool)["form_count"]

    def forms(self, pool):
        """Each form that is not withdrawn, as its items' ids."""
        _, *rows = csv.reader(self.manage("export_pool", pool, "--format", "wide").splitlines())
        return [row[1:] for row in rows]

    def drafts(self):
        return {code for (code,) in self.sql("SELECT code FROM itembank_item WHERE status = 'draft'")}


def name_of(database):
    release, vendor = database
    return f"{release.name}-{vendor}"


def since(version):
    """For a test of what the releases before `version` could not store."""
    first = [release.name for release in RELEASES].index(version)
    databases = [database for database in DATABASES if database[0] in RELEASES[first:]]
    return pytest.mark.parametrize("site", databases, ids=name_of, indirect=True)


@pytest.fixture(scope="module", params=DATABASES, ids=name_of)
def site(request, tmp_path_factory):
    """Shared, since loading and migrating take seconds. So the tests that compare with the release come first."""
    with (
        restored(tmp_path_factory.mktemp("upgraded"), *request.param) as installation,
        closing(Upgraded(installation, *request.param)) as site,
    ):
        yield site


def cut_to(old, new):
    """`new` without the fields that it has gained over `old`."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: cut_to(old[key], new[key]) for key in old if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(cut_to, old, new))
    return new


def without_wording(data, is_wording=False):
    """Each sentence is replaced by whether there is one."""
    if isinstance(data, dict):
        return {key: without_wording(value, key in WORDING) for key, value in data.items()}
    if isinstance(data, list):
        return [without_wording(entry, is_wording) for entry in data]
    return bool(data) if is_wording and isinstance(data, str) else data


def test_every_row_and_column_survives(site):
    assert len(site.before["itembank_membership"]) > 300
    for table, rows in site.before.items():
        after = site.after[table]
        lost = [old for old in rows if old not in after and not any(cut_to(old, new) == old for new in after)]
        assert lost == [], table


def test_the_models_read_every_row(site):
    counts = site.run("""
        from django.apps import apps

        models = apps.get_models(include_auto_created=True)
        ours = [model for model in models if model._meta.app_label in ("itembank", "assembly")]
        result = {model._meta.db_table: len([str(row) for row in model.objects.all()]) for model in ours}
    """)
    stored = {table: len(rows) for table, rows in site.before.items() if table.startswith(("item", "assem"))}
    assert cut_to(stored, counts) == stored
    site.manage("makemigrations", "--check", "--dry-run")


def test_the_old_token_the_user_and_the_exports_get_the_answers_that_the_release_gave(site):
    for entry in site.recorded["answers"]:
        old, new = without_wording(entry["answer"]), without_wording(site.ask(*entry["question"]))
        assert cut_to(old, new) == old, entry["question"]


def test_every_command_flag_route_and_permission_is_still_there(site):
    now = site.run("from tests.upgrade.questions import commands_and_routes; result = commands_and_routes()")
    for name, released in json.loads((site.release / "interface.json").read_text()).items():
        assert set(released) <= set(now[name]), name


def test_an_old_assignment_is_scored_and_a_published_pools_mean_form_is_fixed(site):
    pool = site.pool("spring")
    sitting = site.ask("user", f"pools/{pool['id']}/assignments/")["json"]["results"][0]
    record = {"candidate": sitting["candidate"], "attempt": sitting["attempt"], "scores": [0] * pool["length"]}
    [result] = site.ask("token", f"pools/{pool['id']}/scores/", {"records": [record]})["json"]["records"]
    assert (result["form"], result["flags"]) == (sitting["form"], ["zero"])
    # Where a release did not store the counts at publication, those at the upgrade stand in for them.
    stored = {row["id"]: row for row in site.before["itembank_poolitem"] if row["pool_id"] == pool["id"]}
    counts = site.sql(f"SELECT id, published_form_count FROM itembank_poolitem WHERE pool_id = {pool['id']}")
    assert dict(counts) == {pk: row.get("published_form_count", row["form_count"]) for pk, row in stored.items()}


def test_an_old_pool_keeps_its_rule_and_its_old_token_sends_responses_but_reads_no_result(site):
    code = """
        from django.db import transaction
        from tests.upgrade.questions import answer_to

        given = Assignment.objects.filter(pool=pool).earliest("pk")
        record = {"candidate": given.candidate, "attempt": given.attempt, "scores": [1] * given.pool.length}
        at, body = f"pools/{pool}/", {"records": [record]}
        with transaction.atomic():
            result = [answer_to("token", at + path, body, secret=secret) for path in ("responses/", "scores/")]
            result += [answer_to(who, at + "results/", secret=secret) for who in ("token", "user")]
            transaction.set_rollback(True)
    """
    sent, scored, refused, read = site.run(code, pool=site.pool("spring")["id"], secret=site.recorded["secret"])
    assert (sent["json"]["new"], scored["json"]["decide"], refused["status"]) == (1, "ability", 403)
    [stored], [expected] = read["json"]["results"], scored["json"]["records"]
    assert all(stored[name] == expected[name] for name in ("raw", "theta", "scaled", "passed"))


def test_the_admins_pages_open(site):
    pages = [f"/admin/{model}/{pk}/change/" for model, query in OBJECT_PAGES.items() for (pk,) in site.sql(query)]
    # The data is the same on each database, so one of them is enough for every page under every pool.
    sampled = [] if site.vendor == "sqlite" else ["pool", "blueprint", "rules"]
    code = "from tests.upgrade.questions import open_admin_pages; result = open_admin_pages(pages, sampled)"
    statuses = site.run(code, pages=pages, sampled=sampled)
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
        result = 'name="change"' in page
    """
    assert site.run(code)
    assert json.loads(site.manage("check_blueprint", "impossible", "--seconds", 600, "--json"))["verdict"] == "feasible"


def test_the_blueprint_file_imports_as_the_stored_blueprint(site):
    site.manage("import_blueprint", site.release / "exam.toml", "--bank", "maths", "--name", "again")
    assert site.manage("export_blueprint", "again") == site.manage("export_blueprint", "exam")


@pytest.mark.parametrize("pool", ["spring", "autumn", "coded"])
def test_a_pool_is_verified(site, pool):
    assert site.is_verified(pool)
    assert site.report(pool)["summary"]["fairness"]["score_gap"] > 0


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
    assert site.pool(pool)["form_count"] == forms and site.is_verified(pool)
    [(log,)] = site.sql(f"SELECT log FROM assembly_run WHERE id = {run}")
    assert (f" {kept} forms" in log) == (pool == "searching")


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
    assert site.pool("autumn")["form_count"] == 18 and site.is_verified("autumn")
    after = site.forms("autumn")
    assert after[: len(before)] == before and len(after) == len(before) + 10
    assert not site.drafts() & {code for form in after[len(before) :] for code in form}


@pytest.mark.parametrize(("pool", "overlap"), [("spring", 5), ("coded", 2)])
def test_a_pool_extends(site, pool, overlap):
    before, count = site.forms(pool), site.pool(pool)["form_count"]
    site.manage("assemble", "--extend", pool, "--forms", 5, "--seed", 2)
    assert site.pool(pool)["form_count"] == count + 5 and site.is_verified(pool)
    after = site.forms(pool)
    assert after[:-5] == before
    assert max(len(set(one) & set(other)) for one, other in combinations(after, 2)) <= overlap
    assert not any(code in form for code, form in product(site.drafts(), after[-5:]))


def test_the_old_token_assigns_an_unused_form_and_the_old_password_holds(site):
    answer = site.assign("spring", "dara")
    form = answer["json"]["form"]
    assert (answer["status"], form["times_used"], form["withdrawn"]) == (201, 1, False)
    assert site.run("result = User.objects.get(username='ana').check_password('an invented password')")


def test_a_published_pool_is_frozen_as_it_stood_and_its_coordinators_get_the_new_permissions(site):
    before, pool = site.assign("spring", "ada"), site.pool("spring")
    assert (before["status"], before["json"]["revision"], site.waiting_edits("spring")) == (200, 1, [])
    code = """
        from django.db import transaction
        from tests.upgrade.questions import answer_to

        with transaction.atomic():
            Item.objects.update(stem="Changed.", key=["A"])
            Stimulus.objects.update(text="Changed.")
            result = answer_to("token", f"pools/{pool}/assignments/", {"candidate": "ada"}, secret=secret)
            transaction.set_rollback(True)
    """
    assert site.run(code, pool=pool["id"], secret=site.recorded["secret"]) == before
    assert site.value(f"SELECT COUNT(*) FROM itembank_frozenimage WHERE pool_id = {pool['id']}") == 2
    causes = site.sql(f"SELECT DISTINCT cause FROM itembank_poolitem WHERE withdrawn AND pool_id = {pool['id']}")
    assert list(causes) == [("retired",)]
    groups = site.run("""
        new = ["export_bank", "void_assignment", "view_auditentry", "set_scoring", "release_results"]
        new += ["import_responses", "view_responses", "erase_responses"]
        result = list(Group.objects.filter(permissions__codename__in=new).values_list("name", flat=True))
    """)
    assert groups == ["Coordinators"] * 8


def test_blocking_and_restoring_an_item_leaves_the_same_forms_withdrawn(site):
    before, pool = site.forms("spring"), site.pool("spring")["id"]
    anchor = site.value("SELECT id FROM itembank_item WHERE code = 'Q10'")
    site.ask("user", f"pools/{pool}/items/{anchor}/block/", {"reason": "A test."})
    assert site.pool("spring")["left_count"] == 0
    site.ask("user", f"pools/{pool}/items/{anchor}/restore/", {"reason": "A test."})
    assert site.forms("spring") == before


@since("0.2.0")
def test_an_entry_of_the_audit_log_gets_the_bank_of_its_pool_or_of_its_export(site):
    of_pools = site.sql(
        "SELECT entry.bank_id, pool.bank_id FROM itembank_auditentry entry JOIN itembank_pool pool ON pool.id = pool_id"
    )
    of_banks = site.sql(
        "SELECT entry.bank_id, bank.id FROM itembank_auditentry entry JOIN itembank_bank bank ON bank.name = subject "
        "WHERE pool_id IS NULL AND action = 'export'"
    )
    assert of_pools and of_banks and all(given == right for given, right in [*of_pools, *of_banks])


@since("0.2.0")
@pytest.mark.parametrize("pool", ["summer", "best", "booklets", "linear"])
def test_a_pool_with_a_field_test_an_objective_no_parameters_or_a_linear_code_is_verified(site, pool):
    assert site.is_verified(pool)


@since("0.2.0")
@pytest.mark.parametrize(("pool", "field_test_items"), [("summer", 1), ("linear", 0)])
def test_an_extension_keeps_to_the_field_test_the_blocked_item_and_the_code(site, pool, field_test_items):
    before = site.forms(pool)
    site.manage("assemble", "--extend", pool, "--forms", 2, "--seed", 2)
    *kept, one, other = site.forms(pool)
    assert kept == before and site.is_verified(pool)
    assert [sum(code.startswith("F") for code in form) for form in (one, other)] == [field_test_items] * 2


@since("0.2.0")
def test_a_new_assignment_passes_over_reserved_and_withdrawn_forms_and_shows_the_accepted_edit(site):
    pool = site.pool("summer")["id"]
    left = f"pool_id = {pool} AND times_used = 0 AND NOT withdrawn AND reservation_id IS NULL"
    number = site.value(f"SELECT MIN(number) FROM itembank_form WHERE {left}")
    answer = site.assign("summer", "newcomer")
    assert (answer["status"], answer["json"]["form"]["number"]) == (201, number) and number > 5
    assert anchor_in(answer) == ("What's 11 - 1?", ["A"], None)


def anchor_in(assignment):
    """The stem, key and original key of the item that is in every form of the pool "summer"."""
    [content] = (item["content"] for item in assignment["json"]["form"]["items"] if item["code"] == "E10")
    return content["stem"]["markdown"], content["key"], content.get("original_key")


@since("0.2.0")
def test_a_waiting_edit_is_accepted_and_an_earlier_candidate_keeps_the_old_text_with_the_corrected_key(site):
    edits = site.waiting_edits("summer")
    assert len(edits) == 2
    code = "from tests.upgrade.questions import browser; browser().post(address, {'accept': edits})"
    site.run(code, address=f"/admin/itembank/pool/{site.pool('summer')['id']}/edits/", edits=edits)
    assert anchor_in(site.assign("summer", "hana")) == ("What is 11 - 1?", ["A"], None)
    assert anchor_in(site.assign("summer", "farid")) == ("What's *10* + 1?", ["A"], ["B"])


@since("0.2.0")
def test_a_reviewer_accepts_the_change_that_waits_and_not_the_one_that_was_returned(site):
    stems = site.run("""
        import html

        from tests.upgrade.questions import browser, fields_on

        items, client = Item.objects.filter(code__in=["E12", "E13"]).order_by("code"), browser("rita")
        chosen = {"action": "accept_changes", "_selected_action": [item.pk for item in items]}
        stamp = fields_on(client.post("/admin/itembank/item/", chosen), "shown")
        client.post("/admin/itembank/item/", chosen | {"shown": html.unescape(stamp[0])})
        result = [item.stem for item in items.all()]
    """)
    assert stems == ["What's *12* + 1? Explain.", "What's *13* + 1?"]


@since("0.2.0")
def test_a_returned_change_gets_its_base_and_a_void_is_read_from_the_log(site):
    base, voided = site.run("""
        from itembank.models import ProposedChange, VoidedAssignment

        rows = VoidedAssignment.objects.filter(candidate="mistake")
        voided = [(one.was_seen, len(one.item_ids) == one.pool.length) for one in rows]
        result = ProposedChange.objects.get(item__code="E13").base, voided
    """)
    assert base == {"stem": "What's *13* + 1?"} and voided == [[True, True]]


# The last test, since a worker also takes up the killed runs that others resume.
@since("0.2.0")
def test_a_worker_does_the_work_that_was_queued(site):
    left, checked_at = site.forms("unswept"), site.report("best")["verification"]["checked_at"]
    worker = site.installation.cluster()
    for table in ("assembly_job", "assembly_run"):
        # A run that was created and never queued has no heartbeat.
        active = f"SELECT COUNT(*) FROM {table} WHERE state IN ('queued', 'running') AND heartbeat_at IS NOT NULL"
        site.installation.wait_for(f"SELECT ({active}) = 0")
    site.installation.kill(worker)

    assert list(site.sql("SELECT kind, error FROM assembly_job WHERE state != 'done'")) == []
    assert site.pool("queued")["form_count"] == 3 and site.is_verified("queued")
    assert site.report("best")["verification"]["checked_at"] != checked_at
    assert site.pool("unswept")["withdrawn_count"] == 4 - len(left) > 0 and site.forms("unswept") == left
    assert site.value("SELECT COUNT(*) FROM itembank_pool WHERE name = 'unwanted'") == 0
    assert site.value("SELECT b FROM itembank_item WHERE code = 'X'") == 0.5
