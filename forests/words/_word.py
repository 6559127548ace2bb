"""Words on any alphabet."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Any, Self

from forests.labels import Alphabet, cleaned_notation
from forests.support import check_limit, split_outside_brackets
from forests.trees import Forest, Tree, TreeSequence, edge_count, read_outlines, sort_key, tree_of, trees_on

from ._letters import LetterLike, as_letter, is_short_form, letter_degree, letter_key, letter_picture


class Word(TreeSequence):
    """A sequence of letters. ``*`` joins two words, and the empty one is the unit 𝟏.

    A letter is a name, a whole number, a tuple of those numbers, or a tree that starts with an integral edge. A name
    stands for the node of that colour, and prints as that. In a word of integrals, the outermost comes first.

    >>> print(Word("a", 2) * Word("[[]]"), Word(*"aab"))
    ⟨a() 2 [[]]⟩ ⟨a() a() b()⟩
    """

    __slots__ = ("_letters",)
    _letters: tuple[Any, ...]
    _name_in_files, _description = "word", "words, from Word or arborify"

    def __init__(self, *letters: LetterLike) -> None:
        self._letters = tuple(map(as_letter, letters))

    @classmethod
    def of(cls, generators: Iterable[Any]) -> Self:
        """:meta private:"""
        word = object.__new__(cls)
        word._letters = tuple(generators)
        return word

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read letters separated by spaces, with or without the brackets ⟨ ⟩ around them.

        :param text: letters in the notation of trees. Between the brackets, they may also be names, numbers and tuples.
        """
        whole = cleaned_notation(text).strip()
        inner = whole.removeprefix("⟨").removesuffix("⟩").strip()
        parts = split_outside_brackets(inner, r"\s+")
        has_a_space_in_a_tree = any(part.startswith(("(", "*", "{")) and not is_short_form(part) for part in parts)
        if whole.startswith("⟨") and any(map(is_short_form, parts)) and not has_a_space_in_a_tree:
            return cls(*parts)
        return cls(*map(tree_of, read_outlines(inner)))

    @property
    def degree(self) -> int:
        """The number of its letters, where a tree counts once for each node or integral."""
        return sum(map(letter_degree, self))

    @property
    def sort_key(self) -> Any:
        """The keys of its letters, by which a sum orders terms of one size."""
        return [(2, sort_key(letter)) if isinstance(letter, Tree) else letter_key(letter) for letter in self]

    @property
    def _size(self) -> int:
        return sum(edge_count(letter) if isinstance(letter, Tree) else 1 for letter in self)

    def picture(self) -> list[Any]:
        """Short names side by side, as in aab or x₀x₁. Any other letters stand between ⟨ and ⟩, with spaces."""
        letters = list(map(letter_picture, self))
        if all(isinstance(letter, str) and re.fullmatch("[A-Za-z][0-9]*", letter) for letter in letters):
            return letters or ["𝟏"]
        return ["⟨", *[part for letter in letters for part in (" ", letter)][1:], "⟩"]

    def _with_trees(self, change: Callable[[Any], Any]) -> Self:
        return self.of(change(letter) if isinstance(letter, Tree) else letter for letter in self)

    def __iter__(self) -> Iterator[Any]:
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
