"""Assembled forms against a plain reading of TestDesign's own files, with nothing of ours in between."""

import csv
import math
import operator
import re
import tomllib
from collections import Counter
from itertools import combinations, groupby

import pytest
from django.core.management import call_command

SIGNS = {"==": operator.eq, ">=": operator.ge, "<": operator.lt}


def read(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def matches(condition, item):
    for test in condition.split("&"):
        name, sign, value = test.strip().split(" ", 2)
        if sign == "%in%":
            holds = item[name] in re.findall(r"\w+", value[2:])
        elif value.startswith('"'):
            holds = SIGNS[sign](item[name], value.strip('"'))
        else:
            holds = item[name] not in ("", "NA") and SIGNS[sign](float(item[name]), float(value))
        if not holds:
            return False
    return True


def holds(row, form, bank):
    kind, condition = row["TYPE"], row["CONDITION"]
    if kind == "Order":
        return (values := [float(item[condition]) for item in form]) == sorted(values)
    if kind != "Number":
        held, size = (sum(matches(condition, item) for item in items) for items in (form, bank))
        return held in {"Enemy": (0, 1), "Include": (size,), "Exclude": (0,), "AllOrNone": (0, size)}[kind]
    if row["WHAT"] == "Stimulus":
        counts = [len({item["STID"] for item in form})]
    elif condition == "Per Stimulus":
        counts = Counter(item["STID"] for item in form).values()
    elif condition in bank[0]:
        counts = [sum(item[condition] == value for item in form) for value in {item[condition] for item in bank}]
    else:
        counts = [sum(not condition or matches(condition, item) for item in form)]
    return all(int(row["LB"]) <= count <= int(row["UB"]) for count in counts)


def information(item, theta):
    a, *rest = (float(value) for name, value in item.items() if name.startswith("PAR") and value)
    if item["MODEL"] == "3PL":
        b, c = rest
        chance = c + (1 - c) / (1 + math.exp(-a * (theta - b)))
        return a**2 * (1 - chance) / chance * ((chance - c) / (1 - c)) ** 2
    odds = [math.exp(sum(a * (theta - step) for step in rest[:score])) for score in range(len(rest) + 1)]
    first, second = (sum(score**power * odd for score, odd in enumerate(odds)) / sum(odds) for power in (1, 2))
    return a**2 * (second - first**2)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("case", "size"), [("science", 1000), ("reading", 303)])
def test_every_form_meets_every_row_of_the_constraints_file(test_data, tmp_path, case, size):
    pool, attributes, stimuli, constraints = (
        test_data / f"cases/banks/{kind}_{case}_{size}.csv"
        for kind in ("itempool", "itemattrib", "stimattrib", "constraints")
    )
    blueprint, output = test_data / f"cases/blueprints/{case}.toml", tmp_path / "forms.csv"
    extra = [f"--stimuli={stimuli}"] if stimuli.exists() else []
    call_command("import_bank", pool, "--bank=b", f"--attributes={attributes}", *extra)
    call_command(
        "assemble",
        blueprint,
        "--bank=b",
        f"--constraints={constraints}",
        f"--output={output}",
        "--forms=100",
        "--seed=1",
    )

    bank = {row["ID"]: row for row in read(pool)}
    for row in read(attributes):
        bank[row["ID"]] |= row
    forms = [list(row.values())[1:] for row in read(output)]
    wanted, rows = tomllib.loads(blueprint.read_text()), [row for row in read(constraints) if row["ONOFF"] != "OFF"]
    assert len(forms) == 100
    assert max(len(set(one) & set(other)) for one, other in combinations(forms, 2)) <= wanted["max_overlap"]
    for codes in forms:
        form = [bank[code] for code in codes]
        assert len(set(codes)) == wanted["length"]
        assert [row["CONSTRAINT_ID"] for row in rows if not holds(row, form, list(bank.values()))] == []
        for bound in wanted["information"]:
            assert bound["min"] <= sum(information(item, bound["theta"]) for item in form) <= bound["max"]
        passages = [passage for passage, _ in groupby(item.get("STID") for item in form)]
        assert len(passages) == len(set(passages))
