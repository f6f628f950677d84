"""Arrays in, forms out. Imports no Django, and no compiler until a run starts."""

from assembly.engine.control import Progress, Stop, StopReason
from assembly.engine.limits import check_method, memory_needed
from assembly.engine.methods import METHODS
from assembly.engine.parts import run_part
from assembly.engine.problem import EngineError, Problem, Rows, Stimuli
from assembly.engine.run import Result, assemble
from assembly.engine.verifier import Breach, Verification, verify

__all__ = [
    "METHODS",
    "Breach",
    "EngineError",
    "Problem",
    "Progress",
    "Result",
    "Rows",
    "Stimuli",
    "Stop",
    "StopReason",
    "Verification",
    "assemble",
    "check_method",
    "memory_needed",
    "run_part",
    "verify",
]
