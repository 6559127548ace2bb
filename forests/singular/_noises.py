"""The noises of an SPDE: their numbers in trees, and their degrees."""

import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

from forests.expressions import canonical_name
from forests.support import EquationError, InputError
from forests.trees import AXIS_NAMES

from ._degree import as_fraction


class Noise(NamedTuple):
    name: str
    number: int  # In trees. 0 is the plain Ξ.
    degree: Fraction  # Without its κ.


def _in_natural_order(name: str) -> list[Any]:
    return [int(part) if part.isdecimal() else part for part in re.split("([0-9]+)", canonical_name(name))]


def _numbers(names: Collection[str]) -> dict[str, int]:
    """ξ3 is Ξ_3, unless another noise has that number too. The others take the free numbers in the order of names."""
    if len(names) == 1:
        return dict.fromkeys(names, 0)
    written = {name: int(digits[0]) for name in names if (digits := re.search("[0-9]+$", canonical_name(name)))}
    kept = {name: number for name, number in written.items() if list(written.values()).count(number) == 1}
    free = (number for number in count(1) if number not in kept.values())
    return {name: kept[name] if name in kept else next(free) for name in sorted(names, key=_in_natural_order)}


def _white_degree(name: str, arguments: str, dimension: int, order: Fraction, names_axes: bool) -> Fraction:
    """Minus half the scaled dimension of the variables on which the noise depends. A lone x is the position."""
    space = arguments.replace("t", "")
    is_all_of_space = (space == "x" and not names_axes) or sorted(space) == sorted(AXIS_NAMES[1 : dimension + 1])
    if space and not is_all_of_space:
        raise EquationError(
            f"{name}({', '.join(arguments)}) does not name the {dimension} axes of space; give its noise_degree"
        )
    return -Fraction(dimension * (bool(space) or not arguments) + order * ("t" in arguments or not arguments), 2)


def noises_of(
    arguments: Mapping[str, str], stated: Any, dimension: int, order: Fraction, names_axes: bool
) -> list[Noise]:
    """In the order of their numbers. ``arguments`` has those of each noise, and ``stated`` is the user's noise_degree.

    ``names_axes`` says that the equation has a derivative by y or z, so that its x is one axis.
    """
    by_name = {
        canonical_name(name): value
        for name, value in (stated if isinstance(stated, Mapping) else dict.fromkeys(arguments, stated)).items()
    }
    if absent := set(by_name) - set(map(canonical_name, arguments)):
        raise InputError(f"noise_degree has {min(absent)}, but the equation's noises are {', '.join(arguments)}")

    def degree(name: str) -> Fraction:
        if (value := by_name.get(canonical_name(name))) is None:
            return _white_degree(name, arguments[name], dimension, order, names_axes)
        return as_fraction("noise_degree", value)

    numbers = _numbers(arguments)
    return [Noise(name, numbers[name], degree(name)) for name in sorted(numbers, key=numbers.__getitem__)]
