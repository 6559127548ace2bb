"""Nested terms as monomials in atoms. An atom is a multiplier applied to an input, or to a product of smaller atoms."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import sympy

from forests.duhamel import data_leaves
from forests.equations import System
from forests.expressions import WAVE_VARIABLES, conjugated
from forests.trees import integral_labels
from hopf.integrators.integrals import Z, tau
from hopf.integrators.tables import Chi, Row, chi_order

from ._circuit import BAND, Factors, Use
from ._kernels import Names
from ._multipliers import NestedTerm


@dataclass(frozen=True)
class Input:
    """The value of one component that χ reads."""

    chi: Chi
    component: int

    @property
    def sort_key(self) -> tuple[float, int]:
        return chi_order(self.chi), self.component


class Atom(NamedTuple):
    """``operand`` is an input, or a product whose ``Use``s name atoms by their numbers."""

    multiplier: sympy.Expr
    operand: Input | Factors


class OuterTerm(NamedTuple):
    """number × multiplier[∏ factors]"""

    number: sympy.Expr
    multiplier: sympy.Expr
    factors: Factors


@lru_cache(maxsize=8192)
def _normalised(multiplier: sympy.Expr, conjugate: bool) -> tuple[sympy.Expr, sympy.Expr]:
    """A number, and a multiplier that keeps real functions real if any multiple of it does.

    With ``conjugate``, the multiplier is the one to apply before the conjugate is taken.
    """
    if conjugate:
        number, rest = _normalised(conjugated(multiplier), False)
        return number.conjugate(), rest
    number, rest = multiplier.as_independent(tau, BAND, Z, *WAVE_VARIABLES, as_Add=False)
    return (-sympy.I * number, sympy.I * rest) if sympy.expand(conjugated(rest) + rest) == 0 else (number, rest)


class Atoms:
    """Numbers the atoms, each of which is stored unconjugated.

    An atom's depth is the number of products inside it. Its level is the last turn of an input that it reads.
    """

    def __init__(self, system: System, turns: Mapping[Chi, int]) -> None:
        self.system, self.turns = system, turns
        self.numbers: dict[Atom, int] = {}
        self.depths: list[int] = []
        self.levels: list[int] = []

    def level(self, factors: Factors) -> int:
        return max((self.levels[use.field] for use in factors), default=0)

    def _number(self, atom: Atom) -> int:
        if atom not in self.numbers:
            self.numbers[atom], operand = len(self.numbers), atom.operand
            self.depths.append(1 + sum(self.depths[use.field] for use in operand) if isinstance(operand, tuple) else 0)
            self.levels.append(self.level(operand) if isinstance(operand, tuple) else self.turns.get(operand.chi, 0))
        return self.numbers[atom]

    def nest(self, row: Row, term: NestedTerm) -> OuterTerm:
        """Work outwards from the leaves. Each set of leaves with a multiplier becomes one atom."""
        is_conjugate = {label.signed_frequency.names: label.conjugate for label in reversed(integral_labels(row.tree))}
        number = term.number
        uses: dict[Names, Use] = {}

        def add_atom(names: Names, multiplier: sympy.Expr, operand: Input | Factors, conjugate: bool) -> None:
            nonlocal number
            scale, multiplier = _normalised(multiplier, conjugate)
            number *= scale
            uses[names] = Use(self._number(Atom(multiplier, operand)), conjugate)

        for leaf, chi in zip(data_leaves(row.tree), row.chi):
            # Above an integral with one leaf, the multiplier belongs to the integral's own atom.
            own = (
                term.on_lone_leaf
                if leaf.signed_frequency.names in is_conjugate
                else term.multipliers.get(leaf.signed_frequency.names, 1)
            )
            component = self.system.component_of(leaf.kind)
            is_given = component >= len(self.system.evolving)
            add_atom(
                leaf.signed_frequency.names,
                sympy.S(own),
                Input(sympy.S.Zero if is_given else chi, component),
                leaf.conjugate,
            )
        *inner, whole = sorted(
            (names for names in term.multipliers if len(names) != 1 or names in is_conjugate), key=len
        )
        for names in inner:
            factors = [uses.pop(part) for part in list(uses) if part <= names]
            conjugate = is_conjugate.get(names, 2 * sum(use.conjugate for use in factors) > len(factors))
            operand = tuple(sorted(Use(use.field, use.conjugate != conjugate) for use in factors))
            add_atom(names, term.multipliers[names], operand, conjugate)
        scale, multiplier = _normalised(term.multipliers[whole], False)
        return OuterTerm(number * scale, multiplier, tuple(sorted(uses.values())))
