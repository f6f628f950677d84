"""Arrays in, forms out. Imports no Django, and no compiler until a run starts.

Code outside the engine imports from here, or from `assembly.engine.problem`. docs/interface.md says what is public.
"""

from assembly.engine.compute.parts import every_core, on_threads, run_part
from assembly.engine.problem import EngineError, Problem, Rows, Stimuli
from assembly.engine.programs import linear
from assembly.engine.programs.exposure import least_peak, target_shares
from assembly.engine.running.assembling import Result, assemble
from assembly.engine.running.control import UNASKED_FORMS, Progress, Share, Stop, StopReason
from assembly.engine.running.limits import check_method, memory_needed
from assembly.engine.running.methods import METHODS, method_named, read_parameters
from assembly.engine.verifier import Breach, Verification, verify

__all__ = [
    "METHODS",
    "UNASKED_FORMS",
    "Breach",
    "EngineError",
    "Problem",
    "Progress",
    "Result",
    "Rows",
    "Share",
    "Stimuli",
    "Stop",
    "StopReason",
    "Verification",
    "assemble",
    "check_method",
    "every_core",
    "least_peak",
    "linear",
    "memory_needed",
    "method_named",
    "on_threads",
    "read_parameters",
    "run_part",
    "target_shares",
    "verify",
]
