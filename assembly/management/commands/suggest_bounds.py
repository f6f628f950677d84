from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from assembly.blueprints.files import write_toml
from assembly.blueprints.limits import check_length
from assembly.blueprints.spec import BlueprintSpec
from assembly.diagnosis.bounds import SCORE_TOLERANCE, TOLERANCE
from assembly.diagnosis.same_standard import suggest_for_bank
from assembly.management.arguments import add_blueprint, blueprint_and_bank, with_options
from itembank.errors import UserError
from itembank.management import base
from itembank.models import Bank

# A new blueprint lets two forms share this share of their items.
OVERLAP_SHARE = 0.2


class Command(base.Command):
    help = (
        "Writes a blueprint as TOML, with bounds on the test information function and the test characteristic curve "
        "(expected score) that make its forms parallel."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_blueprint(parser, optional=True)
        add = parser.add_argument
        add("--length", type=int, metavar="N", help="The number of items in a form, if there is no blueprint yet.")
        add(
            "--reference",
            nargs="+",
            metavar="ID",
            help="The item ids of a reference form to match, separated by spaces or commas.",
        )
        add(
            "--reference-pool",
            metavar="POOL",
            help="Keep this pool's standard: its difficulty, its precision, its scoring policy and its scale.",
        )
        add("--by", metavar="ATTRIBUTE", help="Also bound the expected score for each value of this attribute.")
        add(
            "--pass-mark",
            type=float,
            metavar="ABILITY",
            help="Replaces the blueprint's cut score, on the ability scale.",
        )
        add(
            "--range",
            nargs=2,
            type=float,
            metavar=("LOW", "HIGH"),
            help="The abilities to cover. Default: -3 to 3. Information is bounded only where the bank measures well.",
        )
        add("--theta", nargs="+", type=float, help="Set bounds only at these abilities, instead of over a range.")
        for flag, default, unit in (
            ("", TOLERANCE, "a share of the information"),
            ("score-", SCORE_TOLERANCE, "points"),
        ):
            add(
                f"--{flag}tolerance",
                type=float,
                default=default,
                help=f"The tolerance on each side, in {unit}. Default: {default:g}.",
            )
        add("--output", type=Path, metavar="FILE", help="Default: standard output.")

    def handle(self, *args: Any, **options: Any) -> None:
        reference = options["reference"] or []
        if len(reference) == 1:
            reference = [code.strip() for code in reference[0].split(",") if code.strip()]
        if options["blueprint"] is None:
            spec, bank = new_blueprint(options, len(reference) if options["length"] is None else options["length"])
            spec = with_options(spec, options, self.note)
        else:
            spec, _, bank = blueprint_and_bank(options, self.note)
        suggestion = suggest_for_bank(
            spec,
            bank,
            reference_pool=options["reference_pool"],
            keeps_marks=options["pass_mark"] is not None,
            thetas=options["theta"],
            abilities=options["range"],
            reference=reference,
            by=options["by"],
            tolerance=options["tolerance"],
            score_tolerance=options["score_tolerance"],
        )
        self.write_chunks([write_toml(suggestion.spec).encode()], options["output"])
        self.note(suggestion.message)


def new_blueprint(options: dict[str, Any], length: int) -> tuple[BlueprintSpec, Bank]:
    if options["bank"] is None or not length:
        raise UserError("Name a blueprint, or else give --bank with --length or --reference.")
    check_length(length)
    spec = BlueprintSpec(length, max_overlap=max(1, round(OVERLAP_SHARE * length)))
    return spec, base.bank_named(options["bank"])
