"""What runs a circuit: the plan, the time loop, and an executor for each backend."""

from ._direct import check_direct_size
from ._instructions import instructions_of
from ._loops import (
    NUMPY_BACKEND,
    Backend,
    CircuitLoop,
    Counts,
    DirectLoop,
    Loop,
    SplittingLoop,
    SplittingMethod,
    compiled_backend,
    compiler_is_installed,
    when_compiling,
)
from ._plan import check_plan_size
from ._schedule import EACH_STEP
from ._splitting_loop import PointwiseLaw
from ._time_loop import BLEW_UP, DIVERGED, DONE

__all__ = [
    "BLEW_UP",
    "DIVERGED",
    "DONE",
    "EACH_STEP",
    "NUMPY_BACKEND",
    "Backend",
    "CircuitLoop",
    "Counts",
    "DirectLoop",
    "Loop",
    "PointwiseLaw",
    "SplittingLoop",
    "SplittingMethod",
    "check_direct_size",
    "check_plan_size",
    "compiled_backend",
    "compiler_is_installed",
    "instructions_of",
    "when_compiling",
]
