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
from ._special import given_symbol
from ._symbols import AXES, K_SQUARED, KX, KY, KZ

DERIVATIVE_VARIABLES = (D_T, *AXES)  # In a symbol, for t, x, y and z.
_DERIVATIVES = (D_T, *(sympy.I * axis for axis in AXES))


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


def _variables(formulas: Iterable[sympy.Expr]) -> set[sympy.Symbol]:
    return set().union(*(formula.free_symbols for formula in formulas))


def _along_the_first_axis(symbols: Iterable[sympy.Expr]) -> set[sympy.Expr]:
    """The parts that name no direction: the sign in the Hilbert transform, and given symbols such as ω(k)."""
    parts = (part for symbol in symbols for part in symbol.atoms(sympy.sign, given_symbol))
    return {part for part in parts if part.free_symbols == {KX}}


class _Placement(NamedTuple):
    swap: dict[sympy.Expr, sympy.Expr]  # It makes t the evolution variable, and puts each axis at its place.
    coordinates: Coordinates


class Statement(NamedTuple):
    """``letters`` has what was written for t, x, y and z. T and τ take the place of t, or else that of z."""

    differences: tuple[Expression, ...]  # Each left side minus its right side.
    letters: str = "txyz"
    evolution: str | None = None  # The variable that the text says it evolves in.

    @property
    def _symbols(self) -> list[sympy.Expr]:
        return [factor.symbol for difference in self.differences for factor in difference.factors]

    @property
    def _directed_symbols(self) -> list[sympy.Expr]:
        """The symbols, with a stand-in for each part that names no direction."""
        stand_ins = {part: sympy.Dummy() for part in _along_the_first_axis(self._symbols)}
        return [symbol.xreplace(stand_ins) for symbol in self._symbols]

    @property
    def _formulas(self) -> list[sympy.Expr]:
        fields = (factor.operand for difference in self.differences for factor in difference.factors)
        return [field.formula for field in fields if isinstance(field, Field) and field.formula is not None]

    def order_in(self, letter: str) -> float:
        """That of the highest derivative by this coordinate. It is infinite under an operator such as |∂_x|."""
        variable = DERIVATIVE_VARIABLES[self.letters.index(letter)]
        symbols = (symbol for symbol in self._directed_symbols if symbol.has(variable))
        orders = (int(sympy.degree(s, variable)) if s.is_polynomial(variable) else math.inf for s in symbols)
        return max(orders, default=0)

    @property
    def evolves_in(self) -> str:
        """As in optics, z is the evolution variable if the equation is of first order in z, and not in t."""
        first, last = self.letters[0], self.letters[3]
        if self.evolution is not None:
            if self.evolution not in self.letters:
                raise EquationError(f"the equation has no derivative by {self.evolution}, in which it is to evolve")
            return self.evolution
        is_first_order = self.order_in(first) == 1, self.order_in(last) == 1
        if last != "z" and is_first_order[0] == is_first_order[1]:
            raise EquationError(
                f"the equation may evolve in {first} or in {last}: end it with ', {first} > 0' or ', {last} > 0'"
            )
        return last if is_first_order == (False, True) else first

    @property
    def might_be_on_a_half_line(self) -> bool:
        """Whether it is said to evolve in x or y, though its order in time is no higher."""
        return self.evolution in ("x", "y") and 0 < self.order_in(self.letters[0]) <= self.order_in(self.evolution) <= 2

    def _placement_across(self, evolution: str) -> _Placement:
        """For an evolution in x or y. The time takes its place, and only the coordinates that occur get an axis."""
        coordinates, evolving = list(COORDINATES.values()), self.letters.index(evolution)
        used = _variables([*self._directed_symbols, *self._formulas])
        if used & {K_SQUARED, RADIUS}:
            raise EquationError(f"Δ, ∇ and {RADIUS} may or may not include {evolution}; write out their coordinates")
        places = [0 if place == evolving else place for place in (1, 2, 3)]
        places.sort(key=lambda place: not used & {DERIVATIVE_VARIABLES[place], coordinates[place]})
        swap = {part: part for part in _along_the_first_axis(self._symbols)}
        for new, old in enumerate([evolving, *places]):
            swap[coordinates[old]] = coordinates[new]
            swap[DERIVATIVE_VARIABLES[old]] = _DERIVATIVES[new] / _DERIVATIVES[old].coeff(DERIVATIVE_VARIABLES[old])
        return _Placement(swap, Coordinates(evolution, tuple(self.letters[place] for place in places)))

    def _placement_of_times(self, evolves_in_last: bool, is_stored: bool) -> _Placement:
        """The other time takes the first axis that is free. Δ and |𝐱| then leave that axis out."""
        (t, *space), used, in_formulas = COORDINATES.values(), _variables(self._symbols), _variables(self._formulas)
        if not is_stored and not _variables(self._directed_symbols) & {KX, KY, K_SQUARED}:
            used -= {KX}  # The other time is the one axis, so ω(k) and the Hilbert transform act along it.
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
        if not has_other:
            return _Placement(swap, Coordinates(evolution, ("x", "y")))
        if not is_stored:
            swap |= {K_SQUARED: K_SQUARED - AXES[free] ** 2, RADIUS: sympy.sqrt(RADIUS**2 - space[free] ** 2)}
        taken = {free: other, **{place: x.name for place, x in enumerate(space[:2]) if {AXES[place], x} & used}}
        spare = (name for name in "xy" if name not in taken.values())
        return _Placement(swap, Coordinates(evolution, tuple(taken.get(place) or next(spare) for place in range(3))))

    def _placement(self, is_stored: bool = False) -> _Placement:
        evolution = self.evolves_in
        if evolution in "xy":
            return self._placement_across(evolution)
        if evolution == self.letters[0] and self.letters[3] == "z":
            return _Placement({}, Coordinates(evolution))
        return self._placement_of_times(evolution == self.letters[3], is_stored)

    @property
    def coordinates(self) -> Coordinates:
        return self._placement().coordinates

    def arranged(self, is_stored: bool = False) -> tuple[tuple[Expression, ...], Coordinates]:
        """The differences with t as the evolution variable. Texts in files of format 2 placed the axes otherwise."""
        swap, coordinates = self._placement(is_stored)
        if not swap:
            return self.differences, coordinates
        return tuple(_substituted_sum(difference.terms.items(), swap) for difference in self.differences), coordinates
