"""The field in which a table's numbers are worked on, and row reduction over it."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

import sympy

from forests.expressions import DIGITS

_Index = TypeVar("_Index", bound=Hashable)


@dataclass(frozen=True)
class NumberField:
    """The Gaussian rationals if it ``is_exact``. Irrational nodes, such as Gauss's, fall back on 80 digits.

    With rounded numbers, a sum counts as zero if it is below ``tolerance`` times its largest term.
    """

    is_exact: bool
    tolerance: float = 0

    @staticmethod
    def holding(numbers: Iterable[sympy.Expr]) -> "NumberField":
        return NumberField(all(part.is_Rational for number in set(numbers) for part in number.as_real_imag()))

    def convert(self, number: Any) -> Any:
        return sympy.QQ_I.from_sympy(sympy.expand(number)) if self.is_exact else DIGITS.number(number)

    def to_sympy(self, number: Any) -> sympy.Expr:
        if self.is_exact:
            return sympy.QQ_I.to_sympy(number)
        real, imaginary = DIGITS.sum(number, number.conjugate()).real, DIGITS.sum(number, -number.conjugate()).imag
        return (
            sum(unit * sympy.Float(str(x / 2), 20) for unit, x in ((1, real), (sympy.I, imaginary)) if x) + sympy.S.Zero
        )

    def conjugate(self, number: Any) -> Any:
        return sympy.QQ_I(number.x, -number.y) if self.is_exact else number.conjugate()

    def sum(self, first: Any, *others: Any) -> Any:
        """It is exactly 0 where the terms cancel."""
        if self.is_exact:
            return sum(others, first)
        total = DIGITS.sum(first, *others)
        is_rounding = self.tolerance and abs(total) < self.tolerance * max(map(abs, (first, *others)))
        return 0 * total if is_rounding else total

    def reduced_basis(
        self, vectors: Iterable[dict[_Index, Any]], rank: Callable[[_Index], int]
    ) -> dict[_Index, dict[_Index, Any]]:
        """A basis of the span, by pivot. Each vector of the span has its coordinates at the pivots.

        The pivot of a vector is its first index of the highest ``rank``.
        """
        basis: dict[_Index, dict[_Index, Any]] = {}
        for given in vectors:
            vector = {index: c for index, c in given.items() if c}
            for pivot in [index for index in vector if index in basis]:
                self._eliminate(vector, pivot, basis[pivot])
            if vector:
                pivot = max(vector, key=rank)
                lead = vector[pivot]
                vector = {index: c / lead for index, c in vector.items()}
                for other in basis.values():
                    if pivot in other:
                        self._eliminate(other, pivot, vector)
                basis[pivot] = vector
        return basis

    def _eliminate(self, vector: dict[_Index, Any], pivot: _Index, row: dict[_Index, Any]) -> None:
        factor = -vector[pivot]
        for index, c in row.items():
            vector[index] = self.sum(vector[index], factor * c) if index in vector else factor * c
            if not vector[index]:
                del vector[index]
