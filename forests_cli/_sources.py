"""Where the values of each unknown and given function come from: the paper's data, a formula or a file."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from forests import Equation, InputError
from hopf.integrators.conservation import fields_that_stay_real
from steppers import rough_data, smooth_data
from steppers.grids import Shape, Torus, known_name, poles_on_grid

OF_THE_PAPER = ("smooth", "rough")
_WITH_NAMED_ARRAYS = (".npz", ".mat")


class Source(NamedTuple):
    text: str
    is_named: bool = False  # Whether it was given as NAME=text.


def _without_a_name(source: str, names: Sequence[str]) -> dict[str, Source]:
    """The paper's data starts at rest. One array or formula is that of the first name, and of no other."""
    if source in OF_THE_PAPER:
        return {name: Source("0" if name.endswith("_t") else source) for name in names}
    return dict.fromkeys(names if source.lower().endswith(_WITH_NAMED_ARRAYS) else names[:1], Source(source))


def _by_name(option: str, texts: Iterable[str], names: Sequence[str]) -> dict[str, Source]:
    found: dict[str, Source] = {}
    for text in texts:
        name, is_named, source = text.partition("=")
        if not is_named or Path(text).exists():
            found |= _without_a_name(text, names)
        elif known := known_name(name.strip(), names):
            found[known] = Source(source.strip(), is_named=True)
        else:
            raise InputError(f"{option} names {name!r}, but the equation needs {', '.join(names)}")
    return found


def sources_of(equation: Equation, data: Sequence[str], given: Sequence[str]) -> dict[str, Source]:
    if given and not equation.given:
        raise InputError(f"{equation} has no function for --given")
    sources = _by_name("--data", data or ["smooth"], equation.unknowns)
    first = sources.get(equation.unknowns[0], Source("")).text
    if first.lower().endswith(".npz"):  # A saved run holds its functions.
        sources |= dict.fromkeys(equation.given, Source(first))
    sources |= _by_name("--given", given, equation.given)
    for option, names in (("--data", equation.unknowns), ("--given", equation.given)):
        if missing := [name for name in names if name not in sources]:
            raise InputError(
                f"{missing[0]} has no values: add {option} {missing[0]}=FILE, or a formula in place of FILE"
            )
    return sources


def is_file(source: str) -> bool:
    """A missing file is told from a formula by its looks, so that the error fits."""
    has_suffix = re.search(r"\.[A-Za-z]\w*$", source)
    has_arithmetic = re.search(r"[(^*+]|^[-.\d]|^[xyz]\b", source)
    return source not in OF_THE_PAPER and bool(Path(source).exists() or has_suffix or not has_arithmetic)


def paper_data(source: str, name: str, equation: Equation, shape: Shape, torus: Torus) -> np.ndarray:
    """It is real where the equation keeps it so, and it meets the equation's constraint."""
    system = equation.system
    number = system.arrays.index(name) if name in system.arrays else len(system.arrays)
    real = number in fields_that_stay_real(equation, frozenset(range(len(system.arrays) + len(system.static_parts))))
    values = smooth_data(shape) if source == "smooth" else rough_data(shape, seed=number, real=real)
    for law in (law for law in system.laws if law.name == name):
        if (poles := poles_on_grid(shape, torus.lengths, law.linear)).any():
            allowed = np.fft.ifftn(np.fft.fftn(values) * ~poles)
            values = allowed.real if np.isrealobj(values) else allowed
    return values
