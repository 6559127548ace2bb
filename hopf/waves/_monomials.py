"""From a monomial in Fourier modes to the trees that have those leaves."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import sympy
from sympy.utilities.iterables import multiset_permutations

from forests import DomainError, Equation, InputError, Tree, duhamel_trees
from forests.duhamel import data_leaves, exact_coupling
from forests.equations import Slot, System
from forests.expressions import canonical_name
from forests.support import check_limit, one_of
from forests.trees import label_of

from ._branches import Branch, Vector

_WORK_PER_CUT = 20


def field_names(system: System) -> list[str]:
    """Those of the components, as keywords can have them: ``up`` and ``um`` for u₊ and u₋."""
    return [own.name.replace("₊", "p").replace("₋", "m") for own in system.components]


def component_number(system: System, name: str | None) -> int:
    if name is None and len(system.arrays) > 1:
        raise InputError(f"for a system, name the field: one of {', '.join(field_names(system)[: len(system.arrays)])}")
    names = field_names(system)
    spelled = {canonical_name(own): own for own in names}
    return 0 if name is None else names.index(one_of("field", spelled.get(canonical_name(str(name)), name), names))


def slot_name(system: System, slot: Slot) -> str:
    if not slot.conjugate:
        return field_names(system)[slot.number]
    return "conj" if len(system.arrays) == 1 and not slot.number else f"conj_{field_names(system)[slot.number]}"


def _slot(system: System, keyword: str) -> Slot:
    if keyword in ("u", "conj") and len(system.arrays) == 1 and keyword not in field_names(system):
        return Slot(0, keyword == "conj")
    return Slot(component_number(system, keyword.removeprefix("conj_")), keyword.startswith("conj_"))


def as_vector(value: Any) -> Vector:
    def component(x: Any) -> Any:
        is_exact = not isinstance(x, bool | str) and (number := sympy.sympify(x, strict=True)).is_scalar
        if not is_exact or number.has(sympy.Float, sympy.I):
            raise InputError(f"a frequency is exact and real, as an integer or a symbol is, unlike {x!r}")
        return int(number) if number.is_Integer else sympy.expand(number)

    try:
        return tuple(map(component, value)) if isinstance(value, tuple | list) else (component(value),)
    except sympy.SympifyError:
        raise InputError(f"a frequency is an integer, a symbol or a tuple of these, not {value!r}") from None


def dimension_of(equation: Equation, vectors: Sequence[Vector]) -> int:
    lengths = {len(own) for own in vectors} | ({equation.dimension} if equation.dimension else set())
    if len(lengths) != 1 or min(lengths) < max(1, equation.system.named_axes):
        raise InputError(
            f"all frequencies need one component for each axis of {equation}; these have {sorted(lengths)}"
        )
    return lengths.pop()


class Monomial(NamedTuple):
    root: int
    modes: dict[Slot, list[Vector]]
    dimension: int

    @staticmethod
    def of(equation: Equation, field: str | None, modes: Mapping[str, Any]) -> Monomial:
        by_slot: dict[Slot, list[Vector]] = {}
        for keyword, frequencies in modes.items():
            if not isinstance(frequencies, tuple | list):
                raise InputError(
                    f"{keyword} takes a frequency for each factor, as in {keyword}=(1, 2) or ({frequencies!r},)"
                )
            by_slot.setdefault(_slot(equation.system, keyword), []).extend(map(as_vector, frequencies))
        if not (vectors := [k for own in by_slot.values() for k in own]):
            raise InputError("a monomial has at least one factor, as in u=(1, 3), conj=(2,)")
        return Monomial(component_number(equation.system, field), by_slot, dimension_of(equation, vectors))


def leaf_slots(system: System, tree: Tree) -> list[Slot]:
    return [Slot(system.component_of(leaf.kind), leaf.conjugate) for leaf in data_leaves(tree)]


@lru_cache(maxsize=64)
def trees_of_degree(equation: Equation, degree: int) -> list[Tree]:
    """Those with that many leaves."""
    sizes = [len(force.slots) for own in equation.system.evolving for force in own.forces]
    if min(sizes, default=2) < 2:
        raise DomainError(
            f"{equation} has a constant term, or a linear one that is not diagonal, so infinitely many trees give each "
            "monomial; ask for the coefficient of a tree"
        )
    most = (degree - 1) // (min(sizes) - 1) if sizes else 0
    trees = (tree for integrals in range(most, -1, -1) for tree in duhamel_trees(equation, integrals))
    return [tree for tree in trees if len(data_leaves(tree)) == degree]


def branches_of(equation: Equation, monomial: Monomial) -> Iterator[tuple[Branch, sympy.Expr]]:
    """Each way to put the modes on the leaves of a tree, with the sum of Υ/S and the multipliers over equal ways."""
    system, wanted = equation.system, Counter({slot: len(own) for slot, own in monomial.modes.items()})
    trees = [
        tree
        for tree in trees_of_degree(equation, wanted.total())
        if system.component_of(label_of(tree).kind) == monomial.root and Counter(leaf_slots(system, tree)) == +wanted
    ]
    ways = math.prod(
        math.factorial(len(own)) // math.prod(map(math.factorial, Counter(own).values()))
        for own in monomial.modes.values()
    )
    check_limit(
        "terms",
        sum(_WORK_PER_CUT * ways * 2**tree.butcher_order for tree in trees),
        "estimated work of the coefficient",
    )
    slots = [slot for slot in wanted if wanted[slot]]
    numbered = ([monomial.modes[slot].index(k) for k in monomial.modes[slot]] for slot in slots)
    orders = list(product(*map(list, map(multiset_permutations, numbered))))
    for tree in trees:
        names = [min(leaf.signed_frequency.names) for leaf in data_leaves(tree)]
        places = [[name for name, own in zip(names, leaf_slots(system, tree)) if own == slot] for slot in slots]
        weights: dict[Branch, sympy.Expr] = {}
        for order in orders:
            vectors = {
                name: monomial.modes[slot][i]
                for slot, own, chosen in zip(slots, places, order)
                for name, i in zip(own, chosen)
            }
            branch = Branch.of(tree, system, vectors, monomial.dimension)
            weights[branch] = weights.get(branch, 0) + exact_coupling(tree, equation, vectors, monomial.dimension)
        yield from ((branch, weight) for branch, weight in weights.items() if weight != 0)
