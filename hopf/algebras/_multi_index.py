"""The Hopf algebra of multi-indices, through its embedding in that of Connes and Kreimer.

See Zhu, Gao and Manchon, *Free Novikov algebras and the Hopf algebra of decorated multi-indices* (arXiv:2404.09899).
"""

import math
import operator
from fractions import Fraction
from functools import lru_cache, partial, reduce
from itertools import chain

from forests import Forest, LinearCombination, MultiIndex, Tensor, Tree, multi_index, multi_indices, rooted_trees
from forests.indices import as_multi_index, colours_in
from forests.labels import Alphabet, colour_label
from forests.sums import as_combination, collect, is_unit, tensor_of
from forests.support import check_limit, count_multisets, count_work, metered, multisets
from hopf.general import Definition

from ._coproducts import bck_coproduct
from ._named import require_in, require_no_edges


@lru_cache(maxsize=64)
@metered("work to sort all trees of that size by their multi-indices")
def _trees_by_multi_index(nodes: int, colours: tuple[str, ...]) -> dict[MultiIndex, list[Tree]]:
    found: dict[MultiIndex, list[Tree]] = {}
    for tree in rooted_trees(nodes, colours):
        count_work(nodes)
        found.setdefault(multi_index(tree), []).append(tree)
    return found


@lru_cache(maxsize=4096)
def _embedded(index: MultiIndex) -> LinearCombination[Forest]:
    total = as_combination(1)
    for types in index.factors:
        factor = MultiIndex((types,))
        trees = _trees_by_multi_index(len(types), colours_in(types)).get(factor, [])
        total *= collect((Forest(tree), Fraction(factor.symmetry_factor, tree.symmetry_factor)) for tree in trees)
    return total


def embed_multi_index(x: MultiIndex | LinearCombination[MultiIndex]) -> LinearCombination[Forest]:
    """j(z^β) = Σ σ(β)/σ(t)·t over the trees with that multi-index, where σ(β) = ∏ β(n)!. It is a Hopf morphism.

    :param x: a multi-index of classical trees, or a sum of them.

    >>> embed_multi_index(multi_indices(4)[1])
    2 [[][[]]] + [[[][]]]
    """
    return as_combination(x).apply(lambda index: 1 if is_unit(index) else _embedded(as_multi_index(index)))


def _coproduct(index: MultiIndex) -> LinearCombination[Tensor]:
    """The one that makes j a morphism. To undo j, take the multi-index and divide by the sum of j's coefficients."""
    terms = []
    for legs, c in bck_coproduct(_embedded(as_multi_index(index))).items():
        indices = tuple(map(multi_index, legs))
        terms.append((tensor_of(indices), Fraction(c) / math.prod(sum(_embedded(leg).values()) for leg in indices)))
    return collect(terms)


def _products(alphabet: Alphabet, nodes: int) -> list[MultiIndex]:
    by_size = [[], *(multi_indices(size, alphabet.colours) for size in range(1, nodes + 1))]
    check_limit("terms", count_multisets(list(map(len, by_size)), nodes), "number of products of multi-indices")
    choices = (factors for count in range(nodes + 1) for factors in multisets(by_size, nodes, count))
    return [reduce(MultiIndex.times, factors, MultiIndex()) for factors in choices]


def define_multi_index(alphabet: Alphabet) -> Definition:
    require_no_edges("multi-index", alphabet)

    def check_member(index: MultiIndex) -> None:
        colours = colours_in(chain(*as_multi_index(index).factors))
        if alphabet != Alphabet():
            require_in(alphabet, "multi-index", index, map(colour_label, colours))

    return Definition(
        name="multi-index",
        kind=MultiIndex,
        basis=partial(_products, alphabet),
        product=operator.mul,
        coproduct=_coproduct,
        check_member=check_member,
    )
