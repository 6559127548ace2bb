"""F_dom and F_low: the phases of a tree, from the leaves to the root."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import sympy

from forests.equations import Equation, EquationLike, as_equation, form_of
from forests.expressions import conjugated, is_polynomial, symbol_degree
from forests.labels import Frequency, Label
from forests.support import DomainError, check_limit, multichoose
from forests.trees import ForestLike, Tree, TreeLike, as_forest, as_tree, label_of, outline_of

from ._dominant import FormalPhase, Leaves, PhaseSplit, add_phases, split_phase

Phase = Mapping[Frequency, sympy.Expr]  # Σ P(K), over frequencies K with Kirchhoff's signs.


@dataclass(frozen=True)
class Resonance:
    """The split phase at one integral edge, whose leaves have the given signed frequencies."""

    split: PhaseSplit
    leaves: Sequence[Frequency]

    @cached_property
    def dominant(self) -> Phase:
        return _in_frequencies(self.split.dominant, self.leaves)

    @cached_property
    def lower(self) -> Phase:
        return _in_frequencies(self.split.lower, self.leaves)

    @cached_property
    def whole(self) -> Phase:
        return _in_frequencies(dict(self.split.terms), self.leaves)

    def frequency(self, leaves: Leaves) -> Frequency:
        return Frequency.total(self.leaves[leaf] for leaf in leaves)


def _in_frequencies(phase: FormalPhase, signed: Sequence[Frequency]) -> Phase:
    return add_phases((Frequency.total(signed[leaf] for leaf in leaves), symbol) for leaves, symbol in phase.items())


def edge_symbol(label: Label, equation: Equation) -> sympy.Expr:
    """P_(t,p), as a function of the signed frequency."""
    system = equation.system
    linear = system.components[0 if equation.system.form is not None else system.component_of(label.kind)].linear
    return sympy.Rational(label.kind.dispersion) * (-conjugated(linear) if label.conjugate else linear)


class TreePhases(NamedTuple):
    """The resonance at each integral edge, in the order of ``integral_edges``, and F_dom of the trunk."""

    edges: tuple[Resonance, ...]
    trunk: Phase


class _Carried(NamedTuple):
    """What a node hands to its parent: its F_dom, its own leaves, and the leaves of each node from it upwards."""

    phase: FormalPhase
    leaves: Leaves
    nodes: list[Leaves]


@lru_cache(maxsize=8192)
def tree_phases(tree: Tree, equation: Equation, cuts: tuple[bool, ...] | None = None) -> TreePhases:
    """The phases of the splitting that has a flag in ``cuts`` for each integral edge; by default, of the whole tree.

    Going from the leaves to the root, each edge adds its symbol to the phase. An integral splits the sum, and hands on
    the dominant part alone. If it is cut it hands on nothing, and counts as one leaf. For t2(t1*(k1) t1(k2) t1(k3))
    and NLS the sum is k² + k1² − k2² − k3², of which 2k1² is handed on.
    """
    if tree.kind and label_of(tree).frequency is None:
        raise DomainError(f"phases need frequencies, and {tree} has none")
    outline = outline_of(tree)
    labels = outline.stated
    integrals = [node for node, label in enumerate(labels) if label.kind.integral]
    cut_nodes = {node for node, is_cut in zip(integrals, cuts or ()) if is_cut}
    edges: list[Resonance] = []
    carried: dict[int, _Carried] = {}
    for node in reversed(range(len(labels))):
        above = [carried.pop(child) for child in outline.children[node]]
        own = frozenset().union(*(child.leaves for child in above)) if above else frozenset([node])
        nodes = list(dict.fromkeys([own, *(leaves for child in above for leaves in child.nodes)]))
        inherited = (term for child in above for term in child.phase.items())
        phase: FormalPhase = add_phases([(own, edge_symbol(labels[node], equation)), *inherited])
        if labels[node].kind.integral:
            leaves = sorted(own)
            split = _split(phase, nodes, leaves, equation.dimension == 1 and equation.system.form is not None)
            edges.append(Resonance(split, [labels[leaf].signed_frequency for leaf in leaves]))
            phase = {frozenset(leaves[i] for i in group): symbol for group, symbol in split.dominant.items()}
        as_leaf = frozenset([node])
        carried[node] = _Carried({}, as_leaf, [as_leaf]) if node in cut_nodes else _Carried(phase, own, nodes)
    return TreePhases(
        tuple(reversed(edges)), _in_frequencies(carried[0].phase, [label.signed_frequency for label in labels])
    )


def root_resonance(tree: Tree, equation: Equation, cuts: tuple[bool, ...] | None = None) -> Resonance:
    """The resonance at the first integral edge."""
    return tree_phases(tree, equation, cuts).edges[0]


def _split(phase: FormalPhase, nodes: Iterable[Leaves], leaves: list[int], one_dimensional: bool) -> PhaseSplit:
    """Leaves are numbered from 0, so that the same phase in another tree shares the work."""
    position = {leaf: number for number, leaf in enumerate(leaves)}

    def renumbered(group: Leaves) -> Leaves:
        return frozenset(position[leaf] for leaf in group)

    terms = tuple((renumbered(group), symbol) for group, symbol in phase.items())
    return split_phase(terms, tuple(map(renumbered, nodes)), one_dimensional)


def multiplier_symbol(label: Label, equation: Equation) -> sympy.Expr:
    """N on an integral edge, or its conjugate. Outside the paper's class each term has its own, and Υ holds them."""
    if equation.system.form is None:
        return sympy.S.One
    return conjugated(form_of(equation).multiplier) if label.conjugate else form_of(equation).multiplier


def phase_value(phase: Phase, equation: Equation) -> sympy.Expr:
    size = sum(
        multichoose(len(frequency) + 1, symbol_degree(symbol))
        for frequency, symbol in phase.items()
        if is_polynomial(symbol)
    )
    check_limit("terms", 50 * size, "estimated work to expand a phase")
    return sympy.expand(sympy.Add(*(equation.system.at(symbol, frequency) for frequency, symbol in phase.items())))


def dominant_part(forest: ForestLike, equation: EquationLike) -> sympy.Expr:
    """F_dom of a tree or forest (§3.1 of the paper): the part of the phase that is integrated exactly.

    With a Laplacian, a product of two frequencies is their dot product.

    :param forest: a tree, a forest or their text.
    :param equation: an :class:`~forests.Equation` or its text.

    >>> import forests
    >>> dominant_part(Tree.parse("t2(t1*(k1) t1(k2) t1(k3))"), forests.nls())
    2*k1**2
    """
    equation = as_equation(equation)
    phases = (tree_phases(tree, equation).trunk for tree in as_forest(forest))
    return sympy.Add(*(phase_value(phase, equation) for phase in phases))


def lower_part(tree: TreeLike, equation: EquationLike) -> sympy.Expr:
    """F_low of a tree (§3.1 of the paper): the part of the phase at its root edge that is interpolated.

    It is zero if that edge is no integral, since F_dom then keeps the whole phase.

    :param tree: a tree, a graph or its text.
    :param equation: an :class:`~forests.Equation` or its text.

    >>> import forests
    >>> lower_part(Tree.parse("t2(t1*(k1) t1(k2) t1(k3))"), forests.nls())
    -2*k1*k2 - 2*k1*k3 + 2*k2*k3
    """
    tree, equation = as_tree(tree), as_equation(equation)
    if not label_of(tree).kind.integral:
        return sympy.S.Zero
    return phase_value(root_resonance(tree, equation).lower, equation)
