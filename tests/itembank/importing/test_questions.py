import pytest

HEADER = "id,question,option A,option B,option C,answer\n"


@pytest.mark.parametrize(
    "text, kind, options, key",
    [
        (HEADER + "X,Q,red,blue,green,b", "single", ["red", "blue", "green"], ["B"]),
        (HEADER + 'X,Q,red,blue,green,"C, A"', "multiple", ["red", "blue", "green"], ["A", "C"]),
        (HEADER + "X,Q,red,blue,green,AC", "multiple", ["red", "blue", "green"], ["A", "C"]),
        (HEADER + "X,Q,red,blue,NA,2", "single", ["red", "blue"], ["B"]),
        (HEADER + "X,Q,Na,None,null,null", "single", ["Na", "None", "null"], ["C"]),
        (HEADER + "X,Q,54,56,58,56", "single", ["54", "56", "58"], ["B"]),
        (HEADER + "X,Q,,,,0.5|1/2", "short", [], ["0.5", "1/2"]),
        ("id,stem,A,B,C,D,key\nX,Q,red,blue,green,4,D", "single", ["red", "blue", "green", "4"], ["D"]),
        ("id,stem,A,B,key,a,b\nX,Q,1,2,B,1.1,0.5", "single", ["1", "2"], ["B"]),
        ("id,stem,options,key,type\nX,Q,red|blue,A,Multiple choice", "single", ["red", "blue"], ["A"]),
        ("id,stem,kind,key\nX,Q,open,Two marks | one", "open", [], ["Two marks | one"]),
    ],
)
def test_a_question_is_read(load, text, kind, options, key):
    item = load(text)["X"]
    assert (item.stem, item.kind, item.options, item.key, item.attributes) == ("Q", kind, options, key, {})


@pytest.mark.parametrize(
    "text, words",
    [
        (HEADER + "X,Q,red,blue,,C", "column answer"),
        (HEADER + "X,Q,red,,green,C", "column option B"),
        (HEADER + "X,Q,2,3,4,3", "both the text of an option and a position"),
        ("id,stem,A,B,C,key\nX,Q,1,2,0,B", "options or parameters"),
        ('id,stem,kind,options,key\nX,Q,single,red|blue,"A,B"', "one correct option"),
    ],
)
def test_a_doubtful_question_is_refused(load, text, words):
    assert words in load.refusal(text)


def test_a_key_or_one_option_can_be_updated_alone(load):
    load(HEADER + "X,Q,red,blue,green,B")
    assert load("id,key\nX,C")["X"].key == ["C"]
    assert load("id,option A\nX,pink")["X"].options == ["pink", "blue", "green"]
    assert "Give its new key" in load.refusal(HEADER + "X,Q,red,blue,,")


def test_a_question_that_cannot_be_delivered_gives_a_warning(load):
    load(HEADER + "X,See ![a map](map.png),red,blue,,")
    assert "map.png" in load.notes and "Mark the correct option" in load.notes


def test_words_for_difficulty_are_an_attribute(load):
    item = load("id,question,difficulty,status\nX,Q,easy,anchor", scale=None)["X"]
    assert (item.model, item.attributes) == ("", {"difficulty": ["easy"], "status": ["anchor"]})
