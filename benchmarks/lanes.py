"""The hand-written vector lanes against plain numba loops, on the rounds of a step with their FFTs."""

from functools import partial
from typing import Any

import numba
import numpy as np
import rocket_fft
from timing import in_turns, verdict

import forests
import steppers
from steppers.backends import EACH_STEP, instructions_of
from steppers.backends._compiled import compiled_executor
from steppers.backends._kernels import BLOCK, KERNEL_OPTIONS
from steppers.backends._plan import make_plan
from steppers.backends._time_loop import run_rounds
from steppers.grids import aligned_zeros, as_torus
from steppers.methods import checked_settings

STEPS = 300


@numba.njit(**KERNEL_OPTIONS)
def multiply(plan: Any, spectra: np.ndarray, first: int, last: int) -> None:
    for start in range(0, spectra.shape[1], BLOCK):
        for linear in plan.linear[first:last]:
            block = slice(start, min(start + BLOCK, linear.reach))
            target, source = spectra[linear.target, block], spectra[linear.source, block]
            multiplier = plan.multipliers[linear.multiplier, block]
            if linear.adds:
                for j in range(target.size):
                    target[j] += source[j] * multiplier[j]
            else:
                for j in range(target.size):
                    target[j] = source[j] * multiplier[j]


@numba.njit(**KERNEL_OPTIONS)
def form_products(plan: Any, values: np.ndarray, first: int, last: int) -> None:
    for start in range(0, values.shape[1], BLOCK):
        rows = values[:, start : start + BLOCK]
        for index in range(first, last):
            own, number = plan.triples[index], plan.numbers[index]
            target = values[own.target, start : start + BLOCK]
            a, b, c = rows[own.first], rows[own.second], rows[own.third]
            for j in range(target.size):
                pair = (a[j] * b[j]).conjugate() if own.conjugates_pair else a[j] * b[j]
                term = number * pair * (c[j].conjugate() if own.conjugates_third else c[j])
                target[j] = target[j] + term if own.adds else term


@numba.njit
def with_plain_loops(executor: Any) -> None:
    plan, spectra, values, axes = executor.plan, executor.spectra, executor.values, executor.axes
    for _ in range(STEPS):
        for turn in plan.rounds[plan.first_rounds[EACH_STEP] :]:
            fields, products = slice(turn.fields_start, turn.fields_end), slice(turn.products_start, turn.products_end)
            multiply(plan, spectra, turn.linear_start, turn.linear_end)
            rocket_fft.c2c(spectra[fields], values[fields], axes, False, 1.0, 1)
            form_products(plan, values, turn.triples_start, turn.triples_end)
            rocket_fft.c2c(values[products], spectra[products], axes, True, 1.0, 1)


@numba.njit
def with_lanes(executor: Any) -> None:
    for _ in range(STEPS):
        run_rounds(executor, EACH_STEP)
        run_rounds(executor, EACH_STEP + 1)


def executor_for(method: str, points: int) -> Any:
    settings = checked_settings(forests.nls(), method, (points,), as_torus((points,)), 0.01)
    spectrum = settings.spectrum()
    instructions = instructions_of(settings.method.circuit(spectrum, frozenset()))
    plan, spectra = make_plan(instructions, spectrum, np.zeros(3)), aligned_zeros(instructions.rows, points)
    spectrum.fill(plan.multipliers, instructions.program, settings.step)
    spectra[0] = spectrum.coefficients(steppers.rough_data(points))
    return compiled_executor(plan, spectrum, spectra), list(instructions.outputs)


if __name__ == "__main__":
    for method, points in (("midpoint-2", 64), ("midpoint-2", 1024), ("resonant-4", 64), ("resonant-4", 1024)):
        (first, outputs), (second, _) = executor_for(method, points), executor_for(method, points)
        plain, lanes = in_turns(8, partial(with_plain_loops, first), partial(with_lanes, second))[:, 1:]
        if not np.allclose(first.spectra[outputs], second.spectra[outputs], atol=1e-14):
            raise SystemExit(f"the two ways differ for {method}")
        gain = np.median(plain / lanes)
        print(f"{method} on {points} points: lanes are {gain:.2f} times as fast (target 1.15: {verdict(gain >= 1.15)})")
