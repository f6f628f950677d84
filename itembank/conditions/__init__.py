"""Conditions on items, such as `topic == "algebra" and b > 1`, in the plain spelling or TestDesign's."""

from itembank.conditions.condition import Condition, check_limits, parse
from itembank.conditions.spelling import ConditionError, one_of, quote_name, quote_value
from itembank.conditions.table import Column, Table

__all__ = [
    "Column",
    "Condition",
    "ConditionError",
    "Table",
    "check_limits",
    "one_of",
    "parse",
    "quote_name",
    "quote_value",
]
