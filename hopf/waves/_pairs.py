"""What a sum over the frequencies of a paired tree needs to know of it."""

from typing import NamedTuple

import sympy

from forests import Equation, PairedTree, Tree
from forests.duhamel import data_leaves, pairing_count
from forests.equations import Slot
from forests.labels import Frequency
from forests.trees import label_of


class Term(NamedTuple):
    """The root's frequency fixes that of the pair ``bound``. If no pair joins the two trees, it is 0."""

    trees: tuple[Tree, Tree]
    count: sympy.Expr  # Of the equivalent pairings.
    slot: Slot
    root: Frequency
    fields: dict[str, int]  # The component of each pair, by its name.
    free: list[str]
    bound: str | None


def term_of(paired: PairedTree, equation: Equation) -> Term:
    trees, component_of, top = (paired.left, paired.right), equation.system.component_of, label_of(paired.left)
    fields = {min(leaf.signed_frequency.names): component_of(leaf.kind) for tree in trees for leaf in data_leaves(tree)}
    bound = max(top.signed_frequency.names, default=None)
    free = sorted(name for name in fields if name != bound)
    return Term(trees, pairing_count(paired), Slot(component_of(top.kind)), top.signed_frequency, fields, free, bound)
