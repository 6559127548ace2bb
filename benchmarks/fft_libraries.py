"""A compiled step with FFTW against one with pocketfft."""

from functools import partial
from unittest.mock import patch

import numpy as np
from timing import in_turns, verdict

import forests
import steppers


def run(equation: forests.Equation, u0: np.ndarray, method: str, steps: int, has_fftw: bool) -> None:
    with patch("steppers.backends._fftw._LONGEST_LINE", 2**20 if has_fftw else 0):
        steppers.solve(equation, u0, 0.02 * steps / 10, steps, method, backend="compiled")


if __name__ == "__main__":
    cases = [(forests.nls(), points, "midpoint-2") for points in (64, 1024, 4096)]
    cases += [(forests.nls(), 1024, "resonant-3"), (forests.nls(), 1024, "strang"), (forests.kdv(), 256, "midpoint-2")]
    for equation, points, method in cases:
        u0, steps = steppers.rough_data(points, 3, real=equation == forests.kdv()), 2**19 // points
        runs = (partial(run, equation, u0, method, n, has_fftw) for has_fftw in (False, True) for n in (steps, 1))
        whole, setup, with_fftw, its_setup = in_turns(10, *runs)[:, 1:]
        gain = np.median((whole - setup) / (with_fftw - its_setup))
        print(
            f"{method} for {equation} on {points} points: {gain:.2f} times as fast (target 1.5: {verdict(gain >= 1.5)})"
        )
