"""Whether a blueprint can be met on a bank, why not, how much room there is, and which bounds would fit."""

from assembly.diagnosis.bounds import Suggestion, suggest_bounds
from assembly.diagnosis.check import check_blueprint
from assembly.diagnosis.edits import apply_edits
from assembly.diagnosis.report import Diagnosis

__all__ = ["Diagnosis", "Suggestion", "apply_edits", "check_blueprint", "suggest_bounds"]
