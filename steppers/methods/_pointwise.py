"""The methods of equations with pointwise formulas or a time in them."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from forests import Equation, SchemeError
from hopf.integrators.circuits import Circuit
from hopf.integrators.corrections import Quadrature
from hopf.integrators.schemes import pointwise_runge_kutta, regularity_without_counts, tableau_of
from steppers.grids import Spectrum

from ._method import CircuitMethod

_circuit = lru_cache(maxsize=32)(pointwise_runge_kutta)


@dataclass(frozen=True, eq=False)
class PointwiseRungeKutta(CircuitMethod):
    quadrature: Quadrature
    order: int
    regularity: int | None

    @staticmethod
    def named(name: str, equation: Equation) -> "PointwiseRungeKutta":
        if not re.fullmatch(r"lawson-[1-6]|resonant-[1-4]|symmetric-[24]", name):
            raise SchemeError(
                f"{name} needs an equation that is polynomial and has no time in it. Take lawson-P, resonant-P or "
                "symmetric-P up to P = 4, etd-4 or a splitting"
            )
        tableau, order = tableau_of(name, equation), int(name[-1])
        regularity = None if name.startswith("lawson") else regularity_without_counts(order)
        return PointwiseRungeKutta(name, equation, Quadrature.of(tableau), order, regularity)

    def circuit(self, spectrum: Spectrum, real: frozenset[int]) -> Circuit:
        return _circuit(self.equation, real, self.quadrature, self.order, self.regularity)

    @property
    def highest_order(self) -> int:
        return self.order

    @property
    def runs_only_forwards(self) -> bool:
        return not self.quadrature.is_centred and all(a <= b for a, b in pairwise(self.quadrature.c))
