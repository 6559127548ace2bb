"""solve(accuracy=…) with the method that it chooses, against the same call with the best named method.

The rows are the columns of the work–precision table, each at the L² error that goes with its H¹ error.
"""

import signal
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from problems import PROBLEMS
from timing import in_turns, seconds, verdict

import steppers

METHODS = ("strang", "splitting-4", "lawson-4", "etd-4", "midpoint-2", "resonant-2", "resonant-3", "resonant-4")
ACCURACIES = {
    "rough-2": [1e-2, 1e-5],
    "rough-3": [1e-4, 1e-6, 1e-8],
    "smooth": [1e-4, 1e-10],
    "plane": [1e-4, 1e-6],
    "soliton": [1e-3],
    "kdv": [1e-4, 1e-6],
    "smooth-kdv": [1e-8],
}


def ends_within(limit: float, run: Callable[[], Any]) -> bool:
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, limit)
    try:
        run()
    except (KeyboardInterrupt, steppers.StepError):
        return False
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    return True


if __name__ == "__main__":
    warnings.simplefilter("ignore", steppers.RunWarning)
    for problem, accuracies in ACCURACIES.items():
        title, solve = PROBLEMS[problem].title, PROBLEMS[problem].solve
        for name in METHODS:
            solve(t_end=1e-6, steps=1, method=name)  # It derives the scheme.
        for accuracy in accuracies:
            chosen, auto = solve(accuracy=accuracy).method, partial(solve, accuracy=accuracy)
            limit, runs = seconds(auto), {name: partial(auto, method=name) for name in METHODS}
            rivals = {name: run for name, run in runs.items() if name == chosen or ends_within(limit, run)}
            own, *others = in_turns(2 if limit > 0.5 else 5, auto, *rivals.values()).min(axis=1)
            best, ratio = list(rivals)[np.argmin(others)], own / min(others)
            print(
                f"{title}, {accuracy:.0e}: {chosen} in {1e3 * own:.0f} ms, {ratio:.2f} times {best} "
                f"(target 2: {verdict(ratio <= 2)})",
                flush=True,
            )
