"""Π^{n,r} of a tree (§3.2 of the paper) as a sum over splittings, with the bound on its error.

From the leaves to the root, a node multiplies the expansions of its children, and an integral edge applies K to each
term. For the cubic tree of NLS at r = 0 and n = 1, the leaves give the single term 1. K integrates e^{2iξk1²} exactly
and reads the lower part at the node a, which leaves the factor φ₁(z) in one term for each node.
"""

import math
import operator
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import sympy

from forests import Equation, Tree, duhamel_trees
from forests.duhamel import Resonance, root_resonance
from forests.equations import EquationLike, as_equation, form_of
from forests.support import check_limit, fold, one_of, whole_number
from forests.trees import integral_labels, label_of, tree_degree

from ._nodes import NodeChoice, nodes_by_degree
from ._operator_k import Branch, Discretisation, Limits, PhaseDegrees, PhasePowers, operator_k

Growth = Counter[str]  # The power of each leaf frequency in a bound. + multiplies bounds, and | adds them.
_K = sympy.Symbol("k")


class Term(NamedTuple):
    """∏ factor_e(z_e)·e^{iτ a_e F_low(e)} × θ^power × e^{is F_dom(trunk)}, over the integral edges e.

    The factors ∓iτN of the integrals, and τ^|ℓ| of the monomials, are the same in all terms and are left out.
    """

    cuts: tuple[bool, ...] = ()
    a: tuple[sympy.Expr, ...] = ()
    factors: tuple[sympy.Expr, ...] = ()
    power: int = 0
    degree: int = 0

    def times(self, other: "Term") -> "Term":
        return Term(*map(operator.add, self, other))  # The edges are joined, and powers and degrees add up.

    def under(self, branch: Branch) -> "Term":
        """This term of an integrand, after one branch of K."""
        cuts, a, factors = (branch.cut, *self.cuts), (branch.a, *self.a), (branch.factor, *self.factors)
        return Term(cuts, a, factors, branch.power, self.degree + branch.degree)


@dataclass
class Expansion:
    """The terms with their numbers and bounds, and two bounds on what was dropped: see ``LocalError``."""

    error_growth: Growth = field(default_factory=Counter)
    error_operator: sympy.Expr = sympy.S.Zero
    numbers: dict[Term, sympy.Expr] = field(default_factory=dict)
    growth: dict[Term, Growth] = field(default_factory=dict)

    def add(self, term: Term, number: sympy.Expr, growth: Growth) -> None:
        known = term in self.numbers
        self.numbers[term] = self.numbers[term] + number if known else number
        self.growth[term] = self.growth[term] | growth if known else growth


class _Subtree(NamedTuple):
    tree: Tree
    r: int


def checked_iteration(iteration: object) -> str:
    return one_of("iteration", iteration, ("midpoint", "explicit"))


@lru_cache(maxsize=256)
def default_regularity(equation: Equation, r: int) -> int:
    """The lowest n ≥ r + 1 at which no inner integral is exact. FFTs can compute every such scheme."""
    splits = (root_resonance(tree, equation).split for tree in duhamel_trees(equation, 1))
    loss = form_of(equation).derivative_loss
    return max([r + 1, *(r * max(split.dominant_degrees) + loss for split in splits if split.dominant and r)])


def discretisation(
    equation: EquationLike, r: int, regularity: int | None, iteration: str, nodes: NodeChoice
) -> Discretisation:
    equation = as_equation(equation)
    check_limit("order", r + 1, "order")
    midpoint = checked_iteration(iteration) == "midpoint"
    n = default_regularity(equation, r) if regularity is None else whole_number("regularity", regularity, 0)
    return Discretisation(equation, n, midpoint, nodes_by_degree(nodes, max(r, 0), midpoint))


def _product(first: Expansion, second: Expansion, highest_degree: float) -> Expansion:
    check_limit("terms", len(first.numbers) * len(second.numbers), "terms in the expansion of a tree")
    total = Expansion(first.error_growth | second.error_growth, first.error_operator + second.error_operator)
    for (x, c), (y, d) in product(first.numbers.items(), second.numbers.items()):
        growth = first.growth[x] + second.growth[y]
        if x.degree + y.degree > highest_degree:
            total.error_growth |= growth
        else:
            total.add(x.times(y), c * d, growth)
    return total


def _monomial(xi: int, tau: int, centre: sympy.Expr) -> Expansion:
    """ξ^xi τ^tau in powers of θ = ξ/τ − centre."""
    total = Expansion()
    for power in range(xi + 1):
        if number := math.comb(xi, power) * centre ** (xi - power):
            total.add(Term(power=power, degree=xi + tau), number, Counter())
    return total


def _phase_growth(resonance: Resonance, powers: PhasePowers) -> Growth:
    split, growth = resonance.split, Counter[str]()
    degrees = zip(split.lower_degrees, split.dominant_degrees, split.whole_degrees)
    for leaf, (lower, dominant, whole) in zip(resonance.leaves, degrees):
        total = powers.lower * lower + powers.dominant * dominant + powers.whole * whole
        growth.update(dict.fromkeys(leaf.names, total))
    return growth


def _integrate(method: Discretisation, tree: Tree, r: int, integrand: Expansion, limits: Limits) -> Expansion:
    alpha = form_of(method.equation).derivative_loss
    loss = Counter(dict.fromkeys(label_of(tree).signed_frequency.names, alpha))
    total = Expansion(integrand.error_growth + loss)
    derivatives: dict[tuple[bool, ...], int] = {}  # The most that the error needs, in each splitting.
    for term, number in integrand.numbers.items():
        resonance = root_resonance(tree, method.equation, (False, *term.cuts))
        split, growth = resonance.split, integrand.growth[term] + loss
        degrees = PhaseDegrees(
            dominant=max(split.dominant_degrees) if split.dominant else None,
            lower=max(split.lower_degrees) if split.lower else None,
        )
        branches, errors = operator_k(method, r - term.degree, term.power, degrees, limits)
        needed = {*errors, *(branch.growth for branch in branches)}
        bounds = {powers: growth + _phase_growth(resonance, powers) for powers in needed}
        for branch in branches:
            total.add(term.under(branch), number * branch.number, bounds[branch.growth])
        for powers in errors:
            if split.lower or not powers.lower:  # A lower part that is zero is interpolated without error.
                total.error_growth |= bounds[powers]
                derivatives[term.cuts] = max([derivatives.get(term.cuts, 0), *bounds[powers].values()])
    own = sympy.Add(*(_K ** max(method.regularity, count) for count in derivatives.values() or [0]))
    total.error_operator = sympy.expand(_K**alpha * (integrand.error_operator if r > 0 else 1) + own)
    total.numbers = {term: c for term, raw in total.numbers.items() if (c := raw if raw.is_Rational else raw.expand())}
    return total


@lru_cache(maxsize=512)
def expand_tree(method: Discretisation, tree: Tree, r: int, limits: Limits) -> Expansion:
    """Π^{n,r} T, or Π_mid^{n,r} T. ``limits`` are those of the root edge, if it is an integral."""
    inner_limits = Limits.FROM_BOTH_ENDS if method.midpoint else Limits.FROM_START

    def children(node: _Subtree) -> list[_Subtree]:
        return [_Subtree(child, node.r - label_of(node.tree).weight) for child in node.tree.children]

    def step(node: _Subtree, above: list[Expansion]) -> Expansion:
        is_integral = label_of(node.tree).kind.integral
        integrand = _monomial(*node.tree.monomial, method.centre)
        for factor in above:
            integrand = _product(integrand, factor, node.r if is_integral else math.inf)
        if not above:
            integrand.error_operator = sympy.S.One
        if not is_integral:
            return integrand
        return _integrate(method, node.tree, node.r, integrand, limits if node.tree is tree else inner_limits)

    if tree_degree(tree) > r + 1:  # The whole tree is error.
        names = [name for label in integral_labels(tree) for name in label.signed_frequency.names]
        alpha = form_of(method.equation).derivative_loss
        return Expansion(Counter(names * alpha), _K ** (alpha * tree_degree(tree)))
    return fold(_Subtree(tree, r), children, step)
