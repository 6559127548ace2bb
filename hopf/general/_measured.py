"""Numbers that know how far the rounding of a method's coefficients may have moved them.

Each rounded input has an unknown error ε, between −1 and 1 times its uncertainty. A number holds its value, its
derivative by each ε, and a bound on the terms of higher order. This is affine arithmetic: errors that cancel in a
formula also cancel in its bound.
"""

from __future__ import annotations

import math
import numbers
import random
from collections.abc import Hashable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import sympy

from forests import UndecidedError
from forests.expressions import DIGITS, PIECEWISE_FUNCTIONS, radicands

_FEWEST_ROUNDED_DIGITS, _DIGITS_OF_A_ROUNDED_NUMBER, _DIGITS_OF_A_FLOAT = 3, 6, 15
_MACHINE_ERROR = 1e-15
_MARGIN = 3  # An entry that was computed from rounded ones is less certain than its own digits say.


class Source(NamedTuple):
    """Inputs whose errors belong together. A bound above ``bar`` times the size of a quantity decides nothing."""

    identity: Hashable
    bar: float = 0.01


def last_place(decimal: str) -> float:
    return 10.0 ** int(Decimal(decimal).as_tuple().exponent)


def rounding_error(decimal: str) -> float:
    """One unit in a decimal's last place. A short decimal, such as 0.5, 0.1875 or 1e-9, is taken to be meant as it is.

    A decimal with all the digits of a float was probably computed, and may be the round-off of numbers of size 1.
    """
    _, digits, exponent = Decimal(decimal).as_tuple()
    is_short = len(digits) < _FEWEST_ROUNDED_DIGITS or max(len(digits), -int(exponent)) < _DIGITS_OF_A_ROUNDED_NUMBER
    if is_short or int(exponent) >= 0:
        return 0
    least_size = 1 if len(digits) >= _DIGITS_OF_A_FLOAT else 0
    return max(last_place(decimal), _MACHINE_ERROR * max(least_size, abs(float(decimal))))


def _pieces(number: sympy.Expr) -> set[sympy.Expr]:
    """The parts of a number that are defined piece by piece, such as |a| and √(a²). One sample sees one piece."""
    squares = {base for base in radicands(number) if base.is_polynomial() and not sympy.Poly(base).is_sqf}
    return {sympy.sqrt(base) for base in squares} | number.atoms(*PIECEWISE_FUNCTIONS)


class Measured:
    def __init__(self, value: Any, slopes: Mapping[Source, np.ndarray] = {}, rest: float = 0) -> None:
        self.value, self.slopes, self.rest = value, slopes, rest

    @staticmethod
    def of(number: Any) -> Measured:
        """An exact number. Unknowns get seeded values, so that what is zero for these is zero for all."""
        if isinstance(number, Measured):
            return number
        if isinstance(number, numbers.Rational):
            return Measured(DIGITS.context.mpf(int(number.numerator)) / int(number.denominator))
        if pieces := sorted(str(part) for part in _pieces(number) if part.free_symbols):
            raise UndecidedError(
                f"{pieces[0]} is another function for each sign of its argument. Write the one that you mean"
            )
        values = {x: sympy.Rational(random.Random(x.name).randint(10**6, 10**7), 7654321) for x in number.free_symbols}
        return Measured(DIGITS.number(number.xreplace(values)))

    @cached_property
    def bound(self) -> float:
        return self.rest + sum(float(abs(own).sum()) for own in self.slopes.values())

    def _combined_slopes(self, own: Any, other: Measured, others: Any) -> dict[Source, np.ndarray]:
        sources = {**self.slopes, **other.slopes}
        return {key: own * self.slopes.get(key, 0) + others * other.slopes.get(key, 0) for key in sources}

    def __add__(self, other: Any) -> Measured:
        other = Measured.of(other)
        return Measured(DIGITS.sum(self.value, other.value), self._combined_slopes(1, other, 1), self.rest + other.rest)

    def __mul__(self, other: Any) -> Measured:
        other = Measured.of(other)
        if not (self.slopes or other.slopes):
            return Measured(self.value * other.value)
        x, y = complex(self.value), complex(other.value)
        rest = abs(x) * other.rest + abs(y) * self.rest + self.bound * other.bound
        return Measured(self.value * other.value, self._combined_slopes(y, other, x), rest)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Measured:
        return self * -1

    def __sub__(self, other: Any) -> Measured:
        return self + -other

    def __rsub__(self, other: Any) -> Measured:
        return -self + other

    def __pow__(self, exponent: int) -> Measured:
        return math.prod([self] * exponent, start=Measured.of(1))

    def __rtruediv__(self, other: Any) -> Measured:
        x = complex(self.value)
        spare = max(abs(x) - self.bound, 1e-300)
        rest = (self.rest + self.bound**2 / spare) / abs(x) ** 2
        return other * Measured(1 / self.value, {key: -own / x**2 for key, own in self.slopes.items()}, rest)

    def __truediv__(self, other: Any) -> Measured:
        return self * (1 / Measured.of(other))

    def __eq__(self, other: object) -> bool:
        return not (self - other).value

    def __bool__(self) -> bool:
        return bool(self.value)


class Rounded(NamedTuple):
    """A step or a weight that was given as a float: the decimal that it prints as, and its uncertainty."""

    value: Fraction
    error: float

    @property
    def measured(self) -> Any:
        slopes = {Source(abs(self.value)): np.array([math.copysign(self.error, self.value)])}
        return Measured(Measured.of(self.value).value, slopes) if self.error else self.value


def measured(value: Any) -> Any:
    """The twin of a number, a form or a tableau's entries for verdicts. Fractions stay, as they are exact and fast."""
    if isinstance(value, sympy.Expr):
        return Fraction(value.p, value.q) if value.is_Rational else Measured.of(value)
    return getattr(value, "measured", value)


def is_zero(defect: Any, size: float = 1) -> bool | None:
    """None if rounding leaves it open. ``size`` is that of the quantity which has this defect."""
    if not isinstance(defect, Measured):
        return not defect
    if abs(defect.value) > _MARGIN * defect.bound:
        return False
    bar = max((source.bar for source in defect.slopes), default=1)
    return True if abs(defect.value) <= defect.bound <= bar * size else None
