from assembly.blueprints.stored import spec_of
from assembly.models import Job
from assembly.runs import create_run
from itembank.models import Pool
from itembank.pools.delivery.conversion import table_of
from tests.assembly.admin.helpers import do_jobs, make_blueprint, text, tree, url
from tests.assembly.admin.test_blueprints import checked, page, save
from tests.assembly.runs.helpers import built_pool, codes_of, executed
from tests.callers import as_user

ALGEBRA = 'topic == "algebra"'


def exclude_button(response):
    return tree(response).xpath("//a[contains(@href, 'exclude-implausible')]/@href")


def test_an_unfair_pool_says_so_on_its_page_in_its_report_before_publishing_and_in_the_api(coordinator, bank):
    pool = built_pool(bank, pass_mark=0.3)
    figures = pool.summary["fairness"]
    for name in ("change", "report"):
        shown = text(coordinator.get(url(f"itembank_pool_{name}", pool)), "//*[@id='as-fairness']")
        assert all(line in shown for line in figures["findings"] + figures["warnings"]) and "own raw cut score" in shown
    assert "Raw scores are not comparable" in text(coordinator.get(url("itembank_pool_publish", pool)))
    api = as_user("view_pool", "publish_pool")
    assert api.get(f"pools/{pool.pk}/report/").json()["summary"]["fairness"] == figures
    assert api.post(f"pools/{pool.pk}/publish/").json()["warnings"] == figures["warnings"] != []


def test_a_pool_without_figures_says_how_to_get_them(coordinator, pool):
    Pool.objects.update(summary={key: value for key, value in pool.summary.items() if key != "fairness"})
    assert "no figures on fairness yet" in text(coordinator.get(url("itembank_pool_change", pool)))
    assert "not known whether raw scores" in text(coordinator.get(url("itembank_pool_publish", pool)))
    coordinator.post(url("itembank_pool_verify", pool))
    do_jobs()
    assert "The largest gap" in text(coordinator.get(url("itembank_pool_change", pool)))


def test_the_warning_before_a_run_goes_once_suggested_bounds_are_taken(coordinator, blueprint):
    save(coordinator, blueprint, {"pass_mark": "0.3"})
    generate = url("assembly_blueprint_generate", blueprint)
    assert "Raw scores will not be comparable" in text(coordinator.get(generate))
    coordinator.post(url("assembly_blueprint_suggest", blueprint), {"source": "bank", "tolerance": 6})
    do_jobs()
    coordinator.post(url("assembly_blueprint_accept", blueprint), {"job": Job.objects.get().pk})
    assert 0.3 in [bound.theta for bound in spec_of(blueprint).expected_score]
    assert "comparable" not in text(coordinator.get(generate))


def test_a_check_is_out_of_date_once_the_pass_mark_or_a_condition_changes(coordinator, blueprint):
    for change in ({"pass_mark": "0"}, {"information-0-where": "b < 9"}):
        assert "Forms exist" in text(checked(coordinator, blueprint))
        assert "Forms exist" not in text(save(coordinator, blueprint, change))


def test_a_form_and_its_key_show_its_table_and_raw_pass_mark(coordinator, bank):
    pool = built_pool(bank, pass_mark=0.3)
    table = table_of(pool, 2)
    for name in ("form", "key"):
        response = coordinator.get(url(f"itembank_pool_{name}", pool, 2))
        rows = [row.text_content().split() for row in tree(response).xpath("//*[@id='itembank-conversion']/tbody/tr")]
        assert len(rows) == 9 and f"raw cut score on this form is {table['raw_pass_mark']}," in text(response)
        assert ["Pass" in "".join(row) for row in rows] == [row["theta"] >= 0.3 for row in table["rows"]]
    assert "Raw score" not in text(coordinator.get(url("itembank_pool_print", pool, 2)))


def test_one_action_excludes_implausible_items_from_the_check_or_the_report(coordinator, bank):
    bank.items.filter(code="I007").update(b=11.4)
    blueprint = make_blueprint(bank)
    pool = executed(create_run(blueprint=blueprint, pool_name="p", forms=60, seed=1)).pool
    report, check = coordinator.get(url("itembank_pool_report", pool)), checked(coordinator, blueprint)
    assert "I007 (b = 11.4)" in text(report) and "I007 (b = 11.4)" in text(check)
    [address] = exclude_button(report)
    assert exclude_button(check) == [address]
    coordinator.post(address)
    assert "uses no item with implausible" in text(coordinator.post(address, follow=True))
    do_jobs()
    assert len(spec_of(blueprint).rules) == 1 and not exclude_button(page(coordinator, blueprint))
    assert "I007" not in str(codes_of(executed(create_run(blueprint=blueprint, pool_name="q", forms=60)).pool))


def test_a_bound_takes_a_condition_which_the_report_holds_the_forms_to(coordinator, blueprint):
    added = {"information-TOTAL_FORMS": 2, "information-1-theta": "0", "information-1-min": "2"}
    assert "Please correct" in text(save(coordinator, blueprint, added | {"information-1-where": "topic =="}))
    assert '"topik"' in text(save(coordinator, blueprint, added | {"information-1-where": "topik == 1"}))
    save(coordinator, blueprint, {"information-1-where": ALGEBRA})
    assert [bound.where for bound in spec_of(blueprint).information] == ["", ALGEBRA]
    pool = executed(create_run(blueprint=blueprint, pool_name="p", forms=20, seed=1)).pool
    [values] = pool.summary["bounds_with_conditions"]
    assert 2 <= values["min"] < values["max"] < pool.summary["information"]["max"][16]
    shown = text(coordinator.get(url("itembank_pool_report", pool)))
    assert f"Information at ability 0 where topic is algebra at least 2 {values['min']:.3f}" in shown
