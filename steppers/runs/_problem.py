"""An equation with its data on a grid: what ``solve`` and the studies share."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from forests import Equation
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
    if isinstance(u0, Result) and given is None:
        given = {
            name: values
            for name, values in u0.request.settings.given.functions.items()
            if known_name(name, equation.given)
        }
    return Problem(equation, data, given, shape, torus)
