from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from assembly.blueprints.spec import NAME_WIDTH
from assembly.blueprints.stored import snapshot_for
from assembly.management.arguments import add_blueprint, blueprint_and_bank
from assembly.planning.planner import plan_bank, plan_file, plan_sentences
from assembly.planning.showing import last_item, show_plan
from itembank.errors import UserError
from itembank.exporting.saving import check_writable
from itembank.management import base


class Command(base.Command):
    help = "Writes, as CSV, the fewest new items by content and difficulty with which a blueprint keeps an exposure."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_blueprint(parser)
        add = parser.add_argument
        add("--max-exposure", type=float, metavar="R", help="The target, such as 0.02. Default: the blueprint's cap.")
        add("--by", required=True, metavar="ATTRIBUTE", help="The attribute that says what an item is about.")
        add("--show", action="store_true", help="Also show the plan to the bank's item writers, on their home page.")
        add("--output", type=Path, metavar="FILE", help="Default: standard output.")

    def handle(self, *args: Any, **options: Any) -> None:
        spec, blueprint, bank = blueprint_and_bank(options, self.note)
        if spec.max_exposure is None:
            raise UserError("The blueprint has no exposure cap. Give a target with --max-exposure, such as 0.02.")
        if output := options["output"] and Path(options["output"]):
            check_writable(output)
        after_item = last_item(bank)
        plan = plan_bank(spec, snapshot_for(spec, bank), max_exposure=spec.max_exposure, by=options["by"])
        if options["show"]:
            name = blueprint.name if blueprint else Path(options["blueprint"]).stem.encode(errors="replace").decode()
            show_plan(bank=bank, name=name[:NAME_WIDTH], plan=plan, after_item=after_item)
            self.note("The bank's item writers now see this plan on their home page.")
        self.write_chunks(plan_file(plan), output)
        self.note(" ".join(plan_sentences(plan)))
