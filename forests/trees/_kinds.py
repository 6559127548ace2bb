"""Edge kinds: the paper's set 𝔏, with its subset 𝔏₊ of integrals."""

import re
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple

from forests.support import InputError, TreeError, unknown_name


class EdgeKind(NamedTuple):
    name: str
    integral: bool
    dispersion: Fraction

    @property
    def is_singular(self) -> bool:
        """Whether it belongs to the trees of SPDEs."""
        return self.name in _SINGULAR


PROPAGATOR = EdgeKind("t1", False, Fraction(1))
INTEGRAL = EdgeKind("t2", True, Fraction(-1))
NO_EDGE = EdgeKind("", False, Fraction(0))
# The edges I and J of the trees of SPDEs, and the edge below their root. No user can declare these names.
KERNEL, POSITIVE_KERNEL, STEM = (EdgeKind(name, False, Fraction(0)) for name in "ℐ𝒥⊥")
_SINGULAR = {kind.name: kind for kind in (KERNEL, POSITIVE_KERNEL, STEM)}
_declared = {kind.name: kind for kind in (PROPAGATOR, INTEGRAL)}


def declare_edge_kind(name: str, *, integral: bool, dispersion: int | Fraction | None = None) -> None:
    """Declare an edge kind beside ``t1`` and ``t2``, for the whole process.

    Coproducts cut an edge if it is ``integral``. Its phase is ``P(k) = dispersion · L(k)``; the default is that of
    ``t2`` (−1) for an integral and that of ``t1`` (+1) otherwise. A name keeps its first meaning.

    :param name: a letter, and then letters or digits.
    :param dispersion: the multiple of L in its phase.

    >>> import forests
    >>> declare_edge_kind("red", integral=True)
    >>> len(forests.Tree.parse("red(t2() red())").integral_edges)
    3
    """
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", name) or name == "lambda":
        raise InputError(f"an edge kind is named by a letter, then letters or digits (and not 'lambda'): {name!r}")
    if dispersion is None:
        dispersion = -1 if integral else 1
    if not isinstance(dispersion, Rational):
        raise InputError(f"dispersion must be an integer or a Fraction, not {dispersion!r}")
    kind = EdgeKind(name, bool(integral), Fraction(dispersion))
    known = _declared.setdefault(name, kind)
    if known != kind:
        raise InputError(
            f"edge kind {name!r} is already declared with integral={known.integral}, dispersion={known.dispersion}"
        )


def edge_kind(name: object) -> EdgeKind:
    """The edges of a system's field, such as ``t1E`` and ``t2E``, need no declaration."""
    if isinstance(name, str) and name in _SINGULAR:
        return _SINGULAR[name]
    if isinstance(name, str) and name not in _declared and re.fullmatch(r"t[12][A-Za-z][A-Za-z0-9]*", name):
        declare_edge_kind(name, integral=name.startswith(INTEGRAL.name))
    if not isinstance(name, str) or name not in _declared:
        raise TreeError(unknown_name("edge kind", name, _declared) + ", or call forests.declare_edge_kind")
    return _declared[name]


def declared_colours() -> list[str]:
    """The integral kinds that the user has declared."""
    return [kind.name for kind in _declared.values() if kind.integral and not kind.name.startswith(INTEGRAL.name)]
