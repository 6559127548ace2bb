"""The time loops compiled by numba.

A plan is data, so one compilation serves every scheme, and it is cached on disk.
"""

import hashlib
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numba
import numpy as np
import rocket_fft
from numba.core import event
from numba.extending import overload, register_jitable

from steppers.grids import Spectrum

from . import _splitting_loop, _time_loop
from ._fftw import Transform, transforms_for
from ._formulas import THE_STEP, THE_TIME, function_values
from ._kernels import BLOCK, KERNEL_OPTIONS, inlined, multiply_lanes
from ._lanes import call_on_rows, load, repeated, store, weighted, width
from ._numpy_executor import value_rows
from ._plan import Plan
from ._splitting_loop import Splitting
from ._time_loop import Work


class CompiledExecutor(NamedTuple):
    plan: Plan
    spectra: np.ndarray
    values: np.ndarray
    shaped_spectra: np.ndarray
    shaped_values: np.ndarray
    axes: np.ndarray
    threads: int
    to_values: Transform
    from_values: Transform


def compiled_executor(plan: Plan, spectrum: Spectrum, spectra: np.ndarray) -> CompiledExecutor:
    to_values, from_values = transforms_for(spectrum)
    values = value_rows(plan, spectra, spectrum, in_place=not (spectrum.real or to_values.plan))
    # Grids of two and three dimensions share one compilation.
    spare = (1,) * (len(spectrum.shape) == 2)
    return CompiledExecutor(
        plan,
        spectra,
        values,
        spectra.reshape(-1, *spare, *spectrum.stored_shape),
        values.reshape(-1, *spare, *spectrum.fine_shape),
        np.arange(len(spectrum.shape), dtype=np.uint64) + np.uint64(1 + len(spare)),
        spectrum.threads,
        to_values,
        from_values,
    )


@inlined
def _apply_multipliers(plan: Plan, spectra: np.ndarray, first: int, last: int) -> None:
    size, lanes = spectra.shape[1], width(spectra)
    for start in range(0, size, BLOCK):
        end = min(start + BLOCK, size)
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
                multiply_lanes(target, source, multiplier, adds, whole, whole, end - whole)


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
    return (
        to_complex
        if isinstance(target.dtype, numba.types.Complex)
        else lambda triple, number, clock, target, source: None
    )


@inlined
def _form_products(plan: Plan, values: np.ndarray, first: int, last: int) -> None:
    size, lanes = values.shape[1], width(values)
    for start in range(0, size, BLOCK):
        end = min(start + BLOCK, size)
        whole = end - end % lanes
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


@overload(_time_loop.run_rounds, jit_options=KERNEL_OPTIONS, strict=False)
def _run_rounds_for(executor: Any, cadence: Any) -> Callable[..., None]:
    is_complex = isinstance(executor[CompiledExecutor._fields.index("values")].dtype, numba.types.Complex)
    backward, forward = (rocket_fft.c2c, rocket_fft.c2c) if is_complex else (rocket_fft.c2r, rocket_fft.r2c)

    def run_rounds(executor: CompiledExecutor, cadence: int) -> None:
        plan, spectra, values, shaped_spectra, shaped_values, axes, threads, to_values, from_values = executor
        for index in range(plan.first_rounds[cadence], plan.first_rounds[cadence + 1]):
            turn = plan.rounds[index]
            _apply_multipliers(plan, spectra, turn.linear_start, turn.linear_end)
            if to_values.plan:
                for row in range(turn.fields_start, turn.fields_end):
                    call_on_rows(to_values.function, to_values.plan, spectra[row], values[row])
            elif turn.fields_end > turn.fields_start:
                fields = slice(turn.fields_start, turn.fields_end)
                backward(shaped_spectra[fields], shaped_values[fields], axes, False, 1.0, threads)
            _form_products(plan, values, turn.triples_start, turn.triples_end)
            if from_values.plan:
                for row in range(turn.products_start, turn.products_end):
                    call_on_rows(from_values.function, from_values.plan, values[row], spectra[row])
            elif turn.products_end > turn.products_start:
                products = slice(turn.products_start, turn.products_end)
                forward(shaped_values[products], shaped_spectra[products], axes, True, 1.0, threads)

    return run_rounds


def _advance(executor: CompiledExecutor, work: Work, steps: int) -> int:
    return _time_loop.advance(executor, work, steps)


def _advance_splitting(executor: CompiledExecutor, work: Work, splitting: Splitting, steps: int) -> int:
    return _splitting_loop.advance_splitting(executor, work, splitting, steps)


class _BeforeCompiling(event.Listener):
    """numba tells every listener of every compilation, in any thread."""

    def __init__(self, action: Callable[[], None]) -> None:
        self._action, self._thread = action, threading.get_ident()

    def on_start(self, started: Any) -> None:
        is_a_loop = started.data["dispatcher"] in (compiled_advance, compiled_advance_splitting)
        if is_a_loop and threading.get_ident() == self._thread:
            self._action()

    def on_end(self, ended: Any) -> None:
        pass


def listening(action: Callable[[], None]) -> Any:
    return event.install_listener("numba:compile", _BeforeCompiling(action))


def _compiled(loop: Callable[..., int]) -> Any:
    # numba checks only this file before it reuses its cache, so the other sources go into the cache's name.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    loop.__qualname__ += "_" + hashlib.sha256(sources).hexdigest()[:12]
    try:
        return numba.njit(cache=True, nogil=True)(loop)
    except RuntimeError:  # No folder can hold the cache.
        return numba.njit(nogil=True)(loop)


for _function in (
    *(_time_loop.squared_round_off, _time_loop.solve_step, _time_loop.advance),
    *(_splitting_loop.growth_factor, _splitting_loop.integrate, _splitting_loop.advance_splitting),
):
    register_jitable(error_model="numpy")(_function)
compiled_advance, compiled_advance_splitting = _compiled(_advance), _compiled(_advance_splitting)
