"""Reading frequencies, times and variances, and the modes that an equation forbids."""

import math
import numbers
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import sympy

from forests import DomainError, Equation, InputError
from forests.equations import System
from forests.expressions import with_ones_for_given
from forests.support import abridged

from ._branches import Vector, symbol_at

_LARGEST_NUMBER = 10**1000
_NOT_REAL_AND_FINITE = (sympy.I, sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)


def _exact_and_real(value: Any, rule: str) -> sympy.Expr:
    is_scalar = isinstance(value, numbers.Rational | sympy.Expr) and not isinstance(value, bool | sympy.MatrixBase)
    number = sympy.S(value) if is_scalar else sympy.nan
    if any(abs(x.p) + x.q > _LARGEST_NUMBER for x in number.atoms(sympy.Rational)):
        raise InputError(f"{rule}, with fewer than 1,000 digits")
    if not number.is_scalar or number.has(sympy.Float, *_NOT_REAL_AND_FINITE):
        raise InputError(f"{rule}, unlike {abridged(repr(value))}")
    return sympy.expand(number)


def as_real(what: str, value: Any) -> sympy.Expr:
    """A float is read as the decimal that it prints as."""
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational) and math.isfinite(value):
        value = sympy.Rational(str(value))
    return _exact_and_real(value, f"{what} is a finite real number, or an exact and real SymPy expression")


def as_vector(value: Any) -> Vector:
    rule = "a frequency is exact and real: an integer, a symbol or a tuple of these"
    components = (_exact_and_real(x, rule) for x in (value if isinstance(value, tuple | list) else [value]))
    return tuple(int(x) if x.is_Integer else x for x in components)


def dimension_of(equation: Equation, vectors: Sequence[Vector]) -> int:
    lengths = {len(vector) for vector in vectors} | ({equation.dimension} if equation.dimension else set())
    if len(lengths) != 1 or min(lengths) < max(1, equation.system.named_axes):
        raise InputError(
            f"all frequencies need one component for each axis of {equation}; these have {sorted(lengths)}"
        )
    return lengths.pop()


@lru_cache(maxsize=256)
def linear_fraction(system: System, component: int) -> tuple[sympy.Expr, sympy.Expr]:
    """The numerator and the denominator of the linear symbol in the field's own equation."""
    symbols = [law.linear for law in system.laws for _ in range(law.order)]
    symbol = symbols[component] if component < len(symbols) else sympy.S.Zero
    return sympy.fraction(sympy.together(with_ones_for_given(symbol)))


def is_forbidden(system: System, component: int, frequency: Vector) -> bool:
    """Where the linear symbol has a pole, the equation says that the mode is absent."""
    top, bottom = linear_fraction(system, component)
    return not bottom.is_number and symbol_at(bottom, frequency) == 0 and symbol_at(top, frequency) != 0


def check_allowed(system: System, component: int, frequency: Vector) -> None:
    if is_forbidden(system, component, frequency):
        raise DomainError(
            f"the equation's symbol has a pole at the frequency {frequency}, so {system.components[component].name} "
            "has no such mode"
        )
