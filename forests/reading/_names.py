"""Which names of a text are its unknowns and its given functions, and which letters are its coordinates."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from forests.expressions import canonical_name, is_one_letter
from forests.support import ParseError

from ._markup import POSITION
from ._source import Source
from ._tokens import ARGUMENTS, COUNTED_DIRECTIONS, DIRECTION, WORD, coordinates_in, own_name
from ._vocabulary import WAVE_NUMBERS, built_in_names

_SQUARE = r"(?:\^\{?2\}?|²)?"
_PARTIAL = rf"(?:∂|\bd)\s*{_SQUARE}\s*"
_STEM = r"\\?[^\W\d_]{1,64}"
_AFTER_AN_OPERATOR = rf"∂_\{{?t[^()=]*\)\s*({WORD})"  # As in (∂_t − Δ)Φ.
_WITH_INDEX = re.compile(rf"({_STEM})_\{{\s*([0-9]+|[^\W\d_txyzTτ](?=\s*,)|[+-])\s*(,?)\s*([tz]+)\s*\}}")
_GIVEN = re.compile(rf"({WORD}){ARGUMENTS}")


class Names(NamedTuple):
    unknowns: list[str]  # As far as a derivative in time shows them.
    given: dict[str, str]  # With their arguments.
    slots: dict[str, str]  # For each of t, T and τ that the text has, the one of t and z that stands in for it.
    symbols: tuple[tuple[str, int], ...] = ()  # Those that are given, such as ω(k), with their numbers of arguments.
    undefined: tuple[str, ...] = ()  # The functions of the unknowns in an SPDE.
    other_fields: tuple[str, ...] = ()  # Its noises and its symbolic constants, which have no equation.


def new_name(word: str, known: Collection[str]) -> str | None:
    """The last name in a word such as ``iψ``, or None if the word is known. ``intensity`` is one name."""
    name = own_name(word)
    canonical = {canonical_name(own) for own in known}
    prefix = re.compile(f"(?:{'|'.join(map(re.escape, sorted({*known, *canonical}, key=len, reverse=True)))})*")
    if name in ("ū", "ubar"):
        return "u"
    if canonical_name(name) in canonical:
        return None
    last = next((name[i:] for i in range(len(name)) if is_one_letter(name[i:]) and prefix.fullmatch(name[:i])), name)
    return None if canonical_name(last) in canonical or (last == name and prefix.fullmatch(name)) else last


def _differentiated_words(text: str, evolution: str | None) -> Iterator[tuple[int, str]]:
    """The words under a derivative by what may be the evolution variable."""
    axes = f"z{evolution}" if evolution in ("x", "y") else "z"
    subscript = rf"(?:_\{{?[xy]*[tTτ][txyTτ]*\}}?|_[{axes}]\b|_\{{[{axes}]\}})"
    patterns = [
        rf"({WORD})\s*\}}?{subscript}",
        rf"{_PARTIAL}{subscript}{_SQUARE}\s*({WORD})",
        rf"{_PARTIAL}({WORD})(?:{ARGUMENTS})?\s*(?:/|\}}\s*\{{)\s*{_PARTIAL}[tTτ{axes}]",
        rf"\\d?dot\s*\{{?\s*({WORD})",
    ]
    yield from ((match.start(), match[1]) for pattern in patterns for match in re.finditer(pattern, text))
    indexed = list(_WITH_INDEX.finditer(text))
    for match in indexed:  # u_{2t} is u_tt, unless there is also a u_{1t}.
        counts = match[2] == "2" and not match[3] and all(other[2] == "2" for other in indexed if other[1] == match[1])
        yield match.start(), match[1] if counts else f"{match[1]}_{match[2]}"


def _slots(text: str, is_stored: bool) -> dict[str, str]:
    if is_stored:
        return dict.fromkeys("tTτ", "t")
    derivatives = re.findall(
        rf"_(?:[txyz]+|[Tτ]+|\{{(?:\w+,)?\s*{COUNTED_DIRECTIONS}\}})|[∂d]\s*{DIRECTION}\b|∂τ", text
    )
    letters = "".join(derivatives) + "t" * bool(re.search(r"\\d?dot", text))
    times = [letter for letter in "tTτ" if letter in letters]
    if len(times) + ("z" in letters) > 2:
        raise ParseError(f"the equation has derivatives by {', '.join(times)} and more; write x or y for its axes")
    return dict(zip(times, "tz"))


def names_in(source: Source, parameters: Mapping[str, object], evolution: str | None = None) -> Names:
    text = source.text
    for name in parameters:  # A name such as c_t is no derivative.
        if not re.fullmatch("[Tτ]", name):
            stem, _, label = name.partition("_")
            braced = rf"|{re.escape(stem)}_\{{\s*{re.escape(label)}\s*\}}" if label else ""
            text = re.sub(rf"(?<!\w)(?:{re.escape(name)}(?!\w){braced})", " 1 ", text)
    built_in = [name for name in built_in_names(source.is_stored) if name not in ("I", "j")]
    known = [*built_in, *parameters, POSITION]
    words = sorted(_differentiated_words(text, evolution), reverse=True)
    unknowns = {canonical_name(own): own for _, word in words if (own := new_name(word, known))}
    if len(unknowns) > text.count("="):  # In uu_τ, the unknown is u.
        unknowns = {key: own for key, own in unknowns.items() if new_name(own, {*known, *unknowns.values()} - {own})}
    if not unknowns and re.search(r"(?<![A-Za-z\\])[iI]?[uū]", text):
        unknowns = {"u": "u"}
    if not unknowns:
        operands = (new_name(word, known) for word in re.findall(_AFTER_AN_OPERATOR, text))
        unknowns = {canonical_name(name): name for name in operands if name and is_one_letter(name)}
    known += [*unknowns.values(), "u"]
    slots, given = _slots(text, source.is_stored), {}
    for match in _GIVEN.finditer(text):
        arguments = coordinates_in(match[2])
        is_a_command = match[1].startswith("\\") and not is_one_letter(own_name(match[1])) and " " in match[0]
        if set(arguments) <= {*"txyz", POSITION, *slots} and not is_a_command and (own := new_name(match[1], known)):
            given[own] = arguments
    symbols = {
        own: count
        for count, pattern in enumerate(WAVE_NUMBERS, 1)
        for match in re.finditer(f"({WORD}){pattern}", text)
        if not source.is_stored and "k" not in (*parameters, *unknowns) and (own := new_name(match[1], known))
    }
    return Names(list(unknowns.values()), given, slots, tuple(symbols.items()))
