"""The resonant equation ∂_t v = iLv + g(v), and the transformation u = h(v) to it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement, product
from typing import Any

import sympy

from forests import Equation
from forests.equations import EquationLike, Slot, System, as_equation
from forests.expressions import at_the_origin
from forests.support import check_limit, multichoose, whole_number
from forests.trees import label_of

from ._branches import Branch, Vector, exact_phase, phase, rate, single_cuts
from ._monomials import component_number, dimension_of, leaf_slots, slot_name, trees_of_degree
from ._series import DuhamelField, DuhamelSeries

_Mode = tuple[Slot, Vector]


class NormalForm(DuhamelField):
    """The field g of the resonant equation. Get one from :func:`normal_form`.

    On each tree, iΦ·h + g = c·∏ h(children) − Σ h(trunk)·g(pruned). Where Φ ≠ 0, g is 0; and elsewhere h is.
    """

    def __init__(self, equation: Equation) -> None:
        super().__init__(equation, self._resonant_part, "the normal form", (NormalForm, equation))
        recipe = (getattr, self, "transformation")
        self._transformation = DuhamelSeries(equation, self._removed_part, "the transformation", recipe, sympy.S.Zero)

    @property
    def transformation(self) -> DuhamelSeries:
        """h, which takes a solution of the resonant equation to one of the equation."""
        return self._transformation

    def _right_side(self, branch: Branch) -> sympy.Expr:
        h = self._transformation.on_branch
        lower = (-h(trunk) * g for trunk, pruned in single_cuts(branch) if (g := self.on_branch(pruned)) != 0)
        return sympy.Add(sympy.Mul(-sympy.I, *map(h, branch.children)), *lower)

    def _resonant_part(self, branch: Branch) -> sympy.Expr:
        return self._right_side(branch) if phase(self.equation.system, branch) == 0 else sympy.S.Zero

    def _removed_part(self, branch: Branch) -> sympy.Expr:
        own = phase(self.equation.system, branch)
        return sympy.S.Zero if own == 0 else -sympy.I * self._right_side(branch) / own

    def _tidied(self, value: sympy.Expr) -> sympy.Expr:
        """Sums of roots may cancel in ways that SymPy does not see."""
        return super()._tidied(value) if value.free_symbols else exact_phase(sympy.expand(value))

    def resonances(
        self,
        degree: int,
        largest: int,
        field: str | None = None,
        *,
        dimension: int | None = None,
        trivial: bool = False,
    ) -> list[dict[str, tuple[Any, ...]]]:
        """The monomials of the equation's trees with Φ = 0, each as the keywords of :meth:`coefficient`.

        :param degree: their number of factors.
        :param largest: the bound on the size of each component of their frequencies.
        :param field: in a system, the one whose equation they stand in.
        :param dimension: that of the frequencies; by default, the least that the equation has.
        :param trivial: also list those in which two modes cancel, counting the one that they act on, and those with a
            mean that never changes.

        >>> normal_form("i u_t + u_xx = |u|^2 u").resonances(5, 2)[:1]
        [{'u': (-2, 1, 1), 'conj': (-1, -1)}]
        """
        system, root = self.equation.system, Slot(component_number(self.equation.system, field))
        axes = max(1, system.named_axes) if dimension is None else whole_number("dimension", dimension, 1)
        dimension_of(self.equation, [(0,) * axes])
        trees = trees_of_degree(self.equation, whole_number("degree", degree, 2))
        own_trees = (tree for tree in trees if system.component_of(label_of(tree).kind) == root.number)
        shapes = [Counter(own) for own in sorted({tuple(sorted(leaf_slots(system, tree))) for tree in own_trees})]
        size = (2 * whole_number("largest", largest, 0) + 1) ** axes
        work = sum(math.prod(multichoose(size, count) for count in shape.values()) for shape in shapes)
        check_limit("terms", max(work, 100 * size), "monomials in the box")
        box, found = list(product(range(-largest, largest + 1), repeat=axes)), []
        for shape in shapes:
            for modes in _resonant(system, root, shape, box):
                if trivial or not _is_trivial(system, modes):
                    by_slot = {slot: [k if axes > 1 else k[0] for own, k in modes[1:] if own == slot] for slot in shape}
                    found.append({slot_name(system, slot): tuple(own) for slot, own in by_slot.items()})
        return found


def _signed(mode: _Mode) -> Vector:
    return tuple(-x for x in mode[1]) if mode[0].conjugate else mode[1]


def _resonant(system: System, root: Slot, shape: Counter[Slot], box: list[Vector]) -> Iterator[list[_Mode]]:
    """The conjugate of the mode that is acted on comes first. Floats pick the candidates, and an exact test decides."""
    rough: dict[_Mode, complex] = {}

    def rough_rate(mode: _Mode) -> complex:
        return rough[mode] if mode in rough else rough.setdefault(mode, complex(rate(system, *mode)))

    def choices(slot: Slot) -> list[tuple[list[_Mode], Vector, complex]]:
        chosen = ([(slot, k) for k in own] for own in combinations_with_replacement(box, shape[slot]))
        return [(own, tuple(map(sum, zip(*map(_signed, own)))), sum(map(rough_rate, own))) for own in chosen]

    for parts in product(*map(choices, shape)):
        groups, vectors, rates = zip(*parts)
        k = tuple(map(sum, zip(*vectors)))
        if abs(sum(rates) - rough_rate((root, k))) <= 1e-9 * (1 + sum(map(abs, rates))):
            modes = [mode for group in groups for mode in group]
            if exact_phase(sympy.Add(*(rate(system, *mode) for mode in modes), -rate(system, root, k))) == 0:
                yield [(Slot(root.number, True), k), *modes]


def _is_trivial(system: System, modes: list[_Mode]) -> bool:
    def is_a_fixed_mean(slot: Slot, k: Vector) -> bool:
        forces = system.components[slot.number].forces
        return not any(k) and all(at_the_origin(force.outer_symbol) == 0 for force in forces)

    def cancel(first: _Mode, second: _Mode) -> bool:
        are_opposite = not any(map(sum, zip(_signed(first), _signed(second))))
        return are_opposite and exact_phase(rate(system, *first) + rate(system, *second)) == 0

    return any(is_a_fixed_mean(*mode) for mode in modes) or any(cancel(*pair) for pair in combinations(modes, 2))


def normal_form(equation: EquationLike) -> NormalForm:
    """The resonant equation, with the ``transformation`` to it. It works out what is asked of it.

    Past the lowest degree with a resonance, g depends on the choice h = 0 on resonant trees.

    :param equation: any that is polynomial.

    >>> form = normal_form("i u_t + u_xx = |u|^2 u")
    >>> form.coefficient(u=(1, 2), conj=(2,)), form.transformation.coefficient(u=(1, 3), conj=(2,))
    (-2*I, 1)
    """
    return NormalForm(as_equation(equation))
