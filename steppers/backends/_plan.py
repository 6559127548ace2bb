"""A plan: the instructions of a circuit, with its multipliers on one grid and for one step."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from forests.support import check_limit
from hopf.integrators.circuits import Circuit
from steppers.grids import Spectrum, aligned_zeros

from ._instructions import Instructions, instructions_of


class Plan(NamedTuple):
    """Plain arrays, so that numba compiles one interpreter for all plans."""

    rounds: np.ndarray
    linear: np.ndarray
    triples: np.ndarray
    first_rounds: np.ndarray  # Those of each cadence run up to the first of the next.
    numbers: np.ndarray  # One for each triple.
    multipliers: np.ndarray
    varies: np.ndarray  # 0 for a multiplier that is one number, and so need not be read in full.
    ones: int  # The row that fills up a product of fewer than three fields.
    clock: np.ndarray  # The time and the step, for formulas.


def check_plan_size(circuit: Circuit, spectrum: Spectrum) -> None:
    """The limit is on the points of a grid, and a stepper may hold four times as many values."""
    instructions = instructions_of(circuit)
    held = (instructions.rows + instructions.multipliers) * math.prod(spectrum.fine_shape)
    check_limit("points", held // 4, "a quarter of the values held")


def make_plan(instructions: Instructions, spectrum: Spectrum, clock: np.ndarray) -> Plan:
    """Its multipliers are still zero."""
    rounds, linear, triples = instructions.records
    numbers = np.array(instructions.products.numbers, dtype=complex)
    return Plan(
        rounds=rounds,
        linear=linear.copy(),
        triples=triples,
        first_rounds=instructions.first_rounds,
        numbers=numbers.real.copy() if spectrum.real else numbers,
        multipliers=aligned_zeros(instructions.multipliers, spectrum.size),
        varies=instructions.program.varies,
        ones=instructions.ones,
        clock=clock,
    )


def noise_weights(plan: Plan, rows: int) -> np.ndarray:
    """For each row, the mean square of the multipliers that take it, and so its round-off, to the outputs."""
    last = plan.linear[plan.rounds[-1]["linear_start"] :]
    parts = plan.multipliers.view(float)[last["multiplier"]]
    return np.bincount(last["source"], np.einsum("ij,ij->i", parts, parts) / plan.multipliers.shape[1], rows)


def shorten_sums(plan: Plan, sum_rows: Iterable[int]) -> None:
    """Set the reach of each instruction. The term that moves the mean of a wave then costs next to nothing."""
    size: int = plan.multipliers.shape[1]
    needed = dict.fromkeys(sum_rows, 0)
    extents = size - np.argmax(plan.multipliers[:, ::-1] != 0, axis=1)
    for index, (target, source, multiplier, adds, _) in reversed(list(enumerate(plan.linear.tolist()))):
        wanted = needed.get(target, size)
        plan.linear["reach"][index] = min(wanted, extents[multiplier]) if adds else wanted
        if source in needed:
            needed[source] = max(needed[source], min(wanted, extents[multiplier]))
