"""The remarks that a paper sets beside an equation: on its domain, and on its initial data.

A run is given both, so the forms listed here are taken out of the text. What they say about the coordinates is
kept, and ``_agreement.py`` holds it against the equations.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ._layout import ENDS_A_TERM, EQUATION_NUMBER, outside_brackets, split
from ._markup import POSITION, ROW_BREAK, WIDE_SPACE
from ._source import Source, Stretch
from ._tokens import ARGUMENTS, WORD, coordinates_in, own_name

_VARIABLE = rf"(?:[txyzTτ{POSITION}]|\\tau)"
_VARIABLES = rf"{_VARIABLE}(?:\s*,\s*{_VARIABLE}){{0,3}}"

# The domain: x ∈ ℝ², in Ω × (0, T), t > 0, or 0 < x < L. Fonts are gone, so ℝ is R.
_SCRIPT = r"(?:\{[\w\s+*>≥]{1,12}\}|[\w+*])"
_NAMED_SET = r"(?:\\?[RT]|S(?=\^1|\^\{1\}|¹)|Ω|\\Omega|D)(?:_(?:[+LN]|\{[\s+>≥0LN]+\}))?"
_END_OF_RANGE = r"(?:[-+]\s*)?(?:(?:[0-9.]++|\\pi|π|∞|[LTabℓl](?:[_^][\w*])?(?![A-Za-z])|/)\s*+){1,4}"
_INTERVAL = rf"[(\[]\s*{_END_OF_RANGE},\s*{_END_OF_RANGE}[)\]]"
_SET = rf"(?:{_NAMED_SET}|{_INTERVAL})(?:\^{_SCRIPT}|[¹²³⁴])?(?:_\+|_\{{\s*\+\s*\}})?"
_SETS = rf"(?P<sets>{_SET}(?:\s*×\s*{_SET})*)"
_BELOW, _ABOVE = r"(?:<=?|≤)", r"(?:>=?|≥)"
_WORDS = r"(?:(?<![\w\\])(?:and|for|all|every|with|where|subject\s+to)(?!\w)|∀)"
_LINES = rf"\n{WIDE_SPACE}{ROW_BREAK}"
_GAP = rf"(?:[\s,;]|{_WORDS})++"
_ENDS = rf"(?=\s*(?:$|[,;{_LINES}]|\.(?![0-9])|{_WORDS}|{EQUATION_NUMBER})|\s\s)"
_RANGES = [
    rf"(?P<variables>{_VARIABLES}|\(\s*{_VARIABLES}\s*\))\s*∈\s*{_SETS}",
    rf"(?:in|on)\s+{_SETS}",
    rf"(?P<variables>{_VARIABLE})\s*{_ABOVE}\s*(?P<low>0)",
    rf"(?P<low>{_END_OF_RANGE}){_BELOW}\s*(?P<variables>{_VARIABLES})\s*{_BELOW}\s*(?P<high>{_END_OF_RANGE})",
]
_ASIDE = rf"(?<=\s)(\()(?=\s*{_VARIABLES}\s*∈)(?:[^()]|{_INTERVAL})*+(\)){_ENDS}"  # As in (x ∈ ℝ, t > 0).

# The initial data: u(0, x) = …, ∂_t u(0) = …, or (u, u_t)|_{t=0} = ….
_AT_ZERO = rf"(?:({_VARIABLE})\s*=\s*)?0"
_PLACE = rf"(?:{_VARIABLE}|·)"
_START = (
    rf"(?:\(\s*(?:(?:{_PLACE}\s*,\s*)*){_AT_ZERO}(?:(?:\s*,\s*{_PLACE})*)\s*\)"
    rf"|(?:{ARGUMENTS})?\s*\|_\s*({_VARIABLE})\s*=\s*0)"
)
_FIELD = rf"(?:∂_\{{?(?P<by>[txyzTτ])\}}?\s*)?(?P<name>{WORD})(?:_\{{?(?P<subscript>[txyzTτ])\}}?)?"
_ANY_FIELD = re.sub(r"\?P<\w+>", "?:", _FIELD)
_INITIAL_DATA = (
    rf"(?P<fields>{_ANY_FIELD}|\(\s*{_ANY_FIELD}(?:\s*,\s*{_ANY_FIELD})+\s*\))\s*(?P<start>{_START})"
    r"\s*:?=(?P<values>[^=<>≤≥]+)"
)


class Range(NamedTuple):
    """The values of one coordinate. The ends are as they were written, and empty where the remark names none."""

    place: Stretch
    letter: str
    low: str = ""
    high: str = ""

    @property
    def ends(self) -> tuple[str, str]:
        return self.low, self.high


class Position(NamedTuple):
    """A remark such as x ∈ ℝ³. The dimension of space is None where it is a letter, as in ℝ^d."""

    place: Stretch
    dimension: int | None
    makes_x_a_vector: bool
    may_lack_time: bool = False  # As for [0, 1] × [0, 1], which may be space alone.


class InitialData(NamedTuple):
    place: Stretch
    unknowns: list[str]
    along: set[str]  # The coordinates that it sets to 0 by name, or by which it differentiates.
    free: set[str]  # The coordinates that it leaves free.
    values: str


class Remarks(NamedTuple):
    ranges: list[Range]
    positions: list[Position]
    initial_data: list[InitialData]


def _end(text: str) -> str:
    return re.sub(r"[\s+]", "", text).replace(r"\pi", "π")


def _ends_of(one_set: str) -> tuple[str, str]:
    if interval := re.match(r"[(\[](.*),(.*)[)\]]", one_set, re.DOTALL):
        return _end(interval[1]), _end(interval[2])
    is_half_line = re.search(r"[_^]\{?\s*(\+|[>≥]\s*0)", one_set)
    return ("0", "∞") if is_half_line else ("", "")


def _exponents(one_set: str) -> list[str]:
    """The summands of a set's exponent, as 1 and d for ℝ^{1+d}."""
    plain = re.sub(r"[¹²³⁴]", lambda power: f"^{'¹²³⁴'.index(power[0]) + 1}", re.sub(_INTERVAL, "", one_set))
    return re.findall(r"\w+", "".join(re.findall(rf"\^({_SCRIPT})", plain))) or ["1"]


def _is_a_half_line(ends: tuple[str, str]) -> bool:
    return sum("∞" in end for end in ends) == 1


def _check_half_lines(place: Stretch, sets: list[str], letters: str) -> None:
    """One half-line may be that of the time, or of a named variable that starts at 0. Any other has a boundary."""
    for number, one_set in enumerate(sets):
        if _is_a_half_line(ends := _ends_of(one_set)):
            exponents = _exponents(one_set)
            if len(sets) == len(letters):
                is_allowed = exponents == ["1"] and (letters[number] in "tTτ" or ends == ("0", "∞"))
            else:  # As in ℝ₊ × ℝ^d or ℝ₊^{1+d}.
                is_alone = sum(_is_a_half_line(_ends_of(other)) for other in sets) == 1
                is_one_factor = len(exponents) > 1 or (exponents == ["1"] and len(sets) > 1)
                is_allowed = is_alone and is_one_factor and not (letters and set(letters) <= set("xy"))
            if not is_allowed:
                raise place.error(f"'{place}' has a boundary in space, but the axes lie on a torus")


def _meaning(place: Stretch, parts: dict[str, str]) -> Iterator[Range | Position]:
    variables = parts.get("variables", "")
    letters = coordinates_in(variables.strip("()")).replace(POSITION, "x")
    if "sets" not in parts:
        low, high = _end(parts["low"]), _end(parts.get("high", "∞"))
        _check_half_lines(place, [f"({low},{high})"] * len(letters), letters)
        yield from (Range(place, letter, low, high) for letter in letters)
        return
    sets = [one_set.strip() for one_set in parts["sets"].split("×")]
    if len(sets) == 1 and not variables.startswith("("):  # In "x, y ∈ ℝ" the set is that of each.
        sets *= len(letters) if _exponents(sets[0]) == ["1"] and letters else 1
    _check_half_lines(place, sets, letters)
    ends = map(_ends_of, sets if len(sets) == len(letters) else [""] * len(letters))
    yield from (Range(place, letter, *pair) for letter, pair in zip(letters, ends))
    exponents = [exponent for one_set in sets for exponent in _exponents(one_set)]
    if ("x" in letters or not letters) and not re.search("Ω|Omega|D", parts["sets"]):
        is_a_torus = all(re.match(r"\\?[TS]", one_set) for one_set in sets)
        times = sum(letter in "tTτ" for letter in letters) if letters else int(len(exponents) > 1 and not is_a_torus)
        dimension = sum(map(int, exponents)) - times if all(map(str.isdecimal, exponents)) else None
        is_a_vector = dimension != max(len(letters) - times, 1) and POSITION not in variables
        yield Position(place, dimension, is_a_vector, not letters and times == 1 and len(set(sets)) == 1 < len(sets))


def _ranges(whole: Stretch) -> Iterator[tuple[Stretch, re.Match[str]]]:
    """Each remark on the domain, with the gap before it. One space is no gap, unless a word follows."""
    text, done = whole.source.text, 0
    for gap in outside_brackets(whole, rf"{_GAP}|^"):
        starts_a_remark = gap[0] != " " or text.startswith(("in", "on"), gap.end())
        follows_a_term = gap.start() in (0, done) or re.match(ENDS_A_TERM, text[gap.start() - 1])
        if gap.start() >= done and starts_a_remark and follows_a_term:
            matches = (re.compile(rf"(?P<remark>{form}){_ENDS}(?:\s*\.)?").match(text, gap.end()) for form in _RANGES)
            if match := next(filter(None, matches), None):
                done = match.end()
                yield whole._replace(start=gap.start(), end=done), match


def _initial_data(piece: Stretch) -> InitialData | None:
    """u = u(t, x) counts too. It gives no values, but like them it is harmless only for an unknown."""
    if match := re.fullmatch(rf"(?P<name>{WORD})\s*=\s*(?P=name){ARGUMENTS}", piece.text):
        return InitialData(piece, [own_name(match["name"])], set(), set(), "")
    if not (match := re.fullmatch(_INITIAL_DATA, piece.text)):
        return None
    fields = list(re.finditer(_FIELD, match["fields"]))
    start = match["start"].replace(r"\tau", "τ").replace(POSITION, "x")
    at_zero = set(re.findall(r"(\w)\s*=", start))
    along = at_zero | {field[group] for field in fields for group in ("by", "subscript") if field[group]}
    free = set(re.findall("[txyzTτ]", start)) - at_zero
    return InitialData(piece, [own_name(field["name"]) for field in fields], along, free, match["values"])


def _whole(source: Source) -> Stretch:
    return Stretch(source, 0, len(source.text))


def without_remarks(source: Source) -> tuple[Source, Remarks]:
    """The text with a comma in place of each remark, and what the remarks say."""
    remarks, edits = Remarks([], [], []), []
    if re.search(r"[∈<>≤≥]|\b[io]n\s", source.text):  # Most texts need none of the long patterns.
        source = source.edited((*match.span(end), ",") for match in re.finditer(_ASIDE, source.text) for end in (1, 2))
        for stretch, match in _ranges(_whole(source)):
            edits.append((stretch.start, stretch.end, ","))
            for said in _meaning(Stretch(source, *match.span("remark")), match.groupdict()):
                if isinstance(said, Range):
                    remarks.ranges.append(said)
                else:
                    remarks.positions.append(said)
    source, edits = source.edited(edits), []
    if source.text.count("=") > 1:
        for piece in split(_whole(source), rf"(?:[,;{_LINES}]|{_WORDS})"):
            if data := _initial_data(piece):
                remarks.initial_data.append(data)
                words = re.search(rf"(?:{_WORDS}\s*)*$", source.text[max(0, piece.start - 40) : piece.start])
                edits.append((piece.start - len(words[0] if words else ""), piece.end, ","))
    return source.edited(edits), remarks
