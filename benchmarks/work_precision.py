"""The time to reach an H¹ error, with set-up, beside NumPy's Strang splitting and rkstiff's ETD4 and IF4.

The numbers of steps grow by √2. Each method is timed at the first that reaches a level, in turns with the others.
"""

import argparse
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import matplotlib.pyplot as plt
import numpy as np
from problems import PROBLEMS, Problem
from rkstiff.etd4 import ETD4
from rkstiff.if4 import IF4
from timing import in_turns, seconds, verdict

import forests
import steppers

COUNTS = sorted({round(2 ** (n / 2)) for n in range(4, 33)})
LONGEST_RUN = 3  # In seconds. A method that needs more is left out of that column.
Method = Callable[[int], np.ndarray]
BASELINES = ("strang", "splitting-4", "etd-4", "lawson-4")
SCHEMES = ("midpoint-2", "resonant-2", "resonant-3", "resonant-4", "resonant-5", "symmetric-4")
PLOTTED = (
    "NumPy Strang",
    "rkstiff ETD4",
    "rkstiff IF4",
    "strang",
    "splitting-4",
    "lawson-4",
    "midpoint-2",
    "resonant-3",
    "resonant-4",
)


@dataclass
class Case:
    """``levels`` maps each error to the factor by which a resonant method, or else our best, should lead."""

    problem: Problem
    levels: dict[float, float]
    reference_steps: int

    @cached_property
    def linear(self) -> np.ndarray:
        own = self.problem
        if own.is_kdv:
            return 1j * np.arange(len(own.u0) // 2 + 1) ** 3.0 * self.band
        squares = ((2 * np.pi * np.fft.fftfreq(n, own.length / n)) ** 2 for n in own.u0.shape)
        return -1j * own.dispersion * sum(np.ix_(*squares))

    @property
    def band(self) -> np.ndarray:
        return np.arange(len(self.problem.u0) // 2 + 1) < len(self.problem.u0) // 2

    def ours(self, method: str, steps: int) -> np.ndarray:
        return self.problem.solve(steps=steps, method=method).u

    def error(self, u: np.ndarray, reference: np.ndarray) -> float:
        return steppers.sobolev_norm(u - reference, 1, self.problem.length)

    def strang(self, steps: int) -> np.ndarray:
        """As lean as NumPy allows: neighbouring half steps are merged."""
        u0, step = self.problem.u0, self.problem.t_end / steps
        fft, ifft = (np.fft.fft, np.fft.ifft) if u0.ndim == 1 else (np.fft.fft2, np.fft.ifft2)
        half, whole = np.exp(self.linear * step / 2), np.exp(self.linear * step)
        turn = -1j * self.problem.coupling * step
        v = half * fft(u0)
        for _ in range(steps):
            u = ifft(v)
            v = whole * fft(u * np.exp(turn * (u.real**2 + u.imag**2)))
        return ifft(v / half)

    def by_rkstiff(self, method: type, steps: int) -> np.ndarray:
        u0, is_kdv, step = self.problem.u0, self.problem.is_kdv, self.problem.t_end / steps
        fft, ifft = (np.fft.fft, np.fft.ifft) if u0.ndim == 1 else (np.fft.fft2, np.fft.ifft2)
        band, fine, factor = self.band, 3 * len(u0) // 2, -1j * self.problem.coupling
        derivative = 0.75j * np.arange(len(band)) * band  # With ½, and 3/2 for the finer grid.

        def cubic(v: np.ndarray) -> np.ndarray:
            u = ifft(v.reshape(u0.shape))
            return factor * fft(u * u * u.conj()).ravel()

        def burgers(v: np.ndarray) -> np.ndarray:
            return derivative * np.fft.rfft(np.fft.irfft(v * band, fine) ** 2)[: len(v)]

        solver = method(self.linear.ravel(), burgers if is_kdv else cubic)
        v = np.fft.rfft(u0) if is_kdv else fft(u0).ravel()
        for _ in range(steps):
            v = solver.step(v, step)
        return np.fft.irfft(v) if is_kdv else ifft(v.reshape(u0.shape))

    @property
    def peers(self) -> dict[str, Method]:
        splitting = {} if self.problem.is_kdv else {"NumPy Strang": self.strang}
        return {
            **splitting,
            "rkstiff ETD4": partial(self.by_rkstiff, ETD4),
            "rkstiff IF4": partial(self.by_rkstiff, IF4),
        }


CASES = {
    name: Case(PROBLEMS[name], levels, reference_steps)
    for name, levels, reference_steps in [
        ("rough-2", {1e-1: 1, 1e-3: 5}, 2**17),
        ("rough-3", {1e-3: 1, 1e-5: 10, 1e-7: 10}, 2**15),
        ("smooth", {1e-3: 1, 1e-9: 2}, 2**13),
        ("plane", {1e-3: 1, 1e-5: 1}, 2**11),
        ("soliton", {1e-2: 1}, 2**15),
        ("kdv", {1e-3: 1, 1e-5: 1}, 2**19),
        ("smooth-kdv", {1e-7: 1}, 2**16),
    ]
}


def curve(case: Case, method: Method, reference: np.ndarray) -> dict[int, tuple[float, float]]:
    """The seconds and the error for each number of steps, until the last level is reached."""
    found, result = {}, []
    for steps in COUNTS:
        try:
            with np.errstate(all="ignore"):
                time = seconds(lambda steps=steps: result.append(method(steps)))
            found[steps] = time, case.error(result.pop(), reference)
        except (steppers.StepError, forests.InputError):  # The run failed, or gave NaN.
            continue
        if found[steps][1] <= min(case.levels) or (time > LONGEST_RUN and len(found) > 1):
            break
    return dict(list(found.items())[1:])  # The first run may have derived the scheme.


def compare(case: Case, ax: plt.Axes) -> None:
    reference, check = (case.ours("resonant-4", case.reference_steps // n) for n in (1, 2))
    print(
        f"{case.problem.title}: ms to reach {list(case.levels)}; "
        f"the reference is good to {case.error(check, reference):.0e}"
    )
    methods = {**case.peers, **{name: partial(case.ours, name) for name in (*BASELINES, *SCHEMES)}}
    curves = {name: curve(case, method, reference) for name, method in methods.items()}
    table: dict[float, dict[str, float]] = {}
    for level in case.levels:
        reached = {name: [n for n, (_, error) in own.items() if error <= level] for name, own in curves.items()}
        runs = {name: partial(methods[name], counts[0]) for name, counts in reached.items() if counts}
        table[level] = dict(zip(runs, 1e3 * in_turns(5, *runs.values()).min(axis=1)))
    for name, own in curves.items():
        print(
            f"  {name:14}"
            + "".join(f"{column[name]:9.1f}" if name in column else f"{'–':>9}" for column in table.values())
        )
        if name in PLOTTED:
            ax.loglog(
                *(np.array(list(own.values())) * [1e3, 1]).T,
                marker="osv^D<>PX"[PLOTTED.index(name)],
                markersize=3,
                linewidth=1,
                label=name,
                color=f"C{PLOTTED.index(name)}",
                linestyle=":" if name in case.peers else "-",
            )
    for level, target in case.levels.items():
        peer = min((time for name, time in table[level].items() if name in case.peers), default=1e3 * LONGEST_RUN)
        only_resonant = target >= 5
        time, name = min(
            (t, n)
            for n, t in table[level].items()
            if n not in case.peers and (n.startswith("resonant") or not only_resonant)
        )
        print(
            f"  {level:.0e}: {name} is {peer / time:.1f} times as fast as the best peer "
            f"(target {target}: {verdict(peer / time >= target)})",
            flush=True,
        )
    ax.set(
        title=case.problem.title,
        xlabel="time in ms, with set-up",
        ylabel="$H^1$ error",
        ylim=(min(case.levels) / 10, 10),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", help="the file for the plot")
    parser.add_argument("cases", nargs="*", help=f"all by default: {', '.join(CASES)}")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", steppers.RunWarning)  # Each curve starts from steps that are far too long.
    figure, axes = plt.subplots(2, 4, figsize=(14, 7), layout="constrained")
    for ax, name in zip(axes.flat, arguments.cases or CASES):
        compare(CASES[name], ax)
    axes[-1, -1].axis("off")
    axes[-1, -1].legend(*axes[0, 0].get_legend_handles_labels(), loc="center", frameon=False)
    figure.savefig(arguments.picture, dpi=80)


if __name__ == "__main__":
    main()
