"""From defects that are zero, nonzero or undecided to a verdict."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from forests import UndecidedError
from forests.support import count_work, warn
from hopf.general import is_zero

_NEAR_MISS = 1e-9
_WORK_PER_DEFECT = 20


class Defect(NamedTuple):
    """By how much a condition on a quantity of that ``size`` fails, ``where`` it does."""

    value: Any
    size: float
    where: object


def all_vanish(defects: Iterable[Defect], claim: str, near_miss: float = 0) -> bool:
    """One clear failure refutes the claim. If all that fail miss by very little, the entries are probably rounded."""
    undecided, narrow = None, None
    for defect in defects:
        count_work(_WORK_PER_DEFECT)
        verdict = is_zero(defect.value, defect.size)
        if verdict is None:
            undecided = undecided or defect
        elif not verdict:
            miss = abs(getattr(defect.value, "value", defect.value))
            if miss > max(near_miss, _NEAR_MISS) * defect.size:
                return False
            narrow = max(narrow or 0, float(miss))
    if narrow is not None:
        warn(
            f"the conditions for {claim} fail, but only by {narrow:.0e}. "
            "If the entries stand for other numbers, give the Tableau a tolerance="
        )
        return False
    if undecided is not None:
        raise UndecidedError(
            f"the digits that were given do not decide {claim}: at {undecided.where} the defect is "
            f"{float(abs(undecided.value.value)):.1e}, and rounding may explain {undecided.value.bound:.1e}. "
            "Give more digits, or a tolerance="
        )
    return True
