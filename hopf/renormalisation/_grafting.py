"""The deformed grafting: σ ↷_p τ attaches I_{p−j}(σ) to each node of τ, and takes j from the node's X."""

from collections import Counter
from collections.abc import Iterator, Sequence

from forests import Forest, Tree
from forests.singular import Edge, Node, at_the_root, edge_of, node_of, on_a_stem, singular_tree, under_edge
from forests.support import count_work, fold, making_many_trees
from forests.trees import children_of, label_of, plant

from ._cuts import parts_of

_Grafts = list[tuple[Tree, int]]
_WORK_PER_TREE = 3


def grafted(branch: Forest, edge: Edge, trunk: Forest) -> Iterator[tuple[Forest, int]]:
    def at_node(node: Node, children: Sequence[Tree], above: list[_Grafts]) -> Iterator[tuple[Node, list[Tree], int]]:
        for taken, left, count in parts_of(node.powers):
            if Counter(taken) <= Counter(edge.derivative):
                derivative = tuple((Counter(edge.derivative) - Counter(taken)).elements())
                if (planted := under_edge(edge._replace(derivative=derivative), branch)) is not None:
                    yield Node(left, node.noise), [*children, planted], count
        for place, grafts in enumerate(above):
            yield from ((node, [*children[:place], new, *children[place + 1 :]], count) for new, count in grafts)

    def on_planted(top: Tree, above: list[_Grafts]) -> _Grafts:
        count_work(_WORK_PER_TREE * sum(map(len, above)))
        edge, label, unchanged = edge_of(top), label_of(top), node_of(top)
        return [
            (plant(label, children) if node is unchanged else singular_tree(edge, node, children), count)
            for node, children, count in at_node(unchanged, top.children, above)
        ]

    root, planted = at_the_root(trunk)
    with making_many_trees():
        above = [fold(top, children_of, on_planted) for top in planted]
    for node, children, count in at_node(root, planted, above):
        yield on_a_stem(node, children), count
