"""A compiled step with pointwise formulas on 1,024 points, against its FFTs and its elementary functions alone."""

from functools import partial

import numba
import numpy as np
from equations import STEP, STEPS
from rounds import ffts_of
from timing import in_turns, verdict

import forests
import steppers
from steppers.backends import instructions_of
from steppers.backends._formulas import THE_STEP, function_values
from steppers.grids import as_torus
from steppers.methods import checked_settings

EQUATIONS = ("u_tt - u_xx + sin(u) = 0", "i u_t + u_xx = |u|^2 u/(1 + |u|^2)", "i u_t + u_xx = (cos(x - t) + |u|^2) u")
_function = numba.njit(function_values)


@numba.njit
def functions_alone(codes: np.ndarray, source: np.ndarray, target: np.ndarray) -> None:
    for _ in range(STEPS):
        for code in codes:
            for j in range(source.size):
                target[j] = _function(code, source[j], 0.5)


def compare(text: str, method: str) -> None:
    equation, u = forests.Equation.parse(text), steppers.smooth_data(1024)
    run = partial(steppers.solve, equation, dict.fromkeys(equation.unknowns, u), method=method, backend="compiled")
    settings = checked_settings(equation, method, u.shape, as_torus(u.shape), STEP)
    circuit = settings.method.circuit(settings.spectrum(), run(STEP, 1).request.real)
    codes = np.array([own.function for own in instructions_of(circuit).products.triples if own.function > THE_STEP])
    one_step, all_steps = partial(run, STEP, 1), partial(run, STEPS * STEP, STEPS + 1)
    floors = ffts_of(one_step, STEPS, STEPS), partial(functions_alone, codes, abs(u), np.empty_like(u))
    whole, setup, ffts, functions = in_turns(8, all_steps, one_step, *floors)[:, 1:]
    ratio = np.median((whole - setup) / (ffts + functions))
    print(f"{method} for {text}: {circuit.transforms} FFTs, {ratio:.2f} times (target 2.5: {verdict(ratio <= 2.5)})")


if __name__ == "__main__":
    for text in EQUATIONS:
        for method in ("lawson-4", "resonant-4"):
            compare(text, method)
