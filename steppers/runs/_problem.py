"""An equation with its data on a grid: what ``solve`` and the studies share."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from forests import Equation, InputError
from forests.equations import EquationLike, as_equation
from steppers.grids import (
    Domain,
    FieldData,
    Fields,
    Given,
    GridData,
    Length,
    NamedData,
    Points,
    Shape,
    Torus,
    as_torus,
    checked_given,
    doubt,
    known_name,
)
from steppers.methods import check_constraints

from ._result import Result

InitialData: TypeAlias = FieldData | Result


class Problem(NamedTuple):
    """The data is not made yet, so that a request can be refused before that cost."""

    equation: Equation
    data: NamedData
    functions: Mapping[str, GridData] | None
    shape: Shape
    torus: Torus

    def fields(self) -> Fields:
        fields = self.data.values(self.shape, self.torus)
        check_constraints(self.equation, fields, self.torus.lengths)
        return fields

    def given(self) -> Given:
        return checked_given(self.equation, self.functions, self.shape, self.torus)


def _data_in(result: Result, equation: Equation) -> FieldData:
    """Its unknowns under the same names. A single one may have any name."""
    fields = result.fields
    shared = {name: values for name, values in fields.items() if known_name(name, equation.unknowns)}
    return result.u if len(fields) == len(equation.unknowns) == 1 else shared


def _check_carried(names: Iterable[str], result: Result, equation: Equation, torus: Torus) -> None:
    """A result holds a given function or symbol only as values, at its own points or wave numbers."""
    earlier = result.request.settings.torus
    for name in names:
        is_symbol = known_name(name, equation.system.given_symbols) is not None
        if is_symbol != (name in result.equation.system.given_symbols):
            raise InputError(f"{name} is a symbol in one equation and a function in the other: give it again")
        if not np.allclose(torus.lengths, earlier.lengths, rtol=1e-9, atol=0) and is_symbol:
            raise InputError(f"the result has {name} at the wave numbers of another domain: give it again")
        if not np.allclose(torus, earlier, rtol=1e-9) and not is_symbol:
            doubt(f"the result's values of {name} are moved from {earlier.domain} to {torus.domain}; give it again")


def checked_problem(
    equation: EquationLike,
    u0: InitialData,
    points: Points | None,
    length: Length | None,
    domain: Domain | None,
    given: Mapping[str, GridData] | None,
) -> Problem:
    equation = as_equation(equation)
    data = NamedData.of(equation, _data_in(u0, equation) if isinstance(u0, Result) else u0, "u0")
    shape = data.shape(points)
    torus = as_torus(shape, length, domain)
    if isinstance(u0, Result) and length is None and domain is None:
        torus = u0.request.settings.torus
    if isinstance(u0, Result) and isinstance(given, Mapping | None):
        stored, given = u0.request.settings.given.functions, given or {}
        carried = [
            name for name in stored if known_name(name, equation.given) and not known_name(name, map(str, given))
        ]
        _check_carried(carried, u0, equation, torus)
        given = {**{name: stored[name] for name in carried}, **given}
    return Problem(equation, data, given, shape, torus)
