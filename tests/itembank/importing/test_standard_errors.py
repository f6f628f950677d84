import pytest

from assembly.snapshot import Snapshot
from itembank.conditions import parse
from itembank.models import Item
from tests.assembly.runs.helpers import command

pytestmark = pytest.mark.django_db


@pytest.fixture
def load(tmp_path):
    def load(text, *options, bank="bank"):
        (tmp_path / "items.csv").write_text(text)
        load.notes = command("import_bank", tmp_path / "items.csv", f"--bank={bank}", *options or ["--scale=1"])[1]
        return Item.objects.get(bank__name=bank, code="Q")

    return load


@pytest.mark.parametrize(
    ("text", "errors"),
    [
        ("id,a,b,c,a_se,b_se,c_se\nQ,1.2,0.5,0.2,0.11,0.12,0.03", {"a": 0.11, "b": 0.12, "c": 0.03}),
        ("id,a,b,SE(a),se_b\nQ,1.2,0.5,0.11,0.12", {"a": 0.11, "b": 0.12}),
        ("id,slope,s.e.,difficulty,s.e.\nQ,1.2,0.11,0.5,0.12", {"a": 0.11, "b": 0.12}),
        ("id,Difficulty Std. Error,Difficulty\nQ,0.12,0.5", {"b": 0.12}),
        ("ENTRY,MEASURE,COUNT,SCORE,MODLSE,NAME\n1,0.5,90,40,0.12,Q", {"b": 0.12}),
        ("id,model,a,b1,b2,b1_se,b2_se\nQ,GRM,1,-1,1,0.1,0.2", {"b1": 0.1, "b2": 0.2}),
        ("id,b,a_se,b_se\nQ,0.5,0,NA", {}),
        # The error of an intercept is not that of b.
        ("id,a1,d,se_d\nQ,2,1,0.1", {}),
    ],
)
def test_standard_errors_are_found_under_their_usual_names(load, text, errors):
    assert load(text).errors == errors


def test_an_impossible_error_is_left_out_with_a_warning(load):
    assert load("id,b,b_se\nQ,0.5,-1").errors == {}
    assert "cannot be a standard error" in load.notes


def test_errors_follow_the_slope_to_the_banks_scale(load):
    load("id,a,b\nQ,1,0")
    assert load("id,a,b,a_se,b_se\nQ,1,0,0.1,0.1", "--scale=1.7").errors == pytest.approx({"a": 0.17, "b": 0.1})


def test_errors_last_exactly_as_long_as_their_parameters(load):
    load("id,b\nQ,0.5")
    assert load("id,b_se\nQ,0.1").errors == load("id,b,topic\nQ,0.5,x").errors == {"b": 0.1}
    assert load("id,b\nQ,0.7").errors == {}
    load("id,b,b_se\nQ,0.7,0.2")
    Item.objects.update(b=0.8)
    assert Item.objects.get().errors == {}


def test_an_exported_bank_keeps_its_errors(load):
    item = load("id,model,a,b1,b2,a_se,b1_se,b2_se\nQ,GPCM,1,-1,1,0.05,0.1,0.2")
    copy = load(command("export_bank", "bank")[0], bank="copy")
    assert (copy.errors, copy.attributes) == (item.errors, {})


def test_a_rule_can_still_read_b_se(load):
    """Release 0.2.0 kept such a column as an attribute."""
    item = load("id,b,b_se\nQ,0.5,0.1\nR,1,0.4")
    assert parse("b_se < 0.2").matches(Snapshot.of_bank(item.bank).item_table).tolist() == [True, False]
    Item.objects.update(attributes={"b_se": ["0.9"]})
    assert load("id,b,b_se\nQ,0.6,0.15").attributes == {"b_se": ["0.15"]}


def test_an_error_is_not_taken_for_a_parameter_and_a_likely_code_is_named(load):
    load("id,a,s.e.,b,s.e.\nQ,1.2,0.11,0.5,0.12\nR,1.3,0.12,0.4,0.13")
    assert "Warning" not in load.notes
    load("id,b,b_se\nQ,0.5,99")
    assert "a standard error of 99" in load.notes
