"""midpoint-2 for NLS at τ = 0.02 on rough data, against a hand-written NumPy version and against its own FFTs."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from rounds import ffts_of
from timing import in_turns, seconds, verdict

import forests
import steppers
from hopf import phi_moment
from steppers.methods import DEFAULT_TOLERANCE

STEP = 0.02


def hand_written(u0: np.ndarray, steps: int) -> Callable[[], tuple[np.ndarray, float]]:
    """The paper's schemeNLS2: cached multipliers, 6 FFTs an iteration, the same stopping rule, the last increment
    as the first guess."""
    squares = sum(np.ix_(*(np.fft.fftfreq(n, 1 / n) ** 2 for n in u0.shape)))
    flow, z = np.exp(-1j * STEP * squares), -2j * STEP * squares
    late = phi_moment.on_arrays(1, z)
    early, late = phi_moment.on_arrays(0, z) - late, late / flow
    fft, ifft = (np.fft.fft, np.fft.ifft) if u0.ndim == 1 else (np.fft.fftn, np.fft.ifftn)
    first, second = -1j * STEP, -1j * STEP / flow

    def run() -> tuple[np.ndarray, float]:
        v, increment, iterations = fft(u0), np.zeros(u0.shape, complex), 0
        for _ in range(steps):
            enough, change = DEFAULT_TOLERANCE**2 * np.vdot(v, v).real, math.inf
            while change > enough:
                mean = v + 0.5 * increment
                a, b = ifft(mean), ifft(flow * mean)
                new = first * fft(a * a * ifft(early * mean).conj()) + second * fft(b * b * ifft(late * mean).conj())
                increment -= new
                change, increment, iterations = np.vdot(increment, increment).real, new, iterations + 1
            v, increment = flow * (v + increment), flow * increment
        return ifft(v), iterations / steps

    return run


def report(name: str, ratios: np.ndarray, least: float | None = None, most: float | None = None) -> None:
    low, median, high = np.percentile(ratios, [25, 50, 75])
    met = (least or 0) <= median <= (most or math.inf)
    goal = f"; target {least or most}: {verdict(met)}" if least or most else ""
    print(f"  {name}: {median:.2f} (quartiles {low:.2f} and {high:.2f}){goal}", flush=True)


def compare(shape: tuple[int, ...], steps: int, target: int | None) -> None:
    u0, few = steppers.rough_data(shape, decay=1.5 + len(shape) / 2), max(steps // 10, 10)

    def ours(backend: str, count: int) -> steppers.Result:
        return steppers.solve(forests.nls(), u0, count * STEP, count, "midpoint-2", backend=backend, progress=False)

    by_hand = hand_written(u0, few)
    (expected, hand_iterations), iterations = by_hand(), ours("compiled", steps).iterations
    if steppers.sobolev_norm(ours("numpy", few).u - expected) > 1e-9:
        raise SystemExit(f"the hand-written scheme differs on {shape}")
    ffts = ffts_of(partial(ours, "compiled", 1), steps, iterations)
    # A run of one step is taken off, as the hand-written time holds no set-up either.
    runs = [
        partial(ours, backend, n) for backend, count in (("numpy", few), ("compiled", steps)) for n in (count + 1, 1)
    ]
    totals = 1e6 * in_turns(15, by_hand, *runs, ffts)
    hand, numpy = totals[0] / few, (totals[1] - totals[2]) / few
    compiled, floor = (totals[3] - totals[4]) / steps, totals[5] / steps
    print(f"M = {'×'.join(map(str, shape))}: {iterations / steps:.1f} iterations a step, {hand_iterations:.1f} by hand")
    times = np.median([hand, numpy, compiled, floor], axis=1)
    print("  µs a step: by hand {:.0f}, NumPy backend {:.0f}, compiled {:.1f}, its FFTs {:.1f}".format(*times))
    report("by hand / NumPy backend", hand / numpy, least=1)
    report("by hand / compiled", hand / compiled, least=target)
    report("compiled / its FFTs", compiled / floor, most=1.5 if u0.size > 64 else None)


if __name__ == "__main__":
    compare((64,), 10000, 15)
    compare((1024,), 3000, 5)
    compare((16384,), 200, None)
    compare((256, 256), 50, None)
    long_run = seconds(lambda: steppers.solve(forests.nls(), steppers.rough_data(1024), 4000.0, 200_000))
    print(f"200,000 steps at M = 1024: {long_run:.0f} s (target 60 s: {verdict(long_run < 60)})")
