"""How a symbol behaves at large frequencies, from its values along rays."""

from itertools import product
from typing import Any, NamedTuple

import sympy

from ._arithmetics import ARRAYS
from ._evaluation import evaluated, wave_variables
from ._special import with_ones_for_given

_HUGE = 1e300  # It stands for an overflow, as of cosh(k).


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
            values = np.real(evaluated(with_ones_for_given(symbol), wave_variables(list(waves)), ARRAYS))
        return SampledSymbol(np.nan_to_num(np.broadcast_to(values, waves[0].shape), nan=0, posinf=_HUGE, neginf=-_HUGE))

    @property
    def lowest(self) -> float:
        return float(self.values.min())

    @property
    def grows_without_bound(self) -> bool:
        last = self.values[:, -1]
        return bool(((last > 0) & (last > 1.5 * abs(self.values[:, -2])) | (last == _HUGE)).any())
