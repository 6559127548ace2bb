"""The trees of Duhamel's formula."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count, product

from forests.equations import Equation, EquationLike, Slot, System, as_equation
from forests.labels import Frequency, Label
from forests.support import UndecidedError, count_multisets, count_work, metered, multisets, whole_number
from forests.trees import Tree, check_family_size, outline_of, plant, tree_of

_WORK_PER_FACTOR = 3


def _families(system: System, component: int) -> list[list[tuple[Slot, int]]]:
    """For each shape of a term: its different factors, with how often each stands in it."""
    shapes = dict.fromkeys(tuple(sorted(force.slots)) for force in system.components[component].forces)
    return [list(Counter(shape).items()) for shape in shapes]


def _shares(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """The ways to write the total as an ordered sum of that many numbers."""
    if parts < 2:
        return iter([(total,) * parts] if parts or not total else [])
    return ((first, *rest) for first in range(total, -1, -1) for rest in _shares(total - first, parts - 1))


@metered("work to count the trees")
def count_duhamel_trees(equation: Equation, integrals: int, cost: int = 1) -> int:
    system = equation.system
    if system.is_pointwise:
        raise UndecidedError(
            f"{equation} is not polynomial in its unknowns, or has a time in it, so it has no trees, and no scheme "
            "whose coefficients decide a property. steppers.solve runs it"
        )
    counts = [[1] for _ in system.components]  # By component, and then by the number of integrals.

    def of_component(component: int, inner_integrals: int) -> int:
        total = 0
        for family in _families(system, component):
            for shares in _shares(inner_integrals, len(family)):
                count_work(_WORK_PER_FACTOR * len(family))
                total += math.prod(
                    count_multisets(counts[slot.number], share, n) for (slot, n), share in zip(family, shares)
                )
        return total

    def next_count() -> int:
        larger = [of_component(component, len(counts[0]) - 1) for component in range(len(counts))]
        for own, number in zip(counts, larger):
            own.append(number)
        return sum(own[-1] for own in counts)

    totals = [len(system.arrays)]
    check_family_size(integrals, totals, next_count, cost)
    return totals[-1]


def duhamel_trees(equation: EquationLike, integrals: int) -> list[Tree]:
    """The trees of Duhamel's formula with exactly that many integrals: one for each shape, starting with ``t1``.

    Leaves are named as in the paper, innermost first. In a system each field has its own edges, such as ``t1E`` and
    ``t2E``, and the list holds the trees of all unknowns.

    :param equation: an :class:`~forests.Equation` or its text.
    :param integrals: their number in each tree.

    >>> import forests
    >>> duhamel_trees(forests.kdv(), integrals=2)
    [Tree.parse('t1(t2(t1(t2(t1(k1) t1(k2))) t1(k3)))')]
    """
    equation, integrals = as_equation(equation), whole_number("integrals", integrals, 0)
    system = equation.system
    kinds = [system.kinds(component) for component in range(len(system.components))]
    if not integrals:
        return [
            plant(Label(propagator, frequency=Frequency([("k", 1)])), ())
            for propagator, _ in kinds[: len(system.arrays)]
        ]
    count_duhamel_trees(equation, integrals, cost=integrals * (system.degree + 1))
    # By the field of the first edge, and then by the number of integrals.
    shapes = {Slot(c, bar): [[plant(Label(kinds[c][0], bar), ())]] for c in range(len(kinds)) for bar in (False, True)}

    def grown(root: Slot, inner_integrals: int) -> Iterator[Tree]:
        propagator, integral = (Label(kind, root.conjugate) for kind in kinds[root.number])
        for family in _families(system, root.number):
            for shares in _shares(inner_integrals, len(family)):
                pools = (shapes[Slot(slot.number, slot.conjugate != root.conjugate)] for slot, _ in family)
                choices = (map(tuple, multisets(pool, share, n)) for pool, share, (_, n) in zip(pools, shares, family))
                for children in product(*choices):
                    yield plant(propagator, [plant(integral, chain.from_iterable(children))])

    for inner_integrals in range(integrals):
        for root, by_size in shapes.items():
            is_needed = inner_integrals < integrals - 1 or not root.conjugate
            by_size.append(list(grown(root, inner_integrals)) if is_needed else [])
    return [name_leaves(shape) for root in shapes if not root.conjugate for shape in shapes[root][integrals]]


def name_leaves(shape: Tree) -> Tree:
    outline = outline_of(shape)
    labels, numbers = list(outline.stated), count(1)

    def naming_order(node: int) -> tuple[int, int, bool]:
        parent = outline.parents[node]
        return -outline.depths[node], parent, labels[node].conjugate == labels[parent].conjugate

    for node in sorted((node for node, above in enumerate(outline.children) if not above), key=naming_order):
        # An integral with no factors comes from a constant in p, which has frequency zero.
        terms = [] if labels[node].kind.integral else [(f"k{next(numbers)}", 1)]
        labels[node] = replace(labels[node], frequency=Frequency(terms))
    return tree_of(replace(outline, stated=labels))


def scheme_trees(equation: Equation, order: int) -> Iterator[Tree]:
    """Duhamel's trees with 1 to ``order`` integrals, each starting with its integral edge."""
    return (tree.children[0] for size in range(1, order + 1) for tree in duhamel_trees(equation, size))
