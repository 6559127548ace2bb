"""What the two coproducts of ordered forests share."""

from forests import LinearCombination, PlanarTree, Tensor
from forests.sums import combination_of, tensor_of
from forests.trees import label_of, ordered_forest, plant_in_order

PlanarCuts = dict[tuple[tuple[PlanarTree, ...], tuple[PlanarTree, ...]], int]  # By trunk and pruned forest.


NO_PLANAR_CUT: PlanarCuts = {((), ()): 1}


def as_tensors(cuts: PlanarCuts) -> LinearCombination[Tensor]:
    return combination_of({tensor_of((ordered_forest(a), ordered_forest(b))): c for (a, b), c in cuts.items()})


def replanted(tree: PlanarTree, above: PlanarCuts) -> PlanarCuts:
    """The cuts of a tree that keep its root, from those of its children."""
    return {((plant_in_order(label_of(tree), trunk),), pruned): c for (trunk, pruned), c in above.items()}
