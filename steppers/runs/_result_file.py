"""The ``.npz`` file of a run.

It holds the options as they were resolved, so that no later default changes its meaning.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from forests import FileFormatError
from forests.equations import form_of
from forests.expressions import reflected
from forests.support import PathLike, read_bytes, whole_number, write_atomically
from hopf import from_json, named_scheme, to_json
from hopf.integrators.conservation import fields_that_stay_real
from hopf.integrators.schemes import OSTERMANN_SCHRATZ, scheme_of
from hopf.storage import equation_content, stored_equation
from steppers.grids import (
    ByInvariant,
    Fields,
    Given,
    Invariants,
    Shape,
    Torus,
    as_torus,
    as_values,
    by_invariant,
    real_number,
    sampled,
)
from steppers.methods import Settings, checked_settings, method_for

from ._request import Request, Search

_FORMAT, _VERSION = "decorated-forests result", 3
_SOLVER = ("state", "relaxation", "counters", "ceiling")
_OPTIONS = ("step", "dealias", "backend", "tolerance", "max_iterations")
_SEARCH = ("accuracy", "invariants_every", "distances", "failure_times")
DAMAGED_ARCHIVE = (
    *(ValueError, KeyError, TypeError, IndexError, EOFError, OSError, NotImplementedError),
    *(zipfile.BadZipFile, zlib.error),
)


def write_run(path: PathLike, run: Mapping[str, Any], time: float) -> None:
    """``run`` holds the fields of a ``Result``."""
    request = run["request"]
    settings, method, search = request.settings, request.settings.method, request.search
    header = {
        "format": _FORMAT,
        "version": _VERSION,
        **request._asdict(),
        "real": sorted(request.real),
        "search": search and {name: getattr(search, name) for name in _SEARCH},
        "settings": {
            "equation": equation_content(settings.equation),
            "method": method.name,
            "method_equation": equation_content(method.equation),
            **settings.torus._asdict(),
            **{name: getattr(settings, name) for name in (*_OPTIONS, "drops_nyquist")},
        },
        "scheme": method.own_scheme and to_json(method.own_scheme),
        "backend": run["backend"],
        "invariants": [name for name in run["invariants"] if name != "hamiltonian"],
        "invariant_sizes": run["invariant_sizes"],
        "error_estimate": run["error_estimate"],
    }
    arrays: dict[str, Any] = {
        "header": json.dumps(header),
        "t": time,
        "snapshot_times": np.array(request.snapshot_times[: len(run["snapshots"])]),
        **{name: run[name] for name in ("u", "snapshots", "invariant_times")},
        **{f"unknown_{name}": values for name, values in run["_further_fields"].items()},
        **{f"snapshots_of_{name}": values for name, values in run["_further_snapshots"].items()},
        **{f"given_{name}": values for name, values in settings.given.functions.items()},
        **{f"invariant_{name}": values for name, values in run["invariants"].items()},
        **{f"solver_{name}": run["solver"][name] for name in _SOLVER},
    }
    if "energy" in run["invariants"]:
        arrays["invariant_hamiltonian"] = run["invariants"]["energy"]
    if search is not None:
        arrays |= {f"initial_{name}": values for name, values in search.initial.items()}
        arrays |= {f"previous_{name}": values for name, values in (search.previous or {}).items()}
    content = io.BytesIO()
    np.savez(content, **arrays)
    write_atomically(path, content.getvalue())


def _from_version_1(header: dict[str, Any], u: np.ndarray) -> None:
    """Fill in what version 1 left to the defaults of release 0.1.0."""
    stored = header["settings"]
    equation = stored_equation(stored["equation"])
    form = form_of(equation)
    stored["origins"], stored["method_equation"] = [0.0] * u.ndim, stored["equation"]
    stored["drops_nyquist"] = stored["dealias"] or any(reflected(x) != x for x in (form.linear, form.multiplier))
    if stored["method"] == OSTERMANN_SCHRATZ and not header["scheme"]:
        header["scheme"] = to_json(scheme_of(named_scheme("explicit-1", equation).formula, OSTERMANN_SCHRATZ))
    header["real"] = fields_that_stay_real(equation, frozenset([0] if header["real_data"] else []))


def _settings(header: dict[str, Any], arrays: Any, shape: Shape) -> Settings:
    stored = header["settings"]
    method = from_json(header["scheme"]) if header["scheme"] else stored["method"]
    origins = tuple(real_number("an origin", origin) for origin, _ in zip(stored["origins"], shape, strict=True))
    torus = Torus(as_torus(shape, stored["lengths"]).lengths, origins)
    settings = checked_settings(
        stored_equation(stored["equation"]), method, shape, torus, *(stored[name] for name in _OPTIONS)
    )
    as_it_ran = method_for(method, stored_equation(stored["method_equation"]), is_summed=settings.backend == "direct")
    functions = {name: sampled(arrays[f"given_{name}"], shape, torus, name) for name in settings.equation.given}
    given = Given.of(settings.equation, functions, shape, torus)
    return replace(settings, method=as_it_ran, drops_nyquist=bool(stored["drops_nyquist"]), given=given)


def _search(stored: dict[str, Any], arrays: Any, unknowns: Sequence[str]) -> Search:
    def fields(prefix: str) -> Fields:
        return {name: as_values(arrays[f"{prefix}_{name}"], name) for name in unknowns}

    return Search(
        real_number("accuracy", stored["accuracy"], positive=True),
        fields("initial"),
        stored["invariants_every"] and whole_number("invariants_every", stored["invariants_every"], 1),
        fields("previous") if f"previous_{unknowns[0]}" in arrays else None,
        *(tuple(map(float, stored[name])) for name in ("distances", "failure_times")),
    )


def _fields(arrays: Any) -> dict[str, Any]:
    header, u = json.loads(str(arrays["header"])), as_values(arrays["u"], "u")
    if header["format"] != _FORMAT or header["version"] not in range(1, _VERSION + 1):
        raise ValueError(
            f"format {header['format']!r} version {header['version']!r} is unknown; upgrade decorated-forests"
        )
    if header["version"] == 1:
        _from_version_1(header, u)
    request = Request(
        _settings(header, arrays, u.shape),
        frozenset(header["real"]),
        real_number("t_end", header["t_end"]),
        whole_number("steps", header["steps"], 1),
        tuple(header["snapshot_times"]),
        whole_number("invariants_every", header["invariants_every"], 1),
        start_time=real_number("start_time", header.get("start_time", 0)),
    )
    if header.get("search"):
        request = request._replace(search=_search(header["search"], arrays, request.settings.equation.unknowns))
    equation = request.settings.equation
    further = equation.unknowns[1:]
    names = {"energy" if name == "hamiltonian" else name: name for name in header["invariants"]}
    stored = {
        "u": u,
        "_further_fields": {name: arrays[f"unknown_{name}"] for name in further},
        "_further_snapshots": {name: arrays[f"snapshots_of_{name}"] for name in further},
        "snapshots": arrays["snapshots"],
        "invariant_times": arrays["invariant_times"],
        "invariants": by_invariant(equation, {name: arrays[f"invariant_{own}"] for name, own in names.items()}),
        "backend": header["backend"],
        "error_estimate": header.get("error_estimate"),
        "request": request,
        "solver": {name: arrays[f"solver_{name}"] for name in _SOLVER},
    }
    sizes = {name: float(header["invariant_sizes"][own]) for name, own in names.items() if header["version"] > 1}
    stored["invariant_sizes"] = ByInvariant(sizes)
    if header["version"] < 3:
        _compare_invariants(stored)
    return stored


def _compare_invariants(run: dict[str, Any]) -> None:
    """Version 1 had no sizes. Version 2 called some conserved sums by a name that is not theirs.

    If such a run is resumed, they must not go on as the invariant that has the name today.
    """
    settings, real = run["request"].settings, run["request"].real
    invariants = Invariants(settings.equation, settings.shape, settings.torus.lengths, settings.given, real)
    with np.errstate(all="ignore"):
        today = invariants.measure({settings.equation.unknowns[0]: run["u"], **run["_further_fields"]})
    is_whole = run["solver"]["counters"][0] == run["request"].steps
    for name, values in [item for item in run["invariants"].items() if item[0] != "hamiltonian"]:
        size = run["invariant_sizes"].setdefault(name, today[name].size if name in today else abs(values[0]))
        is_another = name in today and abs(today[name].value - values[-1]) > 0.1 * size
        if is_another and not is_whole and settings.equation.system.form is None:
            for by_name in (run["invariants"], run["invariant_sizes"]):
                by_name[f"earlier {name}"] = by_name.pop(name)


def read_run(path: PathLike) -> dict[str, Any]:
    """The fields of a ``Result``."""
    content = read_bytes(path)
    try:
        if not zipfile.is_zipfile(io.BytesIO(content)):
            raise ValueError("it is not a whole .npz file")
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            return _fields(arrays)
    except DAMAGED_ARCHIVE as error:
        raise FileFormatError(f"cannot load {path} as a result: {error}") from None
