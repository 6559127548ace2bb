"""The trees and BPHZ constants of generalised KPZ, each from a cold start, beside the time to import SymPy."""

import resource
import time

from timing import in_fresh_process, verdict


def timed(noise_degree: str, with_constants: bool) -> tuple[int, float, float, float]:
    started = time.perf_counter()
    import sympy  # noqa: F401

    yardstick = time.perf_counter() - started
    import forests
    import hopf

    started = time.perf_counter()
    spde = forests.SPDE("u_t = Δu + f(u) ξ + g(u) u_x^2", 1, noise_degree)
    trees = spde.negative_trees()
    if with_constants:
        list(map(hopf.RegularityStructure(spde).bphz, trees))
    elapsed, peak = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    return len(trees), elapsed, elapsed / yardstick, peak


if __name__ == "__main__":
    for degree, with_constants, target in (("-5/3", False, 0.3), ("-7/4", False, 10), ("-3/2", True, 2)):
        count, elapsed, ratio, peak = in_fresh_process(timed, degree, with_constants)
        print(
            f"{count} trees{' with BPHZ constants' if with_constants else ''}: {elapsed:.2f} s, {ratio:.2f} times "
            f"import sympy, {peak:.0f} MB at peak (target {target} s: {verdict(elapsed <= target and peak <= 500)})"
        )
