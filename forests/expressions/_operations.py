"""Powers, quotients, moduli and elementary functions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import sympy

from forests.support import EquationError, check_limit

from ._constants import constant_power, function_value, reciprocal
from ._expression import ARGUMENTS, D_T, Expression
from ._names import sympy_name
from ._sampled import SampledSymbol
from ._special import gradient_of
from ._symbols import K_SQUARED
from ._values import NABLA, Gradient, Multiplier, Value, as_function, composed

ELEMENTARY = {name: getattr(sympy, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log")}
ELEMENTARY |= {"ln": sympy.log, "sech": lambda x: 1 / sympy.cosh(x)}
RECIPROCALS = {"coth": lambda x: 1 / sympy.tanh(x), "cot": lambda x: 1 / sympy.tan(x)}
_FIRST, _SECOND = ARGUMENTS[:2]


@dataclass(frozen=True)
class Modulus:
    """|x|, which is polynomial only under an even power."""

    inside: Expression | Gradient

    @property
    def polynomial(self) -> Expression:
        if isinstance(self.inside, Gradient):
            return Expression.of_function(sympy.sqrt(_FIRST), self.inside.dot(self.inside.conjugate()))
        return Expression.of_function(sympy.Abs(_FIRST), self.inside)


def modulus(value: Value) -> Value | Modulus:
    if isinstance(value, Multiplier) and not value.symbol.has(D_T):
        symbol = value.symbol
        square = K_SQUARED if symbol == NABLA else symbol * symbol.xreplace({sympy.I: -sympy.I})
        return Multiplier(sympy.sqrt(sympy.expand(square.subs(NABLA**2, -K_SQUARED))))
    if isinstance(value, Gradient):
        return Modulus(value)
    inside = as_function(value)
    return Modulus(inside) if inside.formula is None else Expression.of_formula(abs(inside.formula))


def real_part_of(value: Value) -> Expression:
    function = as_function(value)
    return (function + function.conjugate()).scaled(sympy.S.Half)


def imaginary_part(value: Value) -> Expression:
    return real_part_of(as_function(value).scaled(-sympy.I))


def inverted(value: Value | Modulus, written: object) -> Value:
    """1/value. ``written`` is for the message."""
    value = value.polynomial if isinstance(value, Modulus) else value
    if isinstance(value, Multiplier):
        return Multiplier(1 / _in_space(value, "an inverse"))
    if not isinstance(value, Expression):
        raise EquationError(f"the equation divides by {written}; for the inverse of an operator, write (…)^(-1)")
    if value.formula is None:
        return Expression.of_function(1 / _FIRST, value)
    return Expression.of_formula(1 / value.formula if value.number is None else reciprocal(value.number))


def _in_space(operator: Multiplier, what: str) -> sympy.Expr:
    symbol = operator.symbol.subs(NABLA**2, -K_SQUARED)
    if symbol.has(D_T, NABLA):
        raise EquationError(f"only an operator in space that is no vector has {what}")
    return symbol


def _power_of_operator(operator: Multiplier, exponent: sympy.Expr) -> Multiplier:
    symbol = operator.symbol.subs(NABLA**2, -K_SQUARED)
    if symbol.has(D_T, NABLA) or not exponent.is_real:
        raise EquationError(f"only an operator in space has the power {exponent}, and only if that is real")
    if not exponent.is_Integer and (sympy.expand(symbol).has(sympy.I) or SampledSymbol.of(symbol).lowest < 0):
        raise EquationError(f"the power {exponent} needs an operator that is not negative, such as -Δ or |∂_x|")
    return Multiplier(symbol**exponent)


def _general_power(base: Value | Modulus, exponent: Expression) -> Expression:
    """One of a function, whose exponent is no natural number."""
    inside = base.polynomial if isinstance(base, Modulus) else base
    if not isinstance(inside, Expression):
        raise EquationError("the exponent of an operator or of a gradient must be a number")
    if inside.number == sympy.E:
        return Expression.of_function(sympy.exp(_FIRST), exponent)
    if exponent.number is None:
        return Expression.of_function(_FIRST**_SECOND, inside, exponent)
    return Expression.of_function(_FIRST**exponent.number, inside)


def undefined_function(name: str, arguments: Sequence[Value], primes: int) -> Expression:
    """A function such as F(u, ∇u), or a derivative such as V″(u)."""
    if len(arguments) > len(ARGUMENTS):
        raise EquationError(f"{name} has more than {len(ARGUMENTS)} arguments")
    check_limit("exponent", primes, "order of the derivatives")
    places, insides = [], []
    for place, argument in zip(ARGUMENTS, arguments):
        match argument:
            case Gradient(pairs=[(factor, inside)]) if factor.number == 1:
                places.append(gradient_of(place))
                insides.append(inside)
            case _:
                places.append(place)
                insides.append(as_function(argument))
    if primes and places != [_FIRST]:
        raise EquationError(f"a prime is for a function of one number, and {name} has more")
    return Expression.of_function(sympy.Function(sympy_name(name))(*places).diff(_FIRST, primes), *insides)


def raised(base: Value | Modulus, exponent: Value) -> Value:
    count = as_function(exponent).formula
    if count is None:
        return _general_power(base, as_function(exponent))
    if isinstance(base, Expression) and base.number is not None and count.is_number:
        return Expression.constant(constant_power(base.number, count))
    if count.is_number:
        check_limit("exponent", int(abs(count)), "exponent")
    if isinstance(base, Expression) and base.formula is not None:
        return Expression.of_formula(base.formula**count)
    if not count.is_Integer or count < 0:
        if isinstance(base, Multiplier) and count.is_number:
            return _power_of_operator(base, count)
        return _general_power(base, as_function(exponent))
    if isinstance(base, Modulus) and count % 2:
        return _general_power(base, as_function(exponent))
    if isinstance(base, Modulus):
        base, count = composed(base.inside, base.inside.conjugate()), count // 2
    factors: list[Value] = [Expression.constant(1), *[base] * int(count)]
    return reduce(composed, factors)


def elementary(name: str, argument: Value) -> Value:
    formula = argument.formula if isinstance(argument, Expression) else None
    if isinstance(argument, Multiplier):
        return Multiplier((ELEMENTARY | RECIPROCALS)[name](_in_space(argument, f"the function {name}")))
    function = (ELEMENTARY | RECIPROCALS)[name]
    if formula is None:
        return Expression.of_function(function(_FIRST), as_function(argument))
    return Expression.of_formula(function_value(function, formula) if formula.is_number else function(formula))
