"""From a monomial in Fourier modes to the trees that have those leaves."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import combinations, product
from typing import Any, NamedTuple

import sympy
from sympy.utilities.iterables import multiset_permutations

from forests import DomainError, Equation, InputError, Tree, duhamel_trees
from forests.duhamel import data_leaves, exact_coupling
from forests.equations import Force, Slot, System
from forests.expressions import canonical_name
from forests.support import count_work, one_of
from forests.trees import label_of

from ._branches import Branch, Vector, symbol_at
from ._modes import as_vector, check_allowed, dimension_of

_WORK_PER_LEAF = 3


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
        dimension = dimension_of(equation, vectors)
        for slot, frequencies in by_slot.items():
            for k in frequencies:
                check_allowed(equation.system, slot.number, k)
        return Monomial(component_number(equation.system, field), by_slot, dimension)


def leaf_slots(system: System, tree: Tree) -> list[Slot]:
    return [Slot(system.component_of(leaf.kind), leaf.conjugate) for leaf in data_leaves(tree)]


def _linear_terms(system: System) -> list[Force]:
    return [force for component in system.evolving for force in component.forces if len(force.slots) < 2]


def _infinitely_many(equation: Equation, cause: str) -> DomainError:
    return DomainError(
        f"{equation} has {cause}, so infinitely many trees give the monomial; ask for the coefficient of a tree"
    )


@lru_cache(maxsize=64)
def trees_of_degree(equation: Equation, degree: int) -> list[Tree]:
    """Those with that many leaves, and with no linear term.

    The only linear terms allowed are those for single modes, as for the mean of a wave, which grows linearly in time.
    """
    system = equation.system
    if not all(force.slots and force.outer_symbol.has(sympy.KroneckerDelta) for force in _linear_terms(system)):
        raise _infinitely_many(equation, "a constant term, or a linear one that is not diagonal")
    sizes = [len(force.slots) for component in system.evolving for force in component.forces if len(force.slots) > 1]
    most = (degree - 1) // (min(sizes) - 1) if sizes else 0
    trees = (tree for integrals in range(most, -1, -1) for tree in duhamel_trees(equation, integrals))
    return [
        tree
        for tree in trees
        if len(data_leaves(tree)) == degree
        and all(len(top.children) > 1 for top in tree.subtrees if label_of(top).kind.integral)
    ]


def _parts(monomial: Monomial) -> Iterator[dict[Slot, list[Vector]]]:
    """The monomials that divide it, except 1."""
    factors = [(slot, k) for slot, frequencies in monomial.modes.items() for k in frequencies]
    count_work(_WORK_PER_LEAF * len(factors) * 2 ** len(factors))
    for part in dict.fromkeys(part for size in range(len(factors)) for part in combinations(factors, size + 1)):
        yield {slot: [k for at, k in part if at == slot] for slot, _ in part}


def _check_that_no_linear_term_acts(equation: Equation, monomial: Monomial) -> None:
    """In a tree with linear terms, one of them stands on a branch that has none. So only those need a look."""
    linear_terms = _linear_terms(equation.system)
    for part, force, is_conjugated in product(_parts(monomial) if linear_terms else (), linear_terms, (False, True)):
        (read,) = force.slots
        modes = {Slot(slot.number, slot.conjugate != is_conjugated): ks for slot, ks in part.items()}
        signed = [[-x if slot.conjugate != read.conjugate else x for x in k] for slot in modes for k in modes[slot]]
        frequency = tuple(map(sum, zip(*signed)))
        if symbol_at(force.outer_symbol, frequency) != 0 and any(
            _branches_without_linear_terms(equation, Monomial(read.number, modes, monomial.dimension))
        ):
            raise _infinitely_many(equation, f"a linear term that is not diagonal at the frequency {frequency}")


def branches_of(equation: Equation, monomial: Monomial) -> list[tuple[Branch, sympy.Expr]]:
    """Each way to put the modes on the leaves of a tree, with the sum of Υ/S and the multipliers over equal ways."""
    branches = list(_branches_without_linear_terms(equation, monomial))
    _check_that_no_linear_term_acts(equation, monomial)
    return branches


def _branches_without_linear_terms(equation: Equation, monomial: Monomial) -> Iterator[tuple[Branch, sympy.Expr]]:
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
    if not trees:
        return
    count_work(_WORK_PER_LEAF * wanted.total() * ways * len(trees))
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
