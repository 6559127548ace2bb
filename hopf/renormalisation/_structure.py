"""The regularity structure of an SPDE, as users hold it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial
from typing import Any, TypeAlias

import sympy

from forests import SPDE, DomainError, EquationError, Forest, InputError, LinearCombination, Tensor, Tree, multi_index
from forests.labels import POSITIVE_KERNEL
from forests.singular import (
    Edge,
    Equality,
    as_directions,
    as_fraction,
    at_the_root,
    edge_of,
    node_of,
    on_a_stem,
    tree_product,
    under_edge,
)
from forests.sums import Coefficient, CombinationLike, collect, exact, tensor_of
from forests.support import abridged, count_work, metered
from forests.trees import ForestLike, sorted_forest
from hopf.algebras import UNIT, forest_product, terms_of
from hopf.checks import HasAlgebra
from hopf.general import HopfAlgebra

from ._cuts import WORK_PER_TERM, Coproducts
from ._grafting import grafted
from ._positive import PositivePart
from ._symbols import Symmetries, TreeSymbol, checked_symmetries, vanishes_by

Constants: TypeAlias = Mapping[Any, Any] | Callable[[Tree], Any]
_WORK_PER_PRODUCT = 30  # Of SymPy's symbols.


class RegularityStructure(HasAlgebra):
    """The maps of Bruned, Hairer and Zambotti (arXiv:1610.08468) on the trees of an SPDE.

    Each takes a tree, its text or a sum of trees. A leg of a tensor is one tree or 1, except the left one of Δ⁻. As
    ``*`` sets trees side by side in a forest, they are joined at their roots by :meth:`product`.

    :param spde: it fixes the degrees.

    >>> structure = RegularityStructure(SPDE("u_t = Δu + f(u) ξ", dimension=1))
    >>> structure.coaction("Ξ I(Ξ)")
    Ξ I(Ξ) ⊗ 1 + Ξ ⊗ J(Ξ)
    """

    def __init__(self, spde: SPDE) -> None:
        if not isinstance(spde, SPDE):
            raise InputError(f"a regularity structure is that of a forests.SPDE, not of {type(spde).__name__}")
        self._spde, self._coproducts = spde, Coproducts(spde.grading)
        self._positive_part = PositivePart(spde, self._coproducts)
        self._negative_coaction = lru_cache(maxsize=2**14)(self._negative_coaction_of)
        self._bphz = lru_cache(maxsize=2**14)(self._bphz_of)

    @property
    def spde(self) -> SPDE:
        """The equation."""
        return self._spde

    @property
    def algebra(self) -> HopfAlgebra:
        """T⁺ as a Hopf algebra, with elements and characters.

        Its degree is that of the equation without κ, as a whole number of steps: of ½ for white noise in dimension 1.
        Each degree has infinitely many J_p(τ), and ``basis`` lists the products of X and of those with a negative τ.

        >>> T = RegularityStructure(SPDE("u_t = Δu + f(u) ξ", dimension=1)).algebra
        >>> T("J(Ξ)") * T("X_x"), T.degree("X_x")
        (X_x J(Ξ), 2)
        """
        return self._positive_part

    def __reduce__(self) -> tuple[Any, ...]:
        return RegularityStructure, (self._spde,)

    def __repr__(self) -> str:
        return f"<RegularityStructure of {self._spde}>"

    def _in_t(self, tree: ForestLike) -> Forest:
        forest = self._spde.checked(tree)
        if any(edge_of(top).kind == POSITIVE_KERNEL for own in forest for top in own.subtrees):
            raise DomainError(f"{abridged(forest)} has an edge J, so it lies in T⁺: use coproduct or antipode")
        return forest

    def _linearly(self, terms: Callable[[Forest], Any], x: CombinationLike, checked: Callable[..., Forest]) -> Any:
        """The linear map with these terms on each tree. The work on one tree is bounded, whatever the map."""
        image_of = metered("work on one tree of an SPDE")(lambda tree: list(terms(checked(tree))))
        pairs = terms_of(x, "a regularity structure").items()
        return collect((image, c * d) for tree, c in pairs for image, d in image_of(tree))

    def product(self, x: CombinationLike, y: CombinationLike) -> LinearCombination[Forest]:
        """The tree product, which joins the roots.

        :param x: the first factor.
        :param y: the second.
        """
        second, checked = terms_of(y, "product").items(), self._spde.checked
        count_work(len(second) * len(terms_of(x, "product")))
        return self._linearly(lambda a: ((tree_product((*a, *checked(b))), c) for b, c in second), x, checked)

    def coaction(self, x: CombinationLike) -> LinearCombination[Tensor]:
        """Δ: T → T ⊗ T⁺, which recentres.

        :param x: trees with the edges I.
        """
        return self._linearly(self._coproducts.recentring, x, self._in_t)

    def coproduct(self, x: CombinationLike) -> LinearCombination[Tensor]:
        """Δ⁺: T⁺ → T⁺ ⊗ T⁺.

        :param x: products of X and of trees J(…) of positive degree.
        """
        return self.algebra.coproduct(x)

    def counit(self, x: CombinationLike) -> Coefficient:
        """The coefficient of 1.

        :param x: an element of T⁺.
        """
        return self.algebra.counit(x)

    def antipode(self, x: CombinationLike) -> LinearCombination[Forest]:
        """The antipode of Δ⁺.

        :param x: an element of T⁺.
        """
        return self.algebra.antipode(x)

    def cuts(self, x: CombinationLike, below: Any = 0) -> LinearCombination[Tensor]:
        """Δ̂: the terms of Δ with I in place of J, and so of any degree on the right.

        :param x: trees with the edges I.
        :param below: the bound on the degree of the left leg that makes the sum finite.
        """
        bound = self._spde.grading.bound(as_fraction("below", below))
        return self._linearly(lambda tree: self._coproducts.extraction(tree, bound), x, self._in_t)

    def graft(
        self, branch: CombinationLike, trunk: CombinationLike, derivative: str = "", unknown: str | None = None
    ) -> LinearCombination[Forest]:
        """The deformed grafting ``branch ↷_p trunk``. Υ turns it into Υ(branch)·∂Υ(trunk)/∂u_p.

        :param branch: what stands on the new edge.
        :param trunk: the trees on whose nodes it goes.
        :param derivative: p, as in ``"x"`` or ``"tx"``.
        :param unknown: in a system, that of the new edge.
        """
        edge = Edge(as_directions(derivative), self._spde.on_edges(unknown))
        if max(edge.derivative, default=0) > self._spde.dimension:
            raise DomainError(f"the equation has no derivative {derivative!r} in dimension {self._spde.dimension}")

        def on_trunks(scion: Forest) -> LinearCombination[Forest]:
            return self._linearly(partial(grafted, self._in_t(scion), edge), trunk, self._in_t)

        return terms_of(branch, "a regularity structure").apply(on_trunks)

    def negative_coaction(self, x: CombinationLike) -> LinearCombination[Tensor]:
        """Δ⁻: the sum of extracted ⊗ contracted, over all ways to take out a forest of negative trees.

        :param x: trees with the edges I.

        >>> RegularityStructure(SPDE("u_t = Δu - u^3 + ξ", 2)).negative_coaction("I(Ξ)^2")["I(Ξ) ⊗ I(Ξ)"]
        2
        """
        return self._linearly(lambda tree: self._negative_coaction(tree).items(), x, self._in_t)

    def _negative_coaction_of(self, tree: Forest) -> LinearCombination[Tensor]:
        """M = M°R (Bruned, arXiv:1710.10634): R extracts at the root, and M° goes on above each edge."""
        at_root = [((UNIT, tree), 1), *self._coproducts.negative_extraction(tree)]
        return collect(
            (tensor_of((forest_product(extracted, more), contracted)), c * d)
            for (extracted, rest), c in at_root
            for more, contracted, d in self._above_the_root(rest)
        )

    def _above_the_root(self, tree: Forest) -> Iterator[tuple[Forest, Forest, Any]]:
        root, children = at_the_root(tree)
        terms: list[tuple[Forest, tuple[Tree, ...], Any]] = [(UNIT, (), 1)]
        for child in children:
            above = self._negative_coaction(on_a_stem(node_of(child), child.children)).items()
            planted = [
                (out, new, c) for (out, rest), c in above if (new := under_edge(edge_of(child), rest)) is not None
            ]
            count_work(WORK_PER_TERM * (len(above) + len(terms) * len(planted)))
            terms = [(forest_product(a, b), (*kept, new), c * d) for a, kept, c in terms for b, new, d in planted]
        return ((extracted, on_a_stem(root, kept), c) for extracted, kept, c in terms)

    def _as_function(self, constants: Constants | None) -> Callable[[Tree], Any]:
        if constants is None or callable(constants):
            return lru_cache(maxsize=None)(lambda tree: exact((constants or self.constant)(tree)))
        if not isinstance(constants, Mapping):
            raise InputError(f"constants are a dictionary from trees, or a function, not {type(constants).__name__}")
        values = {self._negative(tree): exact(value) for tree, value in constants.items()}
        return lambda tree: values.get(tree, 0)

    def _negative(self, tree: ForestLike) -> Tree:
        if not (degree := self._spde.degree(forest := self._in_t(tree))) < 0:
            raise DomainError(f"only negative trees have a constant, and {abridged(forest)} has the degree {degree}")
        return forest[0]

    def constant(self, tree: ForestLike) -> sympy.Symbol:
        """The symbol ``c[tree]``.

        :param tree: one of negative degree.
        """
        return TreeSymbol(f"c[{self._negative(tree)}]")

    def expectation(self, tree: ForestLike) -> sympy.Expr:
        """The symbol ``E[tree]``, for the expectation at the origin of what the tree stands for. That of 1 is 1.

        :param tree: one with the edges I.
        """
        return TreeSymbol(f"E[{forest}]") if (forest := self._in_t(tree)) else sympy.S.One

    def renormalise(self, x: CombinationLike, constants: Constants | None = None) -> LinearCombination[Forest]:
        """M = (c ⊗ id)Δ⁻.

        :param x: trees with the edges I.
        :param constants: c, as a dictionary from negative trees, which is 0 on the others, or as a function. By default
            each negative tree has its :meth:`constant`.
        """
        c = self._as_function(constants)
        terms = self.negative_coaction(x).items()
        return collect((rest, count * math.prod(map(c, extracted))) for (extracted, rest), count in terms)

    def bphz(self, tree: ForestLike, symmetries: Symmetries = False) -> sympy.Expr:
        """The constant that makes E(Mτ) = 0, as a polynomial in the symbols of :meth:`expectation`.

        :param tree: one of negative degree.
        :param symmetries: as for :meth:`counterterms`. Here ``"translation"`` always holds.

        >>> RegularityStructure(SPDE("u_t = Δu - u^3 + ξ", 2)).bphz("I(Ξ)^2", symmetries=True)
        -E[I(Ξ)^2]
        """
        return self._bphz(self._negative(tree), checked_symmetries(symmetries) | {"translation"})

    @metered("work on the BPHZ constant")
    def _bphz_of(self, tree: Tree, symmetries: frozenset[str]) -> sympy.Expr:
        """In E(Mτ) = 0 the constant of τ stands once, and all others are of smaller trees."""
        whole, terms = sorted_forest([tree]), []
        for (extracted, rest), count in self._negative_coaction(whole).items():
            if (extracted, rest) != (whole, UNIT) and not any(vanishes_by(symmetries, own) for own in rest):
                constants = [self._bphz(subtree, symmetries) for subtree in extracted]
                count_work(_WORK_PER_PRODUCT * math.prod(len(sympy.Add.make_args(c)) for c in constants))
                terms.append(sympy.Mul(-count, self.expectation(rest), *constants))
        return sympy.expand(sympy.Add(*terms))

    def _check_counterterms(self, unknown: str | None, c: Callable[[Tree], Any], symmetries: frozenset[str]) -> None:
        try:
            trees = self._spde.negative_trees_beside_noises(unknown)
        except EquationError:
            raise EquationError(
                "counterterms would multiply a noise: without its regular noises, the equation is not subcritical"
            ) from None
        for tree in trees:
            if not vanishes_by(symmetries, tree) and c(tree) != 0:
                raise EquationError(
                    f"a counterterm would multiply a noise, as a tree of the equation that loses one becomes the "
                    f"negative tree {abridged(tree)}, whose constant is not 0"
                )

    def counterterms(
        self,
        constants: Constants | None = None,
        *,
        symmetries: Symmetries = False,
        unknown: str | None = None,
        by_multi_index: bool = False,
    ) -> dict[Any, sympy.Expr]:
        """c(τ)·Υ(τ)/S(τ) for each negative tree (Bruned, Chandra, Chevyrev and Hairer, arXiv:1711.10239).

        :param constants: as for :meth:`renormalise`; :meth:`bphz` is such a function. Zeros are left out.
        :param symmetries: leave out the constants that vanish by all, if True, or by those named: ``"translation"``
            (X at the root, or a single edge there), ``"gaussian"`` (an odd number of noises) and ``"reflection"`` (an
            odd number of X and derivatives along an axis).
        :param unknown: in a system, the one whose equation gains them.
        :param by_multi_index: add up those of the trees with one multi-index. In a scalar equation these have one Υ.
        :raises EquationError: if a counterterm would multiply a noise, as it does for η u³.
        """
        spde, c, reasons = self._spde, self._as_function(constants), checked_symmetries(symmetries)
        spde.on_edges(unknown)  # A system must name one.
        self._check_counterterms(unknown, c, reasons | ({"translation"} if constants is None else set()))
        groups: dict[Any, dict[sympy.Expr, Any]] = {}
        for tree in spde.negative_trees(unknown):
            if not vanishes_by(reasons, tree) and c(tree) != 0:
                number, formula = spde.upsilon(tree, unknown).as_coeff_Mul()
                group = groups.setdefault(multi_index(tree) if by_multi_index else tree, {})
                group[formula] = group.get(formula, 0) + number * c(tree) / spde.symmetry_factor(tree)
        return {key: sympy.Add(*(x * formula for formula, x in group.items())) for key, group in groups.items()}

    def renormalised_equation(
        self, constants: Constants | None = None, *, symmetries: Symmetries = False, unknown: str | None = None
    ) -> sympy.Eq:
        """The equation with its counterterms. ``sympy.latex`` writes it.

        :param constants: as for :meth:`counterterms`.
        :param symmetries: likewise.
        :param unknown: likewise.
        """
        equation, added = (
            self._spde.equation(unknown),
            self.counterterms(constants, symmetries=symmetries, unknown=unknown),
        )
        return Equality(equation.lhs, sympy.Add(equation.rhs, *added.values()), evaluate=False)
