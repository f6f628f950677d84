"""Arrays in, forms out. Imports no Django, and no compiler until a search starts.

Code outside the engine imports from here, from `problem` or from `compute.form_sums`. docs/interface.md says what is
public.
"""

from assembly.engine.assembling import Result, SearchResult, assemble, search_forms
from assembly.engine.compute.clock import search_clock
from assembly.engine.compute.compiler_thread import is_compiling
from assembly.engine.compute.interruptions import interrupted_by
from assembly.engine.compute.parts import every_core, on_threads
from assembly.engine.compute.work import MILLISECOND
from assembly.engine.field_test import FieldTestItems, add_field_test
from assembly.engine.presolve import without_impossible_items
from assembly.engine.problem import EngineError, Likeness, Objective, Problem, Rows, Stimuli
from assembly.engine.programs import linear
from assembly.engine.programs.exposure import least_peak, target_shares
from assembly.engine.programs.pool import most_uses, relax
from assembly.engine.programs.supply import fewest_copies
from assembly.engine.running.control import UNASKED_FORMS, Attained, Progress, Stop, StopReason, StrategyRecord
from assembly.engine.running.limits import MOST_FORMS_AT_ONCE, check_method, memory_needed
from assembly.engine.running.methods import METHODS, method_named, read_parameters
from assembly.engine.sampling import Sample, at_one_length, sample_forms
from assembly.engine.stored_codes import StoredCode
from assembly.engine.verifier import (
    Breach,
    BreachDict,
    Verification,
    VerificationDict,
    verify,
    verify_against,
    verify_pairs,
)
from assembly.engine.verifier.sharing import Share, comparer_for

__all__ = [
    "METHODS",
    "MILLISECOND",
    "MOST_FORMS_AT_ONCE",
    "UNASKED_FORMS",
    "Attained",
    "Breach",
    "BreachDict",
    "EngineError",
    "FieldTestItems",
    "Likeness",
    "Objective",
    "Problem",
    "Progress",
    "Result",
    "Rows",
    "Sample",
    "SearchResult",
    "Share",
    "Stimuli",
    "Stop",
    "StopReason",
    "StoredCode",
    "StrategyRecord",
    "Verification",
    "VerificationDict",
    "add_field_test",
    "assemble",
    "at_one_length",
    "check_method",
    "comparer_for",
    "every_core",
    "fewest_copies",
    "interrupted_by",
    "is_compiling",
    "least_peak",
    "linear",
    "memory_needed",
    "method_named",
    "most_uses",
    "on_threads",
    "read_parameters",
    "relax",
    "sample_forms",
    "search_clock",
    "search_forms",
    "target_shares",
    "verify",
    "verify_against",
    "verify_pairs",
    "without_impossible_items",
]
