from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank.errors import UserError
from itembank.management import base
from itembank.models import Pool
from itembank.pools.delivery.scoring import Scoring
from itembank.responses import score_file
from itembank.scoring.estimates import METHODS
from itembank.scoring.grids import Prior


class Command(base.Command):
    help = "Estimates each candidate's ability from a file of item scores, and writes CSV. Stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", type=Path, help="candidate,item,score; or a row for each candidate and a column for each item.")
        add(
            "--pool",
            metavar="NAME",
            help="Use the pool's frozen parameters, and the form that each candidate was given.",
        )
        add("--bank", metavar="NAME", help="Use the bank's current parameters.")
        add("--method", type=str.lower, choices=METHODS, default="eap", help="Default: %(default)s.")
        add(
            "--prior",
            nargs=2,
            type=float,
            default=(0, 1),
            metavar=("MEAN", "SD"),
            help="The normal prior for EAP and MAP. Default: 0 1.",
        )
        add("--transform", nargs=2, type=float, default=(1, 0), metavar=("SLOPE", "INTERCEPT"), help="Gives `scaled`.")
        add(
            "--pass-mark",
            type=float,
            metavar="ABILITY",
            help="The cut score, on the ability scale. Default: the pool's, if it has one.",
        )
        add("--encoding", default="", help="The encoding of a text file, if it cannot be detected.")
        add("--sheet", default="", help="The sheet to read, if the workbook has several.")
        add("--output", type=Path, metavar="FILE", help="Default: standard output.")

    def handle(self, *args: Any, **options: Any) -> None:
        if (options["pool"] is None) == (options["bank"] is None):
            raise UserError("Give exactly one of --pool NAME and --bank NAME.")
        path, output, mark = Path(options["file"]), options["output"] and Path(options["output"]), options["pass_mark"]
        if output and output.is_file() and path.exists() and output.samefile(path):
            raise UserError(
                "The results would overwrite the responses, which are not stored anywhere else. Choose another file."
            )
        source = base.bank_named(options["bank"]) if options["pool"] is None else base.pool_named(options["pool"])
        if mark is None and isinstance(source, Pool):
            mark = source.pass_mark
        slope, intercept = options["transform"]
        scoring = Scoring(options["method"], Prior(*options["prior"]), slope, intercept, mark)
        scored = score_file(path, source, scoring, encoding=options["encoding"], sheet=options["sheet"])
        self.write_chunks(scored.lines(), output)
        for note in scored.notes:
            self.note(note)
