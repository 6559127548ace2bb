"""Words, whose letters are trees."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any, Self

from forests.labels import Alphabet, cleaned_notation
from forests.support import DomainError, abridged, check_limit
from forests.trees import Forest, Tree, TreeLike, TreeSequence, as_tree, label_of, read_outlines, tree_of, trees_on


class Word(TreeSequence):
    """A sequence of letters. ``*`` joins two words, and the empty one is the unit 𝟏.

    A letter is a tree that starts with an integral edge. Most have just that one, as the nodes ``[]``, ``red()`` and
    ``[]{a=1}`` and the pieces of a Duhamel tree do. In a word of integrals, the outermost comes first.

    >>> print(Word("[]", "t2(t1(k1) t1(k2))") * Word("[]"))
    ⟨[] t2(t1(k1) t1(k2)) []⟩
    """

    __slots__ = ("_letters",)
    _letters: tuple[Tree, ...]
    _name_in_files, _description, _sign = "word", "words, from Word or arborify", "|"

    def __init__(self, *letters: TreeLike) -> None:
        self._letters = tuple(map(as_tree, letters))
        for letter in self._letters:
            if not label_of(letter).kind.integral or letter.r is not None:
                raise DomainError(
                    f"a letter starts with an integral and has no r, unlike {abridged(letter)}; see hopf.arborify"
                )

    @classmethod
    def of(cls, generators: Iterable[Tree]) -> Self:
        """:meta private:"""
        word = object.__new__(cls)
        word._letters = tuple(generators)
        return word

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read letters separated by spaces, with or without the brackets ⟨ ⟩ around them.

        :param text: in the notation of trees.
        """
        return cls(*map(tree_of, read_outlines(cleaned_notation(text).strip().removeprefix("⟨").removesuffix("⟩"))))

    def __iter__(self) -> Iterator[Tree]:
        return iter(self._letters)

    def __len__(self) -> int:
        return len(self._letters)

    def __getitem__(self, place: int | slice) -> Any:
        return self.of(self._letters[place]) if isinstance(place, slice) else self._letters[place]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Word):
            return self._letters == other._letters
        # The unit is one and the same in every algebra.
        return True if not self._letters and Forest() == other else NotImplemented

    def __hash__(self) -> int:
        return hash(self._letters)

    def __reduce__(self) -> tuple[Any, ...]:
        return Word.of, (self._letters,)

    def __str__(self) -> str:
        return f"⟨{' '.join(map(str, self))}⟩" if self else "1"


def words_on(alphabet: Alphabet, length: int) -> list[Word]:
    letters = list(trees_on(alphabet, 1))
    check_limit("terms", length * len(letters) ** min(length, 64), "letters in all the words")
    return list(map(Word.of, product(letters, repeat=length)))
