"""Runs: asking for one, and stopping, cancelling or resuming it."""

from assembly.runs.requests import cancel_run, create_run, queue_run, resume_run, stop_run
from assembly.workers.processes import worker_alive

__all__ = ["cancel_run", "create_run", "queue_run", "resume_run", "stop_run", "worker_alive"]
