"""What the user has said about a file, and what is wanted from it."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from forests.expressions import canonical_name

_WAVE_NUMBER = r"(k|kappa|κ|xi|ξ|wave[ _]?numbers?)_?(?P<axis>[a-z1-3])?(\s*[(\[].*[)\]])?"


def wave_number_axis(name: str) -> str | None:
    """The letter of the axis whose wave numbers go by this name: x for k, kx or k_1. None for any other name."""
    found = re.fullmatch(_WAVE_NUMBER, name.strip().lower())
    return found and (found["axis"] or "x").translate(str.maketrans("123", "xyz"))


class FileOptions(NamedTuple):
    variable: str | None = None
    decimal: str | None = None
    columns: str | None = None
    header: bool | None = None
    axes: str | None = None


class Wanted(NamedTuple):
    """The values of ``name``, on the equation's ``axes``. Only the first unknown may go by the usual name u."""

    name: str
    is_first_unknown: bool
    is_asked_by_name: bool
    axes: Sequence[str]
    is_symbol: bool = False  # Then it is a function of the wave numbers, and they take the place of the positions.

    def among(self, names: Collection[str]) -> str | None:
        """The one that spells its name, with or without a 0 for the start."""
        spellings = (canonical_name(self.name), canonical_name(f"{self.name}0"))
        return next((own for wanted in spellings for own in names if canonical_name(own) == wanted), None)

    def axis_of(self, name: str) -> int | None:
        """The axis whose positions, or for a symbol whose wave numbers, an array or column of this name holds."""
        coordinate = wave_number_axis(name) if self.is_symbol else name
        return None if coordinate is None else self.axis_of_coordinate(coordinate)

    def axis_of_coordinate(self, name: str) -> int | None:
        """The axis of one of the equation's coordinates. x, y and z also go by their places."""
        for names in (self.axes, "xyz"):
            for place, own in enumerate(names):
                if canonical_name(name).lower() == canonical_name(own).lower():
                    return place
        return None
