"""The modifying integrator: the vector field b on which a method gives the exact flow of the original one.

So substitute(b, a)(t) = 1/γ(t), in which b(t) stands once, times a([]), and all other values of b are on smaller trees.
For a tableau no sum over partitions is needed. The slope of a stage is b at the stage's value Y, and a B-series at a
B-series is a sum over trunks: K(t) = Σ b(trunk)·∏ Y(pruned tree). For Euler's method Y = 0, so b = 1/γ.
``benchmarks/special_recursions.py`` shows what that gains.
"""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import sympy

from forests import DomainError, Tree
from forests.sums import exact, ratio
from forests.trees import label_of, plant, plant_sorted
from hopf.algebras import as_ratio, cem_coproduct, check_subtree_count
from hopf.general import Character, InfinitesimalCharacter, derivation

from ._stages import Entries, part_for, weighted_sum
from ._weights import MethodWeights, as_weights, entries_behind, exact_weight


class _Trunks(NamedTuple):
    """For one stage: each trunk of a tree that keeps the root, with the sum of ∏ Y(pruned) over one denominator."""

    numerators: dict[Tree, Any]
    denominator: int


@lru_cache(maxsize=2**17)
def _with_child(trunk: Tree, child: Tree) -> Tree:
    return plant(label_of(trunk), (*trunk.children, child))


def _quotient(top: Any, bottom: Any) -> Any:
    return ratio(sympy.cancel(top / bottom), 1) if isinstance(top + bottom, sympy.Expr) else Fraction(top) / bottom


class _ByStages:
    def __init__(self, entries: Entries) -> None:
        self.parts = {colour: part.map(exact) for colour, part in entries.parts.items()}
        count = len(next(iter(self.parts.values())).b)
        # A stage that is y itself has the slope b, and needs no trunks.
        self.moving = [i for i in range(count) if any(any(part.A[i]) for part in self.parts.values())]
        self.field: dict[Tree, tuple[Any, int]] = {}
        self.stage_values: dict[Tree, dict[int, tuple[Any, int]]] = {}
        self.trunks: dict[Tree, dict[int, _Trunks]] = {}

    def __call__(self, tree: Tree) -> Any:
        check_subtree_count(tree)
        return ratio(*self._field(tree))

    def _trunks(self, tree: Tree, stage: int) -> _Trunks:
        """Those of the tree without its first child, each with a trunk of that child or with none of it."""
        if not tree.children:
            return _Trunks({tree: 1}, 1)
        child, rest = tree.children[0], plant_sorted(label_of(tree), tree.children[1:])
        for smaller in (child, rest):
            self._field(smaller)
        below, above = self.trunks[rest][stage], self.trunks[child][stage]
        pruned, bottom = self.stage_values[child][stage]
        denominator = math.lcm(bottom, above.denominator)
        pruned, scale = pruned * (denominator // bottom), denominator // above.denominator
        total = {trunk: c * pruned for trunk, c in below.numerators.items()} if pruned != 0 else {}
        for top, d in above.numerators.items():
            for trunk, c in below.numerators.items():
                joined = _with_child(trunk, top)
                total[joined] = total.get(joined, 0) + c * d * scale
        return _Trunks(total, below.denominator * denominator)

    def _lower_slope(self, tree: Tree, trunks: _Trunks) -> Any:
        """K(t) − b(t)"""
        terms = [(c, self._field(trunk)) for trunk, c in trunks.numerators.items() if trunk is not tree]
        common = math.lcm(*(bottom for _, (_, bottom) in terms))
        return ratio(sum(c * top * (common // bottom) for c, (top, bottom) in terms), common * trunks.denominator)

    def _field(self, tree: Tree) -> tuple[Any, int]:
        if (known := self.field.get(tree)) is not None:
            return known
        part = part_for(self.parts, tree)
        trunks = {stage: self._trunks(tree, stage) for stage in self.moving}
        lower = [self._lower_slope(tree, trunks[i]) if i in trunks else 0 for i in range(len(part.b))]
        value = _quotient(exact_weight(tree) - weighted_sum(part.b, lower), sum(part.b))
        slopes = [value + own for own in lower]
        self.stage_values[tree] = {stage: as_ratio(weighted_sum(part.A[stage], slopes)) for stage in self.moving}
        self.trunks[tree], self.field[tree] = trunks, as_ratio(value)
        return self.field[tree]


def _by_partitions(weights: Character) -> InfinitesimalCharacter:
    def on_tree(tree: Tree) -> Any:
        check_subtree_count(tree)
        on_skeleton, on_piece = weights.on_tree, field.on_tree
        terms = [(*term, c) for term, c in cem_coproduct(tree).items() if len(term[1]) > 1]
        others = sum(c * on_skeleton(*skeleton) * math.prod(map(on_piece, pieces)) for skeleton, pieces, c in terms)
        if (on_node := on_skeleton(plant_sorted(label_of(tree), ()))) == 0:
            raise DomainError("a method with the weight 0 on a single node has no modifying integrator")
        return ratio((exact_weight(tree) - others) / on_node, 1)

    field = InfinitesimalCharacter(on_tree)
    return field


@derivation
def _modifying_integrator(weights: Character) -> InfinitesimalCharacter:
    entries = entries_behind(weights)
    if entries is not None and all(sum(part.b) != 0 for part in entries.parts.values()):
        return InfinitesimalCharacter(_ByStages(entries))
    return _by_partitions(weights)


def modifying_integrator(weights: MethodWeights) -> InfinitesimalCharacter:
    """The vector field on which the method gives the exact flow of the original one.

    See Chartier, Hairer and Vilmart, *Numerical integrators based on modified differential equations*.

    :param weights: a character, a :class:`Tableau` or its name.

    >>> [modifying_integrator("implicit-midpoint")(tree) for tree in ("[]", "[[]]", "[[[]]]", "[[][]]")]
    [1, 0, Fraction(-1, 12), Fraction(1, 12)]
    """
    return _modifying_integrator(as_weights(weights))
