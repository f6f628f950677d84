from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from assembly.blueprints.files import write_toml
from assembly.blueprints.limits import check_length
from assembly.blueprints.spec import BlueprintSpec
from assembly.diagnosis.bounds import TOLERANCE, suggest_bounds
from assembly.management.arguments import add_blueprint, blueprint_and_bank, with_options
from assembly.snapshot import Snapshot
from itembank.errors import UserError
from itembank.management import base
from itembank.models import Bank

# A new blueprint lets two forms share this share of their items.
OVERLAP_SHARE = 0.2


class Command(base.Command):
    help = "Writes a blueprint as TOML, with information bounds that fit the bank or a reference form."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_blueprint(parser, optional=True)
        add = parser.add_argument
        add("--length", type=int, metavar="N", help="Items in a form, where there is no blueprint yet.")
        add("--reference", nargs="+", metavar="ID", help="The items of a form to match, apart or joined by commas.")
        add("--theta", nargs="+", type=float, help="Ability points. Default: the blueprint's, or where the bank tells.")
        add("--tolerance", type=float, default=TOLERANCE, metavar="R", help="Either side. Default: %(default)g.")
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
        suggestion = suggest_bounds(
            spec, Snapshot.of_bank(bank), thetas=options["theta"], reference=reference, tolerance=options["tolerance"]
        )
        text = write_toml(replace(spec, information=suggestion.information))
        self.write_chunks([text.encode()], options["output"])
        self.note(suggestion.message)


def new_blueprint(options: dict[str, Any], length: int) -> tuple[BlueprintSpec, Bank]:
    if options["bank"] is None or not length:
        raise UserError("Name a blueprint, or else give --bank with --length or --reference.")
    check_length(length)
    spec = BlueprintSpec(length, max_overlap=max(1, round(OVERLAP_SHARE * length)))
    return spec, base.bank_named(options["bank"])
