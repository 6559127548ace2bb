"""Fourth-order exponential steps of Kuramoto–Sivashinsky, against exponax's, which JAX compiles into one loop.

Both use doubles, take their products on the grid, and are compiled beforehand. Our time includes the set-up.
"""

from collections.abc import Callable

import exponax
import jax
import numpy as np
from timing import in_turns

import forests
import steppers

EQUATION = forests.Equation.parse("u_t + u u_x + u_xx + u_xxxx = 0")
STEP, STEPS, SPACING = 0.01, 4000, np.pi / 8


def contestants(points: int) -> tuple[Callable[[], np.ndarray], Callable[[], np.ndarray]]:
    length = SPACING * points
    (x,) = steppers.grid_points(points, length)
    u0 = np.cos(x / 16) * (1 + np.sin(x / 16))  # The data of Kassam and Trefethen, repeated on longer lines.
    step = exponax.stepper.KuramotoSivashinskyConservative(1, length, points, STEP, order=4, dealiasing_fraction=1.0)
    loop = jax.jit(exponax.repeat(step, STEPS))
    options = {"domain": (0, length), "backend": "compiled", "progress": False}
    return (
        lambda: np.asarray(loop(u0[None]))[0],
        lambda: steppers.solve(EQUATION, u0, STEP * STEPS, STEPS, "etd-4", **options).u,
    )


if __name__ == "__main__":
    jax.config.update("jax_enable_x64", True)
    for points in (256, 1024, 4096):
        theirs, ours = contestants(points)
        if (difference := abs(theirs() - ours()).max()) > 1e-6:
            raise SystemExit(f"on {points} points the results differ by {difference:.0e}")
        peer, own = in_turns(9, theirs, ours)
        print(f"{points} points: {np.median(peer / own):.1f} times as fast as exponax; they differ by {difference:.0e}")
