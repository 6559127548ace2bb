"""solve(accuracy=…) with the method that it chooses, against the same call with the best named method.

The first rows are the columns of the work–precision table, each at the L² error that goes with its H¹ error.
"""

import signal
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from timing import in_turns, seconds, verdict

import forests
import steppers

NLS, KDV, rough = forests.nls(), forests.kdv(), steppers.rough_data
METHODS = ("strang", "splitting-4", "lawson-4", "etd-4", "midpoint-2", "resonant-2", "resonant-3", "resonant-4")
SOLITON = {"points": 1024, "domain": (-30, 30), "t_end": np.pi}
CASES: dict[str, tuple[Any, Any, list[float], dict[str, Any]]] = {
    "NLS, ϑ = 2": (NLS, rough(1024, 2), [1e-2, 1e-5], {}),
    "NLS, ϑ = 3": (NLS, rough(1024, 3), [1e-4, 1e-6, 1e-8], {}),
    "NLS, smooth": (NLS, steppers.smooth_data(1024), [1e-4, 1e-10], {}),
    "NLS on 128²": (NLS, rough((128, 128), 3.5), [1e-4, 1e-6], {}),
    "KdV, ϑ = 3": (KDV, rough(256, 3, real=True), [1e-4, 1e-6], {"dealias": True}),
    "a soliton on a carrier": (
        "i u_t = -u_xx/2 - 0.01 |u|^2 u",
        lambda x: 10 / np.cosh(x) * np.exp(20j * x),
        [1e-3],
        SOLITON,
    ),
    "KdV, smooth": (KDV, steppers.smooth_data(256), [1e-8], {"dealias": True}),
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
    for title, (equation, u0, accuracies, options) in CASES.items():
        solve = partial(steppers.solve, equation, u0, backend="compiled", **{"t_end": 1.0, **options})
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
