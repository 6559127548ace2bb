"""The rounds of a compiled step on their own, without the loop around them."""

from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import numba

from steppers.backends import EACH_STEP, _compiled_rounds
from steppers.backends._compiled import with_helpers
from steppers.backends._time_loop import run_rounds


def executor_of(run: Callable[[], Any]) -> Any:
    """The one that this compiled solve uses, as the solve leaves it."""
    make, made = _compiled_rounds.compiled_executor, []
    with patch.object(_compiled_rounds, "compiled_executor", lambda *given: made.append(make(*given)) or made[-1]):
        run()
    return made[-1]


@numba.njit(nogil=True)
def repeat_rounds(executor: Any, steps: int, iterations: int) -> int:
    for _ in range(steps):
        run_rounds(executor, EACH_STEP)
    for _ in range(iterations):
        run_rounds(executor, EACH_STEP + 1)
    return 0


def ffts_of(run: Callable[[], Any], steps: int, iterations: int) -> Callable[[], Any]:
    """The transforms of that many steps, by the same library on the same rows and cores, and nothing else."""
    executor = executor_of(run)
    rounds = executor.plan.rounds.copy()  # Every run of the method shares them.
    rounds["linear_end"], rounds["triples_end"] = rounds["linear_start"], rounds["triples_start"]
    executor.spectra[:] = executor.values[:] = 0  # The transforms are not scaled, so anything else would overflow.
    executor = executor._replace(plan=executor.plan._replace(rounds=rounds))
    return partial(with_helpers, repeat_rounds, executor, steps, iterations)
