"""Which nodes the trees of an SPDE may have, and whether the equation is subcritical.

A node with the noise l and the edges I_p stands for ∏ ∂/∂u_p F_l, and exists if that is not zero.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from forests.expressions import DIGITS, Jet, Jets, Program
from forests.support import DomainError, EquationError, count_work

from ._degree import Grading
from ._labels import Edge, Node

_WORK_PER_SPROUT = 2
_WORK_PER_EVALUATION = 200  # For each term.
_STRIDE = 50


class Sprout(NamedTuple):
    """A node without its X, and its edges. ``least`` is the lowest degree of a tree that starts so."""

    noise: int | None
    edges: tuple[Edge, ...]
    least: float


class Rule:
    """``forces`` has the F of each noise, for each unknown. A single unknown is called "" on edges, and here."""

    def __init__(
        self,
        forces: Mapping[str, Mapping[int | None, sympy.Expr]],
        names: Mapping[str, str],
        jets: Jets,
        grading: Grading,
    ) -> None:
        self.forces, self.names, self.jets, self.grading = forces, names, jets, grading
        self.derivative = lru_cache(maxsize=2**14)(self._derivative)
        self.least: dict[str, float] = dict.fromkeys(forces, math.inf)  # The lowest degree of a tree of each unknown.
        self.gain = self._least_gain()

    def _jet(self, edge: Edge) -> Jet:
        return Jet(self.names[edge.unknown], edge.derivative)

    def _derivative(self, unknown: str, node: Node, edges: tuple[Edge, ...]) -> sympy.Expr:
        if node.powers:
            return self.jets.total_derivative(self.derivative(unknown, Node((), node.noise), edges), node.powers)
        if not edges:
            return self.forces[unknown].get(node.noise, sympy.S.Zero)
        for count in range(_STRIDE, len(edges), _STRIDE):  # With these in the cache, the recursion stays shallow.
            self.derivative(unknown, node, edges[:count])
        found = self.jets.partial_derivative(self.derivative(unknown, node, edges[:-1]), self._jet(edges[-1]))
        return sympy.S.Zero if _is_zero_in_disguise(found) else found

    def edges_of(self, formula: sympy.Expr) -> list[Edge]:
        """Those on which some tree stands, from the lowest degree up."""
        on_edges = {name: own for own, name in self.names.items()}
        edges = (Edge(jet.directions, on_edges[jet.unknown]) for jet in self.jets.inside(formula))
        return sorted((edge for edge in edges if self.least[edge.unknown] < math.inf), key=self.least_with)

    def least_with(self, edge: Edge) -> float:
        return self.grading.of_edge(edge) + self.least[edge.unknown]

    def sprouts(self, unknown: str, bound: float | None, hole: Edge | None = None) -> Iterator[Sprout]:
        """Those with trees below the bound; without one, those whose edges all have a negative degree.

        With a ``hole``, they also have that edge, which is not counted.
        """
        for noise, force in self.forces[unknown].items():
            edges, first = self.edges_of(force), () if hole is None else (hole,)
            pending = [(0, Sprout(noise, (), self.grading.of_node(Node((), noise))))]
            while pending:
                start, sprout = pending.pop()
                count_work(_WORK_PER_SPROUT + len(edges))
                if self.derivative(unknown, Node((), noise), (*first, *sprout.edges)) == 0:
                    continue
                if bound is None or sprout.least < bound:
                    yield sprout
                for place, edge in enumerate(edges[start:], start):
                    more = self.least_with(edge)
                    if more < 0 or (bound is not None and sprout.least + more < bound):
                        pending.append((place, Sprout(noise, (*sprout.edges, edge), sprout.least + more)))

    def _check_polynomial(self) -> None:
        for force in (force for own in self.forces.values() for force in own.values()):
            for edge in self.edges_of(force):
                variable = self.jets.symbol(self._jet(edge))
                if self.least_with(edge) <= 0 and not force.is_polynomial(variable):
                    degree = self.grading.shown(int(self.least_with(edge)))
                    raise EquationError(
                        f"{variable} is a distribution, of the degree {degree}, "
                        f"so {force} must be polynomial in it. Any other function of it needs trees of its own, as in "
                        "the sine-Gordon model, and those are not supported"
                    )

    def _lowest(self, unknown: str, hole: Edge | None = None) -> Sprout | None:
        """An edge of positive degree only helps a node that would else be empty."""
        sprouts = list(self.sprouts(unknown, None, hole))
        if hole is None:
            alone = self.edges_of(self.forces[unknown].get(None, sympy.S.Zero))[:1]
            sprouts = [own for own in sprouts if own.edges or own.noise is not None]
            sprouts += (Sprout(None, (edge,), self.least_with(edge)) for edge in alone)
        return min(sprouts, key=lambda sprout: sprout.least, default=None)

    def _gains(self) -> dict[tuple[str, str], tuple[float, sympy.Expr]]:
        """For unknowns a and b, the least that a tree of b gains under a node of a, and the term of that node."""
        found: dict[tuple[str, str], tuple[float, sympy.Expr]] = {}
        for unknown, forces in self.forces.items():
            for hole in dict.fromkeys(edge for force in forces.values() for edge in self.edges_of(force)):
                if (sprout := self._lowest(unknown, hole)) is not None:
                    gain = sprout.least + self.grading.of_edge(hole)
                    if gain < found.get((unknown, hole.unknown), (math.inf,))[0]:
                        found[unknown, hole.unknown] = gain, forces[sprout.noise]
        return found

    def _least_gain(self) -> float:
        """The equation is subcritical if a tree gains degree on every way back to its own unknown."""
        while True:
            self._check_polynomial()
            gains = self._gains()
            for middle, first, last in product(self.forces, repeat=3):  # Floyd's shortest paths.
                if (first, middle) in gains and (middle, last) in gains:
                    (gain, term), (more, _) = gains[first, middle], gains[middle, last]
                    if gain + more < gains.get((first, last), (math.inf,))[0]:
                        gains[first, last] = gain + more, term
            cycles = [gains[own, own] for own in self.forces if (own, own) in gains]
            gain, term = min(cycles, key=lambda cycle: cycle[0], default=(math.inf, None))
            if gain <= 0:
                raise EquationError(
                    f"the equation is not subcritical: putting a tree into {term} changes its degree by "
                    f"{self.grading.shown(int(gain))}, and that must be positive. "
                    "Lower the dimension, or raise noise_degree"
                )
            lowest = {own: sprout.least for own in self.forces if (sprout := self._lowest(own))}
            if all(self.least[own] == least for own, least in lowest.items()):
                return gain
            self.least |= lowest


def _cancels_at_a_point(formula: sympy.Expr) -> bool:
    """It takes no simplification to see that most formulas are not zero."""
    undefined = {part: sympy.Dummy() for part in formula.atoms(AppliedUndef, sympy.Derivative, sympy.Subs)}
    try:
        program = Program([formula.xreplace(undefined)], DIGITS)
        return not program({x: DIGITS.context.log(3 + n) / 7 for n, x in enumerate(program.variables)})[0]
    except (DomainError, ArithmeticError):  # A function in a constant has no numerical value.
        return True


def _is_zero_in_disguise(formula: sympy.Expr) -> bool:
    """Only quotients and circular or hyperbolic functions hide a zero, as in sin² + cos² − 1."""
    functions = sympy.functions.elementary
    may_hide = formula.has(functions.trigonometric.TrigonometricFunction, functions.hyperbolic.HyperbolicFunction)
    may_hide = may_hide or any(power.exp.is_negative for power in formula.atoms(sympy.Pow))
    if not (may_hide and formula.is_Add):
        return False
    count_work(_WORK_PER_EVALUATION * len(formula.args))
    return _cancels_at_a_point(formula) and sympy.cancel(formula.rewrite(sympy.exp)) == 0
