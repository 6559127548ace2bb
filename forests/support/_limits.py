"""Limits on the size of a request: estimated before the work starts, or counted while it is done."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from ._errors import LimitError, one_of, whole_number
from ._frozen_mapping import FrozenMapping

_DEFAULTS = FrozenMapping(
    {"text": 200_000, "depth": 2_000, "exponent": 32, "order": 8, "terms": 2_000_000, "points": 2**26, "steps": 2**21}
)
_current: ContextVar[Mapping[str, int]] = ContextVar("limits", default=_DEFAULTS)


@contextmanager
def limits(**changes: int) -> Iterator[Mapping[str, int]]:
    """Change limits inside a ``with`` block, for this thread, and give the limits in force.

    The limits are ``text`` (characters parsed), ``depth`` (edges from root to leaf), ``exponent`` (powers and
    derivatives in an equation), ``order`` (of a scheme), ``terms`` (estimated size of a result), ``points``
    (grid values held at once) and ``steps`` (that a search for an accuracy may choose).

    :param changes: a new value for each limit by its name.

    >>> with limits(terms=10**8) as now:
    ...     now["terms"], now["depth"]
    (100000000, 2000)
    """
    checked = {one_of("limit", name, _DEFAULTS): whole_number(name, value, 1) for name, value in changes.items()}
    token = _current.set(FrozenMapping({**_current.get(), **checked}))
    try:
        yield _current.get()
    finally:
        _current.reset(token)


def limit(name: str) -> int:
    return _current.get()[name]


def check_limit(name: str, size: int, what: str) -> None:
    if size > limit(name):
        shown = f"{size:,}" if size < 10**12 else f"about 10^{math.log10(size):.0f}"
        raise LimitError(
            f"{what}: {shown}, above the limit of {limit(name):,}. To allow it, use `with forests.limits({name}=...):`"
        )


@dataclass
class _Work:
    what: str
    units: int = 0


_work: ContextVar[_Work | None] = ContextVar("work", default=None)


@contextmanager
def metered(what: str) -> Iterator[None]:
    """Add up all that :func:`count_work` is told inside a block or a function, and refuse past the limit ``terms``.

    A block inside another adds to the outer one, so a recursion is bounded as a whole. ``what`` names the work in the
    refusal. Do not yield from inside a block: the caller's work would be counted too.
    """
    token = _work.set(_work.get() or _Work(what))
    try:
        yield
    except RecursionError as error:
        raise LimitError(f"{what}: the input is nested too deeply for Python's limit on recursion") from error
    finally:
        _work.reset(token)


def count_work(units: int) -> None:
    """Announce work before doing it. A unit is one term of a coproduct, which takes one to three microseconds."""
    work = _work.get() or _Work("work of one operation")
    work.units += units
    check_limit("terms", work.units, work.what)
