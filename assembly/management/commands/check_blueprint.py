import json
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from assembly.blueprints.stored import snapshot_for
from assembly.diagnosis.check import check_blueprint
from assembly.diagnosis.report import IMPOSSIBLE, UNKNOWN
from assembly.diagnosis.tuning import TUNING
from assembly.diagnosis.wording import name_of
from assembly.management.arguments import add_blueprint, blueprint_and_bank
from assembly.pools.terms import earlier_forms_of
from assembly.runs.options import checked_options
from itembank.conditions.spelling import listed
from itembank.management import base


class Command(base.Command):
    help = (
        "Says whether forms exist and how much room there is, or which rules are in conflict and what to change. "
        "Exits with 1 if no form exists, and with 3 if none was found in time."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_blueprint(parser, overrides=True)
        parser.add_argument("--forms", type=int, metavar="N", help="The size of the pool. Default: the blueprint's.")
        parser.add_argument("--seconds", type=float, default=TUNING.seconds, metavar="S", help="Default: %(default)g.")
        parser.add_argument("--json", action="store_true", help="Print the result as JSON.")

    def handle(self, *args: Any, **options: Any) -> None:
        spec, _, bank = blueprint_and_bank(options, self.note)
        snapshot = snapshot_for(spec, bank)
        earlier = earlier_forms_of(spec, bank, snapshot)
        forms = None if options["forms"] is None else checked_options(forms=options["forms"]).forms
        diagnosis = check_blueprint(spec, snapshot, seconds=options["seconds"], earlier=earlier, forms=forms)
        self.stdout.write(json.dumps(diagnosis.as_dict(), indent=2) if options["json"] else diagnosis.message)
        if diagnosis.verdict == IMPOSSIBLE:
            keys = dict.fromkeys(key for conflict in diagnosis.conflicts for key in conflict.keys)
            names = listed([name_of(spec, key) for key in keys], 10)
            verdict = f"The blueprint cannot be met: see {names}." if names else diagnosis.headline
            raise CommandError(verdict + " Time ran out. Allow more with --seconds." * diagnosis.timed_out)
        if diagnosis.verdict == UNKNOWN:
            raise CommandError("No form was found in time. Allow more with --seconds.", returncode=3)
