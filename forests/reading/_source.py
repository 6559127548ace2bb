"""Text that is rewritten for reading, while every character remembers where it was typed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from forests.support import ParseError, syntax_error


@dataclass(frozen=True)
class Source:
    """``is_stored`` marks text from a file of format 1 or 2. It is read as its release did, doubtful or not."""

    typed: str
    text: str
    places: tuple[tuple[int, int], ...]  # For each character of the text, its stretch of what was typed.
    is_stored: bool

    @staticmethod
    def of(typed: str, is_stored: bool) -> Source:
        return Source(typed, typed, tuple((i, i + 1) for i in range(len(typed))), is_stored)

    def edited(self, edits: Iterable[tuple[int, int, str]]) -> Source:
        """With new text for stretches that do not overlap."""
        text, places, done = [], list[tuple[int, int]](), 0
        for start, end, new in sorted(edits):
            text += [self.text[done:start], new]
            places += [*self.places[done:start], *[(self.places[start][0], self.places[end - 1][1])] * len(new)]
            done = end
        return replace(self, text="".join(text) + self.text[done:], places=(*places, *self.places[done:]))

    def rewritten(self, pattern: str, new: str | Callable[[re.Match[str]], str]) -> Source:
        matches = re.finditer(pattern, self.text)
        return self.edited((*match.span(), new(match) if callable(new) else match.expand(new)) for match in matches)


class Stretch(NamedTuple):
    """Some characters of a source's text. It prints as they were typed."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def _typed_span(self) -> tuple[int, int]:
        places = self.source.places
        if self.start >= self.end:
            return (places[self.start - 1][1] if self.start else 0,) * 2
        return places[self.start][0], places[self.end - 1][1]

    def __str__(self) -> str:
        return self.source.typed[slice(*self._typed_span)]

    def until(self, last: Stretch) -> Stretch:
        return self._replace(end=last.end)

    def gap_before(self, following: Stretch) -> str:
        """What was typed between the two."""
        return self.source.typed[self._typed_span[1] : following._typed_span[0]]

    def error(self, reason: str) -> ParseError:
        return syntax_error(self.source.typed, self._typed_span[0], reason)

    def two_readings(self, first: str, second: str) -> ParseError:
        return self.error(f"'{self}' may mean {first} or {second}: write one of these,")

    def refuse_unless_stored(self, first: str, second: str) -> None:
        """For a doubt that the releases with formats 1 and 2 did not have."""
        if not self.source.is_stored:
            raise self.two_readings(first, second)
