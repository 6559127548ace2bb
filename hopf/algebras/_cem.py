"""The algebra of Calaque, Ebrahimi-Fard and Manchon, which describes the substitution of B-series.

Forests multiply side by side, and Δ contracts pieces of a tree. A single node is the unit, and the degree counts edges.
"""

import operator
from functools import lru_cache, partial, reduce

from forests import Forest, LinearCombination, Tensor, Tree
from forests.labels import Alphabet
from forests.sums import CombinationLike, as_combination, combination_of, tensor_of
from forests.trees import edge_count, forests_of, label_of, plant_sorted, require_classical, sorted_forest, trees_on
from hopf.general import Definition

from ._cuts import UNIT, Cuts, Recursion, forest_product, legwise_product, shared_forest, with_edges_up_to
from ._named import of_trees
from ._spaces import linearly
from ._splittings import check_splitting_size

_ALWAYS_SMALL = 16  # Nodes.
# A partition of a tree, seen from the root, has three legs: the children of the root in its own piece, those of that
# piece in the skeleton, and all the other pieces.
_NO_CHILDREN: Cuts = {Tensor(UNIT, UNIT, UNIT): 1}


@lru_cache(maxsize=2**16)
def _on_root(root: Tree, children: Forest) -> Forest:
    return shared_forest((plant_sorted(label_of(root), tuple(children)),))


def _at_edge(tree: Tree, partitions: Cuts) -> Cuts:
    """The edge below a tree either stays, or is cut and becomes an edge of the skeleton."""
    require_classical(tree, "cem_coproduct")
    root, found = plant_sorted(label_of(tree), ()), dict[Tensor, int]()
    for (own, skeleton, others), count in partitions.items():
        piece = _on_root(root, own)
        found[tensor_of((piece, skeleton, others))] = count
        cut = tensor_of((UNIT, _on_root(root, skeleton), forest_product(others, piece)))
        found[cut] = found.get(cut, 0) + count
    return found


_PARTITIONS = Recursion(_at_edge, partial(legwise_product, unit=_NO_CHILDREN), is_small=with_edges_up_to(9))


def _of_tree(tree: Tree) -> LinearCombination[Tensor]:
    require_classical(tree, "cem_coproduct")
    if edge_count(tree) > _ALWAYS_SMALL:
        check_splitting_size(Forest(tree), "the coproduct")
    root, terms = plant_sorted(label_of(tree), ()), dict[Tensor, int]()
    for (own, skeleton, others), count in _PARTITIONS.of_trees(tree.children).items():
        key = tensor_of((_on_root(root, skeleton), forest_product(others, _on_root(root, own))))
        terms[key] = terms.get(key, 0) + count
    return combination_of(terms)


def cem_coproduct(x: CombinationLike) -> LinearCombination[Tensor]:
    """The sum of skeleton ⊗ pieces over all sets of edges to cut. The skeleton has one node for each piece.

    The contracted tree is on the left and the forest on the right, where single nodes are kept. A node of the skeleton
    has the colour and the decorations of its piece's root. See Calaque, Ebrahimi-Fard and Manchon, *Two interacting
    Hopf algebras of trees*.

    :param x: a basis element, its text, or a sum.

    >>> cem_coproduct("[[][]]")
    [] ⊗ [[][]] + 2 [[]] ⊗ [] [[]] + [[][]] ⊗ [] [] []
    """

    def on_forest(forest: Forest) -> LinearCombination[Tensor]:
        return reduce(operator.mul, map(_of_tree, forest)) if forest else as_combination(UNIT @ UNIT)

    return linearly(on_forest, x, "cem_coproduct")


def _without_single_nodes(forest: Forest) -> Forest:
    for tree in forest:
        require_classical(tree, "the algebra cem")
    return sorted_forest(tree for tree in forest if tree.children)


def _edges_in(forest: Forest) -> int:
    return forest.degree - len(forest)


def _forests_by_edges(alphabet: Alphabet, edges: int) -> list[Forest]:
    return forests_of(lambda count: trees_on(alphabet, count + 1), edges)


def define_cem(alphabet: Alphabet) -> Definition:
    definition = Definition(
        name="cem",
        kind=Forest,
        basis=partial(_forests_by_edges, alphabet),
        product=operator.mul,
        coproduct=cem_coproduct,
        degree=_edges_in,
        normal_form=_without_single_nodes,
    )
    return of_trees(definition, alphabet)
