"""Words, whose letters are trees with one integral."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from forests.support import DomainError, abridged

from ._arithmetic import Arithmetic
from ._decorations import cleaned_notation
from ._notation import read_outlines
from ._tree import Tree, TreeLike, as_tree, integral_count, tree_of


class Word(Arithmetic):
    """A sequence of letters, the outermost integral first. ``*`` joins two words, and the empty one is the unit 𝟏.

    A letter is a tree with one integral, at its root: a node such as ``[]`` or ``red()``, or a piece of a Duhamel tree.

    >>> print(Word("[]", "t2(t1(k1) t1(k2))") * Word("[]"))
    ⟨[] t2(t1(k1) t1(k2)) []⟩
    """

    __slots__ = ("_letters",)
    _letters: tuple[Tree, ...]

    def __init__(self, *letters: TreeLike) -> None:
        self._letters = tuple(map(as_tree, letters))
        for letter in self._letters:
            if integral_count(letter) != 1 or not letter._label.kind.integral or letter.r is not None:
                raise DomainError(
                    f"a letter has one integral, at its root, unlike {abridged(letter)}; see hopf.arborify"
                )

    @staticmethod
    def parse(text: str) -> Word:
        """Read letters separated by spaces, with or without the brackets ⟨ ⟩ around them.

        :param text: in the notation of trees.
        """
        return Word(*map(tree_of, read_outlines(cleaned_notation(text).strip().removeprefix("⟨").removesuffix("⟩"))))

    def __iter__(self) -> Iterator[Tree]:
        return iter(self._letters)

    def __len__(self) -> int:
        return len(self._letters)

    def __getitem__(self, place: int | slice) -> Any:
        return word_of(self._letters[place]) if isinstance(place, slice) else self._letters[place]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Word):
            return self._letters == other._letters
        # The unit is one and the same in every algebra.
        return True if not self._letters and isinstance(other, tuple) and not other else NotImplemented

    def __hash__(self) -> int:
        return hash(self._letters)

    def __reduce__(self) -> tuple[Any, ...]:
        return word_of, (self._letters,)

    def __str__(self) -> str:
        return f"⟨{' '.join(map(str, self))}⟩" if self else "1"

    def __repr__(self) -> str:
        return f"Word.parse({str(self)!r})"


def word_of(letters: Iterable[Tree]) -> Word:
    word = object.__new__(Word)
    word._letters = tuple(letters)
    return word
