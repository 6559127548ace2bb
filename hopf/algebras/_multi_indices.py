"""The Hopf algebra of multi-indices, through its embedding in that of Connes and Kreimer.

See Zhu, Gao and Manchon, *Free Novikov algebras and the Hopf algebra of decorated multi-indices* (arXiv:2404.09899).
"""

import math
from collections import Counter
from fractions import Fraction
from functools import lru_cache

from forests import Forest, LinearCombination, MultiIndex, Tensor, Tree, multi_index, multi_indices, rooted_trees
from forests.support import count_work, metered, multisets
from forests.trees import as_combination, as_multi_index, collect, tensor_of

from ._coproducts import bck_coproduct


@lru_cache(maxsize=16)
@metered("work to sort all trees of that size by their multi-indices")
def _trees_by_multi_index(nodes: int) -> dict[MultiIndex, list[Tree]]:
    found: dict[MultiIndex, list[Tree]] = {}
    for tree in rooted_trees(nodes):
        count_work(nodes)
        found.setdefault(multi_index(tree), []).append(tree)
    return found


@lru_cache(maxsize=4096)
def _embedded(index: MultiIndex) -> LinearCombination[Forest]:
    total = as_combination(1)
    for types in index.factors:
        symmetries = math.prod(map(math.factorial, Counter(types).values()))
        trees = _trees_by_multi_index(len(types)).get(MultiIndex((types,)), [])
        total *= collect((Forest(tree), Fraction(symmetries, tree.symmetry_factor)) for tree in trees)
    return total


def embed_multi_index(x: MultiIndex | LinearCombination[MultiIndex]) -> LinearCombination[Forest]:
    """j(z^β) = Σ σ(β)/σ(t)·t over the trees with that multi-index, where σ(β) = ∏ β(n)!. It is a Hopf morphism.

    :param x: a multi-index of classical trees, or a sum of them.

    >>> embed_multi_index(multi_indices(4)[1])
    2 [[][[]]] + [[[][]]]
    """
    return as_combination(x).apply(lambda index: _embedded(as_multi_index(index)))


def multi_index_coproduct(index: MultiIndex) -> LinearCombination[Tensor]:
    """The one that makes j a morphism. To undo j, take the multi-index and divide by the sum of j's coefficients."""
    terms = []
    for legs, c in bck_coproduct(_embedded(as_multi_index(index))).items():
        indices = tuple(map(multi_index, legs))
        terms.append((tensor_of(indices), Fraction(c) / math.prod(sum(_embedded(own).values()) for own in indices)))
    return collect(terms)


def products_of_multi_indices(nodes: int) -> list[MultiIndex]:
    by_size = [[], *map(multi_indices, range(1, nodes + 1))]
    choices = (own for count in range(nodes + 1) for own in multisets(by_size, nodes, count))
    return [math.prod(own, start=MultiIndex()) for own in choices]
