"""Running a plan with numba.

A round applies its multipliers, and transforms along every axis but the last. Then a few lines of the last axis at a
time go to values, are multiplied, and come back, all while they are in the cache. The other axes follow.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import types
from numba.extending import lower_builtin, overload, type_callable

from steppers.grids import Spectrum

from . import _time_loop
from ._fftw import transforms_for
from ._formulas import THE_STEP, THE_TIME, function_values
from ._kernels import BLOCK, multiply_lanes
from ._lanes import load, repeated, store, weighted, width
from ._numba import KERNEL_OPTIONS, callable_in_llvm, inlined, kernel, pasted
from ._numpy_executor import value_rows
from ._plan import Plan
from ._sharing import Part, span
from ._team import Team, shared
from ._time_loop import Work
from ._transforms import Lines, lines_of, other_axes_of, transform_columns, transform_lines


class CompiledExecutor(NamedTuple):
    plan: Plan
    spectra: np.ndarray
    values: np.ndarray
    lines: Lines
    other_axes: np.ndarray
    team: Team | None


def compiled_executor(plan: Plan, spectrum: Spectrum, work: Work) -> CompiledExecutor:
    # FFTW is fastest between two places, but on a larger grid it pays more to keep the memory small.
    keeps_apart = len(spectrum.shape) == 1 and transforms_for(spectrum.fine_shape[0], spectrum.real)[0].plan
    values = value_rows(plan, work.spectra, spectrum, in_place=not (spectrum.real or keeps_apart))
    lines = lines_of(spectrum, work.spectra, values)
    return CompiledExecutor(plan, work.spectra, values, lines, other_axes_of(spectrum), work.team)


@inlined
def _apply_multipliers(part: Part, plan: Plan, spectra: np.ndarray, first: int, last: int) -> None:
    own, lanes = span(part, spectra.shape[1]), width(spectra)
    for start in range(own.start, own.stop, BLOCK):
        end = min(start + BLOCK, own.stop)
        whole = end - end % lanes
        for index in range(first, last):
            linear = plan.linear[index]
            if linear.reach <= start:
                continue
            target, source, adds = spectra[linear.target], spectra[linear.source], linear.adds
            multiplier, varies = plan.multipliers[linear.multiplier], plan.varies[linear.multiplier]
            for j in range(start, min(whole, linear.reach), lanes):
                multiply_lanes(target, source, multiplier, adds, j, j * varies, lanes)
            if whole < end:
                multiply_lanes(target, source, multiplier, adds, whole, whole * varies, end - whole)


@inlined
def _product_lanes(rows: Any, weights: Any, has_second: bool, has_third: bool, adds: int, j: int, count: int) -> None:
    target, first, second, third = rows
    on_pair, on_third, number = weights
    term = load(first, j, count)
    term = weighted(term * load(second, j, count) if has_second else term, on_pair)
    if has_third:
        term = term * weighted(load(third, j, count), on_third)
    if number.imag:
        term = term * repeated(number)
    store(target, j, count, term + load(target, j, count) if adds else term)


@inlined
def _product_block(rows: Any, weights: Any, has_second: bool, has_third: bool, adds: int, start: int, end: int) -> None:
    for j in range(start, end, width(rows[0])):
        _product_lanes(rows, weights, has_second, has_third, adds, j, width(rows[0]))


_function_value = inlined(function_values)


def _apply_function(triple: Any, number: float, clock: np.ndarray, target: np.ndarray, source: np.ndarray) -> None:
    """Only numba calls it."""


@overload(_apply_function, jit_options=KERNEL_OPTIONS, strict=False)
def _apply_function_for(triple: Any, number: Any, clock: Any, target: Any, source: Any) -> Callable[..., None]:
    def to_complex(triple: Any, number: float, clock: np.ndarray, target: np.ndarray, source: np.ndarray) -> None:
        code = triple.function
        if code <= THE_STEP:
            for j in range(target.size):
                target[j] = clock[code - THE_TIME]
        elif triple.is_real:
            for j in range(target.size):
                target[j] = _function_value(code, source[j].real, number)
        else:
            for j in range(target.size):
                target[j] = _function_value(
                    code, source[j].conjugate() if triple.conjugates_pair else source[j], number
                )

    # Formulas always work on complex rows.
    return to_complex if isinstance(target.dtype, types.Complex) else lambda triple, number, clock, target, source: None


@pasted
def _form_products(plan: Plan, values: np.ndarray, first: int, last: int, lowest: int, highest: int) -> None:
    lanes = width(values)
    for start in range(lowest, highest, BLOCK):
        end = min(start + BLOCK, highest)
        whole = end - (end - start) % lanes
        for index in range(first, last):
            triple, number = plan.triples[index], plan.numbers[index]
            if triple.function:
                _apply_function(
                    triple, number.real, plan.clock, values[triple.target, start:end], values[triple.first, start:end]
                )
                continue
            rows = values[triple.target], values[triple.first], values[triple.second], values[triple.third]
            # A conjugate and a real number are weights on the real and imaginary parts, which cost no branch.
            scale = 1.0 if number.imag else number.real
            on_pair = complex(scale, -scale if triple.conjugates_pair else scale)
            weights = on_pair, complex(1.0, -1.0 if triple.conjugates_third else 1.0), number
            has_second, has_third = triple.second != plan.ones, triple.third != plan.ones
            if has_second and has_third:  # With constant flags, each case is compiled as a loop of its own.
                _product_block(rows, weights, True, True, triple.adds, start, whole)
            elif has_second:
                _product_block(rows, weights, True, False, triple.adds, start, whole)
            elif has_third:
                _product_block(rows, weights, False, True, triple.adds, start, whole)
            else:
                _product_block(rows, weights, False, False, triple.adds, start, whole)
            if whole < end:
                _product_lanes(rows, weights, has_second, has_third, triple.adds, whole, end - whole)


@kernel
def _through_values(part: Part, plan: Plan, values: np.ndarray, lines: Lines, index: int) -> None:
    turn, (_, count, points) = plan.rounds[index], lines.values.shape
    own = span(part, count, 1)
    transform_lines(lines.to_values, lines.spectra, lines.values, slice(turn.fields_start, turn.fields_end), own)
    _form_products(plan, values, turn.triples_start, turn.triples_end, own.start * points, own.stop * points)
    transform_lines(lines.from_values, lines.values, lines.spectra, slice(turn.products_start, turn.products_end), own)


@pasted
def _along_other_axes(team: Team | None, axes: np.ndarray, rows: np.ndarray, is_forward: bool) -> None:
    if team is not None and len(rows):
        for axis in axes:
            shared(team, transform_columns, axis, rows, is_forward)


@kernel
def _run_rounds(executor: CompiledExecutor, cadence: int) -> None:
    plan, spectra, values, lines, other_axes, team = executor
    for index in range(plan.first_rounds[cadence], plan.first_rounds[cadence + 1]):
        turn = plan.rounds[index]
        if turn.linear_start < turn.linear_end:
            shared(team, _apply_multipliers, plan, spectra, turn.linear_start, turn.linear_end)
        if turn.fields_start < turn.fields_end or turn.products_start < turn.products_end:
            _along_other_axes(team, other_axes, spectra[turn.fields_start : turn.fields_end], False)
            shared(team, _through_values, plan, values, lines, index)
            _along_other_axes(team, other_axes, spectra[turn.products_start : turn.products_end], True)


# An overload would be compiled once for each function that calls it.
type_callable(_time_loop.run_rounds)(lambda context: lambda executor, cadence: types.none(executor, types.intp))


@lower_builtin(_time_loop.run_rounds, types.Any, types.intp)
def _call_run_rounds(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return callable_in_llvm(context, numba.typeof(_run_rounds), signature.args)(builder, values)
