"""Compiles a helper only as far as a kernel needs to link it in.

numba optimises every function, with all that it calls, and makes machine code of it. So a helper five calls deep goes
through that six times, and only the last is ever run.
"""

from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# This leans on numba's private methods. A later version takes the ordinary, slower way until it has been tested.
NEWEST_TESTED = (0, 68)


class _WithoutEnvironments:
    """A code generator for functions that have no machine code in which to note their Python environment."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _LinkedLibrary(JITCodeLibrary):
    @property
    def codegen(self) -> Any:
        return _WithoutEnvironments(self._codegen)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class _HelperCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkedLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


HELPER_OPTIONS: dict[str, Any] = (
    {"pipeline_class": _HelperCompiler} if numba.version_info.short <= NEWEST_TESTED else {}
)
