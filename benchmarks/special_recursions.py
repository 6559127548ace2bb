"""The two recursions over cuts that stand outside ``_cuts.py``, each against the general way to the same values."""

import time
from typing import Any

from timing import in_fresh_process

ORDER = 10


def timed(function: str, is_special: bool) -> tuple[float, list[Any]]:
    import forests
    import hopf

    weights = hopf.elementary_weights("rk4")
    if is_special:
        field = getattr(hopf, function)(weights)
    elif function == "modified_equation":  # A form that is not known to be a character has the series over Δ_BCK.
        field = hopf.LinearForm(weights).log()
    else:  # A character that is not known to be a tableau has the sum over the substitution coproduct.
        field = hopf.modifying_integrator(hopf.Character(lambda tree: weights(tree)))
    trees = [tree for nodes in range(1, ORDER + 1) for tree in sorted(forests.rooted_trees(nodes))]
    started = time.perf_counter()
    values = list(map(field, trees))
    return time.perf_counter() - started, values


if __name__ == "__main__":
    for name in ("modified_equation", "modifying_integrator"):
        (special, values), (general, expected) = (in_fresh_process(timed, name, way) for way in (True, False))
        if values != expected:
            raise SystemExit(f"the two ways to the {name} differ")
        print(f"{name} of RK4 to order {ORDER}: {special:.2f} s, and {general / special:.1f} times that in general")
