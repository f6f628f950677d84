import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from itembank.models import AuditEntry, Item, Pool, ResponseRecord, Upload
from itembank.pools.delivery.edits import accept_edits, pending_edits
from tests.assembly.admin.helpers import client_of
from tests.assembly.runs.helpers import command
from tests.itembank.admin.pages import Page, address
from tests.itembank.results.conftest import raws, results, table

HEAD = "candidate,form,item_1,item_2,item_3\n"
MARKUP = "<i>=x</i>"


def upload(client, pool, content, **choices):
    file = SimpleUploadedFile("answers.csv", content.encode())
    return Page(client, address(pool, "responses")).post({"file": file, "cells": "answers"} | choices)


def opened(client, url):
    return Page(client, url, client.get(url, follow=True))


def test_a_file_is_previewed_with_help_in_the_pages_words_and_then_imported(pool, coordinator):
    preview = upload(coordinator, pool, f"roll,form,item_1,item_2,item_3\n{MARKUP},1,A,9,\n")
    assert "Name it with “Column of candidates”" in preview.text
    preview = opened(coordinator, preview.url + "&candidate=roll")
    assert "“Codes for an omission”" in preview.text and "--" not in preview.text
    preview = opened(coordinator, preview.url + "&omitted=8,9")
    assert "choose “An omission”" in preview.text and not pool.assignments.exists()
    preview = opened(coordinator, preview.url + "&blank=wrong")
    done = preview.submit()
    assert "1 new" in done.messages and raws() == {MARKUP: "1"} and not Upload.objects.exists()
    assert MARKUP in done.texts("//*[@id='as-results']//tbody/tr/th") and not done.tree.xpath("//i")
    assert "confirmed already" in opened(coordinator, preview.url).messages


def test_only_the_conflicts_that_were_shown_are_confirmed(pool, coordinator, load):
    load(HEAD + "ada,1,A,B,B\n", "--answers")
    preview = upload(coordinator, pool, HEAD + "ada,1,A,A,B\nbo,2,A,A,A\n")
    assert preview.texts("//*[@id='as-conflicts']//td") == ["ada", "1", "2", "I001", "B", "A"]
    assert "give a reason" in preview.submit().text
    load(HEAD + "bo,2,C,C,C\n", "--answers")
    again = preview.submit(reason="Rescanned")
    assert "changed after the preview" in again.text and raws() == {"ada": "1", "bo": "0"}
    assert "2 different" in again.submit(reason="Rescanned").messages and raws() == {"ada": "2", "bo": "3"}


@pytest.mark.parametrize("change", ["policy", "revision"])
def test_a_file_is_not_imported_if_it_would_be_marked_otherwise_than_in_its_preview(pool, coordinator, change):
    preview = upload(coordinator, pool, HEAD + "ada,1,A,A,B\n")
    if change == "policy":
        command("set_scoring", "pool", "--pass-mark=2", "--reason=x")
    else:
        Item.objects.filter(code="I001").update(key=["B"])
        accept_edits(pool=pool, stamps={edit.stamp for edit in pending_edits(pool)})
    again = preview.submit()
    assert "changed after the preview" in again.text and not pool.assignments.exists()
    assert "1 pass and 0 fail" in preview.text and "0 pass and 1 fail" in again.text
    assert "1 new" in again.submit().messages


def test_rewording_an_item_says_that_its_accepted_answers_no_longer_count(pool, coordinator):
    Page(coordinator, address(pool, "scoring")).submit(item="I001", action="accept", answers="B", reason="x").submit()
    Item.objects.filter(code="I001").update(stem="Which is not right?")
    page = Page(coordinator, address(pool, "edits"))
    done = page.post({"accept": page.tree.xpath("//input[@name='accept']/@value")})
    assert "earlier wording of: I001" in done.messages
    assert "Also accepts" not in Page(coordinator, address(pool, "forms/1/key")).text


def test_an_item_that_was_not_presented_does_not_make_equal_forms_differ(pool, coordinator, load):
    pool.items.update(attributes={"topic": ["all"]})
    load(HEAD + "ada,1,1,N,1\nbo,1,1,0,1\n", "--not-presented=N")
    assert Page(coordinator, address(pool, "results/subscores")).texts("//*[@id='as-subscores']//td[last()]") == [
        "Too short"
    ]


def test_the_report_to_hand_out_shows_no_score_that_was_imported(pool, coordinator, load):
    load(HEAD + "ada,1,1,1,0\n")
    url = address(pool, f"results/{pool.assignments.get().pk}")
    for _ in range(2):
        assert "score 1" in Page(coordinator, url).text and "score 1" not in Page(coordinator, url + "handout/").text
        load(HEAD + "ada,1,A,A,A\n", "--answers", "--replace", "--reason=The sheet")


def test_a_change_of_policy_is_confirmed_only_as_it_was_previewed(sitting, coordinator, load):
    code, before = sitting.forms[0][2], results()
    page = Page(coordinator, address(sitting.pool, "scoring"))
    assert 'no item "Z9"' in page.submit(item="Z9", action="drop", reason="x").text
    preview = page.submit(item=code, action="credit", reason=MARKUP)
    listed = table(b"".join(coordinator.get(preview.url + "?csv").streaming_content).decode())
    assert [row["candidate"] for row in listed] == preview.texts("//*[@id='as-changes']//tbody/tr/th") != []
    assert "Fail → Pass" in preview.text and results() == before
    load(f"candidate,form,{code}\nlate,1,B\n", "--answers", "--blank=wrong")
    load("candidate,item,answer\nlate," + sitting.forms[0][0] + ",A\n", "--answers", "--blank=wrong")
    again = preview.submit()
    assert "changed after the preview" in again.text and Pool.objects.get().scoring == {"decide": "raw"}
    done = again.submit()
    assert "is changed" in done.messages and done.texts("//*[@id='as-adjusted']//td") == ["Credited to all", MARKUP]
    assert "raw scores are not comparable" in Page(coordinator, address(sitting.pool)).text


def test_the_rule_form_changes_only_what_its_user_changed(pool, coordinator):
    page = Page(coordinator, address(pool, "scoring"))
    values = dict(page.tree.xpath("//*[@id='content-main']//form")[1].form_values())
    command("set_scoring", "pool", "--pass-mark=1", "--reason=Meanwhile")
    page.post(values | {"rule-slope": 10, "rule-intercept": 50, "rule-reason": "A scale"}).submit()
    assert "10 × ability + 50, passing from 60" in Page(coordinator, address(pool, "scoring")).text


def test_the_results_their_subscores_and_releases_are_shown(sitting, coordinator):
    page, rows = Page(coordinator, address(sitting.pool, "results")), results()
    passed = sum(row["passed"] == "yes" for row in rows.values())
    assert f"{passed} pass, {400 - passed} fail" in page.text
    assert all(words in page.text for words in ("Raw cut score 5", "Conditional SEM", "Decision accuracy", "alpha"))
    assert page.follow("//a[.='Next page']").texts("//*[@id='as-results']//tbody/tr/th")[0] == "c050"
    assert Page(coordinator, page.url + "?q=+c399").texts("//*[@id='as-results']//tbody/tr/th") == ["c399"]
    assert "Decision consistency" in Page(coordinator, address(sitting.pool)).texts("//*[@id='as-forecast']")[0]
    subscores = Page(coordinator, page.url + "subscores/?by=topic")
    assert subscores.texts("//*[@id='as-subscores']//td[last()]") == ["Too short Differs between forms"] * 3
    exported = b"".join(coordinator.get(page.url + "export/").streaming_content).decode()
    assert (
        table(exported) == list(rows.values())
        and AuditEntry.objects.filter(action="export", actor="coordinator").exists()
    )

    question = Page(coordinator, page.url + "release/")
    command("set_scoring", "pool", "--pass-mark=0", "--reason=x")
    assert (
        "has changed since you opened" in (again := question.submit()).text and "release 1" in again.submit().messages
    )
    command("set_scoring", "pool", "--pass-mark=0.4", "--reason=x")
    second = Page(coordinator, page.url + "release/").submit()
    assert "Pass → Fail" in second.text and "An ability of 0.4" in second.texts("//*[@id='as-differences']//td")


def test_a_key_that_is_corrected_on_its_page_says_what_changed(pool, coordinator, load):
    load(HEAD + "ada,1,A,B,B\n", "--answers")
    command("release_results", "pool")
    Item.objects.filter(code="I001").update(key=["B"])
    page = Page(coordinator, address(pool, "edits"))
    done = page.post({name: page.tree.xpath(f"//input[@name='{name}']/@value") for name in ("accept", "correct")})
    assert "Decisions changed: 1 (1 to pass" in done.messages
    second = Page(coordinator, address(pool, "results/release")).submit()
    assert "Item I001" in second.texts("//*[@id='as-corrections']")[0]
    report = Page(coordinator, address(pool, f"results/{pool.assignments.get().pk}"))
    assert report.texts("//*[@id='itembank-responses']//tr[2]/td") == [
        "I001",
        "B",
        "B",
        "1 of 1",
        "Key corrected: The key was A.",
    ]


def test_the_report_to_hand_out_shows_no_key_question_or_item_score(sitting, coordinator, load):
    answers = sitting.people["c000"][1]
    wrong = next(code for code, one in answers.items() if one != "A")
    command("release_results", "pool")
    load(
        f"candidate,{wrong}\nc000,{'B' if answers[wrong] == 'C' else 'C'}\n",
        "--answers",
        "--replace",
        "--reason=Secret why",
    )
    command("set_scoring", "pool", "--accept", f"{wrong}=B,C", "--reason=Secret why")
    url = address(sitting.pool, f"results/{sitting.pool.assignments.get(candidate='c000').pk}")
    full, handout = Page(coordinator, url), Page(coordinator, url + "handout/")
    for page in (full, handout):
        assert f"{results()['c000']['raw']} of 8" in page.texts("//*[@id='itembank-result']//td")
        assert all(
            words in page.text
            for words in ("The hardest form", "As it was released", "Further answers accepted", "Corrections to")
        )
    for secret in ("Secret why", wrong, "What is", "A or B or C", "1 of 1"):
        assert secret in full.text and secret not in handout.text
    assert AuditEntry.objects.filter(action="export", detail__contains="candidate c000").count() == 2


@pytest.mark.parametrize(
    ("page", "needed"),
    [
        ("results", "view_responses"),
        ("results/export", "view_responses"),
        ("results/KEY/handout", "view_responses"),
        ("results/KEY", "view_responses view_item"),
        ("responses", "import_responses view_responses"),
        ("results/release", "release_results view_responses"),
        ("results/erase", "erase_responses"),
    ],
)
def test_personal_data_needs_its_own_permissions(pool, load, page, needed):
    load(HEAD + "ada,1,1,1,1\n")
    url = address(pool, page.replace("KEY", str(pool.assignments.get().pk)))
    usual = ("view_pool", "view_form", "view_assignment", "export_pool", "publish_pool")
    assert client_of("all", *usual, *needed.split()).get(url).status_code == 200
    for lacking in needed.split():
        assert client_of(lacking, *usual, *set(needed.split()) - {lacking}).get(url).status_code == 403


def test_erasing_a_whole_pool_needs_its_name(pool, coordinator, load):
    load(HEAD + "ada,1,1,1,1\nbo,2,0,0,0\n")
    page = Page(coordinator, address(pool, "results/erase"))
    assert (
        "Give either" in page.submit(reason="x").text
        and "not the name" in page.submit(reason="x", pool_name="p").errors
    )
    assert "1 attempt are erased" in page.submit(reason="x", candidate="bo").messages and list(results()) == ["ada"]
    page.submit(reason="x", pool_name="pool")
    assert not ResponseRecord.objects.exists()
