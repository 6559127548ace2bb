"""What every method is to the rest of the package."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import sympy

from forests import Equation
from hopf import Scheme
from hopf.integrators.circuits import Circuit
from steppers.backends import Backend, CircuitLoop, Loop, check_plan_size
from steppers.grids import Spectrum

_USUAL_ITERATIONS = 6


@dataclass(frozen=True, eq=False)
class Method(ABC):
    """A way from an equation to a time loop."""

    name: str
    equation: Equation  # On a line, a name is looked up for ∂x² in place of Δ, so that both give one method.

    @abstractmethod
    def loop(self, spectrum: Spectrum, linear: np.ndarray, real: frozenset[int], backend: Backend) -> Loop:
        """``linear`` has the values of L, and ``real`` the numbers of the real fields. The loop holds the time."""

    @abstractmethod
    def check_size(self, spectrum: Spectrum, real: frozenset[int]) -> None: ...

    @abstractmethod
    def cost(self, spectrum: Spectrum, real: frozenset[int]) -> float:
        """The FFTs in a step, or what would take as long."""

    def keeps_transforms_real(self, spectrum: Spectrum) -> bool:
        """Whether real data stays real inside a step."""
        return False

    @property
    def keeps_real_data_real(self) -> bool:
        """Where the equation does. A table that a user typed need not."""
        return True

    @property
    def highest_order(self) -> int | None:
        """What it shows on smooth data, if that is known without work."""
        return None

    @property
    def runs_only_forwards(self) -> bool:
        """Whether no linear flow in it goes against the step."""
        return True

    @property
    def needs_dealiasing(self) -> bool:
        return False

    @property
    def mean_drift(self) -> sympy.Expr | None:
        """What a mean of 1 adds to L, if the step is for data of mean zero."""
        return None

    @property
    def is_a_splitting(self) -> bool:
        return False

    @property
    def is_pointwise(self) -> bool:
        """Whether it treats the nonlinearity exactly at each point, and so needs every mode of the grid."""
        return False

    @property
    def own_scheme(self) -> Scheme | None:
        """The user's scheme, which a file must hold since no name stands for it."""
        return None

    def transforms(self, spectrum: Spectrum) -> int | None:
        """The FFTs in one evaluation, if it is a forest formula."""
        return None


class CircuitMethod(Method):
    """One that is a circuit of multipliers and products."""

    @abstractmethod
    def circuit(self, spectrum: Spectrum, real: frozenset[int]) -> Circuit: ...

    def loop(self, spectrum: Spectrum, linear: np.ndarray, real: frozenset[int], backend: Backend) -> Loop:
        return CircuitLoop(self.circuit(spectrum, real), spectrum, linear, backend)

    def check_size(self, spectrum: Spectrum, real: frozenset[int]) -> None:
        check_plan_size(self.circuit(spectrum, real), spectrum)

    def cost(self, spectrum: Spectrum, real: frozenset[int]) -> float:
        circuit = self.circuit(spectrum, real)
        return max(1, circuit.transforms) * (_USUAL_ITERATIONS if circuit.readings else 1)

    def keeps_transforms_real(self, spectrum: Spectrum) -> bool:
        return not self.equation.system.is_pointwise and self.circuit(spectrum, frozenset()).is_real
