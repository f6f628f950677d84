from assembly.models.blueprint import Blueprint, Bound, Rule
from assembly.models.overview import Overview
from assembly.models.run import Job, Run
from assembly.models.work import Checkpoint, Origin, Part, SharedStep, Worker
from assembly.models.writing_plan import WritingPlan

__all__ = [
    "Blueprint",
    "Bound",
    "Checkpoint",
    "Job",
    "Origin",
    "Overview",
    "Part",
    "Rule",
    "Run",
    "SharedStep",
    "Worker",
    "WritingPlan",
]
