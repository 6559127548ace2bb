"""Paired trees: a tree, the conjugate of another, and a pairing of all their leaves. Wick's theorem sums over them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

import sympy
from sympy.core.function import AppliedUndef

from forests.equations import Equation, EquationLike, as_equation
from forests.labels import Frequency
from forests.sums import exact
from forests.support import (
    Attributes,
    Displayable,
    DomainError,
    FrozenGraph,
    InputError,
    abridged,
    check_limit,
    count_work,
    metered,
    whole_number,
)
from forests.trees import Tree, TreeLike, as_tree, label_of, outline_of, tree_of

from ._generation import count_duhamel_trees, duhamel_trees
from ._upsilon import tree_weight

_Pairing = tuple[tuple[int, int], ...]
_WORK_PER_PAIRING = 20
_WORK_PER_COUPLE = 10
_WORK_PER_WEIGHT = 150


class PairedTree(Displayable, FrozenGraph):
    """Two trees whose leaves are joined in pairs: a value, and a frozen ``networkx.DiGraph``.

    The second tree stands for its conjugate. Two leaves are a pair if their frequencies have one name. In the graph
    both trees grow from node 0, and each leaf has the other node of its pair as ``partner``.

    >>> import forests
    >>> forests.paired_trees(forests.nls(), 1)[0]
    2 t1(t2(t1*(k1) t1(k1) t1(k2))) ⊗ conj t1(k2)
    """

    _trees: tuple[Tree, Tree]
    _multiplicity: sympy.Expr

    @staticmethod
    def of(left: TreeLike, right: TreeLike, multiplicity: sympy.Expr | int = 1) -> PairedTree:
        """The paired tree with these parts.

        :param left: the first tree.
        :param right: the tree whose conjugate is the second.
        :param multiplicity: its coefficient.
        """
        paired = object.__new__(PairedTree)
        paired._trees, paired._multiplicity = (as_tree(left), as_tree(right)), sympy.S(exact(multiplicity))
        if any(len(nodes) != 2 for nodes in paired._leaves_by_name().values()):
            raise InputError("in a paired tree, each name of a frequency stands on two leaves")
        return paired

    @property
    def left(self) -> Tree:
        """The first tree."""
        return self._trees[0]

    @property
    def right(self) -> Tree:
        """The tree whose conjugate is the second."""
        return self._trees[1]

    @property
    def multiplicity(self) -> sympy.Expr:
        """Υ/S of the one times the conjugate of that of the other, without the data, times the equivalent pairings."""
        return self._multiplicity

    def _leaves_by_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for node, top in enumerate((*self.left.subtrees, *self.right.subtrees), 1):
            if not top.children and not label_of(top).kind.integral:
                found.setdefault(" ".join(sorted(label_of(top).signed_frequency.names)), []).append(node)
        return found

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The nodes of each pair. Those of the second tree are numbered after those of the first."""
        return [(first, second) for first, second in self._leaves_by_name().values()]

    def _node_rows(self) -> Iterator[tuple[int | None, Attributes, Attributes]]:
        partners = {node: other for pair in self.pairs for node, other in (pair, pair[::-1])}
        yield None, {}, {}
        for tree, shift in ((self.left, 0), (self.right, len(self.left) - 1)):
            for node, (parent, edge, attributes) in enumerate(outline_of(tree).node_rows()):
                if parent is not None:
                    partner = {"partner": partners[node + shift]} if node + shift in partners else {}
                    edge = {**edge, "conjugate": edge["conjugate"] != bool(shift)}
                    yield parent and parent + shift, edge, {**attributes, **partner}

    def _graph_attributes(self) -> Attributes:
        return {"multiplicity": str(self._multiplicity)}

    def __eq__(self, other: object) -> bool:
        is_alike = isinstance(other, PairedTree)
        return self.__reduce__() == other.__reduce__() if is_alike else NotImplemented

    def __hash__(self) -> int:
        return hash(self._trees)

    def __reduce__(self) -> tuple[object, ...]:
        return PairedTree.of, (*self._trees, self._multiplicity)

    def __repr__(self) -> str:
        number = f"({self._multiplicity})" if self._multiplicity.is_Add else self._multiplicity
        return f"{number} {self.left} ⊗ conj {self.right}"

    __str__ = __repr__


def _leaf_places(tree: Tree) -> list[int]:
    return [place for place, top in enumerate(tree.subtrees) if not top.children and not label_of(top).kind.integral]


def pairing_count(paired: PairedTree) -> int:
    """The number of pairings that are equivalent to this one."""
    first, second = _leaf_places(paired.left), _leaf_places(paired.right)
    numbers = [place + 1 for place in first] + [place + len(paired.left) for place in second]
    pairing = tuple(sorted((numbers.index(one), numbers.index(other)) for one, other in paired.pairs))
    return next(_classes(iter([pairing]), [*_swaps(paired.left, 0), *_swaps(paired.right, len(first))]))[1]


def _swaps(tree: Tree, shift: int) -> Iterator[dict[int, int]]:
    """Those of equal siblings, on the leaves. They generate all automorphisms of the shape."""
    outline, shapes, leaves = outline_of(tree), [top.shape for top in tree.subtrees], _leaf_places(tree)
    children = [sorted(above, key=shapes.__getitem__) for above in outline.children]

    def leaves_above(node: int) -> list[int]:
        own = [shift + leaves.index(node)] if node in leaves else []
        return own + [leaf for child in children[node] for leaf in leaves_above(child)]

    for first, second in (pair for siblings in children for pair in pairwise(siblings)):
        if shapes[first] == shapes[second]:
            one, other = leaves_above(first), leaves_above(second)
            yield dict(zip(one + other, other + one))


def _pairings(leaves: Sequence[int], fits: Sequence[Sequence[bool]]) -> Iterator[_Pairing]:
    count_work(1)
    if not leaves:
        yield ()
    for other in leaves[1:]:
        if fits[leaves[0]][other]:
            rest = [leaf for leaf in leaves[1:] if leaf != other]
            yield from (((leaves[0], other), *more) for more in _pairings(rest, fits))


def _classes(pairings: Iterator[_Pairing], swaps: Sequence[dict[int, int]]) -> Iterator[tuple[_Pairing, int]]:
    """One pairing of each orbit, with the orbit's size."""
    seen: set[_Pairing] = set()
    for first in pairings:
        if first not in seen:
            seen.add(first)
            orbit = [first]
            for known, swap in ((known, swap) for known in orbit for swap in swaps):  # The list grows while it is read.
                moved = ((swap.get(a, a), swap.get(b, b)) for a, b in known)
                if (image := tuple(sorted((a, b) if a < b else (b, a) for a, b in moved))) not in seen:
                    seen.add(image)
                    orbit.append(image)
            count_work(len(orbit) * len(swaps))
            yield first, len(orbit)


def _renamed(tree: Tree, frequencies: Sequence[Frequency]) -> Tree:
    outline = outline_of(tree)
    labels = [replace(own, frequency=None) if above else own for own, above in zip(outline.stated, outline.children)]
    for place, frequency in zip(_leaf_places(tree), frequencies):
        labels[place] = replace(labels[place], frequency=frequency)
    return tree_of(replace(outline, stated=labels))


def _paired(left: Tree, right: Tree, equation: Equation, real: Collection[int]) -> Iterator[PairedTree]:
    """``real`` has the numbers of the fields whose mode −k is the conjugate of their mode k."""
    first, second = ([label_of(tree.subtrees[place]) for place in _leaf_places(tree)] for tree in (left, right))
    fields = [(own.kind, own.conjugate) for own in first] + [(own.kind, not own.conjugate) for own in second]
    count_work(_WORK_PER_COUPLE * len(fields))
    if len(fields) % 2:
        return
    real_kinds = {equation.system.kinds(number)[0] for number in real}
    fits = [
        [kind == other and (kind in real_kinds or bar != other_bar) for other, other_bar in fields]
        for kind, bar in fields
    ]
    swaps = [*_swaps(left, 0), *_swaps(right, len(first))]
    for pairing, count in _classes(_pairings(range(len(fields)), fits), swaps):
        count_work(_WORK_PER_WEIGHT)
        signs: dict[int, Frequency] = {}
        for number, (one, other) in enumerate(pairing, 1):  # For real data, u_k pairs with u_{−k} too.
            signs[one] = Frequency([(f"k{number}", 1)])
            signs[other] = signs[one].signed(fields[one][1] == fields[other][1])
        frequencies = [signs[leaf] for leaf in range(len(fields))]
        trees = _renamed(left, frequencies[: len(first)]), _renamed(right, frequencies[len(first) :])
        # In the paper's class the weight holds no frequency, so that of the shape is known already.
        weights = [tree_weight(own, equation) for own in ((left, right) if equation.system.form else trees)]
        yield PairedTree.of(*trees, count * weights[0] * weights[1].xreplace({sympy.I: -sympy.I}))


def real_fields(equation: Equation, real: bool) -> list[int]:
    """The numbers of the random fields that are real: the given functions, and if ``real`` the data too."""
    system = equation.system
    if getattr(real, "ndim", 0) or real not in (True, False, None):
        raise InputError(f"real is True or False, for all the data at once, and not {abridged(repr(real))}")
    if real and len(system.laws) < len(system.arrays):
        raise DomainError("the two fields of a real wave are conjugate to each other, so they are not independent")
    uses = Counter(function for formula in system.given for function in formula.atoms(AppliedUndef))
    for formula in system.given:
        functions = (term.as_independent(AppliedUndef, as_Add=False) for term in sympy.Add.make_args(formula))
        if not all(factor.is_number and uses[function] == 1 for factor, function in functions):
            raise DomainError(
                f"paired trees are for independent Gaussian fields, and the coefficient {formula} is none; write it "
                "as V(x) to make it one"
            )
    given = [number for number, formula in enumerate(system.given, len(system.arrays)) if not formula.has(sympy.I)]
    return [*range(len(system.arrays) if real else 0), *given]


@metered("work on the paired trees")
def paired_trees(equation: EquationLike, integrals: int, real: bool = False) -> list[PairedTree]:
    """The terms of ``E|u_k(t)|²`` for Gaussian data. Each is ordered, and stands for all pairings that are equivalent.

    :param equation: in a system, the list has the trees of all fields, and only leaves of one field are paired. A
        given function such as V(x) is a real Gaussian field.
    :param integrals: their number in both trees together.
    :param real: whether the data is real, so that u_k pairs with u_{−k} as well as with its conjugate.

    >>> import forests
    >>> [sum(own.multiplicity for own in paired_trees(forests.nls(), n)) for n in range(4)]
    [1, 4, 42, 720]
    """
    equation, integrals = as_equation(equation), whole_number("integrals", integrals, 0)
    counts = [count_duhamel_trees(equation, n) if n else len(equation.unknowns) for n in range(integrals, -1, -1)]
    real_numbers = real_fields(equation, real)
    pairs = 1 + (integrals * max(0, equation.system.degree - 1)) // 2
    pairings = math.prod(range(1, 2 * pairs, 2)) if real else math.factorial(pairs)
    work = _WORK_PER_PAIRING * pairings * sum(a * b for a, b in zip(counts, reversed(counts)))
    check_limit("terms", work, "estimated work on the paired trees")
    trees = [duhamel_trees(equation, n) for n in range(integrals + 1)]
    couples = (couple for lefts, rights in zip(reversed(trees), trees) for couple in product(lefts, rights))
    return [
        own
        for left, right in couples
        if left.kind == right.kind
        for own in _paired(left, right, equation, real_numbers)
    ]
