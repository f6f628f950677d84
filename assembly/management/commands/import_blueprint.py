from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from assembly.blueprints.cut_score import aim_warning
from assembly.blueprints.requirements import requirements_of
from assembly.blueprints.stored import NameTaken, create_blueprint, save_blueprint, snapshot_for
from assembly.management.arguments import add_blueprint, blueprint_and_bank
from assembly.objectives.rows import objective_rows
from itembank.errors import UserError
from itembank.management import base


class Command(base.Command):
    help = "Stores a blueprint, so that it can be edited in the admin and named in other commands."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_blueprint(parser)
        parser.add_argument("--name", help="Default: the file's name without its extension.")
        parser.add_argument("--replace", action="store_true", help="Replace a stored blueprint of that name.")

    def handle(self, *args: Any, **options: Any) -> None:
        spec, source, bank = blueprint_and_bank(options, self.note)
        name = (options["name"] or (source.name if source else Path(options["blueprint"]).stem)).strip()
        # Refuses an attribute or value that the bank lacks.
        requirements_of(spec, snapshot := snapshot_for(spec, bank))
        if len(snapshot):
            objective_rows(spec, snapshot)
        try:
            (save_blueprint if options["replace"] else create_blueprint)(name=name, bank=bank, spec=spec)
        except NameTaken:
            raise UserError(f'There is already a blueprint "{name}". Give another --name, or add --replace.') from None
        if warning := aim_warning(spec):
            self.note(warning)
        bounds = len(spec.information) + len(spec.expected_score)
        self.stdout.write(
            f'Stored the blueprint "{name}" for bank "{bank}". Bounds: {bounds}. Rules: {len(spec.rules)}.'
        )
