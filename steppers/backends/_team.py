"""The threads that share the work on a grid of two or more dimensions, and the memory in which they meet.

The parts depend on the grid alone, and their sums are added in order. So the number of threads changes no bit.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from steppers.grids import Spectrum, aligned_zeros

JOB, FUNCTION, ARGUMENTS, FAILED_JOB = range(4)
_POINTS_IN_A_PART = 2**11  # A dozen rows of them fit into the cache of one core.
_LARGEST_RESULT = 3  # In doubles: a real and a complex number.


class Team(NamedTuple):
    threads: int
    board: np.ndarray  # The latest job, the addresses of its function and its arguments, and the last that failed.
    progress: np.ndarray  # For each part, 2·job − 1 while a thread works on it, and then 2·job.
    results: np.ndarray  # Room for what each part gives.


def team_for(spectrum: Spectrum) -> Team | None:
    if len(spectrum.shape) == 1:
        return None
    parts = max(1, math.prod(spectrum.fine_shape) // _POINTS_IN_A_PART)
    return Team(
        threads=spectrum.threads(_POINTS_IN_A_PART),
        board=aligned_zeros(4, dtype=np.int64),
        progress=aligned_zeros(parts, dtype=np.int64),
        results=aligned_zeros(parts, _LARGEST_RESULT, dtype=float),
    )


def shared(team: Team | None, operation: Callable[..., Any], *arguments: Any) -> Any:
    """NumPy does the whole operation at once. Compiled, the team runs its kernel on each part, and adds the results."""
    return operation(*arguments)
