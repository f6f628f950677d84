"""Where a constraints file means more, or less, than its rows suggest."""

from collections import Counter

import pytest
from django.core.management import CommandError

from assembly.blueprints.spec import BlueprintSpec, RuleSpec
from assembly.blueprints.testdesign import add_constraints
from itembank.errors import UserError
from itembank.models import Pool, Stimulus
from tests.assembly.runs.helpers import codes_of, command
from tests.factories import make_bank

HEADER = "CONSTRAINT_ID,TYPE,WHAT,CONDITION,LB,UB,ONOFF\n"


def read(rows):
    notes = []
    return add_constraints(BlueprintSpec(30, 9), f"{HEADER}{rows}\n".encode(), notes.append).rules, " ".join(notes)


def test_a_mean_of_some_items_is_divided_by_the_length():
    rules, notes = read('C1,Mean,Item,"DOK, CONTENT == 1",0.2,0.9,\nC2,Mean,Item,DOK,1,2,')
    assert rules == (
        RuleSpec("C1", "sum", where="CONTENT == 1", attribute="DOK", min=6, max=27),
        RuleSpec("C2", "mean", attribute="DOK", min=1, max=2),
    )
    assert 'Rule "C1" is read as a total, from 6 to 27' in notes and "C2" not in notes


def test_a_mean_of_some_stimuli_is_divided_by_their_number_where_the_file_gives_it():
    mean = 'C1,Mean,Stimulus,"WORDS, GENRE == 1",10,50,\nC2,Number,Item,Per Stimulus,1,9,'
    rules, _ = read(f"{mean}\nC3,Number,Stimulus,,4,6,")
    assert (rules[0].kind, rules[0].min, rules[0].max) == ("sum", 60, 200)
    rules, notes = read(mean)
    assert rules[0].kind == "mean" and "which this file does not set" in notes
    with pytest.raises(UserError, match="at least 60 and at most 50"):
        read(f"{mean}\nC3,Number,Stimulus,,1,6,")


def test_only_the_last_order_of_items_and_the_last_of_stimuli_count():
    rows = ["A,Order,Item,DOK,,,", "B,Order,Set,WORDS,,,", "C,Order,Item,LEVEL,,,", "D,Order,Item,TIME,,,OFF"]
    rules, notes = read("\n".join(rows))
    assert [rule.name for rule in rules if rule.enabled and rule.kind == "order"] == ["B", "C"]
    assert 'Rule "A" is disabled: TestDesign keeps only the last order, "C".' in notes


@pytest.mark.parametrize(
    ("rows", "own_limits"),
    [
        ("C1,Number,Stimulus,,2,2,", True),
        ("C1,Number,Stimulus,,2,2,\nC2,Number,Item,Per Stimulus,4,6,", False),
        ("C1,Number,Stimulus,,2,2,\nC2,Number,Item,Per Stimulus,4,6,OFF", False),
        ("C1,Number,Item,,30,30,", False),
    ],
)
def test_the_limits_of_the_stimuli_apply_where_no_row_takes_their_place(rows, own_limits):
    assert ("stimulus-limits" in [rule.kind for rule in read(rows)[0]]) == own_limits


@pytest.mark.django_db
class TestOnPassages:
    LIMITS = [("2", "2"), ("3", "4"), ("4", "4"), ("", "2")] * 3

    @pytest.fixture
    def files(self, tmp_path):
        bank = make_bank()
        for number, limits in enumerate(self.LIMITS):
            attributes = {name: [value] for name, value in zip(("LB", "UB"), limits, strict=True) if value}
            passage = Stimulus.objects.create(bank=bank, code=f"S{number}", attributes=attributes)
            bank.items.filter(code__range=(f"I{5 * number + 1:03}", f"I{5 * number + 5:03}")).update(stimulus=passage)
        (tmp_path / "b.toml").write_text("length = 9\nmax_overlap = 6")
        (tmp_path / "c.csv").write_text(f"{HEADER}C1,Number,Stimulus,,3,3,\nC2,Number,Item,time %in% 30:40,2,9,")
        return tmp_path / "b.toml", "--bank", "bank", "--constraints", tmp_path / "c.csv"

    def test_each_passage_gives_as_many_items_as_its_own_limits_say(self, files):
        _, notes = command("assemble", *files, "--pool", "p", "--forms", 100, "--seed", 1)
        taken = {limits: set() for limits in self.LIMITS}
        for form in codes_of(Pool.objects.get()):
            for passage, count in Counter((int(code[1:]) - 1) // 5 for code in form).items():
                taken[self.LIMITS[passage]].add(count)
        assert taken == {("2", "2"): {2}, ("3", "4"): {3, 4}, ("4", "4"): {4}, ("", "2"): {1, 2}}
        assert "its own LB and UB" in notes

    @pytest.mark.parametrize(
        ("limits", "message"),
        [({"LB": ["few"]}, 'S0 has "few" under LB'), ({"LB": ["3"], "UB": ["2"]}, "LB of 3, above its UB of 2")],
    )
    def test_limits_that_make_no_sense_are_refused(self, files, limits, message):
        Stimulus.objects.filter(code="S0").update(attributes=limits)
        with pytest.raises(CommandError, match=message):
            command("check_blueprint", *files)

    def test_limits_that_leave_no_form_are_explained(self, files):
        Stimulus.objects.update(attributes={"LB": ["2"], "UB": ["2"]})
        with pytest.raises(CommandError, match="(?s)takes 2 items from each of S0, .*Disable rule"):
            command("assemble", *files, "--pool", "p")

    def test_passages_without_limits_are_warned_of(self, files):
        Stimulus.objects.update(attributes={})
        assert "finds no stimulus with an LB or a UB" in command("check_blueprint", *files)[0]
