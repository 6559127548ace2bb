"""The negative trees that an SPDE's trees become when they lose the noise at a node with children.

For η u³, the tree Ξ_η I(Ξ)² becomes I(Ξ)², whose constant needs the counterterm η u. Such trees are the new negative
ones of an equation in which every F_l also stands without its noise.
"""

from collections.abc import Iterator

import sympy

from forests.trees import Tree

from ._labels import Node
from ._listing import Listing
from ._rule import Rule
from ._trees import at_the_root, edge_of, node_of


def _also_without_noises(rule: Rule) -> Rule:
    """The unrelated weights keep the terms from cancelling."""
    forces = {
        unknown: {**by_noise, None: sympy.Add(*(sympy.Dummy() * force for force in by_noise.values()))}
        for unknown, by_noise in rule.forces.items()
    }
    return Rule(forces, rule.names, rule.jets, rule.grading)


def _has_lost_a_noise(rule: Rule, unknown: str, tree: Tree) -> bool:
    """Whether some node without a noise could have one."""
    root, planted = at_the_root([tree])
    above = ((edge_of(top).unknown, node_of(top), top.children) for child in planted for top in child.subtrees)
    return any(
        rule.derivative(name, Node(node.powers, noise), tuple(sorted(map(edge_of, children)))) != 0
        for name, node, children in [(unknown, root, planted), *above]
        if node.noise is None
        for noise in rule.forces[name].keys() - {None}
    )


def negative_trees_beside_noises(rule: Rule, unknown: str) -> Iterator[Tree]:
    """The negative trees that the trees of one unknown become by losing noises, from the lowest degree up."""
    factors = [force for by_noise in rule.forces.values() for noise, force in by_noise.items() if noise is not None]
    if any(map(rule.jets.inside, factors)):  # Otherwise no node with a noise has children.
        listed = Listing(_also_without_noises(rule)).trees(unknown, 0)
        yield from (tree for _, tree in listed if _has_lost_a_noise(rule, unknown, tree))
