"""What an algebra is taken to be if it does not declare its ``kind``, or whether it is ``free``.

Programs for release 0.3.0 could declare neither. These defaults only choose how the user's functions are called.
No value rests on them: each element that the algebra meets is checked to be of that kind, and each product that a
character takes apart is checked to be one.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import chain
from typing import Any

from forests import BasisElement, InputError
from forests.sums import Shortcuts, as_leg, kind_of

_DEGREES_TO_LOOK_AT = 32


def first_element(basis: Callable[[int], Iterable[Any]]) -> Any:
    """The first element that the basis lists in a positive degree, or None."""
    return next((x for degree in range(1, _DEGREES_TO_LOOK_AT + 1) for x in basis(degree)), None)


def kind_listed_by(basis: Callable[[int], Iterable[Any]], has_degree: bool) -> Any:
    """The class of the elements. A basis of forests may list them as trees, graphs or notation."""
    first = first_element(basis)
    if first is None:
        return Shortcuts.kind
    if not (isinstance(first, str) and has_degree and _lists_a_text_as_unit(basis)):
        first = as_leg(first)
    if isinstance(first, BasisElement):
        return kind_of(first)
    # Values that declare nothing may be of several classes, as the leaves and the nodes of a binary tree often are.
    classes = {type(x) for x in chain([first], *map(basis, range(3))) if type(x) is not int}
    return tuple({base for listed in classes for base in listed.__mro__[:-1]})


def _lists_a_text_as_unit(basis: Callable[[int], Iterable[Any]]) -> bool:
    """The empty forest is the text 1, and a basis of forests need not list it."""
    with suppress(LookupError, InputError):
        return [type(x) for x in basis(0) if x != "1"] == [str]
    return False


def squares_side_by_side(product: Callable[[Any, Any], Any], basis: Callable[[int], Iterable[Any]]) -> bool:
    """Whether the square of the first generator is that generator twice, as it is for ``lambda x, y: x * y``."""
    first = first_element(basis)
    return first is None or product(as_leg(first), as_leg(first)) == as_leg(first) * as_leg(first)
