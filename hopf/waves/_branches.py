"""Duhamel's trees with a value for each frequency, and their cuts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import count, product
from typing import Any

import sympy

from forests import Tree
from forests.equations import Slot, System
from forests.expressions import EXACT, evaluated, vanishes, wave_variables
from forests.labels import Frequency, Label
from forests.support import count_work
from forests.trees import label_of, plant
from hopf.algebras import Recursion
from hopf.series import expanded

Vector = tuple[Any, ...]
_WORK_PER_CUT = 5
_WORK_PER_TEST_FOR_ZERO = 100


class Branch:
    """A mode of a field or of its conjugate: a leaf of the data, or the integral of the product of some branches."""

    def __init__(self, slot: Slot, frequency: Vector, children: Iterable[Branch] | None = None) -> None:
        self.slot, self.frequency, self.is_leaf = slot, frequency, children is None
        self.children = tuple(sorted(children or (), key=str))
        self._text = (
            f"{slot.number}{'*' if slot.conjugate else ''}{frequency}{'' if self.is_leaf else list(self.children)}"
        )

    @staticmethod
    def of(tree: Tree, system: System, vectors: Mapping[str, Vector], dimension: int) -> Branch:
        """``vectors`` has the value of each name among the tree's frequencies."""

        def branch_of(top: Tree) -> Branch:
            label, above = label_of(top), list(map(branch_of, top.children))
            if above and not label.kind.integral:
                return above[0]
            terms = [[c * x for x in vectors[name]] for name, c in label.frequency or ()]
            frequency = tuple(map(sum, zip(*terms))) if terms else (0,) * dimension
            return Branch(
                Slot(system.component_of(label.kind), label.conjugate),
                frequency,
                above if label.kind.integral else None,
            )

        return branch_of(tree)

    def as_tree(self, system: System) -> tuple[Tree, dict[str, Vector]]:
        """The tree from its first integral on, with a name for each leaf, and the values of the names."""
        vectors, numbers = dict[str, Vector](), count(1)

        def planted(branch: Branch) -> Tree:
            (propagator, integral), bar = system.kinds(branch.slot.number), branch.slot.conjugate
            if branch.is_leaf:
                vectors[name := f"k{next(numbers)}"] = branch.frequency
                return plant(Label(propagator, bar, Frequency([(name, 1)])), ())
            above = list(map(planted, branch.children))
            frequency = Label(integral, bar).kirchhoff_frequency(map(label_of, above))
            return plant(Label(propagator, bar, frequency), [plant(Label(integral, bar, frequency), above)])

        return planted(self).children[0], vectors

    def with_children(self, children: Iterable[Branch] | None) -> Branch:
        return Branch(self.slot, self.frequency, children)

    @cached_property
    def conjugated(self) -> Branch:
        children = None if self.is_leaf else (child.conjugated for child in self.children)
        return Branch(Slot(self.slot.number, not self.slot.conjugate), self.frequency, children)

    @cached_property
    def leaves(self) -> tuple[Branch, ...]:
        return (self,) if self.is_leaf else tuple(leaf for child in self.children for leaf in child.leaves)

    @cached_property
    def integrals(self) -> int:
        return 0 if self.is_leaf else 1 + sum(child.integrals for child in self.children)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Branch) and self._text == other._text

    def __hash__(self) -> int:
        return hash(self._text)

    def __repr__(self) -> str:
        return self._text


Cut = tuple[Branch, tuple[Branch, ...]]  # A trunk, in which a leaf stands for each of the pruned branches.


def _at_edge(branch: Branch, choices: Iterable[Sequence[Cut]]) -> list[Cut]:
    if branch.is_leaf:
        return [(branch, ())]
    kept = []
    for chosen in choices:
        count_work(_WORK_PER_CUT)
        kept.append((branch.with_children(trunk for trunk, _ in chosen), sum((pruned for _, pruned in chosen), ())))
    return [*kept, (branch.with_children(None), (branch,))]


# The terms of Δ_BCK, once for each set of edges.
cuts = Recursion(_at_edge, lambda _, above: product(*above), lambda own: own.children, is_small=lambda _: True).of_tree


def single_cuts(branch: Branch) -> Iterator[tuple[Branch, Branch]]:
    """Those of one inner integral."""
    return ((trunk, pruned[0]) for trunk, pruned in cuts(branch) if len(pruned) == 1 and not trunk.is_leaf)


def conjugate(value: Any) -> sympy.Expr:
    """Every symbol is real."""
    return sympy.S(value).xreplace({sympy.I: -sympy.I})


@lru_cache(maxsize=2**14)
def symbol_at(symbol: sympy.Expr, frequency: Vector) -> sympy.Expr:
    return expanded(evaluated(symbol, wave_variables(list(map(sympy.S, frequency))), EXACT))


def rate(system: System, slot: Slot, frequency: Vector) -> sympy.Expr:
    """The mode turns as e^{it·rate} under the linear flow."""
    value = symbol_at(system.components[slot.number].linear, frequency)
    return -conjugate(value) if slot.conjugate else value


def exact_phase(value: sympy.Expr) -> sympy.Expr:
    """A resonance is an exact 0, also where roots hide it."""
    return value if value.is_Rational else _expanded_or_zero(value)


@lru_cache(maxsize=2**14)
def _expanded_or_zero(value: sympy.Expr) -> sympy.Expr:
    count_work(_WORK_PER_TEST_FOR_ZERO)
    return sympy.S.Zero if vanishes(value := expanded(value)) else value


def phase(system: System, branch: Branch) -> sympy.Expr:
    """Φ: the rates of the leaves, less that of the root."""
    of_leaves = (rate(system, leaf.slot, leaf.frequency) for leaf in branch.leaves)
    return exact_phase(sympy.Add(*of_leaves, -rate(system, branch.slot, branch.frequency)))
