from assembly.models.blueprint import Blueprint, Bound, Rule
from assembly.models.overview import Overview
from assembly.models.run import Job, Run

__all__ = ["Blueprint", "Bound", "Job", "Overview", "Rule", "Run"]
