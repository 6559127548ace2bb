"""Between the arrays that users see and the Fourier coefficients of the components that a step works on."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
import sympy

from forests import Equation
from steppers.grids import Fields, Spectrum, doubt

_WORST_QUIET_CANCELLATION = 1e7


class Norms(NamedTuple):
    high: float  # That of the highest modes.
    size: float  # That of all.


class Components:
    """``real`` has the numbers of the fields that are real at all times."""

    def __init__(self, equation: Equation, spectrum: Spectrum, real: Collection[int], method_keeps_them: bool) -> None:
        system = equation.system
        self._system, self._spectrum, self._real = system, spectrum, real
        self.mirrors: dict[int, int] = {}  # For each component of a real field, the one that is its conjugate.
        if method_keeps_them and not spectrum.real:
            for number in (number for number in range(len(system.arrays)) if number in real):
                own = sorted(system.from_components[number])
                self.mirrors |= zip(own, reversed(own))
        self.linear = np.concatenate([spectrum.symbol(component.linear) for component in system.evolving])

    def _mixed(self, shares: Mapping[int, sympy.Expr], rows: Any) -> np.ndarray:
        if len(shares) == 1 and sympy.S.One in shares.values():
            return rows[next(iter(shares))]
        return np.sum([self._spectrum.symbol(share) * rows[number] for number, share in shares.items()], axis=0)

    def coefficients(self, fields: Fields) -> np.ndarray:
        """Those of one component after the other."""
        rows = list(map(self._spectrum.coefficients, fields.values()))
        found = np.concatenate([self._mixed(own.from_arrays, rows) for own in self._system.evolving])
        if len(self._system.laws) < len(rows) and np.linalg.norm(found) > _WORST_QUIET_CANCELLATION * np.linalg.norm(
            rows
        ):
            doubt(
                "round-off may cost more than 7 digits, as a mode has a tiny frequency ω, and the method divides by "
                "it. Drop the tiny term, or choose a unit of time in which ω is larger"
            )
        return found

    def fields(self, coefficients: np.ndarray) -> Fields:
        rows, found = coefficients.reshape(len(self._system.arrays), -1), {}
        for number, (name, shares) in enumerate(zip(self._system.arrays, self._system.from_components)):
            values = self._spectrum.values(self._mixed(shares, rows))
            found[name] = values.real if number in self._real and self._is_real(values) else values
        return found

    def highest_modes(self, coefficients: np.ndarray) -> dict[str, Norms]:
        """The norms of each unknown's highest modes, and of all its modes."""
        rows, spectrum, found = coefficients.reshape(len(self._system.arrays), -1), self._spectrum, {}
        for name, shares in zip(self._system.arrays, self._system.from_components):
            squares = abs(self._mixed(shares, rows)) ** 2
            found[name] = Norms(*(np.sum(squares * w) ** 0.5 for w in (spectrum.highest, spectrum.multiplicities)))
        return found

    def _is_real(self, values: np.ndarray) -> bool:
        """An imaginary part may come from a table that does not keep data real."""
        return np.isrealobj(values) or bool(self.mirrors) or abs(values.imag).max() <= 1e-12 * abs(values).max()

    def remove_imaginary_parts(self, coefficients: np.ndarray) -> None:
        """Those of the real fields are round-off, but an instability of the solution would make them grow."""
        rows, spectrum = coefficients.reshape(len(self._system.arrays), -1), self._spectrum
        conjugates = {number: rows[mirror][spectrum.opposites].conj() for number, mirror in self.mirrors.items()}
        for number, conjugate in conjugates.items():
            rows[number] += spectrum.active * (conjugate - rows[number]) / 2
