import os
import sys
from argparse import ArgumentParser
from dataclasses import asdict
from pathlib import Path
from typing import Any

from assembly.engine import is_compiling
from assembly.fairness.words import fairness_text
from assembly.management.arguments import add_blueprint, blueprint_and_bank
from assembly.models import Run
from assembly.models.run import State, attained_in_words, strategies_in_words, why_it_stopped
from assembly.runs import create_run, queue_run, resume_run, worker_alive
from assembly.runs.console import Terminal
from assembly.runs.foreground import assemble_file, interrupted_run, run_here
from assembly.runs.options import DEFAULT_FORMS, DEFAULT_SECONDS, OPTIONS, RunError, checked_options, options_for
from assembly.runs.plans import plan_from_bank
from itembank.audit import Door
from itembank.errors import UserError
from itembank.management import base
from itembank.models import Pool
from itembank.pools.delivery.standards import standard_warnings
from itembank.pools.records import Exposure
from itembank.pools.standing import Standing

BLUEPRINT_OPTIONS = ("blueprint", "bank", "constraints", "max_overlap", "max_exposure")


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
        add("--extend", metavar="POOL", help="Add forms to a pool, using its frozen blueprint and items.")
        add("--resume", metavar="POOL", help="Continue the pool's interrupted run.")
        for name, option in OPTIONS.items():
            choices = f" One of: {', '.join(option.choices)}." if option.choices else ""
            if option.type is dict:
                add(f"--{flag_of(name)}", action="append", metavar="NAME=VALUE", help=f"{option.help} May be repeated.")
            else:
                add(f"--{name.replace('_', '-')}", type=option.type, help=f"{option.help}{choices}")
        add("--queue", action="store_true", help="Queue the run for a worker, and return immediately.")

    def run_from_argv(self, argv: list[str]) -> None:
        try:
            super().run_from_argv(argv)
        except SystemExit as ending:
            if is_compiling() and isinstance(ending.code, int):
                # Python would wait for the compiler, whose work is no longer wanted.
                sys.stdout.flush()
                os._exit(ending.code)
            raise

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
        except RunError as error:
            raise RunError(f"{error}{flag_for(error, options)}", error.field) from None
        except KeyboardInterrupt:
            raise UserError("Interrupted.") from None

    def write_file(self, options: dict[str, Any]) -> None:
        if options["queue"]:
            raise UserError("A worker cannot write your file. Use --pool with --queue, then export_pool.")
        checked_options(**search_options(options))
        spec, _, bank = blueprint_and_bank(options, self.note)
        wanted = options_for(spec, **search_options(options))
        terminal = self.terminal(options, wanted.forms, wanted.seconds)
        with terminal.watching():
            result, fairness = assemble_file(spec, bank, wanted, options["output"], terminal)
        count = len(result.forms)
        why = why_it_stopped(result.reason, count, wanted.forms)
        # The forms may themselves be going to standard output.
        say = self.stdout.write if options["output"].is_file() else self.note
        say(f"Wrote {count:,} verified form{'s' * (count != 1)} to {options['output']}. {why}")
        if result.attained:
            say(attained_in_words(asdict(result.attained)))
        say(strategies_in_words(result.strategies))
        say(fairness_text(fairness))

    def start(self, options: dict[str, Any]) -> None:
        if options["extend"] is not None:
            pool = base.pool_named(options["extend"])
            if options["bank"] == pool.bank.name:
                options["bank"] = None
            refuse(options, BLUEPRINT_OPTIONS, "--extend keeps the pool's own blueprint and bank")
            run = create_run(pool=pool, door=Door.COMMAND, **search_options(options))
        else:
            spec, blueprint, bank = blueprint_and_bank(options, self.note)
            if options["queue"]:
                # So that an impossible blueprint is refused here, and not where nobody is looking.
                for note in plan_from_bank(spec, bank, options_for(spec, **search_options(options)).forms).notes:
                    self.note(note)
            run = create_run(
                bank=bank,
                spec=spec,
                blueprint=blueprint,
                pool_name=options["pool"],
                door=Door.COMMAND,
                **search_options(options),
            )
        self.execute_or_queue(run, options)

    def resume(self, options: dict[str, Any]) -> None:
        refuse(
            options,
            (*BLUEPRINT_OPTIONS, *map(flag_of, OPTIONS)),
            "--resume continues the run with its original options",
        )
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
            self.stdout.write(strategies_in_words(run.strategies))
            self.stdout.write(exposure_line(run.pool.summary["exposure"]))
            self.stdout.write(fairness_text(run.pool.summary["fairness"], Standing(run.pool).warnings))
            for warning in standard_warnings(run.pool):
                self.stdout.write(warning)

    def terminal(self, options: dict[str, Any], forms: int | None, seconds: float | None) -> Terminal:
        return Terminal(options.get("stderr") or sys.stderr, forms, seconds, quiet=not options["verbosity"])


def flag_for(error: RunError, options: dict[str, Any]) -> str:
    """The remedy that only a command line has."""
    if error.field == "forms" and options["forms"] is None:
        return " Give --forms N."
    unfinished = Pool.objects.filter(status=Pool.Status.BUILDING).values_list("name", flat=True)
    return " To resume its run, use assemble --resume." * (error.field == "pool_name" and options["pool"] in unfinished)


def flag_of(name: str) -> str:
    """An option that holds several values is given one at a time, as `--parameter` is."""
    return name.removesuffix("s") if OPTIONS[name].type is dict else name


def search_options(options: dict[str, Any]) -> dict[str, Any]:
    given = {name: options[flag_of(name)] for name in OPTIONS}
    return {name: pairs(name, value) if OPTIONS[name].type is dict else value for name, value in given.items()}


def pairs(name: str, given: list[str] | None) -> dict[str, str]:
    for pair in given or ():
        if "=" not in pair:
            raise UserError(f'Write --{flag_of(name)} as NAME=VALUE, such as add_count=500, not "{pair}".')
    return {key.strip(): value for key, _, value in (pair.partition("=") for pair in given or ())}


def refuse(options: dict[str, Any], names: tuple[str, ...], reason: str) -> None:
    given = [name for name in names if options[name] is not None]
    if shown := ["the blueprint" if name == "blueprint" else "--" + name.replace("_", "-") for name in given]:
        raise UserError(f"{reason}, so leave out {', '.join(shown)}.")


def exposure_line(exposure: Exposure) -> str:
    least = "" if exposure["least_possible"] is None else f" (least possible {exposure['least_possible']:.1%})"
    return (
        f"Exposure: peak {exposure['peak']:.1%}{least}, mean {exposure['mean']:.1%}, "
        f"standard deviation {exposure['sd']:.1%}. Unused items: {exposure['unused']:,} of {exposure['usable']:,}."
    )
