"""How a symbol behaves at large frequencies, from its values along rays."""

from itertools import product
from typing import Any, NamedTuple

import sympy

from ._arithmetics import ARRAYS
from ._evaluation import evaluated, wave_variables


class SampledSymbol(NamedTuple):
    """The real part of a symbol along rays from the origin, one in each row."""

    values: Any

    @staticmethod
    def of(symbol: sympy.Expr) -> "SampledSymbol":
        import numpy as np

        rays = np.array([ray for ray in product((0, 1, -1.7), repeat=4) if any(ray)])
        lengths = np.concatenate([[0], np.geomspace(1e-4, 1e4, 800), [1e6, 1e8]])
        waves = np.multiply.outer(rays.T, lengths)
        with np.errstate(all="ignore"):
            values = np.real(evaluated(symbol, wave_variables(list(waves)), ARRAYS))
        return SampledSymbol(np.nan_to_num(np.broadcast_to(values, waves[0].shape), nan=0, posinf=0, neginf=0))

    @property
    def lowest(self) -> float:
        return float(self.values.min())

    @property
    def grows_without_bound(self) -> bool:
        return bool(((self.values[:, -1] > 0) & (self.values[:, -1] > 1.5 * abs(self.values[:, -2]))).any())
