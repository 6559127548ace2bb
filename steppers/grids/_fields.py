"""The arrays of an equation by their names: the data of each unknown, and the given functions."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import sympy
from sympy.core.function import AppliedUndef

from forests import Equation, InputError
from forests.expressions import canonical_name
from forests.support import FrozenMapping
from hopf.integrators.conservation import fields_that_stay_real

from ._given_symbols import SymbolTables, symbol_values_given, tables_of
from ._inputs import Points, Shape
from ._resolution import jumps_at_seams
from ._sampling import GridData, checked_formula_values, data_shape, formula_values, sampled
from ._torus import Torus

Fields: TypeAlias = dict[str, np.ndarray]  # In the order of ``Equation.unknowns``.
FieldData: TypeAlias = GridData | Mapping[str, GridData]


def known_name(name: object, names: Iterable[str]) -> str | None:
    """The one of the ``names`` that it spells: ψ and psi are the same."""
    return next((own for own in names if isinstance(name, str) and canonical_name(own) == canonical_name(name)), None)


def _by_name(data: Mapping[str, GridData], names: Sequence[str], what: str) -> dict[str, GridData]:
    found = {}
    for key, value in data.items():
        name = known_name(key, names)
        if name is None:
            raise InputError(f"{what} has {key!r}, but the equation needs {', '.join(names) or 'nothing there'}")
        if name in found:
            raise InputError(f"{what} has {name} twice, under two spellings")
        found[name] = value
    if missing := [name for name in names if name not in found]:
        example = ", ".join(f"{name!r}: …" for name in names)
        raise InputError(f"{what} lacks {', '.join(missing)}: give values or a function for each of {{{example}}}")
    return {name: found[name] for name in names}


class NamedData(NamedTuple):
    """Data that is not made yet. ``what`` is the argument's name, for messages."""

    by_name: Mapping[str, GridData]
    what: str

    @staticmethod
    def of(equation: Equation, data: FieldData, what: str) -> "NamedData":
        names = equation.unknowns
        return NamedData(_by_name(data if isinstance(data, Mapping) else {names[0]: data}, names, what), what)

    def _label(self, name: str) -> str:
        return self.what if len(self.by_name) == 1 else f"{self.what}[{name!r}]"

    def shape(self, points: Points | None) -> Shape:
        """That of the first array. Without one, the grid must be given."""
        names = sorted(self.by_name, key=lambda name: (np.isscalar(self.by_name[name]), callable(self.by_name[name])))
        return data_shape(self.by_name[names[0]], points, self._label(names[0]))

    def values(self, shape: Shape, torus: Torus) -> Fields:
        return {name: sampled(data, shape, torus, self._label(name)) for name, data in self.by_name.items()}


def _takes(function: Callable[..., Any], count: int) -> bool:
    if isinstance(function, np.ufunc):
        return function.nin == count
    try:
        inspect.signature(function).bind(*range(count))
    except (TypeError, ValueError):
        return False
    return True


def _on_the_grid(data: GridData, written: sympy.Expr, shape: Shape) -> GridData:
    """V(x) may be a function of all the coordinates, or of those that the equation writes."""
    axes = ["xyz".index(x.name) for x in written.args]
    if not callable(data) or _takes(data, len(shape)):
        return data
    if not _takes(data, len(axes)):
        raise InputError(f"the function for {written} must take the coordinates, of which the grid has {len(shape)}")
    return lambda *x: data(*(x[axis] for axis in axes))


class Given(NamedTuple):
    """The values of the user's functions, and of the formulas in which the equation holds them."""

    functions: Mapping[str, np.ndarray] = FrozenMapping({})
    arrays: tuple[np.ndarray, ...] = ()
    tables: SymbolTables | None = None

    @staticmethod
    def of(equation: Equation, functions: Mapping[str, np.ndarray], shape: Shape, torus: Torus) -> "Given":
        system = equation.system
        known = {written: functions[name] for name, written in system.functions.items()}
        arrays = tuple(formula_values(formula, shape, torus, known) for formula in system.static_parts)
        return Given(functions, arrays, tables_of(functions, system.given_symbols, torus.lengths) or None)


def checked_given(equation: Equation, given: Mapping[str, GridData] | None, shape: Shape, torus: Torus) -> Given:
    if not isinstance(given, Mapping | None):
        raise InputError(f"given maps names to values or functions, as in {{'V': …}}, not {type(given).__name__}")
    system = equation.system
    functions = {
        name: symbol_values_given(data, system.given_symbols[name], shape, torus, f"given[{name!r}]")
        if name in system.given_symbols
        else sampled(_on_the_grid(data, system.functions[name], shape), shape, torus, f"given[{name!r}]", True)
        for name, data in _by_name(given or {}, equation.given, "given").items()
    }
    for formula, what in system.coefficients_at([2**-20]).items():  # At 0 itself, a drive may still be off.
        if not formula.has(AppliedUndef):
            checked_formula_values(formula, shape, torus, what, is_coefficient=True)
    return Given.of(equation, functions, shape, torus)


def jumping_coefficients(
    equation: Equation, given: Given, shape: Shape, torus: Torus, times: Iterable[float]
) -> dict[int, str]:
    """For each axis along which a coefficient is not periodic at one of the times, the warning that says so."""
    known = {written: given.functions[name] for name, written in equation.system.functions.items()}
    found: dict[int, str] = {}
    for formula, what in equation.system.coefficients_at(times).items():
        with suppress(InputError):  # It is infinite somewhere at that time, which the run will find if it matters.
            found |= jumps_at_seams(formula_values(formula, shape, torus, known), torus, what)
    for written, values in known.items():
        found |= jumps_at_seams(values, torus, f"given[{written.name!r}]")
    return {axis: f"{warning}, or one whose ends the solution does not reach" for axis, warning in found.items()}


def real_fields(equation: Equation, fields: Fields, given: Given) -> frozenset[int]:
    """The numbers of the arrays and given functions that are real at all times."""
    arrays = [*fields.values(), *given.arrays]
    return fields_that_stay_real(equation, frozenset(i for i, values in enumerate(arrays) if np.isrealobj(values)))
