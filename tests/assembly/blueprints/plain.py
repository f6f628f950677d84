"""Tiny random banks and blueprints, and a plain reading of each rule that shares nothing with the compiler."""

import math
import random
from itertools import combinations

from assembly.blueprints.spec import BlueprintSpec, BoundSpec, RuleSpec
from assembly.snapshot import Snapshot
from itembank.models import PoolItem

SCALE = 1.7
TOPICS = ["algebra", "geometry", "number"]
STIMULI = {"S1": {"genre": ["fact"], "words": ["120"]}, "S2": {"genre": ["story"], "words": ["300"]}}
STIMULI |= {"S3": {"genre": ["fact", "story"], "words": ["210"]}}

# Each condition as it is typed, and as Python reads it.
ON_ITEMS = {
    'topic == "algebra"': lambda item: "algebra" in topics(item),
    'topic != "algebra"': lambda item: bool(topics(item)) and "algebra" not in topics(item),
    'topic %in% c("geometry", "number")': lambda item: bool({"geometry", "number"} & set(topics(item))),
    '!(topic %in% c("number"))': lambda item: "number" not in topics(item),
    "is.na(topic)": lambda item: not topics(item),
    "b > 0 & time <= 60": lambda item: item.b > 0 and int(item.attributes["time"][0]) <= 60,
    "b < -0.5 or level == 2": lambda item: item.b < -0.5 or item.attributes["level"] == ["2"],
    'stimulus.genre == "fact"': lambda item: "fact" in item.stimulus_attributes.get("genre", ()),
    'id == "I4"': lambda item: item.code == "I4",
    'id in ("I1", "I6")': lambda item: item.code in ("I1", "I6"),
    'ID %in% c("I2", "I6", "I7")': lambda item: item.code in ("I2", "I6", "I7"),
    'id in ("I5", "I9")': lambda item: item.code in ("I5", "I9"),
}
ON_STIMULI = {
    'genre == "fact"': lambda code: "fact" in STIMULI[code]["genre"],
    "words > 200": lambda code: code != "S1",
    'id == "S2"': lambda code: code == "S2",
}


def topics(item):
    return item.attributes.get("topic", [])


def random_bank(rng):
    """Nine usable items, and I9, which is retired."""
    items = []
    for number in range(10):
        stimulus = f"S{number + 1}" if number < 3 else rng.choice(["", "", *STIMULI])
        attributes = {"time": [str(rng.randrange(20, 100, 10))], "level": [str(1 + number % 3)]}
        if held := [TOPICS[number]] if number < 3 else rng.sample(TOPICS, rng.choice([0, 1, 1, 1, 2])):
            attributes["topic"] = held
        item = PoolItem(item_id=number, code=f"I{number}", model="2PL", attributes=attributes, stimulus_code=stimulus)
        item.a, item.b = round(rng.uniform(0.5, 1.5), 2), round(rng.gauss(0, 1), 2)
        item.stimulus_attributes, item.exposure_count = STIMULI.get(stimulus, {}), rng.randrange(10)
        item.enemy_ids = [rng.randrange(10)] if rng.random() < 0.1 else []
        items.append(item)
    return Snapshot(items[:9], SCALE, [(items[9], "retired")], STIMULI)


def random_limits(rng, values):
    low, high = sorted(rng.choices(values, k=2))
    return rng.choice([{"min": low}, {"max": high}, {"min": low, "max": high}])


def random_rule(rng, name):
    kind = rng.choice(["count", "count", "sum", "mean", "include", "exclude", "all-or-none", "enemies", "per-stimulus"])
    on_stimuli = kind == "per-stimulus" or rng.random() < 0.25
    rule = {"what": "stimulus" if on_stimuli and kind != "per-stimulus" else "item", "enabled": rng.random() < 0.95}
    conditions = list(ON_STIMULI if on_stimuli else ON_ITEMS)
    if kind not in ("include", "exclude", "per-stimulus") and rng.random() < 0.3:
        rule["each"] = "genre" if on_stimuli else rng.choice(["topic", "level"])
    if (kind not in ("count", "sum", "mean", "per-stimulus") and "each" not in rule) or rng.random() < 0.5:
        rule["where"] = rng.choice(conditions[-4:] if kind == "include" else conditions)
    if kind in ("sum", "mean"):
        rule["attribute"] = "words" if on_stimuli else rng.choice(["time", "b"])
        typical = {"words": [100, 210, 300, 420], "time": [30, 50, 65, 150, 220], "b": [-1.5, -0.4, 0, 0.3, 1]}
        rule |= random_limits(rng, typical[rule["attribute"]])
    elif kind in ("count", "per-stimulus"):
        rule |= random_limits(rng, [0, 1, 1, 2, 2, 3])
    return RuleSpec(name, kind, **rule)


def random_case(seed):
    rng = random.Random(seed)
    snapshot, length = random_bank(rng), rng.choice([3, 4])
    bounds = {
        measure: [BoundSpec(theta, **random_limits(rng, values)) for theta in (-1, 0.5) if rng.random() < 0.3]
        for measure, values in (("information", [0.6, 1.2, 1.8, 2.5]), ("expected_score", [0.8, 1.5, 2.2, 3]))
    }
    rules = [random_rule(rng, f"R{place}") for place in range(rng.randint(1, 3))]
    deliveries = rng.choice([None, None, None, 6])
    return BlueprintSpec(length, length, max_deliveries=deliveries, rules=rules, **bounds), snapshot


def within(value, limits):
    return (limits.min is None or value >= limits.min - 1e-9) and (limits.max is None or value <= limits.max + 1e-9)


def chance(item, theta):
    return 1 / (1 + math.exp(-SCALE * item.a * (theta - item.b)))


def information(form, theta):
    return sum((SCALE * item.a) ** 2 * chance(item, theta) * (1 - chance(item, theta)) for item in form)


def rule_holds(rule, snapshot, form):
    retired = [item for item, _ in snapshot.left_out]
    if rule.what == "stimulus" or rule.kind == "per-stimulus":
        everything, chosen, retired = list(STIMULI), {item.stimulus_code for item in form}, []
        matches = ON_STIMULI.get(rule.where, bool)

        def values(code, name):
            return STIMULI[code][name]
    else:
        everything, chosen, matches = snapshot.items + retired, form, ON_ITEMS.get(rule.where, bool)

        def values(item, name):
            return [item.b] if name == "b" else item.attributes.get(name, [])

    groups = [[thing for thing in everything if matches(thing)]]
    if rule.each:
        held = {value for thing in groups[0] if not among(thing, retired) for value in values(thing, rule.each)}
        groups = [[thing for thing in groups[0] if value in values(thing, rule.each)] for value in held]
    for group in groups:
        taken = [thing for thing in group if among(thing, chosen)]
        numbers = [float(values(thing, rule.attribute)[0]) for thing in taken] if rule.attribute else []
        holds = {
            "count": rule.kind == "count" and within(len(taken), rule),
            "sum": within(sum(numbers), rule),
            "mean": bool(numbers) and within(sum(numbers) / len(numbers), rule),
            "include": len(taken) == len(group),
            "exclude": not taken,
            "all-or-none": len(taken) in (0, len(group)),
            "enemies": len(taken) <= 1,
            "per-stimulus": all(within(sum(item.stimulus_code == code for item in form), rule) for code in taken),
        }
        if not holds[rule.kind]:
            return False
    return True


def among(thing, things):
    return any(thing is other or (isinstance(thing, str) and thing == other) for other in things)


def broken_keys(spec, snapshot, numbers):
    """The keys of all that the form breaks."""
    form = [snapshot.items[number] for number in numbers]
    holds = {
        "enemies": not any(other.item_id in one.enemy_ids for one in form for other in form if other is not one),
        "max_deliveries": spec.max_deliveries is None or all(i.exposure_count <= spec.max_deliveries for i in form),
    }
    for place, bound in enumerate(spec.information):
        holds[f"information.{place}"] = within(information(form, bound.theta), bound)
    for place, bound in enumerate(spec.expected_score):
        holds[f"expected_score.{place}"] = within(sum(chance(item, bound.theta) for item in form), bound)
    for place, rule in enumerate(spec.rules):
        holds[f"rules.{place}"] = not rule.enabled or rule_holds(rule, snapshot, form)
    return {key for key, held in holds.items() if not held}


def every_selection(spec, snapshot):
    return {form: broken_keys(spec, snapshot, form) for form in combinations(range(len(snapshot)), spec.length)}


def valid_forms(spec, snapshot):
    return [form for form, broken in every_selection(spec, snapshot).items() if not broken]
