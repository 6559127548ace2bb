"""The problems of the work–precision table."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import forests
import steppers


@dataclass
class Problem:
    """KdV, or i u_t + dispersion·Δu = coupling·|u|²u."""

    title: str
    u0: np.ndarray
    is_kdv: bool = False
    dispersion: float = 1
    coupling: float = 1
    length: float = 2 * np.pi
    t_end: float = 1.0

    @cached_property
    def equation(self) -> forests.Equation:
        if self.is_kdv:
            return forests.kdv()
        return forests.Equation.parse("i u_t + a Δu = g |u|²u", a=self.dispersion, g=self.coupling)

    def solve(self, **options: Any) -> steppers.Result:
        fixed = {"length": self.length, "dealias": self.is_kdv, "backend": "compiled", "progress": False}
        return steppers.solve(self.equation, self.u0, **{"t_end": self.t_end, **fixed, **options})


(_X,) = steppers.grid_points(1024, domain=(-30, 30))
_SOLITON = 10 / np.cosh(_X) * np.exp(20j * _X)
PROBLEMS = {
    "rough-2": Problem("NLS, ϑ = 2", steppers.rough_data(1024, 2)),
    "rough-3": Problem("NLS, ϑ = 3", steppers.rough_data(1024, 3)),
    "smooth": Problem("NLS, smooth", steppers.smooth_data(1024)),
    "plane": Problem("NLS on 128², ϑ = 3.5", steppers.rough_data((128, 128), 3.5)),
    "soliton": Problem("a soliton on a carrier wave", _SOLITON, dispersion=0.5, coupling=-0.01, length=60, t_end=np.pi),
    "kdv": Problem("KdV, ϑ = 3", steppers.rough_data(256, 3, real=True), is_kdv=True),
    "smooth-kdv": Problem("KdV, smooth", steppers.smooth_data(256), is_kdv=True),
}
