"""An import never replaces a question with an unrelated one."""

import pytest

from itembank.models import Stimulus
from tests.itembank.importing.test_question_files import answers, moodle, quiz

HEADER = "id,question,option A,option B,option C,key\n"
METAL = "X,Which of the following is a metal?,Oak,Tin,Wool,B"


def week(category, text, number="", **options):
    head = f'<question type="category"><category><text>$course$/top/{category}</text></category></question>'
    return head + moodle("multichoice", "Question 1", answers(**options) + f"<idnumber>{number}</idnumber>", text)


def rivers(number=""):
    return week("Rivers", "Which is the longest river?", number, Aller=100, Corve=0)


def hills(number=""):
    return week("Hills", "Which is the highest hill?", number, North=0, Long=100)


@pytest.mark.parametrize("number", ["", "Question 1"])
@pytest.mark.parametrize("options", [[], ["--on-conflict=update"]])
def test_another_question_of_the_same_name_is_another_item(load, number, options):
    load(quiz(rivers(number)))
    load("id,a,b\nQuestion 1,1.4,0.8")
    first, second = load(quiz(hills(number)), *options).values()
    assert (first.options[0], first.b, second.options[0], second.b) == ("Aller", 0.8, "North", None)
    assert f'imported as "{second.code}"' in load.notes
    for document in (quiz(hills(number)), quiz(rivers(number)), quiz(hills(number), rivers(number))):
        assert len(load(document)) == 2 and "0 items created" in load.output


def test_an_id_number_is_unique_only_in_its_category(load):
    assert list(load(quiz(rivers("1"), hills("1")))) == ["Rivers/1", "Hills/1"]
    items = load(quiz(hills("1").replace("highest", "very highest")))
    assert len(items) == 2 and "very" in items["Hills/1"].stem


@pytest.mark.parametrize(("answer", "count"), [("update", 1), ("add", 2)])
def test_a_similar_question_with_only_a_name_is_asked_about(load, answer, count):
    load(quiz(rivers()))
    edited = quiz(rivers().replace("longest", "shortest"))
    assert "--on-conflict update" in load.refusal(edited)
    assert len(load(edited, f"--on-conflict={answer}")) == count
    assert len(load(edited)) == count and "1 unchanged" in load.output


@pytest.mark.parametrize(
    ("first", "second", "is_related"),
    [
        (METAL, "X,Which of the following is a planet?,Mars,Moon,Sun,A", False),
        (METAL, "X,Which of these is a soft metal?,Oak,Tin,Clay,B", True),
        (
            "X,Which of these is a mammal?,whale,shark,none of these,A",
            "X,Which of these is a prime?,4,7,none of these,B",
            False,
        ),
        (
            "X,True or false: the sun is a star.,True,False,,A",
            "X,True or false: a spider is an insect.,True,False,,B",
            False,
        ),
        ("X,The Erath is flat.,True,False,,B", "X,The Earth is flat.,True,False,,B", True),
        ("X,Longest river?,Aller,Corve,,A", "X,What river of the county is the longest?,Aller,Corve,,A", True),
        ("X,The sun is a star.,True,False,Not given,A", "X,Iron rusts.,True,False,Not given,A", False),
        ("X,Plants need light.,Often,Seldom,Rarely,A", "X,Squares have sides.,Often,Seldom,Rarely,A", False),
        ("X,Write 300 words about pollution.,,,,", "X,Write 300 words about Napoleon.,,,,", False),
        ("X,Write 300 words about polution.,,,,", "X,Write 300 words about pollution.,,,,", True),
        ("X,H2O is water.,True,False,,A", "X,H[2]{.sub}O is water.,True,False,,A", True),
        ("X,What is 7+5?,,,,12", "X,Calculate $7 + 5$.,,,,12", True),
        (METAL, METAL.replace(",B", ",C"), True),
        ("X,The Earth is flat.,True,False,,B", "X,Whales breathe air.,True,False,,A", False),
        ("X,What is the capital of Peru?,,,,Lima", "X,What is the capital of Chad?,,,,N'Djamena", False),
        ("X,What is the capital of Peru?,,,,Quito", "X,What is the capital of Peru?,,,,Lima", True),
        ("X,最长的河是哪一条,甲,乙,,A", "X,世界最长的河是哪条,甲,乙,,A", True),
    ],
)
def test_a_row_replaces_only_a_related_question(load, first, second, is_related):
    load(HEADER + first)
    if is_related:
        assert load(HEADER + second)["X"].stem == second.split(",")[1]
        return
    assert "wholly different" in load.refusal(HEADER + second, "--skip-invalid")
    old, new = load(HEADER + second, "--on-conflict=add").values()
    assert (old.stem, new.stem) == (first.split(",")[1], second.split(",")[1])
    assert len(load(HEADER + second)) == 2


def test_another_stimulus_of_the_same_id_leaves_the_first_alone(load):
    head = "id,question,stimulus,stimulus_text\n"
    load(head + "A,Why?,P1,The tide rises twice a day.")
    other = head + "B,How?,P1,Bees make honey from nectar.\nC,When?,P1,"
    assert 'stimulus "P1" has a wholly different text' in load.refusal(other)
    items = load(other, "--on-conflict=add")
    assert [item.stimulus.text[:3] for item in items.values()] == ["The", "Bee", "Bee"]
    load(other)
    assert "2 unchanged" in load.output and Stimulus.objects.count() == 2


@pytest.mark.parametrize("passage", ["P1", "P2"])
def test_the_same_words_on_another_passage_are_another_question(load, passage):
    head = "id,question,option A,option B,key,stimulus,stimulus_text\n"
    load(head + "X,The claim is,true,false,A,P1,Bees make honey from nectar.")
    other = head + f"X,The claim is,true,false,B,{passage},Rome fell during 1950."
    assert "wholly different" in load.refusal(other)
    for options in (["--on-conflict=add"], []):
        assert [(item.key, item.stimulus.text[:4]) for item in load(other, *options).values()] == [
            (["A"], "Bees"),
            (["B"], "Rome"),
        ]


def test_an_added_question_is_found_again_after_it_is_reworded(load):
    load(quiz(rivers()))
    load(quiz(hills()))
    _first, second = load(quiz(hills().replace("highest", "very highest")), "--on-conflict=update").values()
    assert "very" in second.stem


def test_a_key_follows_its_option_and_a_change_to_an_item_in_use_is_named(load):
    load(
        "id,question,option A,option B,key,stimulus,stimulus_text\nX,Who is older?,Tom,Ann,A,P,Tom is 9. Ann is 7.",
        "--activate",
    )
    assert load("id,option A,option B\nX,Ann,Tom")["X"].key == ["B"] and "changes from" not in load.notes
    load("id,key,stimulus,stimulus_text\nX,A,P,Tom is 6. Ann is 7.")
    assert 'changes from "Tom" to "Ann"' in load.notes and "Check their keys: X" in load.notes


@pytest.mark.parametrize("options", ["Rome|Paris|Oslo", "romme|pariss|Oslo", "Pariss|Oslo|Bern"])
def test_a_right_option_that_is_reworded_and_may_have_moved_needs_its_key(load, options):
    load("id,stem,options,key\nX,Capital of Italy?,Pariss|Romme|Oslo,B", "--activate")
    assert "Give the key" in load.refusal(f"id,options\nX,{options}", "--on-conflict=update")
    assert load("id,options\nX,Paris|Rome|Oslo", "--on-conflict=update")["X"].key == ["B"] and '"Rome"' in load.notes
