"""The hand-written vector lanes against plain numba loops, on the rounds of a step with their FFTs."""

from functools import partial
from typing import Any

import numba
import numpy as np
from rounds import executor_of, repeat_rounds
from timing import in_turns, verdict

import forests
import steppers
from steppers.backends import EACH_STEP
from steppers.backends._kernels import BLOCK
from steppers.backends._numba import KERNEL_OPTIONS
from steppers.backends._transforms import transform_lines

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
    plan, spectra, values, lines = executor.plan, executor.spectra, executor.values, executor.lines
    for _ in range(STEPS):
        for turn in plan.rounds[plan.first_rounds[EACH_STEP] :]:
            fields, products = slice(turn.fields_start, turn.fields_end), slice(turn.products_start, turn.products_end)
            multiply(plan, spectra, turn.linear_start, turn.linear_end)
            transform_lines(lines.to_values, lines.spectra, lines.values, fields, slice(0, 1))
            form_products(plan, values, turn.triples_start, turn.triples_end)
            transform_lines(lines.from_values, lines.values, lines.spectra, products, slice(0, 1))


if __name__ == "__main__":
    for method, points in (("midpoint-2", 64), ("midpoint-2", 1024), ("resonant-4", 64), ("resonant-4", 1024)):
        run = partial(steppers.solve, forests.nls(), steppers.rough_data(points), 0.01, 1, method, backend="compiled")
        first, second = executor_of(run), executor_of(run)
        plain, lanes = in_turns(8, partial(with_plain_loops, first), partial(repeat_rounds, second, STEPS, STEPS))[
            :, 1:
        ]
        if not np.allclose(first.spectra, second.spectra, atol=1e-14):
            raise SystemExit(f"the two ways differ for {method}")
        gain = np.median(plain / lanes)
        print(f"{method} on {points} points: lanes are {gain:.2f} times as fast (target 1.15: {verdict(gain >= 1.15)})")
