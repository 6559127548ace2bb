"""A compiled step with each FFT library, against that of 0.2.0, which had pocketfft and shared only its FFTs."""

import os
import time
import warnings
from contextlib import ExitStack
from importlib import metadata
from unittest.mock import patch

import numpy as np
from timing import fresh_process, verdict

CASES = [
    *(("nls", shape, "midpoint-2") for shape in [(64,), (1024,), (4096,), (64, 64), (128, 128), (256, 256)]),
    *(("nls", shape, "resonant-3") for shape in [(1024,), (256, 256), (64, 64, 64)]),
    *(("nls", shape, "strang") for shape in [(1024,), (256, 256)]),
    ("kdv", (256,), "midpoint-2"),
    ("kp", (256, 256), "lawson-4"),
]
TARGETS = {("nls", shape, "midpoint-2"): 1.5 for shape in [(1024,), (256, 256)]}
ROUNDS, CORES = 7, os.cpu_count()


def timed_steps(name: str, shape: tuple[int, ...], method: str, package: str | None, cores: int) -> tuple:
    """The seconds between two callbacks, which leaves out the set-up, and the result."""
    import forests
    import steppers

    warnings.simplefilter("ignore")
    u0 = steppers.rough_data(shape, 2 + len(shape) / 2, real=name != "nls")
    u0 = u0 - u0.mean(axis=0) if name == "kp" else u0
    # Cheap steps come in greater numbers, since a very short run ends before a second core joins in.
    steps, times = max(2, (2**22 if method in ("strang", "lawson-4") else 2**19) // u0.size), []
    with ExitStack() as stack:
        stack.enter_context(patch.dict(os.environ, OMP_NUM_THREADS=str(cores)))
        if package is not None:
            from steppers.backends._fftw import _libraries

            library = _libraries().get(package)
            stack.enter_context(patch("steppers.backends._fftw._fastest_library", lambda: library))
        options = {"backend": "compiled", "progress": False, "invariants_every": 9 * steps, "callback_every": steps}
        result = steppers.solve(
            getattr(forests, name)(),
            u0,
            (2 * steps + 1) * (1e-4 if name == "kp" else 0.002),  # Rough KP data needs the shorter step.
            2 * steps + 1,
            method,
            callback=lambda *_: times.append(time.perf_counter()),
            **options,
        )
    return times[1] - times[0], result.u


if __name__ == "__main__":
    installed = {own.name.lower() for own in metadata.distributions()}
    packages = ["rocket-fft", *(package for package in ("pyfftw", "mkl") if package in installed)]
    with fresh_process(of_release=True) as released, fresh_process() as present:
        for case in CASES:
            runs = {"0.2.0": (released, None, CORES), **{package: (present, package, CORES) for package in packages}}
            if len(case[1]) > 1:
                runs["one core"] = (present, packages[-1], 1)
            times = {name: [] for name in runs}
            for _ in range(ROUNDS):
                found = {name: own.submit(timed_steps, *case, *how).result() for name, (own, *how) in runs.items()}
                for name, (seconds, u) in found.items():
                    times[name].append(seconds)
                    if not np.allclose(u, found["0.2.0"][1], atol=1e-8):
                        raise SystemExit(f"{name} gives another result for {case}")
            print(*case, end=": ")
            for package in packages:
                gain = np.median(np.divide(times["0.2.0"], times[package]))
                has_target = case in TARGETS and package != packages[0]
                print(f"{package} {gain:.2f}", *[f"({verdict(gain >= TARGETS[case])})"] if has_target else [], end="; ")
            cores = np.median(np.divide(times.get("one core", np.nan), times[packages[-1]]))
            print(f"all cores over one {cores:.2f}" if "one core" in runs else "", flush=True)
