"""The initial data of the paper's experiments."""

import math

import numpy as np
import scipy.fft

from forests import InputError
from forests.support import whole_number

from ._inputs import Points, as_shape, real_number
from ._spectrum import integer_modes
from ._torus import grid_points


def _normalised(u: np.ndarray) -> np.ndarray:
    return u / np.sqrt(np.mean(abs(u) ** 2))


def smooth_data(points: Points) -> np.ndarray:
    """cos x / (2 + sin x), or its product over the axes, with norm 1.

    :param points: the shape of the grid.

    >>> smooth_data((8, 4)).shape
    (8, 4)
    """
    return _normalised(np.asarray(math.prod(np.cos(x) / (2 + np.sin(x)) for x in grid_points(points))))


def rough_data(points: Points, decay: float = 2, seed: int = 0, real: bool = False) -> np.ndarray:
    """``Σ max(1, |m|)^−decay U_m e^{imx}`` with U_m uniform in [0, 1] + i[0, 1], or its real part, with norm 1.

    The paper calls it H^decay. In d dimensions it lies in H^s just for s < decay − d/2. With one seed, a finer
    grid adds modes to the same U_m.

    :param points: the shape of the grid.
    :param decay: the power by which the coefficients fall.
    :param seed: it fixes the random choices.
    :param real: whether to take the real part.

    >>> np.array_equal(rough_data(64, seed=1), rough_data(64, seed=1))
    True
    """
    shape = as_shape(points)
    if real_number("decay", decay) < 0:
        raise InputError(f"decay must be at least 0, not {decay}")
    modes = np.array(np.broadcast_arrays(*integer_modes(shape))).reshape(len(shape), -1)
    draws = np.random.default_rng(whole_number("seed", seed, 0)).random((modes.shape[1], 2)) @ [1, 1j]
    coefficients = np.empty_like(draws)
    coefficients[np.lexsort((*modes, abs(modes).max(axis=0)))] = draws  # Low modes first, whatever the grid.
    weights = np.maximum((modes**2.0).sum(axis=0), 1) ** (-float(decay) / 2)
    u = scipy.fft.ifftn((weights * coefficients).reshape(shape))
    return _normalised(u.real if real else u)
