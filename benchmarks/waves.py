"""Normal forms, paired trees and spectra for NLS, each from a cold start, beside the time to import SymPy."""

import time

from timing import in_fresh_process, seconds, verdict

TARGETS = {
    "a coefficient of degree 5": 0.2,
    "a coefficient of degree 7": 20,
    "a coefficient of degree 5 of a modified equation": 0.2,
    "the paired trees with four integrals": 5,
    "a spectrum on 256 modes": 2,
}


def timed(number: int) -> tuple[float, float]:
    started = time.perf_counter()
    import sympy  # noqa: F401

    yardstick = time.perf_counter() - started
    import numpy as np

    import forests
    import hopf

    nls = forests.nls()
    scheme, variances = hopf.derive(nls), 1 / (1 + np.fft.fftfreq(256, 1 / 256) ** 2)
    tasks = [
        lambda: hopf.normal_form(nls).coefficient(u=(1, 5, 6), conj=(2, 3)),
        lambda: hopf.normal_form(nls).coefficient(u=(0, 4, 7, 11), conj=(1, 2, 9)),
        lambda: scheme.modified_equation().coefficient(u=(1, 5, 6), conj=(2, 3)),
        lambda: forests.paired_trees(nls, 4),
        lambda: hopf.second_moment(nls, variances, None, 1.0),
    ]
    return seconds(tasks[number]), yardstick


if __name__ == "__main__":
    for number, (task, target) in enumerate(TARGETS.items()):
        elapsed, yardstick = in_fresh_process(timed, number)
        ratio = elapsed / yardstick
        print(
            f"{task}: {elapsed:.2f} s, {ratio:.2f} times import sympy (target {target} s: {verdict(elapsed <= target)})"
        )
