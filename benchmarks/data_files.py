"""Reading a plain table of 200,000 rows, against numpy.loadtxt."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from timing import in_turns, verdict

from forests_cli.data import FileOptions, Wanted, read_data

if __name__ == "__main__":
    x = np.linspace(-20, 20, 200_000, endpoint=False)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "u.csv"
        np.savetxt(path, np.c_[x, np.cos(x), np.sin(x)], delimiter=",", header="x,re,im", comments="")
        ours = partial(read_data, path, FileOptions(), lambda shape: None, False, Wanted("u", True, False, ("x",)))
        own, peer = in_turns(3, ours, partial(np.loadtxt, path, delimiter=",", skiprows=1)).min(axis=1)
    print(f"{own:.2f} s, {own / peer:.1f} times numpy.loadtxt (target 10: {verdict(own <= 10 * peer)})")
