"""The logarithm of a character on classical trees, by cuts of single edges.

If b is the logarithm, then a = Σ_j b_j/j!, where b_1 = b and b_{j+1}(t) = Σ b_j(trunk)·b(branch) over the edges of t.
So b(t) = a(t) − Σ_{j>1} b_j(t)/j! needs only smaller trees. For Euler's method, b([[]]) = 0 − b([])·b([])/2 = −½. See
Hairer, Lubich and Wanner, *Geometric Numerical Integration*, section IX.9.

These cuts are a few of those of Δ_BCK. ``benchmarks/special_recursions.py`` shows what listing them directly gains.
"""

import math
import numbers
from collections.abc import Callable
from typing import Any, NamedTuple

from forests import Forest, Tree
from forests.sums import ratio
from forests.support import check_limit
from forests.trees import edge_count, integral_count, label_of, plant, plant_sorted, tree_recursion

from ._coproducts import PLAIN_CUTS

_ALWAYS_SMALL = 16  # Nodes.
_MOST_KNOWN = 2**17


def _cuts_of(tree: Tree, above: list[list[tuple[Tree, Tree, int]]]) -> list[tuple[Tree, Tree, int]]:
    """Each trunk and branch that one cut gives, and how many edges give it."""
    label, children, cuts = label_of(tree), tree.children, []
    for place, child in enumerate(children):
        if child not in children[:place]:
            others, copies = children[:place] + children[place + 1 :], children.count(child)
            if label_of(child).kind.integral:
                cuts.append((plant_sorted(label, others), child, copies))
            cuts += [(plant(label, (*others, trunk)), branch, copies * n) for trunk, branch, n in above[place]]
    return cuts


_single_cuts = tree_recursion(_cuts_of)


def as_ratio(value: Any) -> tuple[Any, int]:
    """Sums of integers over one denominator are far faster than sums of fractions. Other values stay as they are."""
    return (int(value.numerator), int(value.denominator)) if isinstance(value, numbers.Rational) else (value, 1)


def check_subtree_count(tree: Tree) -> None:
    """A recursion over trunks visits each of them, and goes as deep as the tree is large."""
    if edge_count(tree) > _ALWAYS_SMALL:
        work = PLAIN_CUTS.estimate(Forest(tree)) * edge_count(tree) ** 2
        check_limit("terms", work, "estimated work on all the trunks of the tree")


class _Powers(NamedTuple):
    """b_1, b_2, … of one tree, over one denominator."""

    numerators: list[Any]
    denominator: int


class Logarithm:
    def __init__(self, on_tree: Callable[[Tree], Any]) -> None:
        self._on_tree, self._known = on_tree, dict[Tree, _Powers]()

    def __call__(self, tree: Tree) -> Any:
        check_subtree_count(tree)
        if len(self._known) > _MOST_KNOWN:
            self._known = {}
        numerators, denominator = self._powers(tree)
        return ratio(numerators[0], denominator)

    def _powers(self, tree: Tree) -> _Powers:
        if (known := self._known.get(tree)) is not None:
            return known
        cuts = [(self._powers(trunk), self._powers(branch), count) for trunk, branch, count in _single_cuts(tree)]
        size = integral_count(tree)
        common = math.lcm(*(trunk.denominator * branch.denominator for trunk, branch, _ in cuts))
        higher = [0] * (size - 1)
        for trunk, branch, count in cuts:
            factor = count * branch.numerators[0] * (common // (trunk.denominator * branch.denominator))
            for j, value in enumerate(trunk.numerators):
                higher[j] += factor * value
        value, own = as_ratio(self._on_tree(tree))
        factorial = math.factorial(size)
        series = sum(x * (factorial // math.factorial(j)) for j, x in enumerate(higher, 2))
        numerators = [value * common * factorial - own * series, *(x * own * factorial for x in higher)]
        denominator = common * own * factorial
        if all(type(x) is int for x in numerators):
            divisor = math.gcd(denominator, *numerators)
            known = _Powers([x // divisor for x in numerators], denominator // divisor)
        else:
            known = _Powers([ratio(x, denominator) for x in numerators], 1)
        self._known[tree] = known
        return known
