"""Strang splitting of two coupled condensates on 1,024 points, against the same steps written in NumPy."""

import numpy as np
from timing import in_turns

import forests
import steppers

EQUATION = forests.Equation.parse("i a_t + a_xx = (|a|^2 + 2|b|^2) a; i b_t + b_xx = (2|a|^2 + |b|^2) b")
POINTS, STEP, STEPS = 1024, 1e-3, 3000
A = steppers.smooth_data(POINTS)


def by_hand() -> np.ndarray:
    half_flow = np.exp(-0.5j * STEP * np.fft.fftfreq(POINTS, 1 / POINTS) ** 2)
    spectra = np.fft.fft([A, A[::-1]])
    for _ in range(STEPS):
        values = np.fft.ifft(half_flow * spectra)
        densities = abs(values) ** 2
        spectra = half_flow * np.fft.fft(values * np.exp(-1j * STEP * (densities + 2 * densities[::-1])))
    return np.fft.ifft(spectra[0])


def ours() -> np.ndarray:
    return steppers.solve(EQUATION, {"a": A, "b": A[::-1]}, STEP * STEPS, STEPS, "strang", backend="compiled")["a"]


if __name__ == "__main__":
    difference = abs(ours() - by_hand()).max()
    peer, own = in_turns(5, by_hand, ours)
    print(f"{np.median(peer / own):.1f} times as fast as NumPy; the results differ by {difference:.0e}")
