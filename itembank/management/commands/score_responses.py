from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank.errors import UserError
from itembank.management import base
from itembank.management.responses import add_reading_arguments, file_of, reading_of
from itembank.pools.policy import ABILITY, Policy, Scale
from itembank.responses.scoring import score_for_bank, score_for_pool
from itembank.scoring.estimates import METHODS
from itembank.scoring.grids import Prior


class Command(base.Command):
    help = "Scores a file of answers or item scores, and writes the results as CSV. Stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_reading_arguments(parser)
        add = parser.add_argument
        add("--pool", metavar="NAME", help="Use the pool's scoring policy, and the form that each candidate was given.")
        add("--bank", metavar="NAME", help="Use the bank's current parameters and keys.")
        add("--method", type=str.lower, choices=METHODS, help="Default: the pool's, or else eap.")
        add(
            "--prior",
            nargs=2,
            type=float,
            metavar=("MEAN", "SD"),
            help="The normal prior for EAP and MAP. Default: the pool's, or else 0 1.",
        )
        add("--transform", nargs=2, type=float, metavar=("SLOPE", "INTERCEPT"), help="Gives `scaled`.")
        add(
            "--pass-mark",
            type=float,
            metavar="ABILITY",
            help="The cut score, on the ability scale. Default: the pool's, if it has one.",
        )
        add("--output", type=Path, metavar="FILE", help="Default: standard output.")

    def handle(self, *args: Any, **options: Any) -> None:
        if (options["pool"] is None) == (options["bank"] is None):
            raise UserError("Give exactly one of --pool NAME and --bank NAME.")
        path, output = Path(options["file"]), options["output"] and Path(options["output"])
        if output and output.is_file() and path.exists() and output.samefile(path):
            raise UserError("The results would overwrite the responses. Choose another file.")
        prior, transform = options["prior"], options["transform"]
        given = (options["method"], prior and Prior(*prior), transform and Scale(*transform), options["pass_mark"])
        if options["pool"] is None:
            bank, policy = base.bank_named(options["bank"]), Policy(ABILITY).with_options(*given)
            scored = score_for_bank(file_of(options), bank, policy, reading_of(options))
        else:
            pool = base.pool_named(options["pool"])
            scored = score_for_pool(file_of(options), pool, Policy.of(pool).with_options(*given), reading_of(options))
        self.write_chunks(scored.lines(), output)
        for note in scored.notes:
            self.note(note)
