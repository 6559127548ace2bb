import numpy as np
import pytest

import steppers


@pytest.fixture
def run():
    """The Fourier coefficients after a run from a few modes. The grid keeps all that they generate."""

    def modes_after(equation, modes, time, steps, method, points=64):
        coefficients = np.zeros(points, dtype=complex)
        coefficients[list(modes)] = list(modes.values())
        u = np.fft.ifft(coefficients, norm="forward")
        options = {"backend": "numpy", "dealias": True, "tolerance": 1e-15}
        return np.fft.fft(steppers.solve(equation, u, time, steps, method, **options).u, norm="forward")

    return modes_after
