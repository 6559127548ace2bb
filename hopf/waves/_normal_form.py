"""The resonant equation ∂_t v = iLv + g(v), and the transformation u = h(v) to it."""

from __future__ import annotations

from typing import Any

import sympy

from forests import Equation
from forests.equations import EquationLike, Slot, as_equation
from forests.support import whole_number
from hopf.series import expanded

from ._branches import Branch, exact_phase, phase, single_cuts
from ._monomials import component_number
from ._resonances import resonant_monomials
from ._series import DuhamelField, DuhamelSeries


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
        return super()._tidied(value) if value.free_symbols else exact_phase(expanded(value))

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

        Modes at which the linear symbol has a pole do not exist, and are left out.

        :param degree: their number of factors.
        :param largest: the bound on the size of each component of their frequencies.
        :param field: in a system, the one whose equation they stand in.
        :param dimension: that of the frequencies; by default, the least that the equation has.
        :param trivial: also list those that hold a mode and its conjugate, where the mode that is acted on counts as
            conjugated, and those with a mean that never changes. For a real field, the conjugate of the mode k is the
            mode −k. A field counts as real if its linear part is, and the equation never takes its conjugate.

        >>> normal_form("i u_t + u_xx = |u|^2 u").resonances(5, 2)[:1]
        [{'u': (-2, -2, 1), 'conj': (0, 0)}]
        """
        system = self.equation.system
        axes = max(1, system.named_axes) if dimension is None else whole_number("dimension", dimension, 1)
        degree, largest = whole_number("degree", degree, 2), whole_number("largest", largest, 0)
        return resonant_monomials(self.equation, Slot(component_number(system, field)), degree, largest, axes, trivial)


def normal_form(equation: EquationLike) -> NormalForm:
    """The resonant equation, with the ``transformation`` to it. It works out what is asked of it.

    Past the lowest degree with a resonance, g depends on the choice h = 0 on resonant trees.

    :param equation: any that is polynomial.

    >>> form = normal_form("i u_t + u_xx = |u|^2 u")
    >>> form.coefficient(u=(1, 2), conj=(2,)), form.transformation.coefficient(u=(1, 3), conj=(2,))
    (-2*I, 1)
    """
    return NormalForm(as_equation(equation))
