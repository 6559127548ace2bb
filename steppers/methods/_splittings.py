"""Splittings, written by hand for comparison: the linear flow and that of the nonlinearity take turns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from forests import Equation
from hopf.integrators.circuits import Circuit
from hopf.integrators.schemes import velocity_circuit
from steppers.backends import Backend, Loop, PointwiseLaw, SplittingLoop, SplittingMethod
from steppers.grids import Spectrum

from ._method import CircuitMethod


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


@lru_cache(maxsize=32)
def _pointwise_law(equation: Equation) -> PointwiseLaw | None:
    """The nonlinear flow in closed form: for a real potential g(|u|²)·u, and for one term c·uⁿ or c·|u|^2m·u."""
    if (form := equation.system.form) is None or form.multiplier != 1 or not form.monomials:
        return None
    if all(n == m + 1 and c.is_real for n, m, c in form.monomials):
        turning = np.zeros(equation.system.degree // 2 + 1)
        for _, m, c in form.monomials:
            turning[m] = c
        return PointwiseLaw(turning)
    (n, m, c), *others = form.monomials
    if others or n < 2 or m not in (0, n - 1):
        return None
    return PointwiseLaw(np.zeros(0), -1j * complex(c), n - 1, m)


@dataclass(frozen=True, eq=False)
class Splitting(CircuitMethod):
    order: int
    linear_shares: Sequence[float]
    nonlinear_shares: Sequence[float]

    @staticmethod
    def named(name: str, equation: Equation) -> "Splitting":
        return Splitting(name, equation, *SPLITTINGS[name])

    def circuit(self, spectrum: Spectrum) -> Circuit:
        """That of the nonlinearity alone."""
        return velocity_circuit(self.equation)

    def loop(self, spectrum: Spectrum, linear: np.ndarray, backend: Backend) -> Loop:
        law = None if spectrum.has_band else _pointwise_law(self.equation)  # A flow that is cut back is not pointwise.
        method = SplittingMethod(self.linear_shares, self.nonlinear_shares, self.circuit(spectrum), law)
        return SplittingLoop(method, spectrum, linear, backend)

    @property
    def highest_order(self) -> int:
        return self.order

    @property
    def runs_only_forwards(self) -> bool:
        return min(*self.linear_shares, *self.nonlinear_shares) >= 0

    @property
    def is_pointwise(self) -> bool:
        return _pointwise_law(self.equation) is not None
