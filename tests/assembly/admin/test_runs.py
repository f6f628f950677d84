import pytest

from assembly.admin.runs import seconds_left
from assembly.models import Run
from tests.assembly.admin.helpers import make_blueprint, text, tree, url
from tests.assembly.runs.helpers import executed, new_run
from tests.factories import make_pool

ASKED = {"pool_name": "spring", "forms": 30, "minutes": 0.5, "method": "auto"}


def test_generating_asks_two_questions_and_offers_a_free_name(coordinator, bank, blueprint):
    make_pool(bank, [[0, 1]], name="spring")
    page = tree(coordinator.get(url("assembly_blueprint_generate", blueprint)))
    assert page.xpath("//*[@data-field][not(ancestor::details)]/@data-field") == ["forms", "minutes"]
    assert page.get_element_by_id("id_pool_name").value == "spring 2"


def test_only_the_chosen_methods_parameters_reach_the_run(coordinator, blueprint):
    asked = ASKED | {"method": "rbp", "add_count": 7, "bees": 9, "seed": 0}
    response = coordinator.post(url("assembly_blueprint_generate", blueprint), asked)
    run = Run.objects.get()
    assert (run.max_forms, run.max_seconds, run.seed, run.created_by.username) == (30, 30, 0, "coordinator")
    assert run.parameters["add_count"] == 7
    assert "bees" not in run.parameters
    shown = text(coordinator.get(response.url))
    assert "Waiting for a worker" in shown
    assert "No worker is running" in shown


def test_the_baselines_are_not_offered_but_a_request_may_name_one(coordinator, blueprint):
    address = url("assembly_blueprint_generate", blueprint)
    page = tree(coordinator.get(address))
    assert page.get_element_by_id("id_method").value_options == ["auto", "hybrid-rbp", "rbp", "rndmcp", "exmcp"]
    assert not page.xpath("//*[@name='bees']")
    refused = tree(coordinator.post(address, ASKED | {"method": "ba", "bees": 1}))
    assert refused.get_element_by_id("id_method").value == "ba" and refused.xpath("//*[@name='bees']")
    response = coordinator.post(address, ASKED | {"method": "ba", "bees": 9}, follow=True)
    assert Run.objects.values_list("method", "parameters__bees").get() == ("ba", 9)
    assert "Waiting for a worker" in text(response)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"forms": "", "minutes": ""}, "Give a number of forms"),
        ({"forms": 10**12}, "10,000,000"),
        ({"pool_name": "taken"}, 'already a pool "taken"'),
        ({"method": "rbp", "alpha": 4}, "alpha must be"),
    ],
)
def test_a_refusal_is_in_sight(coordinator, bank, blueprint, changes, message):
    make_pool(bank, [[0, 1]], name="taken")
    response = coordinator.post(url("assembly_blueprint_generate", blueprint), ASKED | changes)
    in_sight = "//*[@class='errorlist' or @role='alert'][not(ancestor::details[not(@open)])]"
    assert message in text(response, in_sight)
    assert not Run.objects.exists()


def test_a_failure_names_its_cause_and_leads_back_to_the_blueprint(coordinator, bank):
    blueprint = make_blueprint(bank, rules=[{"name": "greedy", "kind": "count", "each": "topic", "min": 5}])
    coordinator.post(url("assembly_blueprint_generate", blueprint), ASKED)
    run = executed(Run.objects.get())
    response = coordinator.get(url("assembly_run_change", run))
    assert "greedy" in text(response)
    assert text(response, f"//form[@action='{url('assembly_blueprint_check', blueprint)}']")
    assert coordinator.get(url("assembly_run_progress", run)).status_code == 204
    assert "The run for “spring” failed" in text(coordinator.get(url("index")))


def test_a_finished_run_shows_the_forms_of_each_strategy(coordinator, bank):
    page = tree(coordinator.get(url("assembly_run_change", executed(new_run(bank, forms=5)))))
    assert page.xpath("//*[@id='as-strategies']//td[position() < 3]/text()") == ["setup", "0", "search", "5"]


def test_cancelling_asks_first_and_an_ended_run_says_so(coordinator, bank):
    run = new_run(bank)
    assert "will be discarded" in text(coordinator.get(url("assembly_run_cancel", run)))
    assert Run.objects.get().state == "queued"
    assert "was cancelled" in text(coordinator.post(url("assembly_run_cancel", run), follow=True))
    assert "already ended" in text(coordinator.post(url("assembly_run_stop", run), follow=True))


@pytest.mark.parametrize(
    ("max_forms", "max_seconds", "left"), [(2300, None, 100), (2300, 90, 30), (None, 90, 30), (None, None, None)]
)
def test_time_left_follows_the_recent_pace_and_the_time_limit(max_forms, max_seconds, left):
    curve = [[0, 0], [30, 1000], [50, 1200], [60, 1300]]
    run = Run(max_forms=max_forms, max_seconds=max_seconds, curve=curve, forms_found=1300, seconds_searched=60)
    assert seconds_left(run) == left
