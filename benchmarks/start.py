"""Whole processes, against one that imports SymPy and networkx. Each has an empty cache, as on a new machine."""

import compileall
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from timing import in_turns, verdict

SOLVE = "import forests, steppers; u = steppers.smooth_data(64); steppers.solve({}, 1.0, 100)"
CASES = {
    "a first small solve of NLS": (["-c", SOLVE.format("forests.nls(), u")], 3),
    "a small solve of Klein–Gordon": (["-c", SOLVE.format("forests.klein_gordon(), {'u': u, 'u_t': 0}")], 3.5),
    "forests --help": (["-m", "forests_cli", "--help"], 0.7),
}


def process(arguments: list[str]) -> None:
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True, env=environment)


if __name__ == "__main__":
    for package in ("forests", "hopf", "steppers", "render", "forests_cli"):  # As pip does.
        compileall.compile_dir(Path(__file__).parent.parent / package, quiet=1)
    commands = [["-c", "import sympy, networkx"], *(arguments for arguments, _ in CASES.values())]
    yardstick, *times = in_turns(5, *(partial(process, own) for own in commands))
    for (name, (_, target)), own in zip(CASES.items(), times):
        ratio = np.median(own / yardstick)
        print(f"{name}: {np.median(own):.2f} s, {ratio:.2f} times (target {target}: {verdict(ratio <= target)})")
