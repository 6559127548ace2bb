"""Where Fourier coefficients lie in memory, and the transforms between them and grid values."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import Any, NamedTuple, TypeVar

import numpy as np
import scipy.fft
import sympy

from forests import EquationError, SchemeError
from forests.expressions import AXES, SYMBOLS_GIVEN, with_ones_for_given
from hopf import tau
from hopf.integrators.circuits import BAND

from ._given_symbols import SymbolTables
from ._inputs import Shape
from ._symbol_values import POINTS, MultiplierProgram, symbol_values, wave_values
from ._torus import Lengths

_POINTS_FOR_A_WORKER = 2**14
_CACHE_LINE = 64
_SMALL_GRID = 2**14
_Value = TypeVar("_Value")


def aligned_zeros(*shape: int, dtype: type = complex) -> np.ndarray:
    """An array that starts on a cache line, so that vector loads do not straddle two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, dtype=np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def _axis_modes(points: int, real: bool) -> np.ndarray:
    return np.arange(points // 2 + 1) if real else (np.arange(points) + points // 2) % points - points // 2


def integer_modes(shape: Shape, real: bool = False) -> tuple[np.ndarray, ...]:
    """The modes along each axis, shaped for broadcasting. A real transform keeps half of the last axis."""
    return np.ix_(*(_axis_modes(n, real and axis == len(shape)) for axis, n in enumerate(shape, 1)))


def remembered_on_small_grids(function: Callable[..., _Value]) -> Callable[..., _Value]:
    """For a function whose first argument is a shape. Set-up matters only on small grids, and there memory does not."""
    remembered = lru_cache(maxsize=32)(function)
    return lambda shape, *rest: (remembered if math.prod(shape) <= _SMALL_GRID else function)(shape, *rest)


@remembered_on_small_grids
def symbol_on_grid(
    shape: Shape, lengths: Lengths, symbol: sympy.Expr, real: bool = False, tables: SymbolTables | None = None
) -> np.ndarray:
    """A Nyquist mode takes the mean over both its signs, so an odd derivative is 0 there."""
    signs = [(1, -1) if axis < len(AXES) and symbol.has(AXES[axis]) else (1,) for axis in range(len(shape))]
    choices = [
        [np.where(2 * abs(mode) == n, sign * mode, mode) for sign in own]
        for mode, n, own in zip(integer_modes(shape, real), shape, signs)
    ]
    with np.errstate(all="ignore"):
        values = np.mean([symbol_values(symbol, modes, lengths, tables) for modes in product(*choices)], axis=0)
    if not np.isfinite(values).all():
        mode = [int(own.flat[n]) for own, n in zip(integer_modes(shape, real), np.argwhere(~np.isfinite(values))[0])]
        raise EquationError(f"the symbol {symbol} is no finite number on this grid, as at the mode {mode}")
    return values


def poles_on_grid(shape: Shape, lengths: Lengths, symbol: sympy.Expr) -> np.ndarray:
    """True on the modes where the symbol divides something by zero."""
    top, bottom = (
        symbol_values(part, integer_modes(shape), lengths)
        for part in sympy.fraction(sympy.together(with_ones_for_given(symbol)))
    )
    return (bottom == 0) & (top != 0)


def vanishes_on(values: np.ndarray, modes: np.ndarray) -> bool:
    """Whether the Fourier coefficients are zero there, as far as data from a file can be."""
    coefficients = scipy.fft.fftn(values)
    return bool(np.linalg.norm(coefficients[modes]) <= 1e-7 * np.linalg.norm(coefficients))


class _Folding(NamedTuple):
    """Along an axis that enters a multiplier only through k², half the modes are enough."""

    shape: Shape
    known: dict[sympy.Symbol, Any]  # The variables on those modes.
    places: np.ndarray  # Where each stored mode is among them.


@dataclass(frozen=True)
class Spectrum:
    """Coefficients of data on ``shape``, held flat, on a grid that is ``padding`` times as fine for products."""

    shape: Shape
    lengths: Lengths
    real: bool
    drops_nyquist: bool
    padding: float = 1
    is_dealiased: bool = False
    tables: SymbolTables | None = None

    @cached_property
    def fine_shape(self) -> Shape:
        if self.padding == 1:
            return self.shape
        return tuple(scipy.fft.next_fast_len(math.ceil(n * self.padding), real=True) for n in self.shape)

    @cached_property
    def modes(self) -> tuple[np.ndarray, ...]:
        return integer_modes(self.fine_shape, self.real)

    @cached_property
    def stored_shape(self) -> Shape:
        return tuple(mode.size for mode in self.modes)

    @cached_property
    def size(self) -> int:
        return math.prod(self.stored_shape)

    def threads(self, points_each: int) -> int:
        """As many as may run, if each gets so many points. A line takes one."""
        most = math.prod(self.fine_shape) // points_each if len(self.shape) > 1 else 1
        if most <= 1:
            return 1
        asked = os.environ.get("OMP_NUM_THREADS", "").split(",")[0]
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return max(1, min(most, int(asked) if asked.isdecimal() else cores))

    def band(self, modes: Sequence[Any]) -> Any:
        """1 on the modes that take part in products, and 0 on the others."""
        return math.prod(
            (2 * abs(mode) < n if self.drops_nyquist else 2 * abs(mode) <= n) * 1.0
            for mode, n in zip(modes, self.shape)
        )

    @property
    def has_band(self) -> bool:
        """Whether some stored mode takes no part in products."""
        return self.padding > 1 or (self.drops_nyquist and any(n % 2 == 0 for n in self.shape))

    @cached_property
    def active(self) -> np.ndarray:
        """The band on the stored modes, flat."""
        return self.flat(self.band(self.modes))

    @cached_property
    def opposites(self) -> np.ndarray:
        """For each mode k of a complex spectrum, the place of −k."""
        return np.ravel_multi_index(tuple(-mode for mode in self.modes), self.fine_shape, mode="wrap").ravel()

    @cached_property
    def multiplicities(self) -> np.ndarray:
        """For each stored mode, how many it stands for: a real transform leaves out the opposite ones."""
        last = self.modes[-1]
        has_an_opposite = self.real & (last > 0) & (2 * last < self.fine_shape[-1])
        return self.flat(np.where(has_an_opposite, 2, 1)).real

    @cached_property
    def highest(self) -> np.ndarray:
        """The multiplicities of the modes in the top quarter along some axis, and 0 for the others."""
        is_high = sum(8 * abs(mode) > 3 * n for mode, n in zip(self.modes, self.shape))
        return self.multiplicities * self.flat(is_high > 0).real

    def flat(self, values: Any) -> np.ndarray:
        return np.broadcast_to(values, self.stored_shape).astype(complex).ravel()

    @cached_property
    def _foldings(self) -> dict[tuple[bool, ...], _Folding]:
        return {}

    def _as_symbols_see(self, modes: np.ndarray, points: int) -> np.ndarray:
        """Off the band, only given functions have a Nyquist mode. It is its own opposite, so it counts as 0."""
        return np.where(2 * abs(modes) == points, 0, modes) if self.drops_nyquist else modes

    def _folding(self, is_even: tuple[bool, ...]) -> _Folding:
        if is_even not in self._foldings:
            axes = [(mode.ravel(), even) for mode, even in zip(self.modes, is_even)]
            modes = np.ix_(*(np.arange(abs(mode).max() + 1) if even else mode for mode, even in axes))
            places: Any = np.ix_(*(abs(mode) if even else np.arange(mode.size) for mode, even in axes))
            shape = tuple(mode.size for mode in modes)
            waves = wave_values(list(map(self._as_symbols_see, modes, self.fine_shape)), self.lengths)
            known = {
                **waves,
                SYMBOLS_GIVEN: self.tables or {},
                BAND: self.band(modes),
                POINTS: math.prod(self.fine_shape),
            }
            self._foldings[is_even] = _Folding(shape, known, np.arange(math.prod(shape)).reshape(shape)[places].ravel())
        return self._foldings[is_even]

    def fill(self, rows: np.ndarray, program: MultiplierProgram, step: float) -> None:
        """Set the rows to the program's values."""
        folding = self._folding(
            tuple(axis >= len(AXES) or AXES[axis] not in program.variables for axis in range(len(self.shape)))
        )
        with np.errstate(all="ignore"):
            folded = program.stacked({**folding.known, tau: np.float64(step)}, folding.shape)
        if not np.isfinite(folded.view(float)).all():
            raise SchemeError(f"a coefficient of the scheme is not finite on this grid at τ = {step}")
        folded.take(folding.places, axis=1, out=rows, mode="clip")

    def embedded(self, coefficients: np.ndarray) -> np.ndarray:
        if self.padding == 1:
            return coefficients.ravel()
        fine = np.zeros(self.stored_shape, dtype=complex)
        fine[integer_modes(self.shape, self.real)] = coefficients
        return fine.ravel()

    def symbol(self, symbol: sympy.Expr) -> np.ndarray:
        return self.embedded(symbol_on_grid(self.shape, self.lengths, symbol, self.real, self.tables))

    def coefficients(self, values: np.ndarray) -> np.ndarray:
        return self.embedded((scipy.fft.rfftn if self.real else scipy.fft.fftn)(values, norm="forward"))

    def values(self, coefficients: np.ndarray) -> np.ndarray:
        coarse = coefficients.reshape(self.stored_shape)
        if self.padding > 1:
            coarse = coarse[integer_modes(self.shape, self.real)]
        return (scipy.fft.irfftn if self.real else scipy.fft.ifftn)(coarse, self.shape, norm="forward")

    def to_fine_values(self, rows: np.ndarray) -> np.ndarray:
        """Inverse transforms of rows of coefficients, which may be overwritten."""
        if len(self.shape) == 1:
            transform = scipy.fft.irfft if self.real else scipy.fft.ifft
            return transform(rows, self.fine_shape[0], norm="forward", overwrite_x=True)
        transform, batch = scipy.fft.irfftn if self.real else scipy.fft.ifftn, rows.reshape(-1, *self.stored_shape)
        values = transform(
            batch, self.fine_shape, norm="forward", overwrite_x=True, workers=self.threads(_POINTS_FOR_A_WORKER)
        )
        return values.reshape(*rows.shape[:-1], -1)

    def from_fine_values(self, rows: np.ndarray) -> np.ndarray:
        """Transforms of rows of values, which may be overwritten. They are not divided by the size of the grid."""
        if len(self.shape) == 1:
            return (scipy.fft.rfft if self.real else scipy.fft.fft)(rows, overwrite_x=True)
        transform, batch = scipy.fft.rfftn if self.real else scipy.fft.fftn, rows.reshape(-1, *self.fine_shape)
        coefficients = transform(batch, self.fine_shape, overwrite_x=True, workers=self.threads(_POINTS_FOR_A_WORKER))
        return coefficients.reshape(*rows.shape[:-1], -1)


spectrum_of = remembered_on_small_grids(Spectrum)
