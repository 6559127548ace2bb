"""A singular SPDE, and what it gives a tree."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import Any

import sympy

from forests.expressions import Jet, canonical_name
from forests.labels import KERNEL
from forests.support import DomainError, InputError, abridged, check_limit, metered, one_of, whole_number
from forests.trees import Forest, ForestLike, Tree, automorphisms

from ._beside_noises import negative_trees_beside_noises
from ._degree import Degree, Grading, as_fraction
from ._equality import Equality
from ._labels import AXIS_NAMES, Node
from ._laws import read_laws
from ._linear_part import Diffused
from ._listing import Listing
from ._noises import warn_of_other_numbers
from ._rule import Rule
from ._trees import as_singular, at_the_root, edge_of, node_of


class SPDE:
    """A subcritical equation ``∂_t u = Δu + F₀(u, ∇u) + Σ F_l(u, ∇u)·ξ_l``, or a system of them.

    :param text: as for :meth:`Equation.parse`. The noises are ξ, or ξ1, ξ2, …. A letter before a bracket that holds
        unknowns, as in ``f(u)``, ``V'(u)`` or ``F(u, ∇u)``, is an undefined function. ``-(-Δ)^s u`` may stand for
        ``Δu``. The unknowns are real numbers, so a conjugate or a vector is refused.
    :param dimension: that of space.
    :param noise_degree: that of every noise, without its κ; or one for each name, which may be any letter. The default
        is that of white noise: in space and time, or in the arguments that it has, as for ``ξ(x)``. A float such as
        ``-8/3`` is read as that fraction.
    :param parameters: a number or a SymPy symbol for each named constant.
    :raises EquationError: if it is not subcritical, with the reason.

    >>> spde = SPDE("u_t = Δu - u^3 + ξ", dimension=3)
    >>> tree = Tree.parse("I(Ξ)^2 I(I(Ξ)^3)")
    >>> len(spde.negative_trees()), spde.degree(tree), spde.symmetry_factor(tree), spde.upsilon(tree)
    (10, -1/2 - 5κ, 12, 36)
    """

    def __init__(self, /, text: str, dimension: int, noise_degree: Any = None, **parameters: Any) -> None:
        if whole_number("dimension", dimension, 1) >= len(AXIS_NAMES):
            raise InputError(f"the dimension is at most {len(AXIS_NAMES) - 1}, as the axes are {AXIS_NAMES[1:]}")
        if isinstance(noise_degree, Mapping):
            noise_degree = dict(noise_degree)  # A copy of the SPDE must not see what the caller changes later.
        self._arguments = (text, int(dimension), noise_degree), parameters
        self._laws = laws = read_laws(text, int(dimension), noise_degree, parameters)
        warn_of_other_numbers(laws.noises)
        order = next(iter(laws.by_unknown.values())).order
        numbers: dict[str | None, int] = {noise.name: noise.number for noise in laws.noises}
        self._on_edges = {name: name if len(laws.by_unknown) > 1 else "" for name in laws.by_unknown}
        forces = {
            self._on_edges[name]: {numbers.get(noise): force for noise, force in law.forces.items()}
            for name, law in laws.by_unknown.items()
        }
        self._grading = Grading(order, {noise.number: noise.degree for noise in laws.noises}, int(dimension), forces)
        with metered("work on whether the equation is subcritical"):
            self._rule = Rule(forces, {own: name for name, own in self._on_edges.items()}, laws.jets, self._grading)

    @property
    def unknowns(self) -> tuple[str, ...]:
        """Their names."""
        return tuple(self._laws.by_unknown)

    @property
    def noises(self) -> dict[str, Degree]:
        """The degree of each noise by its name, in the order of their numbers in trees.

        A single noise is Ξ, and several are Ξ_1, Ξ_2, … in the order of their names.
        """
        return {noise.name: Degree(noise.degree, -1) for noise in self._laws.noises}

    @property
    def dimension(self) -> int:
        """That of space."""
        return self._grading.dimension

    @property
    def grading(self) -> Grading:
        """:meta private:"""
        return self._grading

    def on_edges(self, unknown: str | None) -> str:
        """What the edges of that unknown call it.

        :meta private:
        """
        if unknown is None and len(self._on_edges) > 1:
            raise InputError(f"for a system, give unknown= as one of {', '.join(self.unknowns)}")
        spelled = {canonical_name(name): name for name in self.unknowns}
        name = self.unknowns[0] if unknown is None else spelled.get(canonical_name(str(unknown)), unknown)
        return self._on_edges[one_of("unknown", name, self.unknowns)]

    def trees(self, below: Any, unknown: str | None = None) -> list[Tree]:
        """The trees with Υ ≠ 0, from the lowest degree up. A bare X^k is left out.

        :param below: the rational number that their degrees stay below.
        :param unknown: in a system, take the trees of its equation alone.
        """
        bound, listing = self._grading.bound(as_fraction("below", below)), Listing(self._rule)
        check_limit("depth", int(as_fraction("below", below)), "degree of the trees")
        wanted = self._on_edges.values() if unknown is None else [self.on_edges(unknown)]
        with metered("work to list the trees"):
            return [tree for _, tree in sorted({pair for name in wanted for pair in listing.trees(name, bound)})]

    def negative_trees(self, unknown: str | None = None) -> list[Tree]:
        """The trees of negative degree, which need a constant each.

        :param unknown: in a system, take the trees of its equation alone.
        """
        return self.trees(0, unknown)

    @metered("work on the counterterms beside noises")
    def negative_trees_beside_noises(self, unknown: str | None = None) -> list[Tree]:
        """The negative trees that are left when a tree of the equation loses noises at nodes with children.

        :meta private:
        """
        return list(negative_trees_beside_noises(self._rule, self.on_edges(unknown)))

    def checked(self, tree: ForestLike) -> Forest:
        """:meta private:"""
        if isinstance(tree, str):  # Whoever types Ξ_1 may mean ξ1.
            warn_of_other_numbers(self._laws.noises)
        forest = as_singular(tree)
        self._grading.of_product(forest)  # It refuses a noise, an axis or an unknown that the equation has not.
        return forest

    def degree(self, tree: ForestLike) -> Degree:
        """The sum of ``|k|`` for each X^k, of α − κ for each noise, and of ``2 − |p|`` for each I_p. Time counts twice.

        :param tree: one tree, or 1.
        """
        return self._grading.shown(self._grading.of_product(self.checked(tree)))

    def symmetry_factor(self, tree: ForestLike) -> int:
        """S: the number of automorphisms, times k! for each X^k.

        :param tree: one tree, or 1.
        """
        forest = self.checked(tree)
        powers = (Counter(node_of(top).powers) for own in forest for top in own.subtrees)
        return automorphisms(forest) * math.prod(math.factorial(n) for own in powers for n in own.values())

    def upsilon(self, tree: ForestLike, unknown: str | None = None) -> sympy.Expr:
        """Υ: the product over the nodes of ∂^k ∏ ∂/∂u_p F_l, in the SymPy symbols ``u``, ``u_x``, ``phi``, ….

        :param tree: one tree, or 1.
        :param unknown: in a system, the one in whose equation the tree stands.
        """
        root, children = at_the_root(self.checked(tree))
        tops = [top for child in children for top in child.subtrees]
        if any(edge_of(top).kind != KERNEL for top in tops):
            raise DomainError(f"Υ is not defined on {abridged(tree)}, which has an edge J")

        def of_node(name: str, node: Node, above: Any) -> sympy.Expr:
            return self._rule.derivative(name, node, tuple(sorted(map(edge_of, above))))

        others = (of_node(edge_of(top).unknown, node_of(top), top.children) for top in tops)
        with metered("work on the derivatives in Υ"):
            return sympy.Mul(of_node(self.on_edges(unknown), root, children), *others)

    def equation(self, unknown: str | None = None) -> sympy.Eq:
        """The equation in SymPy, as it was understood.

        :param unknown: in a system, the one whose equation it is.
        """
        name = next(name for name, own in self._on_edges.items() if own == self.on_edges(unknown))
        law, symbol = self._laws.by_unknown[name], self._laws.jets.symbol
        diffusion = Diffused.of(symbol(Jet(name)), law.order)
        forces = (force * (symbol(Jet(noise)) if noise else 1) for noise, force in law.forces.items())
        return Equality(symbol(Jet(name, (0,))), sympy.Add(law.diffusion * diffusion, *forces), evaluate=False)

    def __eq__(self, other: object) -> bool:
        return self._identity == other._identity if isinstance(other, SPDE) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> tuple[Any, ...]:
        return self.dimension, *self.noises.values(), *map(self.equation, self.unknowns)

    def __reduce__(self) -> tuple[Any, ...]:
        arguments, parameters = self._arguments
        return partial(SPDE, **parameters), arguments

    def __str__(self) -> str:
        return "; ".join(f"{own.lhs} = {own.rhs}" for own in map(self.equation, self.unknowns))

    def __repr__(self) -> str:
        degrees = ", ".join(f"{name} of degree {degree}" for name, degree in self.noises.items())
        return f"<SPDE {self}, in dimension {self.dimension}, with {degrees}>"

    def _latex(self, printer: Any) -> str:
        return r",\quad ".join(printer._print(self.equation(name)) for name in self.unknowns)

    def _repr_latex_(self) -> str:
        return f"${sympy.latex(self)}$"
