"""The terms of an equation: products of fields, with Fourier multipliers on nested sets of the factors."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import sympy

from forests.expressions import WAVE_VARIABLES, conjugated


class Slot(NamedTuple):
    """A factor of a term: an array or a component, by its number."""

    number: int
    conjugate: bool = False


Places = frozenset[int]  # Positions among the slots of one term.


class Force(NamedTuple):
    """coefficient·∏ slots. Each multiplier takes the frequency of the product at its places.

    So u·(u²)_x has the coefficient i, three slots for u, and the multiplier k on the places 1 and 2.
    """

    coefficient: sympy.Expr
    slots: tuple[Slot, ...]
    multipliers: tuple[tuple[Places, sympy.Expr], ...] = ()

    @staticmethod
    def of(number: int, conjugate: bool = False) -> Force:
        """One field as it stands."""
        return Force(sympy.S.One, (Slot(number, conjugate),))

    @property
    def outer_symbol(self) -> sympy.Expr:
        """The multiplier on the whole term."""
        return sympy.Mul(*(symbol for places, symbol in self.multipliers if len(places) == len(self.slots)))

    def symbol_on(self, place: int) -> sympy.Expr:
        """The multiplier on that factor alone."""
        return sympy.Mul(*(symbol for places, symbol in self.multipliers if places == {place}))

    def under(self, symbol: sympy.Expr) -> Force:
        """The multiplier applied to the whole term."""
        number, outer = sympy.factor_terms(self.outer_symbol * symbol).as_independent(*WAVE_VARIABLES, as_Add=False)
        inner = tuple((places, own) for places, own in self.multipliers if len(places) < len(self.slots))
        whole = frozenset(range(len(self.slots)))
        return Force(self.coefficient * number, self.slots, inner if outer == 1 else (*inner, (whole, outer)))

    def scaled(self, number: sympy.Expr | int) -> Force:
        return self._replace(coefficient=self.coefficient * number)

    def times(self, other: Force) -> Force:
        shift = len(self.slots)
        shifted = ((frozenset(place + shift for place in places), symbol) for places, symbol in other.multipliers)
        return Force(self.coefficient * other.coefficient, self.slots + other.slots, (*self.multipliers, *shifted))

    def conjugated(self) -> Force:
        slots = tuple(Slot(number, not conjugate) for number, conjugate in self.slots)
        multipliers = tuple((places, conjugated(symbol)) for places, symbol in self.multipliers)
        return Force(conjugated(self.coefficient), slots, multipliers)

    def with_real(self, real: Collection[int]) -> Force:
        """The same term, where these fields equal their conjugates."""
        return self._replace(slots=tuple(Slot(number, bar and number not in real) for number, bar in self.slots))

    def with_term_at(self, place: int, term: Force) -> Force:
        """The term in place of one factor. Its slots go to the end."""
        kept = [old for old in range(len(self.slots)) if old != place]
        image = {old: [new] for new, old in enumerate(kept)}
        image[place] = list(range(len(kept), len(kept) + len(term.slots)))
        moved = tuple((frozenset(new for old in places for new in image[old]), s) for places, s in self.multipliers)
        return Force(self.coefficient, tuple(self.slots[old] for old in kept), moved).times(term)
