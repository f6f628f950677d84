"""Random banks of 200 items and blueprints with every kind of rule, and a reading of them in plain Python.

Nothing here comes from the product but the models that the bank is written to.
"""

import math
import random
from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations, groupby

from itembank.models import Bank, Item, Stimulus

SCALE, LENGTH, ITEMS, PASSAGES = 1.7, 12, 200, 14


@dataclass(eq=False)
class Thing:
    """An item or a stimulus."""

    code: str
    attributes: dict
    stimulus: "Thing | None" = None
    a: float = 1
    b: float = 0
    status: str = "active"
    deliveries: int = 0
    enemies: set = field(default_factory=set)

    def __getitem__(self, name):
        return [self.b] if name == "b" else self.attributes.get(name, [])


# Each condition as it is typed, and as Python reads it.
CONDITIONS = {
    "": lambda thing: True,
    'topic == "algebra"': lambda item: "algebra" in item["topic"],
    'topic != "number"': lambda item: bool(item["topic"]) and "number" not in item["topic"],
    "level %in% 1:2": lambda item: item["level"][0] <= 2,
    "b > 0 & time <= 60": lambda item: item.b > 0 and item["time"][0] <= 60,
    "b > 1.2": lambda item: item.b > 1.2,
    "skill == 3 or time == 90": lambda item: item["skill"] == [3] or item["time"] == [90],
    "skill > 8": lambda item: item["skill"][0] > 8,
    'id in ("I100", "I101", "I102")': lambda item: item.code in ("I100", "I101", "I102"),
    'id == "I150"': lambda item: item.code == "I150",
    'genre == "fact"': lambda stimulus: "fact" in stimulus["genre"],
    "words > 300": lambda stimulus: stimulus["words"][0] > 300,
    'id in ("S0", "S1")': lambda stimulus: stimulus.code in ("S0", "S1"),
    'id == "S2"': lambda stimulus: stimulus.code == "S2",
}


def random_bank(rng):
    stimuli = [
        Thing(
            f"S{number}",
            {
                "genre": [["fact"], ["story"], ["fact", "story"]][number % 3],
                "words": [100 + 25 * number],
                "author": [number // 2],
                "LB": [rng.choice([1, 2])],
                "UB": [rng.choice([2, 3, 4])],
            },
        )
        for number in range(PASSAGES)
    ]
    items = []
    for number in range(ITEMS):
        attributes = {
            "topic": rng.sample(["algebra", "geometry", "number"], rng.choice([0, 1, 1, 1, 1, 2])),
            "level": [1 + number % 4],
            "skill": [number % 11],
            "time": [rng.randrange(20, 100, 10)],
            "set": [number // 2] if 100 <= number < 130 else [],
            "clue": rng.sample(range(12), rng.choice([0, 0, 0, 1, 2])),
        }
        stimulus = stimuli[number // 5] if number < 5 * PASSAGES else None
        item = Thing(f"I{number:03}", attributes, stimulus, round(rng.uniform(0.6, 1.4), 2), round(rng.gauss(0, 1), 2))
        item.status = rng.choice(["draft", "retired"]) if rng.random() < 0.06 and number != 150 else "active"
        item.deliveries = rng.randrange(100)
        items.append(item)
    # Pairs that chain, and one set of mutual enemies.
    for one, other in [*(rng.sample(items, 2) for _ in range(25)), *combinations(items[190:194], 2)]:
        one.enemies.add(other.code)
        other.enemies.add(one.code)
    return items


def store_bank(items):
    def as_text(thing):
        return {name: [*map(str, values)] for name, values in thing.attributes.items() if values}

    bank = Bank.objects.create(name="bank", scale=SCALE)
    stimuli = dict.fromkeys(item.stimulus for item in items if item.stimulus)
    stimuli = {each: Stimulus.objects.create(bank=bank, code=each.code, attributes=as_text(each)) for each in stimuli}
    Item.objects.bulk_create(
        Item(
            bank=bank,
            code=item.code,
            model="2PL",
            a=item.a,
            b=item.b,
            status=item.status,
            exposure_count=item.deliveries,
            attributes=as_text(item),
            stimulus=stimuli.get(item.stimulus),
        )
        for item in items
    )
    by_code = {row.code: row for row in bank.items.all()}
    for item in items:
        if item.enemies:
            by_code[item.code].enemies.add(*map(by_code.get, item.enemies))
    return bank


def random_blueprint(rng, *, stimuli=True, cap=True):
    """About two rules in three, with limits that bind and still leave room."""
    pick = rng.choice
    rules = [
        {"kind": "count", "where": pick(['topic == "algebra"', "b > 0 & time <= 60"]), "min": pick([2, 3]), "max": 5},
        {"kind": "count", "each": pick(["topic", "level"]), "min": pick([1, 2])},
        {"kind": "count", "each": "skill", "max": pick([2, 3])},
        {"kind": "sum", "attribute": "time", "where": pick(["", "level %in% 1:2"]), "max": pick([620, 680])},
        {"kind": "sum", "attribute": "time", "each": "skill", "max": 190},
        {"kind": "mean", "attribute": "b", "where": pick(["", 'topic != "number"']), "min": -0.3, "max": 0.4},
        {"kind": "mean", "attribute": "time", "each": "skill", "where": "skill > 8", "min": 30},
        {"kind": "include", "where": 'id == "I150"'},
        {"kind": "exclude", "where": pick(["skill == 3 or time == 90", 'id in ("I100", "I101", "I102")'])},
        {"kind": "all-or-none", "each": "set"},
        {"kind": "all-or-none", "where": 'id in ("I100", "I101", "I102")'},
        {"kind": "enemies", "where": "b > 1.2"},
        {"kind": "enemies", "each": "clue"},
        {"kind": "order", "attribute": pick(["level", "b"])},
        {"kind": "order", "attribute": "time"},
        {"kind": "order", "what": "stimulus", "attribute": "author"},
        {"kind": "exclude", "what": "stimulus", "where": "words > 300"},
        {"kind": "count", "min": 99, "enabled": False},
    ]
    if stimuli:
        rules += [
            {"kind": "count", "what": "stimulus", "min": 1, "max": 3},
            {"kind": "sum", "what": "stimulus", "attribute": "words", "max": 650},
            {"kind": "mean", "what": "stimulus", "attribute": "words", "where": 'genre == "fact"', "max": 280},
            {"kind": "include", "what": "stimulus", "where": 'id == "S2"'},
            {"kind": "all-or-none", "what": "stimulus", "where": 'id in ("S0", "S1")'},
            {"kind": "enemies", "what": "stimulus", "each": "author", "where": 'genre == "fact"'},
            {"kind": "per-stimulus", "where": pick(["", 'genre == "fact"']), "min": 2, "max": 3},
            {"kind": "stimulus-limits"},
        ]
    rules = [{"name": f"R{place}", **rule} for place, rule in enumerate(rules) if rng.random() < 0.6]
    return {
        "length": LENGTH,
        "max_overlap": pick([5, 6]),
        "max_exposure": pick([None, 0.75]) if cap else None,
        "max_deliveries": pick([None, 95]),
        "information": [
            {"theta": -0.5, "min": 4.0, "max": 6.5},
            {"theta": 1, "min": 3.5},
            {"theta": 1, "min": 1, "max": 4.5, "where": "level %in% 1:2"},
        ],
        "expected_score": [{"theta": 0, "min": 5.3, "max": 6.7}],
        "rules": [{key: value for key, value in rule.items() if value != ""} for rule in rules],
    }


def random_case(seed, **options):
    rng = random.Random(seed)
    items, blueprint = random_bank(rng), random_blueprint(rng, **options)
    anchor = items[150]
    anchor.deliveries, anchor.attributes["time"] = 0, [50]
    return rng, items, blueprint


def within(value, limits):
    return limits.get("min", -math.inf) - 1e-9 <= value <= limits.get("max", math.inf) + 1e-9


def chance(item, theta):
    return 1 / (1 + math.exp(-SCALE * item.a * (theta - item.b)))


def rule_holds(rule, items, form):
    kind = rule["kind"]
    if rule.get("what") == "stimulus" or kind in ("per-stimulus", "stimulus-limits"):
        everything = list(dict.fromkeys(item.stimulus for item in items if item.stimulus))
        usable = {item.stimulus for item in items if item.status == "active"}
        chosen = {item.stimulus for item in form}
    else:
        everything, usable, chosen = items, {item for item in items if item.status == "active"}, set(form)
    matches = [thing for thing in everything if CONDITIONS[rule.get("where", "")](thing)]
    groups = [matches]
    if each := rule.get("each"):
        values = {value for thing in matches if thing in usable for value in thing[each]}
        groups = [[thing for thing in matches if value in thing[each]] for value in values]
    taken_from = Counter(item.stimulus for item in form)

    def holds(group):
        taken = [thing for thing in group if thing in chosen]
        numbers = [thing[rule["attribute"]][0] for thing in taken] if "attribute" in rule else []
        return {
            "count": lambda: within(len(taken), rule),
            "sum": lambda: within(sum(numbers), rule),
            "mean": lambda: bool(numbers) and within(sum(numbers) / len(numbers), rule),
            "include": lambda: len(taken) == len(group),
            "exclude": lambda: not taken,
            "all-or-none": lambda: len(taken) in (0, len(group)),
            "enemies": lambda: len(taken) <= 1,
            "per-stimulus": lambda: all(within(taken_from[stimulus], rule) for stimulus in taken),
            "stimulus-limits": lambda: all(each["LB"][0] <= taken_from[each] <= each["UB"][0] for each in taken),
        }[kind]()

    return all(map(holds, groups))


def is_in_order(rules, form):
    blocks = [list(block) for _, block in groupby(form, key=lambda item: item.stimulus or item)]
    if len(blocks) != len({item.stimulus or item for item in form}):
        return False

    def key(thing, what):
        names = [rule["attribute"] for rule in rules if rule["kind"] == "order" and rule.get("what", "item") == what]
        return [thing[name][0] if thing else math.inf for name in names]

    inside = [[key(item, "item") for item in block] for block in blocks]
    between = [
        (key(block[0].stimulus, "stimulus"), keys[0], keys[-1]) for block, keys in zip(blocks, inside, strict=True)
    ]
    return all(keys == sorted(keys) for keys in (*inside, between))


def broken_by(blueprint, items, form):
    """The keys of all that the form breaks, with "order" for any fault of presentation."""
    most = blueprint["max_deliveries"]
    holds = {
        "length": len(set(form)) == len(form) == blueprint["length"] and all(item.status == "active" for item in form),
        "enemies": not any(other.code in item.enemies for item in form for other in form),
        "max_deliveries": most is None or all(item.deliveries <= most for item in form),
        "order": is_in_order(blueprint["rules"], form),
    }
    for place, bound in enumerate(blueprint["information"]):
        chances = [(item, chance(item, bound["theta"])) for item in form if CONDITIONS[bound.get("where", "")](item)]
        holds[f"information.{place}"] = within(sum((SCALE * item.a) ** 2 * p * (1 - p) for item, p in chances), bound)
    for place, bound in enumerate(blueprint["expected_score"]):
        holds[f"expected_score.{place}"] = within(sum(chance(item, bound["theta"]) for item in form), bound)
    for place, rule in enumerate(blueprint["rules"]):
        if rule["kind"] != "order" and rule.get("enabled", True):
            holds[f"rules.{place}"] = rule_holds(rule, items, form)
    return {key for key, held in holds.items() if not held}
