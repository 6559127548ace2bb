"""Edge kinds: the paper's set 𝔏, with its subset 𝔏₊ of integrals."""

import re
from collections import deque
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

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
_FIELD_EDGE = re.compile(r"t[12][A-Za-z][A-Za-z0-9]*")
_declared = {kind.name: kind for kind in (PROPAGATOR, INTEGRAL)}
_recent_colours: deque[str] = deque(maxlen=32)


def _check_name(name: object) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", name) or name == "lambda":
        raise TreeError(
            f"a colour or an edge kind is named by a Latin letter, then letters or digits (and not 'lambda'): {name!r}"
        )


def declare_edge_kind(name: str, *, integral: bool, dispersion: int | Fraction | None = None) -> None:
    """Declare an edge kind beside ``t1`` and ``t2``, for the whole process. A colour of classical trees needs none.

    Coproducts cut an edge if it is ``integral``. Its phase is ``P(k) = dispersion · L(k)``; the default is that of
    ``t2`` (−1) for an integral and that of ``t1`` (+1) otherwise. A name keeps its first meaning.

    :param name: a letter, and then letters or digits.
    :param dispersion: the multiple of L in its phase.

    >>> import forests
    >>> declare_edge_kind("slow", integral=True, dispersion=-2)
    >>> forests.Tree.parse("slow(t1(k1) t1(k2))").integral_edges
    ((0, 1),)
    """
    _check_name(name)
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


def is_declared(name: str) -> bool:
    """The edges of a system's field, such as ``t1E`` and ``t2E``, declare themselves."""
    if name not in _declared and _FIELD_EDGE.fullmatch(name):
        declare_edge_kind(name, integral=name.startswith(INTEGRAL.name))
    return name in _declared or name in _SINGULAR


def edge_kind(name: Any) -> EdgeKind:
    """A name that was not declared is a colour: an integral like ``t2``, under another name."""
    if isinstance(name, str) and is_declared(name):
        return _declared.get(name) or _SINGULAR[name]
    _check_name(name)
    if name not in _recent_colours:
        _recent_colours.append(name)
    return INTEGRAL._replace(name=name)


def require_declared(kind: EdgeKind, edge: str) -> None:
    """In a tree with frequencies a colour will not do, since the phase of each edge matters."""
    if not is_declared(kind.name):
        unknown = unknown_name("edge kind", kind.name, _declared)
        raise TreeError(f"{edge} carries a frequency, and has the {unknown}, or call forests.declare_edge_kind")


def colours_in_use() -> list[str]:
    """The integral kinds that the user has declared, and the colours of the latest trees."""
    names = [kind.name for kind in _declared.values() if kind.integral and not kind.name.startswith(INTEGRAL.name)]
    return names + [name for name in tuple(_recent_colours) if name not in _declared]


def kinds_declared_in(text: str) -> list[EdgeKind]:
    """The kinds that the text of some trees names, and that another process must declare to read it."""
    names = set(re.findall(r"([A-Za-z][A-Za-z0-9]*)[*{(]", text)) - {PROPAGATOR.name, INTEGRAL.name}
    return [_declared[name] for name in sorted(names) if name in _declared]
