"""The removable singularities of symbols such as tanh(k)/k. Where there is no limit, a negative power stays 0."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import sympy

from ._arithmetics import Digits
from ._special import given_symbol
from ._symbols import K_SQUARED, WAVE_VARIABLES

_ELEMENTARY = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth)
_ELEMENTARY += (sympy.exp, sympy.log)  # type: ignore[assignment]
_WITH_POLES = (sympy.cot, sympy.coth, sympy.log)
_SLANTS = (1, sympy.Rational(3, 7), sympy.Rational(2, 11))  # A direction that lies along no axis.
NEARBY = Digits(200)


@lru_cache(maxsize=4096)
def singular_parts(symbol: sympy.Expr) -> tuple[sympy.Expr, ...]:
    """What is zero where the symbol may need its limit; nothing if it holds no elementary function."""
    if symbol.free_symbols - set(WAVE_VARIABLES) or not any(own.free_symbols for own in symbol.atoms(*_ELEMENTARY)):
        return ()
    if symbol.has(given_symbol):  # Its factors are asked one by one.
        return ()
    divisors = [own.base for own in symbol.atoms(sympy.Pow) if own.exp.is_negative and own.free_symbols]
    return (*divisors, *(own.args[0] for own in symbol.atoms(*_WITH_POLES)))


def _moved(point: Sequence[Any], distance: Any, number: Callable[[Any], Any]) -> dict[sympy.Symbol, Any]:
    *axes, square = point
    moved = [k + distance * number(slant) for k, slant in zip(axes, _SLANTS)]
    return {**dict(zip(WAVE_VARIABLES, moved)), K_SQUARED: square + sum(a**2 - b**2 for a, b in zip(moved, axes))}


def exact_limit(symbol: sympy.Expr, point: Sequence[Any]) -> sympy.Expr | None:
    """``point`` has the values of the wave variables."""
    distance = sympy.Dummy(positive=True)
    left, right = (
        sympy.limit(symbol.xreplace(_moved(point, side * distance, sympy.S)), distance, 0) for side in (-1, 1)
    )
    return left if left == right and left.is_finite else None


def numerical_limit(values_at: Callable[[dict[sympy.Symbol, Any]], Any], point: Sequence[Any]) -> Any:
    """From both sides, in many digits."""
    exact = [NEARBY.context.mpf(float(x)) for x in point]
    sides = (NEARBY.context.mpf(distance) for distance in ("1e-40", "-1e-45"))
    left, right = (values_at(_moved(exact, distance, NEARBY.number)) for distance in sides)
    if not (abs(left - right) < 1e-15 * (1 + abs(right)) and abs(right) < 1e20):
        return None
    return 0 * right if abs(right) < abs(left) / 100 else right  # What falls with the distance is exactly 0.
