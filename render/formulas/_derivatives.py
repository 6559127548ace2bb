"""The derivatives of undefined functions as papers write them: f′(2u) or ∂_u σ(u, v), and never SymPy's ``Subs``."""

from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

_MOST_PRIMES = 3


class DerivedFunction(NamedTuple):
    """An undefined function, differentiated ``orders[i]`` times in its argument i, at these ``arguments``."""

    name: str
    orders: tuple[int, ...]
    arguments: tuple[sympy.Expr, ...]

    @property
    def names_its_variables(self) -> bool:
        """Whether it is written as ∂_u σ(u, v). The arguments must then be different symbols with no subscript."""
        are_names = all(x.is_Symbol and "_" not in x.name for x in self.arguments)
        return are_names and len(set(self.arguments)) == len(self.arguments) > 1

    @property
    def mark(self) -> str:
        """What follows the name otherwise: primes, or the orders as in ``^(1,0)``."""
        if len(self.orders) == 1 and self.orders[0] <= _MOST_PRIMES:
            return "'" * self.orders[0]
        return f"^({','.join(map(str, self.orders))})"


def derived_function(formula: sympy.Basic) -> DerivedFunction | None:
    """The parts of a ``Derivative`` or a ``Subs``, if it is such a function."""
    if isinstance(formula, sympy.Subs):
        inner = derived_function(formula.expr)
        point = dict(zip(formula.variables, formula.point))
        return inner and inner._replace(arguments=tuple(x.xreplace(point) for x in inner.arguments))
    if not (isinstance(formula, sympy.Derivative) and isinstance(formula.expr, AppliedUndef)):
        return None
    arguments, orders = formula.expr.args, [0] * len(formula.expr.args)
    for variable, count in formula.variable_count:
        if [x for x in arguments if x.has(variable)] != [variable] or not count.is_Integer:
            return None
        orders[arguments.index(variable)] += int(count)
    return DerivedFunction(formula.expr.name, tuple(orders), arguments)


class _TextPrinter(StrPrinter):
    def _print_Derivative(self, formula: sympy.Basic) -> str:
        if (derived := derived_function(formula)) is None:
            return (super()._print_Subs if isinstance(formula, sympy.Subs) else super()._print_Derivative)(formula)
        arguments = f"({self.stringify(derived.arguments, ', ')})"
        if not derived.names_its_variables:
            return derived.name + derived.mark + arguments
        operators = (f"∂_{x} " for x, order in zip(derived.arguments, derived.orders) for _ in range(order))
        return f"({''.join(operators)}{derived.name}){arguments}"

    _print_Subs = _print_Derivative


def formula_as_text(formula: sympy.Expr) -> str:
    """SymPy's own text, with such derivatives and with ^ for a power."""
    return _TextPrinter().doprint(formula).replace("**", "^")
