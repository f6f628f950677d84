from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path
from typing import Any

from itembank.errors import UserError
from itembank.exporting.saving import check_writable
from itembank.management import base
from itembank.management.responses import texts_of, write_changes
from itembank.models import Pool
from itembank.pools.policy import ABILITY, RAW, Policy
from itembank.pools.policy_words import adjusted_items, rule_lines
from itembank.results.policies import Request, preview_policy, set_policy
from itembank.results.statistics import statistics_of
from itembank.scoring.estimates import METHODS


class Command(base.Command):
    help = "Changes a pool's scoring policy, and scores its stored responses again. With no change, shows the policy."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add, several = parser.add_argument, dict[str, Any](nargs="+", action="extend")
        add("pool", metavar="POOL")
        add("--reason", default="", metavar="TEXT", help="For the log. Every change needs one.")
        add("--decide", choices=(RAW, ABILITY), help="Whether the raw score or the ability estimate decides.")
        add("--drop", metavar="ITEM", help="These items no longer count, and raw cut scores move.", **several)
        add("--credit", metavar="ITEM", help="Everyone who had these items gets their top score.", **several)
        add("--accept", metavar="ITEM=A,C", help="These answers are right too.", **several)
        add("--revision", type=int, metavar="N", help="For --accept: the revision that has the question and letters.")
        add("--restore", metavar="ITEM", help="These items are scored by their keys again.", **several)
        add("--pass-mark", type=float, metavar="ABILITY", help="The cut score.")
        add("--section-mark", metavar="NAME=ABILITY", help="The cut score of a section with its own scale.", **several)
        add("--raw-cut", type=int, metavar="POINTS", help="The cut score of a pool without parameters.")
        add("--no-cut", action="store_true", help="Remove the cut score.")
        add("--method", type=str.lower, choices=METHODS, help="The estimator of ability.")
        add("--prior", nargs=2, type=float, metavar=("MEAN", "SD"), help="The normal prior for EAP and MAP.")
        add("--transform", nargs=2, type=float, metavar=("SLOPE", "INTERCEPT"), help="The reporting scale.")
        add("--round", type=float, metavar="STEP", help="Round scale scores to a multiple of this.")
        add("--limits", nargs=2, type=float, metavar=("LOWEST", "HIGHEST"), help="The limits of scale scores.")
        add("--no-scale", action="store_true", help="Remove the reporting scale.")
        add("--dry-run", action="store_true", help="Say whose results would change, and change nothing.")
        add("--output", type=Path, metavar="FILE", help="Write every changed result to this CSV file.")

    def handle(self, *args: Any, **options: Any) -> None:
        pool, is_dry = base.pool_named(options["pool"]), options["dry_run"]
        if not (request := _request(pool, options)):
            policy = Policy.of(pool)
            for label, words in rule_lines(policy, is_calibrated=pool.is_calibrated).items():
                self.stdout.write(f"{label}: {words}")
            for code, words, reason in adjusted_items(pool, policy):
                self.stdout.write(f"Item {code}: {words} ({reason})")
            return
        if options["output"]:
            check_writable(Path(options["output"]))
        if is_dry:
            proposal = preview_policy(pool, request, options["reason"])
        else:
            proposal = set_policy(pool=pool, request=request, reason=options["reason"], actor=self.actor)
            statistics_of(pool)
        if not proposal.differences:
            self.stdout.write("The policy says that already, so 0 decisions change.")
            return
        self.stdout.write(
            "Dry run, nothing saved. " * is_dry + "\n".join(proposal.changes.sentences(is_done=not is_dry))
        )
        for label, before, after in proposal.differences:
            self.stdout.write(f"{label}: {before} → {after}")
        write_changes(self, pool, proposal.changes.rows, options["output"])
        if pool.reservations.exists():
            self.note("Keys and conversion tables that were printed or exported before the change do not show it.")


def _request(pool: Pool, options: dict[str, Any]) -> Request:
    request: Any = {
        name: options[name]
        for name in ("decide", "pass_mark", "raw_cut", "method", "prior", "revision")
        if options[name] is not None
    }
    request |= {name: texts_of(options[name]) for name in ("drop", "credit", "restore") if options[name]}
    if options["accept"]:
        request["accept"] = [_item_and_answers(pool, text) for text in texts_of(options["accept"])]
    elif "revision" in request:
        raise UserError("--revision belongs to --accept. The other changes apply to every revision.")
    if options["section_mark"]:
        request["section_marks"] = dict(map(_section_and_mark, texts_of(options["section_mark"])))
    scale = dict(zip(("slope", "intercept"), options["transform"] or (), strict=False))
    scale |= zip(("lowest", "highest"), options["limits"] or (), strict=False)
    scale |= {} if options["round"] is None else {"step": options["round"]}
    if (scale and options["no_scale"]) or (
        options["no_cut"] and request.keys() & {"pass_mark", "raw_cut", "section_marks"}
    ):
        raise UserError("A cut score or a scale cannot be both set and removed. Give one of the two options.")
    if scale or options["no_scale"]:
        request["scale"] = scale or None
    no_cut = {"pass_mark": None, "raw_cut": None, "section_marks": dict.fromkeys(dict(Policy.of(pool).section_marks))}
    return request | (no_cut if options["no_cut"] else {})


def _section_and_mark(text: str) -> tuple[str, float | None]:
    """Nothing after the equals sign removes the cut score."""
    name, sign, mark = text.rpartition("=")
    with suppress(ValueError):
        if sign:
            return name.strip(), float(mark) if mark.strip() else None
    raise UserError(f'--section-mark takes NAME=ABILITY, as in Reading=0.5, not "{text}".')


def _item_and_answers(pool: Pool, text: str) -> tuple[str, str]:
    """Both an id and an answer may hold an equals sign."""
    pairs = [(text[:place].strip(), text[place + 1 :]) for place, sign in enumerate(text[:200]) if sign == "="]
    if not pairs:
        raise UserError(f'--accept takes ITEM=ANSWERS, as in Q7=A,C, not "{text}".')
    return next((pair for pair in pairs if pool.items.filter(code=pair[0]).exists()), pairs[0])
