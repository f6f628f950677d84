import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from itembank.conditions import ConditionError, Table, check_limits, one_of, parse
from itembank.conditions.clauses import Clause, read_clauses, write_clauses

RECORDS = [
    {"id": ["007"], "topic": ["algebra"], "level": ["1"], "Item type": ["MC"], "p.value": ["0.50"], "new": ["TRUE"]},
    {"id": ["7"], "topic": ["geometry", "algebra"], "level": ["2.0"], "Item type": ["CR"], "p.value": ["-0.2"]},
    {"id": ["C"], "topic": ['géo "3D"'], "level": ["10"], "new": ["false"], "order": ["Q10"]},
    {"id": ["D"], "order": ["Q2"]},
]


def matched(text, records=RECORDS):
    return "".join(letter for letter, match in zip("ABCD", parse(text).matches(Table(records)), strict=False) if match)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('topic == "algebra"', "AB"),
        ("TOPIC = 'geometry'", "B"),
        ("topic == “geometry”", "B"),
        (r'topic == "géo \"3D\""', "C"),
        ('topic != "algebra"', "C"),
        ('not topic == "algebra"', "C"),
        ('topic not in ("algebra")', "C"),
        ('!topic %in% c("algebra")', "CD"),
        ("level %in% c(1, 2)", "AB"),
        ("level in [2, 10,]", "BC"),
        ("level > 2", "C"),
        ("1 < level <= 10", "BC"),
        ("p.value == .5", "A"),
        ("p.value<-1e-1", "B"),
        ("!(p.value > 0)", "B"),
        ("p.value < level", "AB"),
        ("is.na(level)", "D"),
        ("!is.na(new) & level is not blank", "AC"),
        ('`Item type` == "MC" || Item.type == "CR"', "AB"),
        ("id == 007", "A"),
        ("id == 7", "B"),
        ("new == true", "A"),
        ('order < "Q3"', "D"),
        ("level == 1 | level == 2 & level == 10", "A"),
        ("(level == 1 OR level == 2) AND p.value < 0", "B"),
        ("level > 5 or id == 'D'", "CD"),
    ],
)
def test_both_spellings_match_what_they_say(text, expected):
    assert matched(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "ends too soon"),
        ("(level > 1", "lacks a closing parenthesis"),
        ('topic == "algebra', "never closed"),
        ("topic == algebra", 'put it in quotes: "algebra"'),
        ("level == 1A", 'Put text in quotes, as in "1A"'),
        ('Item type == "MC"', "backticks"),
        ('"topic" == "algebra"', "neither is an attribute"),
        ('topic == "Algebra"', 'Did you mean "algebra"'),
        ('topic == ""', "topic is blank"),
        ('level > "high"', "holds numbers"),
        ("topic > 3", 'compared with a number, but holds "algebra"'),
        ("__import__('os').system('true')", "cannot be read from character 11"),
        ("level == 1:2", 'A range goes after "in"'),
        ("level in 1:2:3", "cannot be read from character 13"),
        ('level in "1":"2"', "Each end of a range is one number"),
        ("level in c(1, 2):3", "Each end of a range is one number"),
        ("level in 1:1e999", "Each end of a range is one number"),
        ("level in 3:9", 'No item has level in 3:9. The nearest is "2"'),
        ("level in c(1:2, 7)", 'No item has level "7"'),
        ("topic in 1:2", "No item has topic in 1:2"),
        ('topic in -"algebra"', "A minus sign goes before a number"),
        pytest.param("level in " + "-(1," * 15_000 + ")" * 15_000, "nested more than 10 levels deep", id="lists"),
        pytest.param("level > 1 or " * 10_000, "longer than 100,000 characters", id="long"),
    ],
)
def test_a_mistake_is_explained(text, message):
    with pytest.raises(ConditionError, match=message):
        matched(text)


def test_a_long_chain_is_not_deep():
    assert matched(" or ".join(["level == 1"] * 2000)) == "A"


NUMBERS = ["-3", "-2", "-1", "0", "0.5", "1", "1.5", "2", "2.5", "3", "7", "4000000000"]


@pytest.mark.parametrize("word", ["%in%", "in"])
@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("1:2", "1 2"),
        ("1 : 2", "1 2"),
        ("2:2", "2"),
        ("3:1", "1 2 3"),
        ("(1:2)", "1 2"),
        ("[1:2]", "1 2"),
        ("c(1:3, 7)", "1 2 3 7"),
        ("c((0:1), c(3, 7))", "0 1 3 7"),
        ("-1:1", "-1 0 1"),
        ("- 1:1", "-1 0 1"),
        ("(-2):(-1)", "-2 -1"),
        ("0:-2", "-2 -1 0"),
        ("-(1:2)", "-2 -1"),
        ("-c(1, -7)", "-1 7"),
        ("1L:2L", "1 2"),
        ("c(1L, -2L)", "-2 1"),
        ("0.5:2", "0.5 1.5"),
        ("2.5:1", "1.5 2.5"),
        ("1:2.9", "1 2"),
        ("3:100", "3 7"),
        ("3:1e15", "3 7 4000000000"),
        ("-1e300:1", "-3 -2 -1 0 1"),
    ],
)
def test_a_range_holds_the_numbers_that_it_does_in_r(word, values, expected):
    mask = parse(f"DOK {word} {values}").matches(Table([{"DOK": [number]} for number in NUMBERS]))
    assert [number for number, match in zip(NUMBERS, mask, strict=True) if match] == expected.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("level %in% 1:2 & p.value > 0", "A"),
        ("!level %in% 1:2", "CD"),
        ("level not in 1:2", "C"),
        ("level == 2L", "B"),
        ("id %in% 1:9", "B"),
        ("id == 7L", "B"),
    ],
)
def test_ranges_treat_blanks_and_ids_as_lists_do(text, expected):
    assert matched(text) == expected


@pytest.mark.parametrize("text", ["level in 1:2", "level not in c(1:1e15, 0)", "topic == 'a' and level %in% 2:1"])
def test_a_range_is_not_rewritten_as_clauses(text):
    assert read_clauses(text) is None


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("(" * 49_000 + "level == 1" + ")" * 49_000, id="brackets"),
        pytest.param("!" * 20_000 + "level == 1", id="negations"),
        pytest.param("id=007|(id=7&(" * 3000 + "level == 1" + "))" * 3000, id="alternating"),
    ],
)
def test_a_condition_of_any_depth_is_read_but_refused_as_new_input(text):
    assert matched(text) == "A"
    assert not parse(text).named(Table(RECORDS), "topic").any()
    assert read_clauses(text) == ([Clause("level", ("1",))] if text.startswith("(") else None)
    with pytest.raises(ConditionError, match="more than 30 levels deep"):
        check_limits(text)


def test_the_limit_on_depth_is_a_setting_for_new_input_alone(settings):
    settings.ITEMBANK = {"MAX_CONDITION_DEPTH": 2}
    check_limits("!(level == 1)")
    with pytest.raises(ConditionError, match="more than 2 levels deep"):
        check_limits("!(!level == 1)")
    assert matched("!(!level == 1)") == "A"


WORDS = [
    *("topic", "level", "id", "p.value", "`Item type`", "nothing", "c(", "is.na(", "%in%", "&&", "==", "!=", "<="),
    *("in", "not", "and", "or", "is", "blank", "-0.2", "1e999", "007", "TRUE", '"algebra"', "'Q2'", '""', "1L"),
    *"()[],:=<>&|!\"'`\\“”\0\ud800²٣.-",
]
NAMES = st.sampled_from(["topic", "level", "id", "new", "order", "p.value"])
VALUES = st.sampled_from(["1", "-0.2", "1e999", "007", "TRUE", '"algebra"', "'Q2'", '""', "level"])
TESTS = st.builds("{} {} {}".format, NAMES, st.sampled_from(["==", "!=", "<", ">=", "in", "%in%", "not in"]), VALUES)


@settings(max_examples=400)
@given(st.lists(st.sampled_from(WORDS) | TESTS | st.text(max_size=3), max_size=7), st.sampled_from([" ", "", " and "]))
def test_any_text_is_read_or_refused_in_printable_words(words, between):
    try:
        matched(between.join(words))
    except ConditionError as error:
        assert str(error).isprintable()


def both(left, right):
    return False if False in (left, right) else None if None in (left, right) else True


def negated(value):
    return None if value is None else not value


def level_is(text, holds):
    return text, [holds(level) if level else None for level in (1, 2, 10, None)]


def combined(parts):
    def conjunction(sign, left, right):
        return f"({left[0]}) {sign} ({right[0]})", list(map(both, left[1], right[1]))

    def negation(sign, part):
        return f"{sign}({part[0]})", list(map(negated, part[1]))

    def disjunction(sign, left, right):
        values = [negated(both(negated(one), negated(other))) for one, other in zip(left[1], right[1], strict=True)]
        return f"({left[0]}) {sign} ({right[0]})", values

    return (
        st.builds(conjunction, st.sampled_from(["&", "and"]), parts, parts)
        | st.builds(disjunction, st.sampled_from(["|", "or"]), parts, parts)
        | st.builds(negation, st.sampled_from(["!", "not "]), parts)
    )


LEAVES = [
    level_is("level >= 2", lambda level: level >= 2),
    level_is("level != 10", lambda level: level != 10),
    level_is("level in (1, 10)", lambda level: level != 2),
    ("level %in% c(2)", [False, True, False, False]),
    ("is.na(level)", [False, False, False, True]),
    ("p.value > 0", [True, False, None, None]),
]


@given(st.recursive(st.sampled_from(LEAVES), combined, max_leaves=8))
def test_blanks_follow_three_valued_logic(case):
    text, truths = case
    assert matched(text) == "".join(letter for letter, truth in zip("ABCD", truths, strict=True) if truth)


TEXT = st.text(min_size=1, max_size=8).filter(lambda text: text == text.strip())


@settings(max_examples=150)
@given(TEXT | st.sampled_from(["and", "c", "blank", "is.na", "TRUE", "in", "ſ", "ıs", "²"]), TEXT)
def test_any_name_and_value_can_be_quoted(name, value):
    records = [{name: [value]}, {name: [value + "x"]}]
    assert matched(one_of(name, [value]), records) == "A"
    assert matched(one_of(name, [value, value], negated=True), records) == "B"


def test_clauses_are_written_and_read_again():
    clauses = [
        Clause("Item type", ("MC", "CR")),
        Clause("topic", ("geometry",), True),
        Clause("level", low=1, high=2.5),
    ]
    assert read_clauses(write_clauses(clauses)) == clauses
    assert matched(write_clauses(clauses)) == "A"


@given(st.lists(TESTS | TESTS.map("!{}".format), min_size=1, max_size=3), st.sampled_from([" and ", " or "]))
def test_clauses_never_change_what_a_condition_matches(tests, between):
    text, expected = between.join(tests), None
    with contextlib.suppress(ConditionError):
        expected = matched(text)
    if expected is not None and (clauses := read_clauses(text)) is not None:
        assert matched(write_clauses(clauses)) == expected
