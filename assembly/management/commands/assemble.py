import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from assembly.engine import METHODS
from assembly.management.arguments import add_blueprint, blueprint_and_bank
from assembly.models import Run
from assembly.models.run import State, why_it_stopped
from assembly.runs import create_run, queue_run, resume_run, worker_alive
from assembly.runs.console import Terminal
from assembly.runs.foreground import assemble_file, interrupted_run, run_here
from assembly.runs.options import DEFAULT_FORMS, DEFAULT_SECONDS, checked_options
from assembly.runs.plans import plan_from_bank
from itembank.errors import UserError
from itembank.management import base

BLUEPRINT_OPTIONS = ("blueprint", "bank", "constraints", "max_overlap", "max_exposure")
SEARCH_OPTIONS = ("method", "parameter", "forms", "seconds", "seed", "threads")


class Command(base.Command):
    help = (
        "Assembles verified forms, until N forms or S seconds of search, whichever comes first "
        f"(with neither, {DEFAULT_FORMS:,} forms or {DEFAULT_SECONDS:g} seconds). Ctrl-C keeps the forms found."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_blueprint(parser, optional=True, overrides=True)
        add = parser.add_argument
        add("--pool", metavar="NAME", help="Store the forms as a new pool.")
        add("--output", type=Path, metavar="FILE", help="Write the forms as a wide CSV file, and store none.")
        add("--extend", metavar="POOL", help="Add forms to a pool, under the blueprint and items that it froze.")
        add("--resume", metavar="POOL", help="Continue the pool's interrupted run.")
        add("--method", metavar="M", help=f"{', '.join(METHODS)}. Default: auto.")
        add("--parameter", action="append", metavar="NAME=VALUE", help="A parameter of the method. May be repeated.")
        add("--forms", type=int, metavar="N", help="How many forms; with --extend, how many more.")
        add("--seconds", type=float, metavar="S", help="Seconds of search. Verifying and storing come on top.")
        add("--seed", type=int, metavar="N", help="Default: random, and recorded.")
        add("--threads", type=int, metavar="N", help="Default: every core.")
        add("--queue", action="store_true", help="Hand the run to a worker, and return at once.")

    def handle(self, *args: Any, **options: Any) -> None:
        if sum(options[name] is not None for name in ("pool", "output", "extend", "resume")) != 1:
            raise UserError("Give exactly one of --pool NAME, --output FILE, --extend POOL and --resume POOL.")
        try:
            if options["output"] is not None:
                self.write_file(options)
            elif options["resume"] is not None:
                self.resume(options)
            else:
                self.start(options)
        except KeyboardInterrupt:
            raise UserError("Interrupted.") from None

    def write_file(self, options: dict[str, Any]) -> None:
        if options["queue"]:
            raise UserError("A worker cannot write your file. Use --pool with --queue, then export_pool.")
        wanted = checked_options(**search_options(options))
        spec, _, bank = blueprint_and_bank(options)
        terminal = self.terminal(options, wanted.max_forms, wanted.max_seconds)
        with terminal.watching():
            result = assemble_file(spec, bank, wanted, options["output"], terminal)
        count = len(result.forms)
        why = why_it_stopped(result.reason, count, wanted.max_forms)
        # The forms may themselves be going to standard output.
        say = self.stdout.write if options["output"].is_file() else self.note
        say(f"Wrote {count:,} verified form{'s' * (count != 1)} to {options['output']}. {why}")

    def start(self, options: dict[str, Any]) -> None:
        if options["extend"] is not None:
            pool = base.pool_named(options["extend"])
            if options["bank"] == pool.bank.name:
                options["bank"] = None
            refuse(options, BLUEPRINT_OPTIONS, "--extend keeps the pool's own blueprint and bank")
            run = create_run(pool=pool, **search_options(options))
        else:
            spec, blueprint, bank = blueprint_and_bank(options)
            if options["queue"]:
                # So that an impossible blueprint is refused here, and not where nobody is looking.
                plan_from_bank(spec, bank, checked_options(**search_options(options)).max_forms)
            run = create_run(
                bank=bank, spec=spec, blueprint=blueprint, pool_name=options["pool"], **search_options(options)
            )
        self.execute_or_queue(run, options)

    def resume(self, options: dict[str, Any]) -> None:
        refuse(options, BLUEPRINT_OPTIONS + SEARCH_OPTIONS, "--resume goes on with the run as it was asked for")
        self.execute_or_queue(interrupted_run(options["resume"], self.terminal(options, None, None)), options)

    def execute_or_queue(self, run: Run, options: dict[str, Any]) -> None:
        if options["queue"]:
            (resume_run if run.state == State.FAILED else queue_run)(run=run)
            self.stdout.write(f'Run {run.pk} is queued, for the pool "{run.pool_name}".')
            if not worker_alive():
                self.note("No worker is running. Start one with serve or qcluster.")
            return
        terminal = self.terminal(options, run.max_forms, run.max_seconds)
        with terminal.watching():
            run_here(run, terminal)
        self.stdout.write(run.outcome)
        if run.pool is not None:
            if run.extends:
                self.stdout.write(f"It now holds {run.pool.form_count:,} forms, with {run.pool.left_count:,} left.")
            self.stdout.write(exposure_line(run.pool.summary["exposure"]))

    def terminal(self, options: dict[str, Any], forms: int | None, seconds: float | None) -> Terminal:
        return Terminal(options.get("stderr") or sys.stderr, forms, seconds, quiet=not options["verbosity"])


def search_options(options: dict[str, Any]) -> dict[str, Any]:
    parameters = {}
    for given in options["parameter"] or ():
        name, equals, value = given.partition("=")
        if not equals:
            raise UserError(f'Write --parameter as NAME=VALUE, such as add_count=500, not "{given}".')
        parameters[name.strip()] = value
    limits = {name: options[name] for name in ("forms", "seconds", "seed", "threads")}
    return {"method": options["method"] or "auto", "parameters": parameters, **limits}


def refuse(options: dict[str, Any], names: tuple[str, ...], reason: str) -> None:
    given = [name for name in names if options[name] is not None]
    if shown := ["the blueprint" if name == "blueprint" else "--" + name.replace("_", "-") for name in given]:
        raise UserError(f"{reason}, so leave out {', '.join(shown)}.")


def exposure_line(exposure: dict[str, Any]) -> str:
    least = "" if exposure["least_possible"] is None else f" (least possible {exposure['least_possible']:.1%})"
    return (
        f"Exposure: peak {exposure['peak']:.1%}{least}, mean {exposure['mean']:.1%}, "
        f"standard deviation {exposure['sd']:.1%}. Unused items: {exposure['unused']:,} of {exposure['usable']:,}."
    )
