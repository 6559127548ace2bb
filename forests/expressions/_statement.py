"""Equations as they were stated, and the roles of their coordinates: which one evolves, and which lies on each axis."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Mapping
from functools import reduce
from typing import NamedTuple

import sympy

from forests.support import EquationError

from ._expression import COORDINATES, D_T, RADIUS, Expression, Field, Product
from ._symbols import AXES, K_SQUARED, KZ


class Coordinates(NamedTuple):
    """The user's names for what is t, and x, y and z, everywhere else."""

    evolution: str = "t"
    axes: tuple[str, ...] = ("x", "y", "z")

    def named(self, formula: sympy.Expr) -> sympy.Expr:
        """The formula as the user wrote it, for a message."""
        names = (sympy.Symbol(name, real=True) for name in (self.evolution, *self.axes))
        return formula.xreplace(dict(zip(COORDINATES.values(), names)))


def _substituted(factors: Product, symbols: Mapping[sympy.Symbol, sympy.Expr]) -> Expression:
    total = Expression.constant(1)
    for (symbol, operand), power in factors:
        if not isinstance(operand, Field):
            inner = _substituted(operand, symbols)
        elif operand.composite is not None:
            formula, arguments = operand.composite
            inner = Expression.of_function(formula, *(_substituted_sum(own, symbols) for own in arguments))
            inner = inner.conjugate() if operand.conjugate else inner
        else:
            inner = Expression.of_field(
                operand if operand.formula is None else operand._replace(formula=operand.formula.xreplace(symbols))
            )
        total = reduce(operator.mul, [inner.under(symbol.xreplace(symbols))] * power, total)
    return total


def _substituted_sum(
    terms: Iterable[tuple[Product, sympy.Expr]], symbols: Mapping[sympy.Symbol, sympy.Expr]
) -> Expression:
    return sum((_substituted(factors, symbols).scaled(c) for factors, c in terms), Expression())


class Statement(NamedTuple):
    """``letters`` has what was written for t, x, y and z. T and τ take the place of t, or else that of z."""

    differences: tuple[Expression, ...]  # Each left side minus its right side.
    letters: str = "txyz"
    evolution: str | None = None  # The variable that the text says it evolves in.

    @property
    def _symbols(self) -> list[sympy.Expr]:
        return [factor.symbol for difference in self.differences for factor in difference.factors]

    @property
    def _formulas(self) -> list[sympy.Expr]:
        fields = (factor.operand for difference in self.differences for factor in difference.factors)
        return [field.formula for field in fields if isinstance(field, Field) and field.formula is not None]

    def _order_in(self, variable: sympy.Symbol) -> float:
        orders = (sympy.degree(s, variable) if s.is_polynomial(variable) else math.inf for s in self._symbols)
        return max(orders, default=0)

    @property
    def evolves_in_last(self) -> bool:
        """As in optics, z is the evolution variable if the equation is of first order in z, and not in t."""
        first, last = self.letters[0], self.letters[3]
        if self.evolution is not None:
            if self.evolution not in (first, last):
                raise EquationError(f"the equation has no derivative by {self.evolution}, in which it is to evolve")
            return self.evolution == last
        is_first_order = self._order_in(D_T) == 1, self._order_in(KZ) == 1
        if last != "z" and is_first_order[0] == is_first_order[1]:
            raise EquationError(
                f"the equation may evolve in {first} or in {last}: end it with ', {first} > 0' or ', {last} > 0'"
            )
        return is_first_order == (False, True)

    def arranged(self, is_stored: bool = False) -> tuple[tuple[Expression, ...], Coordinates]:
        """The differences with t as the evolution variable. The other time takes the first axis that is free.

        Δ and |𝐱| then leave that axis out. The texts in files of format 2 meant otherwise.
        """
        (t, *space), evolves_in_last = COORDINATES.values(), self.evolves_in_last
        if not evolves_in_last and self.letters[3] == "z":
            return self.differences, Coordinates(self.letters[0])
        used, in_formulas = (set().union(*(x.free_symbols for x in own)) for own in (self._symbols, self._formulas))
        # In i A_z + A_tt = V(x) A, nothing but x could name the one axis.
        if not is_stored and (K_SQUARED in used or (t if evolves_in_last else space[2]) in in_formulas):
            used |= in_formulas
        free = next(place for place in range(3) if place == 2 or not {AXES[place], space[place]} & used)
        if evolves_in_last:
            evolution, other, has_other = self.letters[3], self.letters[0], bool({D_T, t} & (used | in_formulas))
            swap = {KZ: -sympy.I * D_T, D_T: sympy.I * AXES[free], t: space[free], space[2]: t}
        else:
            evolution, other, has_other = self.letters[0], self.letters[3], True
            swap = {KZ: AXES[free], space[2]: space[free]}
        if has_other and not is_stored:
            swap |= {K_SQUARED: K_SQUARED - AXES[free] ** 2, RADIUS: sympy.sqrt(RADIUS**2 - space[free] ** 2)}
        differences = tuple(_substituted_sum(own.terms.items(), swap) for own in self.differences)
        if not has_other:
            return differences, Coordinates(evolution, ("x", "y"))
        taken = {free: other, **{place: x.name for place, x in enumerate(space[:2]) if {AXES[place], x} & used}}
        spare = (name for name in "xy" if name not in taken.values())
        return differences, Coordinates(evolution, tuple(taken.get(place) or next(spare) for place in range(3)))
