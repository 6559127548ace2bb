"""The exact numbers in an equation, each in one form, so that equal equations look equal."""

import math
import numbers
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import sympy
from sympy.printing.str import StrPrinter

from forests.support import EquationError, InputError, abridged, check_limit

Number: TypeAlias = int | float | complex | Fraction | sympy.Expr
_LARGEST_DIGITS = 1000
_LARGEST_ARGUMENT = 700  # Beyond it, exp leaves the range of floating point.
_MOST_OPERATIONS = 200


def canonical(number: sympy.Expr) -> sympy.Expr:
    """a + ib, with a and b in real constants alone, so that conjugation is i → −i."""
    number = sympy.expand(number)
    if not number.is_Rational and any(not atom.is_Rational and atom != sympy.I for atom in _factors(number)):
        if sympy.count_ops(number) > _MOST_OPERATIONS:
            raise EquationError("a constant is too intricate to be kept exactly; give its value as a parameter")
        real, imaginary = (sympy.radsimp(sympy.cancel(part)) for part in number.as_real_imag())
        number = sympy.expand(real + sympy.I * imaginary)
    if number.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
        raise EquationError("a constant is not finite")
    _check_digits(number, 1)
    return number


def _factors(number: sympy.Expr) -> list[sympy.Expr]:
    return [factor for term in sympy.Add.make_args(number) for factor in sympy.Mul.make_args(term)]


def _check_digits(number: sympy.Expr, power: float) -> None:
    for rational in number.atoms(sympy.Rational):
        if power * math.log10(max(abs(rational.p), rational.q)) >= _LARGEST_DIGITS - 1:
            raise EquationError("a coefficient has 1,000 digits or more")


def reciprocal(number: sympy.Expr) -> sympy.Expr:
    if number == 0:
        raise EquationError("the equation divides by zero")
    return canonical(1 / number)


def constant_power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    if abs(exponent) > _LARGEST_DIGITS or (exponent.is_Rational and exponent.q > _LARGEST_DIGITS):
        raise EquationError(f"the exponent {abridged(exponent)} is too large or too fine for an exact power")
    _check_digits(base, float(abs(exponent)))
    if base.is_Add:
        check_limit("exponent", int(abs(exponent)), "exponent")
    if not exponent.is_Integer and not base.is_nonnegative:
        raise EquationError(f"({base})^({exponent}) has several values; write the one that you mean")
    return canonical(reciprocal(base) ** -exponent if exponent.is_negative else base**exponent)


def function_value(function: Callable[[sympy.Expr], sympy.Expr], argument: sympy.Expr) -> sympy.Expr:
    if function is not sympy.log and abs(argument) > _LARGEST_ARGUMENT:
        raise EquationError(f"the argument {abridged(argument)} of {function} is too large")
    return canonical(function(argument))


def parameter_value(name: str, value: object) -> sympy.Expr:
    """A float is read as the decimal that it prints as."""
    try:
        if isinstance(value, sympy.Expr) and value.is_number:
            return canonical(value.xreplace({x: sympy.Rational(str(x)) for x in value.atoms(sympy.Float)}))
        if isinstance(value, numbers.Complex):
            real, imaginary = (sympy.Rational(Fraction(str(part))) for part in (value.real, value.imag))
            return canonical(real + sympy.I * imaginary)
    except ValueError:
        pass
    raise InputError(f"parameter {name} must be a finite real or complex number: {value!r}")


class _NumberPrinter(StrPrinter):
    def _print_ImaginaryUnit(self, _: sympy.Expr) -> str:
        return "i"

    def _print_Exp1(self, _: sympy.Expr) -> str:
        return "exp(1)"


def number_text(number: sympy.Expr) -> str:
    return _NumberPrinter().doprint(number).replace("**", "^")


def by_symbols(values: Mapping[Any, Any], expression: sympy.Expr) -> dict[Any, Any]:
    """A name stands for the symbol of that name in the expression, whatever its assumptions."""
    named = {symbol.name: symbol for symbol in expression.free_symbols}
    return {named.get(key, key) if isinstance(key, str) else key: value for key, value in values.items()}
