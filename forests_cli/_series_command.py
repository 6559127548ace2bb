"""The command bseries."""

import re
from typing import Annotated, Any

from typer import Argument, Option

import hopf
from forests import InputError
from forests.support import whole_number
from forests.trees import classical_trees
from hopf.series import as_tableau


def read_tableau(text: str) -> hopf.Tableau:
    """A name, a file from ``hopf.save``, or the rows of A and then b, parted by semicolons, bars or new lines."""
    if text.lower().endswith(".json"):
        return as_tableau(hopf.load(text))
    if re.fullmatch(r"[A-Za-z][\w-]*", text.strip()):
        return hopf.tableau(text.strip().lower())
    rows = (re.sub(r"[][,]", " ", row).split() for row in re.split(r"[;|\n]|\]\s*,?\s*\[", text))
    *A, b = [row for row in rows if row] or [[]]
    if len(A) == len(b) + 1:  # An embedded pair.
        return hopf.Tableau(A[:-1], [A[-1], b])
    if len(A) == len(b) > 1 and [len(row) for row in A] == list(range(1, len(b) + 1)):
        raise InputError("this may be a diagonally implicit method, or an explicit pair: write out the zeros of A")
    return hopf.Tableau(A, b)


def bseries(
    tableau: Annotated[str, Argument(help="A name such as rk4, or the rows of A and then b: '0 0; 1/2 0; 0 1'.")],
    order: Annotated[
        int | None, Option(help="List trees of up to this many nodes. The default is one above the method's order.")
    ] = None,
) -> None:
    """Analyse a Runge–Kutta method: its order, its geometry, and its B-series with the modified ones.

    Example: forests bseries '0 0; 1/2 0; 0 1' --order 4
    """
    method = read_tableau(tableau)
    reached = method.order()
    trees = classical_trees(reached + 1 if order is None else whole_number("--order", order, 1), tuple(method.parts))
    weights = hopf.elementary_weights(method)
    columns = {"weight": weights, "exact": hopf.exact_flow(), "modified equation": hopf.modified_equation(weights)}
    if reached:
        columns["modifying integrator"] = hopf.modifying_integrator(weights)
    verdicts = {
        "explicit": method.is_explicit,
        "symmetric": method.is_symmetric(),
        "symplectic": method.is_symplectic(),
    }
    if len(method.parts) == 1:
        size = trees[-1].butcher_order
        verdicts[f"preserves the energy up to order {size}"] = hopf.preserves_energy(weights, size)
    rounding = f", if the entries may be off by up to {method.tolerance:.0e}" if method.tolerance else ""
    print(f"{method}\n\norder: {reached}{rounding}")
    if method.embedded:
        print(f"order of the second row: {method.embedded.order()}")
    print(*(f"{name}: {'yes' if holds else 'no'}" for name, holds in verdicts.items()), "", sep="\n")

    def text(value: Any) -> str:
        return f"{float(value):.8g}" if method.tolerance else str(value)

    rows = [
        ["tree", "σ", *columns],
        *([str(t), str(t.symmetry_factor), *(text(f(t)) for f in columns.values())] for t in trees),
    ]
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
