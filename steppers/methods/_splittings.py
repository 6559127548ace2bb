"""Splittings, written by hand for comparison: the linear flow and that of the nonlinearity take turns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import sympy

from forests import Equation
from forests.equations import Force, Slot, System
from hopf.integrators.circuits import Circuit
from hopf.integrators.schemes import velocity_circuit
from steppers.backends import Backend, Loop, PointwiseLaw, SplittingLoop, SplittingMethod
from steppers.grids import Spectrum

from ._method import CircuitMethod

_SLOPES_OF_A_FLOW = 24  # Two substeps of the embedded pair.


def _palindrome(*first: float, middle_copies: int) -> tuple[float, ...]:
    """Shares that add up to 1."""
    return (*first, *[(1 - 2 * sum(first)) / middle_copies] * middle_copies, *reversed(first))


# The order, the shares of the linear flows, and those of the nonlinear ones between them.
SPLITTINGS = {
    "lie": (1, (0.0, 1.0), (1.0,)),
    "strang": (2, (0.5, 0.5), (1.0,)),
    # S₆ of Blanes and Moan, "Practical symplectic partitioned Runge–Kutta and Runge–Kutta–Nyström methods" (2002).
    "splitting-4": (
        4,
        _palindrome(0.0792036964311957, 0.353172906049774, -0.0420650803577195, middle_copies=1),
        _palindrome(0.209515106613362, -0.143851773179818, middle_copies=2),
    ),
}


def _turning_term(component: int, force: Force, system: System, real: frozenset[int]) -> list[int] | None:
    """The component and the power of each field, if the term is i·u times a real monomial in moduli and potentials."""
    counts = Counter(force.slots)
    counts[Slot(component)] -= 1
    plain, bar = ([counts[Slot(n, is_bar)] for n in range(len(system.components))] for is_bar in (False, True))
    evolving = len(system.arrays)
    potentials = [a + b for a, b in zip(plain[evolving:], bar[evolving:])]
    is_real = all(number in real for number, power in enumerate(potentials, evolving) if power)
    is_turning = is_real and plain[:evolving] == bar[:evolving] and (sympy.I * force.coefficient).is_real
    return [component, *plain[:evolving], *potentials] if is_turning and not force.multipliers else None


@lru_cache(maxsize=32)
def pointwise_law(equation: Equation, real: frozenset[int] = frozenset()) -> PointwiseLaw | None:
    """The nonlinear flow in closed form: wherever the moduli stay constant, and for one term c·uⁿ or c·|u|^2m·u."""
    system, form = equation.system, equation.system.form
    if system.is_pointwise:
        return None
    forces = [(number, force) for number, own in enumerate(system.evolving) for force in own.forces]
    terms = [_turning_term(number, force, system, real) for number, force in forces]
    if terms and None not in terms:
        return PointwiseLaw(np.array([float(sympy.I * force.coefficient) for _, force in forces]), np.array(terms))
    if form is None or form.multiplier != 1 or len(form.monomials) != 1:
        return None
    ((n, m, c),) = form.monomials
    return PointwiseLaw(growth=-1j * complex(c), plain=n - 1, conjugate=m) if n > 1 and m in (0, n - 1) else None


@dataclass(frozen=True, eq=False)
class Splitting(CircuitMethod):
    order: int
    linear_shares: Sequence[float]
    nonlinear_shares: Sequence[float]

    @staticmethod
    def named(name: str, equation: Equation) -> "Splitting":
        return Splitting(name, equation, *SPLITTINGS[name])

    def circuit(self, spectrum: Spectrum, real: frozenset[int]) -> Circuit:
        """That of the nonlinearity alone."""
        return velocity_circuit(self.equation, real if self.equation.system.is_pointwise else frozenset())

    def loop(self, spectrum: Spectrum, linear: np.ndarray, real: frozenset[int], backend: Backend) -> Loop:
        method = SplittingMethod(
            self.linear_shares, self.nonlinear_shares, self.circuit(spectrum, real), self._law(spectrum, real)
        )
        return SplittingLoop(method, spectrum, linear, backend)

    def _law(self, spectrum: Spectrum, real: frozenset[int]) -> PointwiseLaw | None:
        return (
            None if spectrum.has_band else pointwise_law(self.equation, real)
        )  # A flow that is cut back is not pointwise.

    def cost(self, spectrum: Spectrum, real: frozenset[int]) -> float:
        if self._law(spectrum, real) is None:
            return len(self.nonlinear_shares) * _SLOPES_OF_A_FLOW * super().cost(spectrum, real)
        return len(self.nonlinear_shares) * 2.5 * len(self.equation.unknowns)

    @property
    def highest_order(self) -> int:
        return self.order

    @property
    def runs_only_forwards(self) -> bool:
        return min(*self.linear_shares, *self.nonlinear_shares) >= 0

    @property
    def is_a_splitting(self) -> bool:
        return True

    @property
    def is_pointwise(self) -> bool:
        return self.equation.system.form is not None and pointwise_law(self.equation) is not None
