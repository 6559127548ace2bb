"""Hypothesis strategies that give valid trees, forests and combinations, and shrink to small ones."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

from .duhamel import name_leaves
from .equations import Equation, as_equation, nls
from .labels import Alphabet, Decorations, DecorationValues, Label, as_decorations, values_of
from .singular import SPDE
from .sums import LinearCombination, as_leg
from .support import InputError, MissingDependencyError, whole_number
from .trees import Forest, PlanarTree, RootedTree, Tree, assemble, outline_of, redecorated, tree_degree

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise MissingDependencyError("forests.strategies needs hypothesis: pip install hypothesis") from error

__all__ = [
    "approximated_trees",
    "combinations",
    "decorated_trees",
    "duhamel_trees",
    "elements",
    "forests",
    "planar_trees",
    "rooted_trees",
    "singular_trees",
]
_COEFFICIENTS = st.fractions(-5, 5, max_denominator=4)


def _classical_trees(kind: type[RootedTree], alphabet: Alphabet, max_nodes: int) -> st.SearchStrategy[Any]:
    if not alphabet.labels:
        raise InputError("there is no tree to draw, as some decoration has no values")
    roots, labels = st.sampled_from(alphabet.nodes), st.sampled_from(alphabet.labels)
    sizes = st.integers(1, whole_number("max_nodes", max_nodes, 1))

    @st.composite
    def trees(draw: st.DrawFn) -> Any:
        """Each new node becomes the last child of an earlier one. The root has no edge of the tree below it."""
        others = [(draw(st.integers(0, earlier)), draw(labels)) for earlier in range(draw(sizes) - 1)]
        return assemble([(-1, draw(roots)), *others], kind)

    return trees()


def rooted_trees(
    max_nodes: int = 7,
    colours: Sequence[str] = ("t2",),
    decorations: DecorationValues | None = None,
    edge_decorations: DecorationValues | None = None,
) -> st.SearchStrategy[Tree]:
    """Classical rooted trees of up to ``max_nodes`` nodes.

    ``colours``, ``decorations`` and ``edge_decorations`` are as for :func:`forests.rooted_trees`.
    """
    return _classical_trees(Tree, Alphabet.of(colours, decorations, edge_decorations), max_nodes)


def planar_trees(
    max_nodes: int = 7,
    colours: Sequence[str] = ("t2",),
    decorations: DecorationValues | None = None,
    edge_decorations: DecorationValues | None = None,
) -> st.SearchStrategy[PlanarTree]:
    """Planar trees of up to ``max_nodes`` nodes.

    ``colours``, ``decorations`` and ``edge_decorations`` are as for :func:`forests.planar_trees`.
    """
    return _classical_trees(PlanarTree, Alphabet.of(colours, decorations, edge_decorations), max_nodes)


@st.composite
def duhamel_trees(
    draw: st.DrawFn, equation: Equation | str | None = None, max_integrals: int = 4, root: str = "t2"
) -> Tree:
    """Trees of Duhamel's formula for ``equation`` (cubic NLS by default) that start with a ``root`` edge.

    Antipodes and Δ⁺ need ``root="t2"``; the trees of a solution have ``root="t1"``.

    :param max_integrals: the most that one has.
    """
    system = as_equation(equation or nls()).system
    growing = [number for number, component in enumerate(system.components) if component.forces]
    if not growing or root not in ("t1", "t2"):
        raise InputError("Duhamel trees need a nonlinear equation, and root='t1' or root='t2'")
    rows, leaves = [(-1, Label(system.kinds(draw(st.sampled_from(growing)))[0]))], [0]
    for _ in range(draw(st.integers(int(root == "t2"), whole_number("max_integrals", max_integrals, 1)))):
        if leaves:
            leaf, node = leaves.pop(draw(st.integers(0, len(leaves) - 1))), len(rows)
            bar, component = rows[leaf][1].conjugate, system.component_of(rows[leaf][1].kind)
            slots = draw(st.sampled_from(system.components[component].forces)).slots
            rows.append((leaf, Label(system.kinds(component)[1], bar)))
            rows += [(node, Label(system.kinds(slot.number)[0], slot.conjugate != bar)) for slot in slots]
            leaves += [place for place, slot in enumerate(slots, node + 1) if slot.number in growing]
    tree = name_leaves(assemble(rows, Tree))
    return tree if root == "t1" else tree.children[0]


@st.composite
def approximated_trees(
    draw: st.DrawFn, trees: st.SearchStrategy[Tree] | None = None, max_excess: int = 1, plus: bool = False
) -> Tree:
    """Trees of H, with monomials and with r + 1 at most ``max_excess`` above the degree; of H₊ if ``plus``.

    :param trees: those to decorate; by default, Duhamel's.
    """
    outline = outline_of(draw(duhamel_trees(max_integrals=3) if trees is None else trees))
    labels = list(outline.stated)
    for node in draw(st.lists(st.integers(0, len(labels) - 1), max_size=1)):
        labels[node] = replace(labels[node], monomial=draw(st.sampled_from([(1, 0), (0, 1)])))
    tree = assemble(list(zip(outline.parents, labels)), Tree)
    r = tree_degree(tree) - 1 + draw(st.integers(0, max_excess))
    xi = draw(st.integers(0, r + 1)) if plus else 0
    return redecorated(tree, r=r, m=(xi, draw(st.integers(0, r + 1 - xi))) if plus else None)


@st.composite
def decorated_trees(
    draw: st.DrawFn,
    trees: st.SearchStrategy[Any] | None = None,
    nodes: Mapping[str, st.SearchStrategy[Any]] | None = None,
    edges: Mapping[str, st.SearchStrategy[Any]] | None = None,
) -> Any:
    """Trees with decorations of your own, beside those that they have. A value of None leaves one out.

    :param trees: those to decorate, planar or not; by default, classical ones.
    :param nodes: for each name, the values on nodes, as in ``{"weight": st.integers(1, 3)}``.
    :param edges: the same for edges.
    """
    tree = draw(rooted_trees() if trees is None else trees)

    def with_more(decorations: Decorations, values: Mapping[str, st.SearchStrategy[Any]] | None) -> Decorations:
        return as_decorations(values_of(decorations) | draw(st.fixed_dictionaries(dict(values or {}))))

    outline = outline_of(tree)
    labels = [
        replace(label, on_node=with_more(label.on_node, nodes), on_edge=with_more(label.on_edge, edges))
        for label in outline.stated
    ]
    return assemble(list(zip(outline.parents, labels)), type(tree))


def singular_trees(spde: SPDE, below: Any = 1) -> st.SearchStrategy[Tree]:
    """The trees of an SPDE.

    :param spde: the equation.
    :param below: the bound on their degree.
    """
    return st.sampled_from(sorted(spde.trees(below), key=len))


def forests(trees: st.SearchStrategy[Any] | None = None, max_trees: int = 3) -> st.SearchStrategy[Any]:
    """Products of ``trees``, small rooted trees by default. Those of planar trees are ordered forests.

    :param max_trees: the most that one has.
    """
    factors = st.lists((rooted_trees(4) if trees is None else trees).map(as_leg), max_size=max_trees)
    return factors.map(lambda found: reduce(operator.mul, found, Forest()))


def combinations(
    terms: st.SearchStrategy[Any] | None = None, max_terms: int = 3
) -> st.SearchStrategy[LinearCombination[Any]]:
    """Rational combinations of ``terms``, which are trees, forests or tensors; small forests by default.

    :param max_terms: the most terms to take.
    """
    pairs = st.tuples(forests() if terms is None else terms, _COEFFICIENTS)
    return st.lists(pairs, max_size=max_terms).map(LinearCombination)


def elements(algebra: Any, max_degree: int = 4, max_terms: int = 3) -> st.SearchStrategy[Any]:
    """Elements of an algebra, with rational coefficients.

    :param algebra: a :class:`hopf.HopfAlgebra`.
    :param max_degree: the highest degree of a term.
    :param max_terms: the most terms to take.
    """
    if not (callable(algebra) and hasattr(algebra, "basis")):
        raise InputError(f"elements takes a HopfAlgebra, such as hopf.algebra('bck'), not {type(algebra).__name__}")
    by_degree = filter(None, map(algebra.basis, range(whole_number("max_degree", max_degree, 0) + 1)))
    terms = st.one_of(list(map(st.sampled_from, by_degree)))
    return st.dictionaries(terms, _COEFFICIENTS, max_size=max_terms).map(algebra)
