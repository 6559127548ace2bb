"""SymPy's equations as a statement."""

import operator
from collections.abc import Iterable
from functools import reduce
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from forests.support import EquationError, InputError, abridged

from ._constants import parameter_value
from ._expression import COORDINATES, D_T, Expression, Field
from ._operations import ELEMENTARY, elementary, imaginary_part, modulus, raised, real_part_of
from ._statement import Coordinates, Statement
from ._symbols import AXES
from ._values import as_function


def _differences(equations: Any) -> list[sympy.Expr]:
    listed = list(equations) if isinstance(equations, Iterable) and not isinstance(equations, str) else [equations]
    if not listed or not all(isinstance(equation, sympy.Eq) for equation in listed):
        raise InputError(f"expected sympy.Eq(left, right), or a list of them, not {abridged(repr(equations))}")
    return [equation.lhs - equation.rhs for equation in listed]


def _evolution_variable(variables: tuple[sympy.Symbol, ...], asked: sympy.Symbol | str | None) -> sympy.Symbol:
    names = [variable.name for variable in variables]
    if asked is None and "t" in names and (len(names) == 4 or "z" not in names):
        asked = "t"
    if str(asked) not in names:
        raise InputError(f"say which of {', '.join(names)} the equation evolves in, as in evolution={names[0]}")
    return variables[names.index(str(asked))]


class _Translation:
    def __init__(self, variables: tuple[sympy.Symbol, ...], time: sympy.Symbol) -> None:
        self.variables, self.ordered = variables, [time, *(x for x in variables if x != time)]
        self.coordinates = dict(zip(self.ordered, COORDINATES.values()))
        self.derivatives = dict(zip(self.ordered, (D_T, *(sympy.I * axis for axis in AXES))))

    def __call__(self, part: sympy.Expr) -> Expression:
        if part.is_number:
            return Expression.constant(parameter_value(str(part), part))
        if part.is_Add or part.is_Mul:
            return reduce(operator.add if part.is_Add else operator.mul, map(self, part.args))
        if part.is_Pow:
            base = modulus(self(part.base.args[0])) if isinstance(part.base, sympy.Abs) else self(part.base)
            return as_function(raised(base, self(part.exp)))
        if isinstance(part, sympy.Derivative) and all(x in self.derivatives for x in part.variables):
            return self(part.expr).under(sympy.Mul(*(self.derivatives[x] for x in part.variables)))
        if isinstance(part, AppliedUndef):
            return self._function(part)
        if part in self.coordinates:
            return Expression.of_formula(self.coordinates[part])
        if part.is_Symbol:
            raise InputError(f"{part} is no argument of the unknowns; give a parameter its value, with subs")
        return self._call(part)

    def _function(self, function: sympy.Expr) -> Expression:
        if function.args == self.variables:
            return Expression.of_field(Field(function.name))
        if len(set(function.args)) < len(function.args) or not set(function.args) <= set(self.ordered[1:]):
            raise EquationError(f"{function} is neither an unknown, of {self.variables}, nor a function of the axes")
        return Expression.of_formula(sympy.Function(function.name)(*(self.coordinates[x] for x in function.args)))

    def _call(self, part: sympy.Expr) -> Expression:
        name = type(part).__name__
        if name in ELEMENTARY:
            return as_function(elementary(name, self(part.args[0])))
        operations = {"conjugate": Expression.conjugate, "re": real_part_of, "im": imaginary_part, "Abs": modulus}
        if name not in operations:
            raise EquationError(f"{abridged(part)} is not supported: {name} is no sum, product, power or derivative")
        return as_function(raised(operations[name](self(part.args[0])), Expression.constant(1)))


def sympy_statement(equations: Any, evolution: sympy.Symbol | str | None) -> tuple[Statement, Coordinates]:
    """In t, x, y and z, with the names that they stand for."""
    differences = _differences(equations)
    functions = {function for difference in differences for function in difference.atoms(AppliedUndef)}
    longest = max((len(function.args) for function in functions), default=0)
    candidates = {function.args for function in functions if len(function.args) == longest}
    variables = candidates.pop() if len(candidates) == 1 else ()
    if not 0 < len(set(variables)) == len(variables) <= 4 or not all(x.is_Symbol for x in variables):
        raise InputError("the unknowns must be functions of the same one to four symbols, such as u(t, x) and v(t, x)")
    translation = _Translation(variables, _evolution_variable(variables, evolution))
    time, *axes = (variable.name for variable in translation.ordered)
    statement = Statement(tuple(map(translation, differences)), evolution="t")
    return statement, Coordinates(time, tuple(axes) or Coordinates().axes)
