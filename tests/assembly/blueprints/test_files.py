import contextlib
import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assembly.blueprints.files import read_toml, write_toml
from assembly.blueprints.limits import spec_from_input
from assembly.blueprints.spec import BlueprintSpec, BoundSpec, RuleSpec
from assembly.blueprints.testdesign import add_constraints
from itembank.conditions import one_of
from itembank.errors import UserError
from tests.assembly.blueprints import plain

HEAD = "length = 30\nmax_overlap = 9\n"
TOML = f"""{HEAD}max_exposure = 0.05
information = [
  {{ theta = 0.0, min = 3.0, max = 3.4 }},
]

[[rules]]
name = "géométrie"
kind = "count"
where = 'topic == "geometry" & b > 1'
min = 3
"""
SPEC = BlueprintSpec(
    30,
    9,
    0.05,
    information=[BoundSpec(0, 3, 3.4)],
    rules=[RuleSpec("géométrie", "count", where='topic == "geometry" & b > 1', min=3)],
)
HEADER = "CONSTRAINT_ID,TYPE,WHAT,CONDITION,LB,UB,ONOFF\n"
CONSTRAINTS = f"""{HEADER}C1,Number,Item,,30,30,
C2,COUNT,passage,,6,6,ON
C3,Number,Item,Per Stimulus,4,6,
C4,Number,Item,SUB.CONTENT,1,3,
C5,Number,Item,"TYPE %in% c(""CR"", ""MC"")",2,NA,
C6,Sum,Item,WORDS,500,600,
C7,Average,Item,"WORDS, DOK == 1",-1.5,60,
C8,Mean,Testlet,WORDS[DOK == 1],,60,
C9,Include,Item,ID == 3,,,
C10,Exclude,Set,is.na(GENRE),,,
C11,AllOrNone,Item,ID < 3,,,
C12,Enemy,Item,ID > 8,,,off
C13,Order,Stimulus,CONTENT,,,
C14,Number,Item,unfinished ==,,,OFF
"""
RULES = (
    RuleSpec("C1", "count", min=30, max=30),
    RuleSpec("C2", "count", "stimulus", min=6, max=6),
    RuleSpec("C3", "per-stimulus", min=4, max=6),
    RuleSpec("C4", "count", each="SUB.CONTENT", min=1, max=3),
    RuleSpec("C5", "count", where='TYPE %in% c("CR", "MC")', min=2),
    RuleSpec("C6", "sum", attribute="WORDS", min=500, max=600),
    RuleSpec("C7", "sum", where="DOK == 1", attribute="WORDS", min=-45, max=1800),
    RuleSpec("C8", "sum", "stimulus", where="DOK == 1", attribute="WORDS", max=360),
    RuleSpec("C9", "include", where="ID == 3"),
    RuleSpec("C10", "exclude", "stimulus", where="is.na(GENRE)"),
    RuleSpec("C11", "all-or-none", where="ID < 3"),
    RuleSpec("C12", "enemies", where="ID > 8", enabled=False),
    RuleSpec("C13", "order", "stimulus", attribute="CONTENT"),
)


def constraints(text, encoding="utf-8"):
    return add_constraints(BlueprintSpec(30, 9), text.encode(encoding), print).rules


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_toml_is_read_as_any_editor_saves_it(encoding):
    assert read_toml(TOML.replace("\n", "\r\n").encode(encoding)) == SPEC


def test_toml_is_written_as_a_person_would():
    assert write_toml(SPEC) == TOML


def test_every_kind_of_rule_survives_toml():
    for spec in [
        BlueprintSpec(30, 9, earlier_pools=["a", "b"], rules=RULES),
        *(plain.random_case(n)[0] for n in range(30)),
    ]:
        assert read_toml(write_toml(spec).encode()) == spec


@given(st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0") | st.sampled_from("'\"\\\n\r\ufeff")))
def test_any_text_survives_toml(text):
    spec = BlueprintSpec(3, 1, rules=[RuleSpec(f"a{text[:100]}b", "exclude", where=one_of("x", [text]))])
    assert read_toml(write_toml(spec).encode()) == spec


def rule(text):
    return f'{HEAD}[[rules]]\nname = "mine"\n{text}'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs a value for length"),
        ("lenght = 3", 'no key "lenght". Did you mean "length"'),
        ('length = "30"\nmax_overlap = 9', "without quotes"),
        ("length = 2.5\nmax_overlap = 1", "whole number"),
        ("length = 501\nmax_overlap = 1", "length must be from 1 to 500"),
        (HEAD + "max_exposure = 5", r"0.05 means 5%"),
        (HEAD + "max_exposure =\xa00.05", "not a plain space"),
        (HEAD + "max_exposure = nan", "max_exposure must be"),
        (HEAD + "max_exposure = 0,05", "decimals with a point"),
        (HEAD + "information = [{theta = 0, min = 4, max = 3}]", r"information, entry 1: min \(4\) is above max \(3\)"),
        (HEAD + "information = [{theta = 0, min = 1}, {theta = 0.0, max = 3}]", "two bounds at theta 0"),
        (HEAD + "[rules]\nkind = 'count'", r"\[\[rules\]\], in double brackets"),
        (rule("kind = 'cuont'"), 'Rule "mine": kind cannot be "cuont". Did you mean "count"'),
        (rule("kind = 'count'"), 'Rule "mine": Give a min, a max or both'),
        (rule("kind = 'count'\nmin = -1"), "min must be from 0"),
        (rule("kind = 'sum'\nmax = 9"), "needs an attribute"),
        (rule("kind = 'include'\nwhere = 'b > 1'\nmax = 2"), "takes no max"),
        (rule("kind = 'exclude'\nwhere = 'b >'"), 'Rule "mine": The condition "b >" ends too soon'),
        (rule('where = "topic == "algebra""'), "single quotes"),
        (rule("kind = “count”"), "straight quotes"),
        (rule("kind = 'count'\nmin = 1\nmax_exposure = 0.1"), r"above the first \[\[rules\]\]"),
        (CONSTRAINTS, "not valid TOML"),
        pytest.param(
            HEAD + "".join(f"[[information]]\ntheta = {n}e-1\nmin = 1\n" for n in range(51)), "is 50", id="points"
        ),
        pytest.param(HEAD + "information = [" + "{}," * 2051 + "]", "the limit is 2,050", id="bounds"),
        pytest.param(HEAD + "[[rules]]\n" * 501, "the limit is 500", id="rules"),
        pytest.param("a = " + "[" * 100_000, "nests", id="lists"),
        pytest.param("a." * 100_000 + "a = 1", "nests", id="tables"),
        pytest.param('"a" . ' * 100_000 + "a = 1", "nests", id="quoted tables"),
        pytest.param("x = {" + "a." * 100_000 + "a = 1}", "nests", id="inline tables"),
        pytest.param("length = " + "9" * 5000, "not valid TOML", id="digits"),
        pytest.param("max_overlap = 1\nlength = 0x" + "f" * 5000, "a number this large", id="hexadecimal"),
        pytest.param("#" * 3_000_000, "larger than 2 MB", id="size"),
    ],
)
def test_a_mistake_in_toml_is_explained(text, message):
    with pytest.raises(UserError, match=message):
        read_toml(text.encode())


def test_every_type_of_constraint_is_read():
    assert constraints(CONSTRAINTS) == RULES


def test_constraints_are_read_as_spreadsheets_save_them():
    text = (
        "My rules;;;;;;\r\n\r\nconstraint id; Type ;what;condition;lb;ub;onoff\r\nC1;mean;item;b;-0,5;1,25;\r\n;;;;;;"
    )
    expected = (RuleSpec("C1", "mean", attribute="b", min=-0.5, max=1.25),)
    assert constraints(text, "utf-16") == expected
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(HEADER.strip().split(","))
    book.active.append(["C1", "Mean", "Item", "b", -0.5, 1.25])
    book.save(file)
    assert add_constraints(BlueprintSpec(30, 9), file.getvalue(), print).rules == expected


def test_adding_the_same_constraints_again_adds_nothing():
    assert add_constraints(BlueprintSpec(30, 9, rules=RULES), CONSTRAINTS.encode(), print).rules == RULES


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("C1,Numbr,Item,,1,2,", 'Row 2: Rule "C1": TYPE cannot be "Numbr". Did you mean "Number"'),
        ("C1,Number,,,1,2,", "WHAT cannot be blank"),
        ("C1,Number,Item,b > 1,,,", "Give LB, UB or both"),
        ("C1,Number,Item,b > 1,few,,", 'LB must be a number, not "few"'),
        ("C1,Number,Item,b > 1,1,2,maybe", 'ONOFF cannot be "maybe"'),
        ('C1,Sum,Item,WORDS,"1,200",,', "thousands or a decimal"),
        ("C1,Number,Item,x %in% c(1, 2, 3),1,2,", "Put a condition that holds commas in quotes"),
        ("C1,Number,Item,x %in% c(1, 2),1,2,", "Put a condition that holds commas in quotes"),
        ('C1,Number,Item,"b > 1,1,2,\nC2,Number,Item,b < 1,1,2,', "quot"),
    ],
)
def test_a_mistake_in_a_constraint_is_explained(row, message):
    with pytest.raises(UserError, match=message):
        constraints(f"{HEADER}{row}\n")


def test_a_file_of_items_is_no_constraints_file():
    with pytest.raises(UserError, match="no column TYPE, WHAT, CONDITION, LB and UB"):
        constraints("id,a,b\n1,1,0\n")


def test_a_header_alone_is_refused():
    with pytest.raises(UserError, match="no constraints under its header"):
        constraints(HEADER)


def test_a_doubtful_encoding_asks_for_utf8():
    with pytest.raises(UserError, match=r"line 4\).*\. Save it as UTF-8\.$"):
        read_toml(f"{HEAD}\n# геометрия".encode("cp1251"))
    with pytest.raises(UserError, match=r"line 2\).*\. Save it as UTF-8\.$"):
        constraints(f"{HEADER}геометрия,Number,Item,,30,30,", "cp1251")


SCRAPS = [b"", b",", b";", b"\n", b'"', b"'", b"[", b"]", b"{", b"=", b"-", b"inf", b"nan", b"1e999", b"\0", b"\xff"]
DAMAGE = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 9), st.sampled_from(SCRAPS)), min_size=1, max_size=3)


@settings(max_examples=250)
@given(DAMAGE)
def test_a_damaged_file_is_refused_or_gives_a_sound_blueprint(damage):
    for text, read in ((TOML, read_toml), (CONSTRAINTS, lambda data: add_constraints(SPEC, data, print))):
        data, spec = text.encode(), SPEC
        for place, width, scrap in damage:
            data = data[: place % len(data)] + scrap + data[place % len(data) + width :]
        with contextlib.suppress(UserError):
            spec = read(data)
        assert read_toml(write_toml(spec).encode()) == spec


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | st.dates(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["min", "name", "x"]), inner),
    max_leaves=3,
)
PLACES = [("", key) for key in vars(SPEC)] + [("rules", key) for key in vars(RULES[0])]
PLACES += [("information", key) for key in ("theta", "min", "max")]


@settings(max_examples=250)
@given(st.sampled_from(PLACES), ANYTHING)
def test_any_value_under_any_key_is_refused_or_kept(place, value):
    data, spec = SPEC.as_dict(), SPEC
    (data[place[0]][0] if place[0] else data)[place[1]] = value
    with contextlib.suppress(UserError):
        spec = spec_from_input(data)
    assert read_toml(write_toml(spec).encode()) == spec
