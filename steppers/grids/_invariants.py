"""Norms, and the quantities that an equation conserves. All are means over the torus."""

import math
import operator
from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from forests import Equation
from forests.equations import EquationLike, Force, as_equation, number_and_bar, variables_in
from forests.expressions import ARRAYS, K_SQUARED, KX, evaluated
from hopf.integrators.conservation import conserved_densities, pointwise_invariants

from ._fields import FieldData, Fields, Given, NamedData, checked_given, real_fields
from ._inputs import Shape, as_values, check_dimension, real_number
from ._sampling import GridData
from ._spectrum import poles_on_grid, symbol_on_grid, vanishes_on
from ._torus import Domain, Length, Lengths, as_torus


def sobolev_norm(u: ArrayLike, s: float = 0, length: Length | None = None, *, domain: Domain | None = None) -> float:
    """``(Σ max(1, |k|)^2s |u_k|²)^½``, from grid values. For s = 0 it is the root mean square.

    :param u: values on a grid.
    :param s: the number of derivatives.
    :param length: the side of the torus, or one for each axis; by default 2π.
    :param domain: ``(left, right)``, or one such pair for each axis, in place of the length.

    >>> round(sobolev_norm(np.exp(3j * 2 * np.pi * np.arange(16) / 16), s=1), 12)
    3.0
    """
    values = as_values(u, "u")
    squares = symbol_on_grid(values.shape, as_torus(values.shape, length, domain).lengths, K_SQUARED).real
    weights = np.maximum(squares, 1) ** (real_number("s", s) / 2)
    return float(np.linalg.norm(weights * scipy.fft.fftn(values, norm="forward")))


_JUST_OFF_ZERO = 1e-100  # There |u|²·log|u|² has its limit.
_as_complex = lru_cache(maxsize=1024)(complex)


class ByInvariant(dict[str, Any]):
    """``hamiltonian`` finds the energy, also where it is no entry of its own."""

    def __missing__(self, name: str) -> Any:
        if name in self:
            return self["energy"]
        raise KeyError(name)

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or (name == "hamiltonian" and super().__contains__("energy"))

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401


def by_invariant(equation: Equation, values: Mapping[str, Any]) -> ByInvariant:
    """Where N = ∂_x, as in KdV, both names of the energy are entries: programs copy them and look up either."""
    form, found = equation.system.form, ByInvariant(values)
    if "energy" in found and form and form.multiplier == -KX and not any(term.conjugate for term in form.monomials):
        found["hamiltonian"] = found["energy"]
    return found


class Measurement(NamedTuple):
    value: float | complex
    size: float  # What the value would be if nothing in it cancelled.


class Invariants:
    """Those of one equation on one grid. ``real`` has the numbers of the fields that are real at all times."""

    def __init__(self, equation: Equation, shape: Shape, lengths: Lengths, given: Given, real: frozenset[int]) -> None:
        self._shape, self._lengths, self._given, self._real = shape, lengths, given, real
        self._system = equation.system
        self._pointwise = pointwise_invariants(equation, real) if equation.system.is_pointwise else {}
        if equation.system.is_pointwise:
            self._densities = {name: own.density for name, own in self._pointwise.items()}
        else:
            self._densities = conserved_densities(equation, real, len(shape))
        symbols = {symbol for density in self._densities.values() for term in density for _, symbol in term.multipliers}
        self._symbols = {symbol: symbol_on_grid(shape, lengths, symbol, False, given.tables) for symbol in symbols}

    def _values(self, term: Force, arrays: Sequence[np.ndarray]) -> Any:
        forward, backward = (
            (scipy.fft.fft, scipy.fft.ifft) if len(self._shape) == 1 else (scipy.fft.fftn, scipy.fft.ifftn)
        )
        factors = {
            frozenset([place]): arrays[number].conj() if conjugate else arrays[number]
            for place, (number, conjugate) in enumerate(term.slots)
        }
        for places, symbol in sorted(term.multipliers, key=lambda multiplier: len(multiplier[0])):
            inner = [factors.pop(own) for own in list(factors) if own <= places] or [np.ones(self._shape)]
            factors[places] = backward(self._symbols[symbol] * forward(reduce(operator.mul, inner)), overwrite_x=True)
        return math.prod(factors.values(), start=_as_complex(term.coefficient))

    def _potential(self, name: str, arrays: Sequence[np.ndarray]) -> np.ndarray:
        _, potential, variables = self._pointwise[name]
        known, statics = {}, dict(zip(self._system.static_parts, arrays[len(self._system.arrays) :]))
        for symbol in variables_in(potential):
            number, is_conjugate = number_and_bar(symbol)
            values = statics.get(variables.sources[number], arrays[0] + _JUST_OFF_ZERO)
            known[symbol] = values.conj() if is_conjugate else values
        return evaluated(potential, known, ARRAYS) + np.zeros(self._shape)

    def measure(self, fields: Fields) -> dict[str, Measurement]:
        arrays, found, points = [*fields.values(), *self._given.arrays], {}, math.prod(self._shape)
        for name, density in self._densities.items():
            terms = [self._values(term, arrays) for term in density]
            terms += [self._potential(name, arrays)] if name in self._pointwise else []
            total = complex(sum(term.sum() for term in terms)) / points
            slots = [slot for term in density for slot in term.slots]
            is_real = any(slot.conjugate for slot in slots) or all(slot.number in self._real for slot in slots)
            size = float(sum(abs(term).sum() for term in terms)) / points
            found[name] = Measurement(total.real if is_real else total, size)
        return found

    def holds(self, name: str, fields: Fields) -> bool:
        """One with ∂⁻¹u_t, such as Zakharov's energy, is conserved only if u_t has mean zero."""
        unknowns = {law.name for law in self._system.laws}
        velocities = {number: values for number, (own, values) in enumerate(fields.items()) if own not in unknowns}
        return all(
            vanishes_on(velocities[number], poles_on_grid(self._shape, self._lengths, symbol))
            for term in self._densities[name]
            for places, symbol in term.multipliers
            for number in velocities.keys() & {term.slots[place].number for place in places}
        )


def invariants(
    equation: EquationLike,
    u: FieldData,
    length: Length | None = None,
    *,
    domain: Domain | None = None,
    given: Mapping[str, GridData] | None = None,
) -> dict[str, Any]:
    """The conserved quantities that follow from the equation's form, as means over the torus.

    They are those of ``mass``, ``momentum`` and ``energy`` that it conserves; ``hamiltonian`` is another name for the
    last, and the paper's equations with N = ∂_x list both. In several dimensions, a complex unknown or a wave has
    ``momentum_x``, ``momentum_y`` and so on.

    :param equation: an equation or its text.
    :param u: the values of the unknowns on the grid, as ``u0`` of :func:`solve`.
    :param length: the side of the torus, or one for each axis. The default is 2π.
    :param domain: ``(left, right)``, or one such pair for each axis, in place of ``length``.
    :param given: values or a function for each of ``equation.given``.

    >>> import forests
    >>> invariants(forests.nls(), [2, 2, 2, 2])
    {'mass': 4.0, 'momentum': 0.0, 'energy': 8.0}
    >>> invariants(forests.klein_gordon(), {"u": [2, 2, 2, 2], "u_t": 1})
    {'momentum': 0.0, 'energy': 6.5}
    """
    equation = as_equation(equation)
    data = NamedData.of(equation, u, "u")
    check_dimension(equation, shape := data.shape(None))
    torus = as_torus(shape, length, domain)
    fields, functions = data.values(shape, torus), checked_given(equation, given, shape, torus)
    found = Invariants(equation, shape, torus.lengths, functions, real_fields(equation, fields, functions))
    values = {name: own.value for name, own in found.measure(fields).items() if found.holds(name, fields)}
    return by_invariant(equation, values)
