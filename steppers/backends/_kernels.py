"""What numba puts in place of the NumPy operations in the time loops. Each kernel works on one part of its rows."""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import overload

from . import _splitting_loop, _time_loop
from ._lanes import load, store, width
from ._numba import KERNEL_OPTIONS, inlined, on_stack
from ._sharing import Part, span
from ._splitting_loop import PointwiseLaw

BLOCK = 256  # Elements of a row that all instructions work on in turn, while they are in the fastest cache.
_SMALL_ANGLE = 0.5  # Up to here, the series below give the cosine and the sine to round-off.
_COSINE, _SINE = (tuple((-1) ** j / math.factorial(2 * j + odd) for j in range(7, -1, -1)) for odd in (0, 1))


def replaces(function: Callable[..., Any]) -> Callable[[Any], Any]:
    return lambda kernel: overload(function, jit_options=KERNEL_OPTIONS, strict=False)(lambda *types: kernel)


@inlined
def _squared(x: complex) -> float:
    return x.real * x.real + x.imag * x.imag


@inlined
def multiply_lanes(target: Any, source: Any, multiplier: Any, adds: int, j: int, at: int, count: int) -> None:
    term = load(source, j, count) * load(multiplier, at, count)
    store(target, j, count, term + load(target, j, count) if adds else term)


@replaces(_time_loop.squared_norm)
def _squared_norm(part: Part, row: np.ndarray) -> float:
    row, total = row[span(part, row.size)], 0.0
    for j in range(row.size):
        total += _squared(row[j])
    return total


@replaces(_time_loop.load_state)
def _load_state(part: Part, data: np.ndarray, active: np.ndarray, row: np.ndarray) -> float:
    own = span(part, row.size)
    data, active, row = data[own], active[own], row[own]
    size = 0.0
    for j in range(row.size):
        row[j] = complex(data[j].real * active[j], data[j].imag * active[j])
        size += _squared(data[j])
    return size


@replaces(_time_loop.propagate)
def _propagate(
    part: Part, new: np.ndarray, old: np.ndarray, increment: np.ndarray, flow: np.ndarray, is_propagated: bool
) -> float:
    own = span(part, new.size)
    new, old, increment, flow = new[own], old[own], increment[own], flow[own]
    size = 0.0
    for j in range(new.size):
        new[j] = flow[j] * old[j] + increment[j] if is_propagated else flow[j] * (old[j] + increment[j])
        size += _squared(new[j])
    return size


@replaces(_time_loop.extrapolate)
def _extrapolate(part: Part, state: np.ndarray, guess: np.ndarray) -> None:
    own = span(part, guess.size)
    first, second, third, guess = state[1, own], state[2, own], state[3, own], guess[own]
    for j in range(guess.size):
        a, b, c = first[j], second[j], third[j]
        p, q = 1.0 * (_squared(b) < _squared(a)), 1.0 * (_squared(c) < _squared(b))
        guess[j] = complex(a.real + p * (b.real + q * c.real), a.imag + p * (b.imag + q * c.imag))


@replaces(_time_loop.relax)
def _relax(
    part: Part, guess: np.ndarray, outputs: np.ndarray, residual: np.ndarray, relaxation: complex
) -> tuple[float, complex]:
    own = span(part, guess.size)
    guess, outputs, residual = guess[own], outputs[own], residual[own]
    change, real, imaginary = 0.0, 0.0, 0.0
    for j in range(guess.size):
        new, old = outputs[j] - guess[j], residual[j]
        change += _squared(new)
        real += new.real * old.real + new.imag * old.imag
        imaginary += new.real * old.imag - new.imag * old.real
        residual[j] = new
        guess[j] += relaxation * new
    return change, complex(real, imaginary)


@inlined
def _history_lanes(old: np.ndarray, new: np.ndarray, outputs: np.ndarray, flow: np.ndarray, j: int, count: int) -> None:
    factor, difference = load(flow, j, count), load(outputs, j, count)
    for row in range(1, _time_loop.HISTORY + 1):
        store(new[row], j, count, factor * difference)
        difference = difference - load(old[row], j, count)


@replaces(_time_loop.keep_history)
def _keep_history(part: Part, old: np.ndarray, new: np.ndarray, outputs: np.ndarray, flow: np.ndarray) -> None:
    own, lanes = span(part, flow.size), width(flow)
    whole = own.stop - own.stop % lanes
    for j in range(own.start, whole, lanes):
        _history_lanes(old, new, outputs, flow, j, lanes)
    _history_lanes(old, new, outputs, flow, whole, own.stop - whole)


@replaces(_splitting_loop.multiply_rows)
def _multiply_rows(part: Part, target: np.ndarray, source: np.ndarray, multiplier: np.ndarray) -> None:
    own, lanes = span(part, target.size), width(target)
    whole = own.stop - own.stop % lanes
    for j in range(own.start, whole, lanes):
        multiply_lanes(target, source, multiplier, 0, j, j, lanes)
    multiply_lanes(target, source, multiplier, 0, whole, whole, own.stop - whole)


@replaces(_splitting_loop.add_slopes)
def _add_slopes(
    part: Part, target: np.ndarray, start: np.ndarray, share: float, slopes: np.ndarray, weights: np.ndarray, h: float
) -> None:
    own = span(part, target.size)
    target, start = target[own], start[own]
    for j in range(target.size):
        target[j] = complex(share * start[j].real, share * start[j].imag)
    for i in range(len(weights)):
        slope, weight = slopes[i, own], h * weights[i]
        for j in range(target.size if weight else 0):
            target[j] += complex(weight * slope[j].real, weight * slope[j].imag)


@replaces(_splitting_loop.where_it_exists)
def _where_it_exists(exists: bool, value: complex) -> complex:
    return value if exists else complex(math.nan)


@inlined
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = 0.0
    for c in coefficients:
        total = total * x + c
    return total


@inlined
def _rotate(block: np.ndarray, angles: Any) -> None:
    """The usual sine does not vectorise, so a block of small angles takes the series."""
    large = 0
    for j in range(block.size):
        large += abs(angles[j]) > _SMALL_ANGLE
    if large:
        for j in range(block.size):
            block[j] *= complex(math.cos(angles[j]), math.sin(angles[j]))
    else:
        for j in range(block.size):
            square = angles[j] * angles[j]
            block[j] *= complex(_polynomial(_COSINE, square), angles[j] * _polynomial(_SINE, square))


@inlined
def _turn(part: Part, values: np.ndarray, components: int, given: np.ndarray, law: PointwiseLaw, time: float) -> None:
    """Turning keeps the moduli, so one component can follow another."""
    angles, term = on_stack(np.float64, BLOCK), on_stack(np.float64, BLOCK)
    own = span(part, values.shape[1], BLOCK)
    for start in range(own.start, own.stop, BLOCK):
        for component in range(components):
            block = values[component, start : start + BLOCK]
            for j in range(block.size):
                angles[j] = 0
            for index in range(law.turning.size):
                if law.terms[index, 0] != component:
                    continue
                for j in range(block.size):
                    term[j] = -time * law.turning[index]
                for field in range(law.terms.shape[1] - 1):
                    for _ in range(law.terms[index, 1 + field]):
                        if field < components:
                            u = values[field, start : start + BLOCK]
                            for j in range(block.size):
                                term[j] *= _squared(u[j])
                        else:
                            potential = given[field - components, start : start + BLOCK]
                            for j in range(block.size):
                                term[j] *= potential[j]
                for j in range(block.size):
                    angles[j] += term[j]
            _rotate(block, angles)


@overload(_splitting_loop.flow_pointwise, jit_options=KERNEL_OPTIONS, strict=False)
def _flow_pointwise_for(part: Any, values: Any, *others: Any) -> Callable[..., None]:
    def of_complex(
        part: Part, values: np.ndarray, components: int, given: np.ndarray, law: PointwiseLaw, time: float
    ) -> None:
        if law.turning.size:
            _turn(part, values, components, given, law, time)
        else:
            u = values[0, span(part, values.shape[1])]
            for j in range(u.size):
                u[j] *= _splitting_loop.growth_factor(u[j], law, time)

    def of_real(
        part: Part, values: np.ndarray, components: int, given: np.ndarray, law: PointwiseLaw, time: float
    ) -> None:
        u = values[0, span(part, values.shape[1])]
        for j in range(u.size):
            u[j] *= _splitting_loop.growth_factor(complex(u[j]), law, time).real

    return of_complex if isinstance(values.dtype, numba.types.Complex) else of_real
