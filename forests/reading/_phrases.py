"""A stretch of an equation's text with its value, and the kind of factor that it is to its neighbours."""

from dataclasses import dataclass
from enum import Flag, auto
from typing import Any

import sympy

from forests.expressions import Expression, Modulus, Value

from ._source import Stretch


class Kind(Flag):
    """Powers, subscripts and conjugates leave the kind as it is."""

    DIGITS = auto()  # 2
    DECIMAL = auto()  # 0.5, ½, 1/2 or 10^3
    FRACTION = auto()  # \frac{1}{2}
    UNIT = auto()  # i
    CONSTANT = auto()  # π, or a parameter
    COORDINATE = auto()
    FIELD = auto()  # u, u_x, or V without its arguments
    CALL = auto()  # cos(x), V(x) or |x|
    CALL_OF_FIELDS = auto()  # conj(u) or |u|^2
    BRACKET = auto()  # (1 + cos(x)) or (1 + i)
    BRACKET_OF_FIELDS = auto()  # (1 - u)
    REAL_BRACKET = auto()  # (1 + a)
    POINT = auto()  # (x - 1) or (0), at which a function might be taken
    OPERATOR = auto()  # ∂_x or ∇²
    DELTA = auto()  # Δ
    OPERATOR_BRACKET = auto()  # (1 - Δ) or |∇|
    OF_A_CONSTANT = auto()  # \cos 2
    OF_A_COORDINATE = auto()  # \cos x
    OF_A_FIELD = auto()  # conj u
    DIFFERENTIAL = auto()  # The first ∂ of ∂u/∂t.


@dataclass(frozen=True)
class Phrase:
    value: Any
    place: Stretch
    kind: Kind
    joint: str = ""  # The sign that ties it to the factor before.
    is_power: bool = False
    is_open_ended: bool = False  # As √2 and |u|^2 are, whose argument or exponent might go on.
    may_be_convolution: bool = False

    def __str__(self) -> str:
        return str(self.place)

    @property
    def polynomial(self) -> Value:
        if self.kind is Kind.DIFFERENTIAL:
            raise self.place.error("∂ needs a direction, as in ∂_x u or ∂u/∂x")
        return self.value.polynomial if isinstance(self.value, Modulus) else self.value

    @property
    def number(self) -> sympy.Expr | None:
        return self.value.number if isinstance(self.value, Expression) else None

    @property
    def is_function(self) -> bool:
        return isinstance(self.value, Expression) and self.number is None

    @property
    def is_formula(self) -> bool:
        """Whether it is a constant or a given function."""
        return isinstance(self.value, Expression) and self.value.formula is not None

    @property
    def is_bracketed(self) -> bool:
        return self.place.text[0] in "([{" or self.place.text.startswith(r"\{")
