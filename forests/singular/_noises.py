"""The noises of an SPDE: their numbers in trees, and their degrees."""

import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from forests.expressions import canonical_name
from forests.support import EquationError, InputError, warn

from ._degree import as_fraction
from ._labels import AXIS_NAMES


class Noise(NamedTuple):
    name: str
    number: int  # In trees. 0 is the plain Ξ.
    degree: Fraction  # Without its κ.


def _in_natural_order(name: str) -> list[Any]:
    return [int(part) if part.isdecimal() else part for part in re.split("([0-9]+)", canonical_name(name))]


def warn_of_other_numbers(noises: Collection[Noise]) -> None:
    """Several noises are Ξ_1, Ξ_2, … in the order of their names. That misleads if the names are ξ0 and ξ1."""
    written = ((noise.number, re.search("[0-9]+$", canonical_name(noise.name))) for noise in noises if noise.number)
    if any(digits and int(digits[0]) != number for number, digits in written):
        in_trees = ", ".join(f"{noise.name} is Ξ_{noise.number}" for noise in noises)
        warn(f"trees count the noises from 1, so {in_trees}. Name them ξ1, ξ2, … to have the same numbers in both")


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

    numbered = enumerate(sorted(arguments, key=_in_natural_order), 1 if len(arguments) > 1 else 0)
    return [Noise(name, number, degree(name)) for number, name in numbered]
