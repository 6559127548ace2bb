"""A compiled step for each named equation beyond the paper's class, against its own FFTs, on 1,024 points."""

from collections.abc import Callable
from functools import partial

import numba
import numpy as np
import rocket_fft
from timing import in_turns, verdict

import steppers
from forests.equations import NAMED_EQUATIONS
from hopf.integrators.circuits import Circuit
from steppers.backends import EACH_STEP, instructions_of
from steppers.grids import aligned_zeros, as_torus
from steppers.methods import checked_settings

STEPS, STEP = 400, 1e-5


@numba.njit
def complex_ffts(rows: np.ndarray, batches: np.ndarray, axes: np.ndarray) -> None:
    for _ in range(STEPS):
        for start, end, is_forward in batches:
            rocket_fft.c2c(rows[start:end], rows[start:end], axes, bool(is_forward), 1.0, 1)


@numba.njit
def real_ffts(values: np.ndarray, spectra: np.ndarray, batches: np.ndarray, axes: np.ndarray) -> None:
    for _ in range(STEPS):
        for start, end, is_forward in batches:
            if is_forward:
                rocket_fft.r2c(values[start:end], spectra[start:end], axes, True, 1.0, 1)
            else:
                rocket_fft.c2r(spectra[start:end], values[start:end], axes, False, 1.0, 1)


def ffts_of(circuit: Circuit, shape: tuple[int, ...], is_real: bool) -> Callable[[], None]:
    """The transforms of the steps, in the same batches on as many rows, and nothing else."""
    instructions, axes = instructions_of(circuit), np.arange(1, len(shape) + 1)
    spans = (
        span
        for own in instructions.rounds[instructions.first_rounds[EACH_STEP] :]
        for span in ((own.fields_start, own.fields_end, False), (own.products_start, own.products_end, True))
    )
    batches = np.array([span for span in spans if span[0] < span[1]])
    if not is_real:
        return partial(complex_ffts, aligned_zeros(instructions.rows, *shape), batches, axes)
    spectra = aligned_zeros(instructions.rows, *shape[:-1], shape[-1] // 2 + 1)
    return partial(real_ffts, aligned_zeros(instructions.rows, *shape, dtype=float), spectra, batches, axes)


def compare(name: str, method: str) -> None:
    equation, shape = NAMED_EQUATIONS[name](), (32, 32) if name == "kp" else (1024,)
    u0, given = (dict.fromkeys(names, steppers.smooth_data(shape)) for names in (equation.unknowns, equation.given))
    run = partial(steppers.solve, equation, u0, method=method, given=given, backend="compiled", progress=False)
    first = run(STEP, 1)
    settings = checked_settings(equation, method, shape, as_torus(shape), STEP)
    circuit = settings.method.circuit(settings.spectrum(), frozenset())
    ffts = ffts_of(circuit, shape, is_real=len(equation.unknowns) == 1 and np.isrealobj(first.u))
    whole, setup, floor = in_turns(16, partial(run, (STEPS + 1) * STEP, STEPS + 1), partial(run, STEP, 1), ffts)[:, 1:]
    ratio, step = np.median((whole - setup) / floor), 1e6 * np.median(whole - setup) / STEPS
    print(f"{name:18}{method:12}{circuit.transforms:4} FFTs{step:6.0f} µs", end="")
    print(f"{ratio:6.2f} times its FFTs (target 2: {verdict(ratio <= 2)})", flush=True)


if __name__ == "__main__":
    for name in list(NAMED_EQUATIONS)[2:]:
        for method in ("lawson-4", "resonant-4"):
            compare(name, method)
