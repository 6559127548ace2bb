"""A compiled step for each named equation beyond the paper's class, against its own FFTs, on 1,024 points."""

from functools import partial

import numpy as np
from rounds import ffts_of
from timing import in_turns, verdict

import steppers
from forests.equations import NAMED_EQUATIONS
from steppers.grids import as_torus
from steppers.methods import checked_settings

STEPS, STEP = 400, 1e-5


def compare(name: str, method: str) -> None:
    equation, shape = NAMED_EQUATIONS[name](), (32, 32) if name == "kp" else (1024,)
    u0, given = (dict.fromkeys(names, steppers.smooth_data(shape)) for names in (equation.unknowns, equation.given))
    run = partial(steppers.solve, equation, u0, method=method, given=given, backend="compiled", progress=False)
    settings = checked_settings(equation, method, shape, as_torus(shape), STEP)
    circuit = settings.method.circuit(settings.spectrum(), frozenset())
    ffts = ffts_of(partial(run, STEP, 1), STEPS, STEPS)
    whole, setup, floor = in_turns(16, partial(run, (STEPS + 1) * STEP, STEPS + 1), partial(run, STEP, 1), ffts)[:, 1:]
    ratio, step = np.median((whole - setup) / floor), 1e6 * np.median(whole - setup) / STEPS
    print(f"{name:18}{method:12}{circuit.transforms:4} FFTs{step:6.0f} µs", end="")
    print(f"{ratio:6.2f} times its FFTs (target 2: {verdict(ratio <= 2)})", flush=True)


if __name__ == "__main__":
    for name in list(NAMED_EQUATIONS)[2:]:
        for method in ("lawson-4", "resonant-4"):
            compare(name, method)
