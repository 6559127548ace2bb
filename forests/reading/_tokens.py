"""Cutting an equation's text into tokens. Known names need no stars between them, as in ``iμuu_x``."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import sympy
from lark import Token

from forests.expressions import is_one_letter, name_parts, reciprocal
from forests.support import ForestsError, ParseError, check_limit

from ._advice import COORDINATES_ARE, unknown_name_advice
from ._markup import POSITION
from ._phrases import Kind
from ._source import Stretch

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
DIRECTION = "[txyzTτ]"
COUNTED_DIRECTIONS = rf"(?:[0-9]*\s*{DIRECTION}[\s,]*)+"  # As in u_{3x}.
ARGUMENTS = rf"\s*\(\s*((?:{DIRECTION}|{POSITION}|\\tau)(?:\s*,\s*(?:{DIRECTION}|{POSITION}|\\tau))*)\s*\)"
_ORDER = rf"(?:\^\{{\s*[0-9]+\s*\}}|\^[0-9]+(?![.0-9])|[{SUPERSCRIPTS}]+)"
_LETTERS = rf"(?:_[txyz]+|_[Tτ]+|_\{{\s*{COUNTED_DIRECTIONS}\}})"
_PARTIAL = r"∂\s*"
_BY_ONE = rf"\s*[∂d]\s*(?:\{{\s*{DIRECTION}\s*\}}|\{{?{DIRECTION}){_ORDER}?"
_BY = rf"(?:{_BY_ONE})+\s*"
_PATTERNS = {
    "NUMBER": r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3}(?![0-9]))?",
    "SHORT_FRACTION": r"\\frac\s*[0-9]\s*[0-9]|[¼-¾⅐-⅞]",
    "DERIVATIVE": rf"{_PARTIAL}{_ORDER}\s*{_LETTERS}|({_PARTIAL}({_LETTERS}|[txyz]+|τ+)|d{_LETTERS}){_ORDER}?",
    "DIFFERENTIAL": rf"({_PARTIAL}|d(?=.*[/{{(]\s*d\s*{DIRECTION})){_ORDER}?",
    "SUBSCRIPT": _LETTERS,
    "SUPERSCRIPT": rf"⁻?[{SUPERSCRIPTS}]+",
    "CONJUGATE": r"[\u0304\u0305]|\^[*∗]|\^\{\s*[*∗]\s*[0-9]*\s*\}",
    "ROOT": r"\\sqrt\s*\[\s*[1-9][0-9]?\s*\]",
    "FRACTION": r"\\?[dt]?frac",
    "LEIBNIZ_FRACTION": rf"\\frac\s*\{{(?=\s*(∂(?!\s*{_ORDER}?\s*_)|d.*\{{{_BY}\}}))",
    "POWER": r"\^|[*∗]{2}",
    "SIGN": r"[+-]",
    "TIMES": r"[*∗·×]|cdot",
    "SLASH": r"/",
    "EQUALS": r"=",
    "COMMA": r",",
    "OPEN": r"[(\[{]|\\\{",
    "CLOSE": r"[)\]}]|\\\}",
    "BAR": r"\||\\?[lr]?vert",
}
_FIXED = {kind: re.compile(pattern) for kind, pattern in _PATTERNS.items()}
# The rest of Leibniz's notation, once its first ∂ was read.
_PER = {"PER": re.compile(rf"/\s*(\({_BY}\)|{_BY})"), "BRACED_PER": re.compile(rf"\{{{_BY}\}}")}
_POWER_OF_A_FUNCTION = re.compile(r"\^(\{\s*-?[0-9]+\s*\}|-?[0-9])")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_MARKS = {"SUBSCRIPT", "SUPERSCRIPT", "CONJUGATE", "PER", "BRACED_PER"}
_ENDS_AN_OPERAND = {"NUMBER", "VALUE", "CLOSE", "CLOSE_BAR", *_MARKS} - {"PER"}
_STARTS_NO_OPERAND = re.compile(r"\s*($|[)\]}=_^*·/|²³⁴,]|\\rvert)")
LABEL = (
    r"_(?:[^\W\d_txyzTτ](?![^\W\d_])|[+-]|\\[A-Za-z]+|\{\s*(?!\s*" + COUNTED_DIRECTIONS + r"\})(?:[+-]|\\?\w+)\s*\})"
)
WORD = rf"\\?[^\W\d_{SUPERSCRIPTS}¼-¾]{{1,64}}(?:_?[0-9]+|_\{{\s*[0-9]+\s*\}}|{LABEL})?"
PRIMES = r"(?:['′″‴]+|\^\\prime|\^\{(?:\s*\\prime)+\s*\})"


class Name(NamedTuple):
    """A name: the type of its token, and what it means. ``own`` is set if the user brought it."""

    pattern: re.Pattern[str]
    token: str
    meaning: Any = None
    kind: Kind | None = None
    own: str | None = None


class Lexeme(NamedTuple):
    """A token's place in the text, and what it means."""

    place: Stretch
    meaning: Any = None
    kind: Kind | None = None
    own: str | None = None

    def __str__(self) -> str:
        return str(self.place)


class UnknownName(ParseError):
    name: str


def own_name(word: str) -> str:
    """The name that a word is known by: ``\\psi_{1}`` is psi1, and ``\\phi_{a}`` is phi_a."""
    first, *others = name_parts(re.sub(r"\s", "", word))
    return first + "".join(part if part.isdecimal() else f"_{part}" for part in others)


def coordinates_in(arguments: str) -> str:
    return re.sub(r"[\s,]", "", arguments.replace(r"\tau", "τ"))


def _digits(text: str) -> str:
    return re.sub(r"[^0-9]", "", unicodedata.normalize("NFKC", text))


def _order(text: str) -> int:
    order = int(_digits(text)[:999] or 1)
    check_limit("exponent", order, "order of the derivatives")
    return order


def _directions(text: str) -> str:
    counted = re.findall(rf"([0-9]*)\s*({DIRECTION})", re.sub(_ORDER, "", text))
    return "".join(letter * _order(count) for count, letter in counted)


class Lexer:
    """At each place the longest token wins, and a name wins a tie."""

    def __init__(self, equation: Stretch, names: Sequence[Name]) -> None:
        self.equation, self.names, self.text = equation, names, equation.source.text[: equation.end]
        self.arguments: list[Lexeme] = []  # Those written after an unknown, as in u(x, t). They give no token.
        self._tokens: list[Token] = []
        self._brackets: list[str] = []
        self._differentials = 0
        self._bars: list[int] = []  # For each bar that is open, its place among the tokens.
        self._last_modulus: tuple[int, int] | None = None  # The places of the last pair that was closed.

    def tokens(self) -> list[Token]:
        position = self.equation.start
        while position < len(self.text):
            if self.text[position].isspace():
                position += 1
            elif arguments := self._arguments_at(position):
                owner = next((token.value.own for token in reversed(self._tokens) if token.type == "VALUE"), None)
                self.arguments.append(Lexeme(self._place(arguments), coordinates_in(arguments[1]), own=owner))
                position = arguments.end()
                if self._last() == "VALUE" and not self.equation.source.is_stored:  # The name is closed by them.
                    name = self._tokens.pop().value
                    closed = name._replace(place=name.place._replace(end=position), kind=Kind.CALL_OF_FIELDS)
                    self._tokens.append(Token("VALUE", closed))
            else:
                self._tokens += [Token(token, lexeme) for token, lexeme in self._read(position)]
                position = self._tokens[-1].value.place.end
        return self._tokens

    def _place(self, match: re.Match[str]) -> Stretch:
        return self.equation._replace(start=match.start(), end=match.end())

    def _last(self, back: int = 1) -> str:
        return self._tokens[-back].type if len(self._tokens) >= back else ""

    def _arguments_at(self, position: int) -> re.Match[str] | None:
        match = re.compile(ARGUMENTS).match(self.text, position)
        if match is None or self.equation.source.is_stored:
            return match if match and "," in match[0] else None
        if self._last() not in _ENDS_AN_OPERAND | _MARKS:
            return None
        name = next((token for token in reversed(self._tokens) if token.type in ("VALUE", "FUNCTION")), None)
        if (
            name is None
            or name.value.kind not in (Kind.FIELD, Kind.CALL_OF_FIELDS)
            or name.value.meaning.formula is not None
        ):
            return None
        follows_the_name = self._last() in {"VALUE", *_MARKS} or (self._last(2), self._last()) == ("POWER", "NUMBER")
        return match if follows_the_name or "," in match[0] else None

    def _read(self, position: int) -> Iterator[tuple[str, Lexeme]]:
        patterns = {**_PER, **_FIXED} if self._differentials else _FIXED
        if self._last() == "FUNCTION" and _POWER_OF_A_FUNCTION.match(self.text, position):
            patterns = {"SUPERSCRIPT": _POWER_OF_A_FUNCTION}
        candidates = [*self.names, *(Name(pattern, token) for token, pattern in patterns.items())]
        matches = [(match, name) for name in candidates if (match := name.pattern.match(self.text, position))]
        if not matches:
            raise self._unknown(position)
        match, name = max(matches, key=lambda found: found[0].end())
        lexeme = Lexeme(self._place(match), name.meaning, name.kind, name.own)
        if name.token == "AMBIGUOUS":
            raise lexeme.place.two_readings(*name.meaning)
        if name.token == "BAR":
            yield self._bar(match), lexeme
        elif match[0] in ("*", "∗"):
            yield self._star(position), lexeme
        elif name.token == "CONJUGATE" and _digits(match[0]):  # u^{*2}
            yield "CONJUGATE", lexeme
            yield "SUPERSCRIPT", lexeme._replace(meaning=int(_digits(match[0])))
        elif name.meaning is None:
            yield name.token, lexeme._replace(meaning=self._meaning(name.token, lexeme.place))
        else:
            yield name.token, lexeme
            if match.groupdict().get("directions"):  # u_{1,xx}
                yield "SUBSCRIPT", Lexeme(lexeme.place, _directions(match["directions"]))
            if match.groupdict().get("power"):  # ∇^2_⊥
                yield "SUPERSCRIPT", Lexeme(lexeme.place, _order(match["power"]))

    def _meaning(self, token: str, place: Stretch) -> Any:
        text = place.text
        match token:
            case "NUMBER":
                return self._number(place)
            case "SHORT_FRACTION":
                top, bottom = re.findall(r"[0-9]+" if len(text) == 1 else r"[0-9]", unicodedata.normalize("NFKC", text))
                return int(top) * reciprocal(sympy.Integer(bottom))
            case "SUPERSCRIPT":
                return int(_digits(text)[:999]) * (-1 if "⁻" in text or "-" in text else 1)
            case "SUBSCRIPT":
                if re.search(r"(?<![0-9])[01](?![0-9])|[0-9]\s*[txyz]{2}", text):
                    raise place.two_readings("a derivative, as in u_xxx", "that of an unknown with an index")
                return _directions(text)
            case "ROOT":
                return int(_digits(text))
            case "DERIVATIVE":
                letters, order = _directions(text), _order("".join(re.findall(_ORDER, text)))
                if order == len(letters) > 1:
                    raise place.two_readings(f"∂_{letters}", f"∂_{letters * order}")
                return letters * order
            case "DIFFERENTIAL":
                self._differentials += 1
                return _order(text)
            case "PER" | "BRACED_PER":
                self._differentials -= 1
                return "".join(_directions(one[0]) * _order(one[0]) for one in re.finditer(_BY_ONE, text))
            case "OPEN" | "LEIBNIZ_FRACTION":
                self._brackets.append(_CLOSERS[text[-1]])
            case "CLOSE" if not self._brackets or self._brackets.pop() != text[-1]:
                raise place.error(f"unexpected '{place}'")
        return None

    def _number(self, place: Stretch) -> sympy.Expr:
        mantissa, letter, exponent = place.text.partition("e" if "e" in place.text else "E")
        if exponent[:1] in ("+", "-") and any(name.pattern.fullmatch(letter) for name in self.names):
            raise place.two_readings(f"{mantissa}*10^({exponent})", f"{mantissa}*{letter} {exponent[0]} {exponent[1:]}")
        return sympy.Rational(Fraction(place.text))

    def _bar(self, match: re.Match[str]) -> str:
        """A bar after a derivative ends |∂_x|, unless it starts something like |u|."""
        ends_operator = self._last() == "DERIVATIVE" and not re.match(r"\w+\|", self.text[match.end() :])
        may_close = ends_operator or self._last() in _ENDS_AN_OPERAND
        if self._brackets[-1:] == ["|"] and "lvert" not in match[0] and may_close:
            self._brackets.pop()
            self._close_modulus(self._bars.pop(), self._place(match))
            return "CLOSE_BAR"
        self._brackets.append("|")
        self._bars.append(len(self._tokens))
        return "OPEN_BAR"

    def _close_modulus(self, start: int, bar: Stretch) -> None:
        """Double bars are a norm. That of the position x is its length, as with single bars."""
        is_double = self._last_modulus == (start + 1, len(self._tokens) - 1)
        is_position = [token.value.kind for token in self._tokens[start + 2 : -1]] == [Kind.COORDINATE]
        if is_double and not is_position and not bar.source.is_stored:
            norm = self._tokens[start].value.place.until(bar)
            raise norm.error(f"'{norm}' is a norm, which is not supported; the modulus at each point has single bars")
        self._last_modulus = start, len(self._tokens)

    def _star(self, position: int) -> str:
        """A star that clings to its left side alone may mark a conjugate."""
        after = self.text[position + 1 :]
        if self._last() not in _ENDS_AN_OPERAND or self._tokens[-1].value.place.end != position:
            return "TIMES"
        if _STARTS_NO_OPERAND.match(after) and (self._brackets[-1:] == ["|"] or not after.lstrip().startswith("|")):
            return "CONJUGATE"
        return "STAR" if re.match(r"[\s+-]", after) else "TIMES"

    def _unknown(self, position: int) -> ForestsError:
        # The fault may lie inside a longer word, whose first letters happen to be known.
        word = next((m for m in re.finditer(WORD, self.text) if m.start() <= position < m.end()), None)
        if word is None or (self.text[position] == "_" and self._last() == "VALUE" and len(word[0]) > 3):
            place = self.equation._replace(start=position, end=position + 1)
            hint = f"; for a derivative, {COORDINATES_ARE}" if place.text == "_" else ""
            return place.error(f"unexpected '{place}'{hint}")
        place, name = self._place(word), own_name(word[0])
        if word[0].startswith("\\") and not is_one_letter(name):
            return place.error(f"the LaTeX command '{place}' is not read; write out what it stands for")
        unknowns = [known.own for known in self.names if known.own and known.kind is Kind.FIELD]
        advice = unknown_name_advice(name, self.equation.source.text, self.text[word.end() :], unknowns)
        error = UnknownName(str(place.error(advice)))
        error.name = name
        return error
