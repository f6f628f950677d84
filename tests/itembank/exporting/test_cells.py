import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from itembank.exporting.cells import guard, unguard


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t1", "\r=1", "  =1", "＝1", "-", "-1\n+A1"])
def test_formulas_are_guarded(text):
    assert guard(text) == "'" + text


@pytest.mark.parametrize("text", ["", "007", "-1.5", "-1e-05", "+.5", "a=b", "'tis"])
def test_numbers_and_plain_text_are_untouched(text):
    assert guard(text) == text == unguard(text)


@given(st.text("'=-+@\t 1.a", max_size=6))
@example("'=1")
@example("'-1")
def test_any_text_round_trips(text):
    assert unguard(guard(text)) == text
