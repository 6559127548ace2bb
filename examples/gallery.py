"""Draw the manual's gallery: for each equation, the first trees if it has any, and a solution in space and time."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np

import forests
import render
import steppers


def sech(x: np.ndarray) -> np.ndarray:
    return 1 / np.cosh(x)


class Exhibit(NamedTuple):
    equation: str
    u0: Mapping[str, Any]
    half_width: float
    t_end: float


EXHIBITS = {
    "condensate": Exhibit(
        "i ψ_t + ψ_xx/2 = x²/2 ψ + 5|ψ|²ψ", {"ψ": lambda x: np.exp(-((x - 4) ** 2)) + np.exp(-((x + 4) ** 2))}, 10, 7
    ),
    "manakov": Exhibit(
        "i u_t + u_xx + (|u|² + |v|²) u = 0; i v_t + v_xx + (|u|² + |v|²) v = 0",
        {
            "u": lambda x: 2**0.5 * sech(x + 10) * np.exp(0.5j * x) + sech(x - 10) * np.exp(-0.5j * x),
            "v": lambda x: sech(x - 10) * np.exp(-0.5j * x),
        },
        25,
        20,
    ),
    "klein-gordon": Exhibit("u_tt - u_xx + u + u³ = 0", {"u": lambda x: 2 * np.exp(-x * x), "u_t": 0}, 25, 20),
    "benjamin-ono": Exhibit("u_t + hilbert(u_xx) + u u_x = 0", {"u": lambda x: -2 * sech((x - 25) / 4) ** 2}, 50, 50),
    "kdv-burgers": Exhibit("u_t + u u_x + u_xxx/20 = u_xx/50", {"u": lambda x: np.exp(-((x + 7) ** 2) / 8)}, 16, 25),
    "sine-gordon": Exhibit("u_tt - u_xx + sin(u) = 0", {"u": 0, "u_t": lambda x: 3.8 * sech(0.95 * x)}, 25, 50),
    "whitham": Exhibit(
        "u_t + sqrt(tanh(abs(∂_x))/abs(∂_x)) u_x - u_x + u u_x = 0",
        {"u": lambda x: 0.15 * sech((x + 25) / 8) ** 2},
        80,
        400,
    ),
    "stirred": Exhibit("i ψ_t + ψ_xx/2 = (|ψ|² + exp(-(x - 6 sin(t/6))²)/2) ψ", {"ψ": 1}, 25, 40),
}


def draw(exhibit: Exhibit, path: Path) -> None:
    result = steppers.solve(
        exhibit.equation,
        exhibit.u0,
        exhibit.t_end,
        steps=4000,
        points=512,
        domain=(-exhibit.half_width, exhibit.half_width),
        snapshots=np.linspace(0, exhibit.t_end, 201),
    )
    figure = plt.figure(figsize=(9, 3.2), layout="constrained")
    try:
        trees = forests.duhamel_trees(exhibit.equation, 1)
    except forests.UndecidedError:  # An equation with a pointwise formula has none.
        render.plot_solution(result, ax=figure.subplots())
    else:
        trees += forests.duhamel_trees(exhibit.equation, 2)[: max(0, 4 - len(trees))]
        render.draw(trees, width=420).save(path)
        left, right = figure.subplots(1, 2)
        left.imshow(plt.imread(path))
        left.axis("off")
        render.plot_solution(result, ax=right)
    figure.savefig(path, dpi=80)
    drifts = ", ".join(f"{name} {result.drift(name).max():.0e}" for name in result.invariants)
    print(f"{path}: {result.method}, drift of {drifts}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("output"), help="the folder for the pictures")
    folder = parser.parse_args().output
    folder.mkdir(parents=True, exist_ok=True)
    for name, exhibit in EXHIBITS.items():
        draw(exhibit, folder / f"{name}.png")
