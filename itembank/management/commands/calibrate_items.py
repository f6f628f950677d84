from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from itembank import irt
from itembank.analysis.calibrating import calibrate, calibration_sentences, parameter_file, remarks_on
from itembank.analysis.proposing import propose_estimates
from itembank.errors import UserError
from itembank.importing.cells import listed
from itembank.management import base


class Command(base.Command):
    help = (
        "Estimates the parameters of a pool's pretest items on the bank's scale, with the scored items held fixed. "
        "Writes them with their standard errors, as a file that import_bank reads."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("pool", metavar="POOL")
        add("--model", type=str.upper, choices=list(irt.MODELS), help="Default: that of the pool's scored items.")
        add("--min-responses", type=int, metavar="N", help="Default: from 100 to 800, depending on the model.")
        add("--propose", action="store_true", help="Also send the estimates to review, as changes to the items.")
        add("--output", type=Path, metavar="FILE", help="Default: standard output.")

    def handle(self, *args: Any, **options: Any) -> None:
        if (fewest := options["min_responses"]) is not None and fewest < 1:
            raise UserError("--min-responses must be at least 1.")
        pool = base.pool_named(options["pool"])
        calibration = calibrate(pool, model=options["model"] or "", fewest=fewest)
        self.write_chunks(parameter_file(calibration), options["output"] and Path(options["output"]))
        self.note(" ".join(calibration_sentences(calibration)))
        if others := [row["code"] for row in calibration["rows"] if options["model"] not in (None, "", row["model"])]:
            self.note(
                f"{options['model']} does not fit the scores of these, which get another model: {listed(others)}."
            )
        for row in calibration["rows"]:
            if remarks := remarks_on(row):
                outcome = "" if "values" in row else ", no estimate"
                self.note(f"{row['code']} (responses: {row['n']:,}{outcome}): {' '.join(remarks)}")
        if options["propose"]:
            done, warnings = propose_estimates(pool=pool, calibration=calibration)
            self.note(" ".join([done, *warnings]))
