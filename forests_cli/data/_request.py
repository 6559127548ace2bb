"""What the user has said about a file, and what is wanted from it."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from forests.expressions import canonical_name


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

    def among(self, names: Collection[str]) -> str | None:
        """The one that spells its name, with or without a 0 for the start."""
        spellings = (canonical_name(self.name), canonical_name(f"{self.name}0"))
        return next((own for wanted in spellings for own in names if canonical_name(own) == wanted), None)

    def axis_of(self, name: str) -> int | None:
        """The axis that an array or column of this name holds the positions of. x, y and z also go by their places."""
        for names in (self.axes, "xyz"):
            for place, own in enumerate(names):
                if canonical_name(name).lower() == canonical_name(own).lower():
                    return place
        return None
