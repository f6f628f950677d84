"""The django-q tasks. Each may be delivered twice, late or never, and claims its work before it does any."""

from assembly.jobs import execute_job
from assembly.runs.runner import execute_run
from assembly.workers.sharing import help_others
from assembly.workers.watch import busy


def do_run(run_id: int) -> None:
    with busy():
        execute_run(run_id)


def do_job(job_id: int) -> None:
    with busy():
        execute_job(job_id)


def do_parts() -> None:
    with busy():
        help_others()
