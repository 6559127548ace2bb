"""What a kind of basis element declares about itself, and the default that serves any other frozen value."""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self
from weakref import WeakValueDictionary

from forests.support import DomainError, FileFormatError, ForestsError, InputError, ParseError, abridged

from ._arithmetic import Arithmetic

_EMPTY_TEXT = "''"  # An element whose text is empty must still be seen in a sum.
_kinds_by_name: WeakValueDictionary[str, type[BasisElement]] = WeakValueDictionary()


class _Default:
    """A property that a dataclass may replace by a field of the same name.

    Reading it on the class raises ``AttributeError``, or else a dataclass would take it for the field's default.
    """

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = function

    def __get__(self, instance: object, owner: type) -> Any:
        if instance is None:
            raise AttributeError(self._function.__name__)
        return self._function(instance)


class BasisElement(Arithmetic):
    """The base class of a kind of basis element, such as forests, words or your own binary trees.

    Sums, pairings, files, pictures and :class:`hopf.HopfAlgebra` know a basis only through the members below. Derive a
    frozen dataclass from this class, give it ``__str__``, and override the members that you need. Its instances then
    add, scale and have ``@`` for ⊗. Three members are properties or fields:

    - ``degree`` is the grading, which an algebra uses unless it is given another. By default there is none.
    - ``sort_key`` orders the terms of one degree in a sum. By default it is the text.
    - ``symmetry_factor`` is ⟨x, x⟩ in :func:`hopf.pairing`. By default it is 1.

    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class Power(BasisElement):
    ...     degree: int
    ...
    ...     @classmethod
    ...     def unit(cls):
    ...         return cls(0)
    ...
    ...     def times(self, other):
    ...         return Power(self.degree + other.degree)
    ...
    ...     def __str__(self):
    ...         return f"x^{self.degree}" if self.degree else "1"
    >>> (1 + Power(1)) ** 2
    1 + 2 x^1 + x^2
    """

    __slots__ = ()
    _kind: ClassVar[type[BasisElement]]
    _name_in_files: ClassVar[str]
    _description: ClassVar[str]  # For a message that says what was expected.
    _reads_its_text: ClassVar[bool] = False  # Whether parse is known to undo str, so that saving need not try it.

    def __init_subclass__(cls) -> None:
        """A class that only refines another, as a leaf refines a binary tree, is of the same kind as that one."""
        super().__init_subclass__()
        members = vars(cls)
        for name in ("degree", "sort_key", "symmetry_factor"):
            if inspect.isfunction(members.get(name)):
                raise InputError(f"{cls.__name__}.{name} must be a property or a field: put @property above it")
        for name in ("unit", "parse"):
            if inspect.isfunction(members.get(name)):
                raise InputError(f"{cls.__name__}.{name} belongs to the class: put @classmethod above it")
        if BasisElement in cls.__bases__ or "parse" in members:
            cls._kind = cls
            cls._name_in_files = members.get("_name_in_files", f"{cls.__module__}:{cls.__qualname__}")
            cls._description = members.get("_description", f"instances of {cls.__name__}")
            _kinds_by_name[cls._name_in_files] = cls

    @classmethod
    def unit(cls) -> Self | None:
        """The element 𝟏 of degree 0, for which the number 1 stands in a sum. By default there is none."""
        return None

    @classmethod
    def parse(cls, text: str) -> Self:
        """The element that ``str`` writes as this text. An algebra needs it to read sums, and a file to hold them.

        :param text: the text of one element. Raise ``ValueError`` for any other text.
        """
        raise ParseError(f"{cls.__name__} has no parse, so it cannot be read from the text {abridged(text)!r}")

    @_Default
    def degree(self) -> int:
        raise InputError(f"an algebra on {type(self).__name__} needs its degree, as a property or as a function")

    @_Default
    def sort_key(self) -> Any:
        return str(self)

    @_Default
    def symmetry_factor(self) -> int:
        return 1

    def times(self, other: Self) -> Any:
        """The product ``self * other`` of plain sums, as an element or a sum. By default there is none.

        :param other: an element of the same kind.
        """
        raise DomainError(f"{abridged(repr(self))} has no product *; use the product of its algebra")

    def picture(self) -> Sequence[Any]:
        """What pictures and LaTeX show: a list of trees and texts, from left to right. By default it is the text.

        A text is set as mathematics, with its Greek letters, subscripts and powers, as in ``"M_{2,1}"``.
        """
        return [text_of(self)]

    @property
    def _is_unit(self) -> bool:
        return self == self.unit()

    @property
    def _size(self) -> int:
        """What a sum sorts its terms by first."""
        try:
            return self.degree
        except InputError:
            return 0

    @property
    def _square(self) -> int:
        """⟨x, x⟩. A forest overrides it, as the paper's symmetry factor ignores frequencies and ⟨x, x⟩ does not."""
        return self.symmetry_factor


class Juxtaposition(BasisElement):
    """A kind whose elements set generators side by side, as a forest does with trees. Iterating gives those."""

    __slots__ = ()

    if TYPE_CHECKING:

        def __iter__(self) -> Iterator[Any]: ...

    @classmethod
    def of(cls, generators: Iterable[Any]) -> Self:
        """The product of generators that are known to be valid.

        :meta private:
        """
        raise NotImplementedError

    @classmethod
    def unit(cls) -> Self:
        """The empty product 𝟏."""
        return cls.of(())

    def times(self, other: Self) -> Self:
        """The product ``self * other``, which sets the two side by side.

        :param other: an element of the same kind.
        """
        return self.of((*self, *other))

    @property
    def _is_unit(self) -> bool:
        return not self


class _AnyValue(BasisElement):
    """The default: a frozen value that declares nothing. Names, and tuples of literals, can be read from their text."""

    _name_in_files = "value"

    def __init__(self, value: Any) -> None:
        self.value = value

    @classmethod
    def parse(cls, text: str) -> Any:
        try:
            return text if text.isidentifier() else ast.literal_eval(text)
        except (SyntaxError, ValueError, MemoryError):
            raise ParseError(f"{abridged(text)!r} is no name, quoted text or tuple of numbers and texts") from None

    def times(self, other: Self) -> Any:
        if isinstance(self.value, tuple | str) or not hasattr(self.value, "__mul__"):
            raise DomainError(f"{abridged(repr(self.value))} has no product *; use the product of its algebra")
        return self.value * other.value

    @property
    def _size(self) -> int:
        return len(str(self.value))

    def __str__(self) -> str:
        return repr(self.value) if isinstance(self.value, str) and not self.value.isidentifier() else str(self.value)


def declared(value: Any) -> BasisElement:
    """The value as a ``BasisElement``: itself, or wrapped in the default one."""
    return value if isinstance(value, BasisElement) else _AnyValue(value)


def kind_of(value: Any) -> type[BasisElement]:
    return value._kind if isinstance(value, BasisElement) else _AnyValue


def declaring(kind: Any) -> type[BasisElement]:
    """The ``BasisElement`` class that describes the values of a type, or of a tuple of types."""
    return kind._kind if isinstance(kind, type) and issubclass(kind, BasisElement) else _AnyValue


def is_unit(value: Any) -> bool:
    return isinstance(value, BasisElement) and value._is_unit


def text_of(value: Any) -> str:
    return str(declared(value)) or _EMPTY_TEXT


def read_element(kind: type[BasisElement], text: str) -> Any:
    """The inverse of :func:`text_of`. Whatever a user's parser raises on bad text becomes a ``ParseError``."""
    text = text.strip()
    try:
        return kind.parse("" if text == _EMPTY_TEXT and kind is not _AnyValue else text)
    except ForestsError:
        raise
    except Exception as error:
        raise ParseError(f"{kind.__name__}.parse cannot read {abridged(text)!r}: {error!r}") from error


def readable_text(value: Any) -> str:
    """The text of a basis element for a file. That of a user's is first checked to be read as the same element."""
    text, kind = text_of(value), kind_of(value)
    if not kind._reads_its_text:
        try:
            found = read_element(kind, text)
        except InputError as error:
            advice = "; derive its class from forests.BasisElement, with a parse" if kind is _AnyValue else ""
            raise InputError(f"cannot store {abridged(repr(value))}: {error}{advice}") from None
        if found != value or type(found) is not type(value):
            raise InputError(f"cannot store {abridged(repr(value))}, as its text is read as {abridged(repr(found))}")
    return text


def display_order(legs: Sequence[Any]) -> tuple[list[int], list[tuple[str, Any]]]:
    """The key by which a sum lists its terms. The last leg counts first, so a coproduct starts with x ⊗ 1."""
    known = [declared(leg) for leg in reversed(legs)]
    return [leg._size for leg in known], [
        ("", 0) if leg._is_unit else (leg._name_in_files, leg.sort_key) for leg in known
    ]


def square_of(value: Any) -> int:
    """The pairing ⟨x, x⟩ of a basis element with itself."""
    return declared(value)._square


def description_of(kind: type[BasisElement]) -> str:
    return kind._description


def name_in_files(kind: type[BasisElement]) -> str:
    return kind._name_in_files


def kind_named(name: str) -> type[BasisElement]:
    """The kind that a file names. A class may have moved to another module since. No module is imported for it."""
    if name in _kinds_by_name:
        return _kinds_by_name[name]
    if ":" not in name:
        raise FileFormatError(f"the JSON is damaged: there is no type {name!r}")
    class_name = name.partition(":")[2]
    moved = [kind for known, kind in _kinds_by_name.items() if known.partition(":")[2] == class_name]
    if len(moved) != 1:
        reason = "several modules define such a class" if moved else "define or import that class first"
        raise FileFormatError(f"it holds basis elements of the class {name}: {reason}")
    return moved[0]
