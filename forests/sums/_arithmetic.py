"""The operators that basis elements, tensors and sums share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

from sympy.core.sympify import CantSympify

from forests.support import Displayable


class Operations(NamedTuple):
    add: Callable[[Any, Any], Any]
    multiply: Callable[[Any, Any], Any]
    divide: Callable[[Any, Any], Any]
    power: Callable[[Any, int], Any]
    tensor_product: Callable[[Any, Any], Any]


def knows_its_algebra(value: object) -> bool:
    """Whether the value has operators of its own, to which those of plain sums give way."""
    return isinstance(value, Arithmetic) and value._knows_its_algebra


class Arithmetic(Displayable, CantSympify):
    """``*`` is the product of the basis or a scaling, ``@`` is ⊗, and a number stands for a multiple of the unit."""

    __slots__ = ()
    __array_ufunc__ = None
    _knows_its_algebra: ClassVar[bool] = False
    # The results are sums, which are made of these values. So the module of the operations fills this in.
    _operations: ClassVar[Operations]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """To NumPy this is one object, though it has a length and items."""
        import numpy as np

        holder = np.empty((), dtype=object)
        holder[()] = self
        return holder

    def _operations_with(self, other: object) -> Operations:
        return other._operations if isinstance(other, Arithmetic) and other._knows_its_algebra else self._operations

    def __add__(self, other: Any) -> Any:
        return self._operations_with(other).add(self, other)

    __radd__ = __add__

    def __neg__(self) -> Any:
        return self._operations.multiply(self, -1)

    def __sub__(self, other: Any) -> Any:
        return self + self._operations_with(other).multiply(other, -1)

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __mul__(self, other: Any) -> Any:
        return self._operations_with(other).multiply(self, other)

    def __rmul__(self, other: Any) -> Any:
        return self._operations.multiply(other, self)

    def __truediv__(self, divisor: Any) -> Any:
        return self._operations.divide(self, divisor)

    def __pow__(self, exponent: int) -> Any:
        return self._operations.power(self, exponent)

    def __matmul__(self, other: Any) -> Any:
        return self._operations_with(other).tensor_product(self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return self._operations.tensor_product(other, self)
