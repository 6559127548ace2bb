"""The grammar of an equation, and the value of each of its rules."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, cast

import sympy
from lark import Token, Transformer, UnexpectedToken, v_args

from forests.expressions import (
    COORDINATES,
    Expression,
    Gradient,
    Modulus,
    added,
    as_function,
    composed,
    modulus,
    raised,
    undefined_function,
)
from forests.support import ParseError, parser_for

from ._phrases import Kind, Phrase
from ._products import CLINGING_STAR, in_leibniz_notation, product_value
from ._source import Stretch
from ._vocabulary import derivative

_GRAMMAR = """
equation: sum [EQUALS sum]
formula: sum
sum: term (SIGN term)*
term: [SIGN] factors
factors: factor                                        -> first
       | factors factor                                -> beside
       | factors (TIMES | STAR | SLASH) [SIGN] factor  -> joined
       | factors PER                                   -> per
?factor: marked | DIFFERENTIAL                         -> differential
?marked: atom
       | marked POWER [SIGN] operand                   -> power
       | marked SUPERSCRIPT                            -> superscript
       | marked SUBSCRIPT                              -> subscript
       | marked CONJUGATE                              -> conjugate
?atom: operand
     | SHORT_FRACTION                                  -> short_fraction
     | DERIVATIVE                                      -> derivative
     | ACCENT operand                                  -> accent
     | FUNCTION operand                                -> function
     | FUNCTION SUPERSCRIPT operand                    -> power_of_function
     | UNDEFINED OPEN sum (COMMA sum)* CLOSE           -> undefined
     | ROOT operand                                    -> root
     | OPEN_BAR sum CLOSE_BAR                          -> modulus
     | FRACTION operand operand                        -> fraction
     | LEIBNIZ_FRACTION factors CLOSE BRACED_PER       -> leibniz_fraction
?operand: VALUE -> value | NUMBER -> number | OPEN sum CLOSE -> group
%declare VALUE NUMBER SHORT_FRACTION DERIVATIVE ACCENT FUNCTION ROOT FRACTION SUBSCRIPT SUPERSCRIPT CONJUGATE POWER SIGN
%declare UNDEFINED COMMA
%declare TIMES STAR SLASH EQUALS OPEN CLOSE OPEN_BAR CLOSE_BAR DIFFERENTIAL PER LEIBNIZ_FRACTION BRACED_PER
"""
_MINUS_ONE = Expression.constant(-1)
_WITHOUT_BRACKETS = {Kind.COORDINATE: Kind.OF_A_COORDINATE, Kind.FIELD: Kind.OF_A_FIELD}


def _between(first: Token | Phrase, last: Token | Phrase) -> Stretch:
    start, end = (part.value.place if isinstance(part, Token) else part.place for part in (first, last))
    return start.until(end)


def _call(value: Any, first: Token | Phrase, last: Token | Phrase) -> Phrase:
    """A factor that is closed at both ends, other than by brackets."""
    if isinstance(value, Expression | Gradient | Modulus):
        kind = Kind.CALL if isinstance(value, Expression) and value.formula is not None else Kind.CALL_OF_FIELDS
        return Phrase(value, _between(first, last), kind)
    return Phrase(value, _between(first, last), Kind.OPERATOR_BRACKET)


def _bracket_kind(inside: Phrase) -> Kind:
    if not isinstance(inside.value, Expression | Gradient | Modulus):
        return Kind.OPERATOR_BRACKET
    if not inside.is_formula:
        return Kind.BRACKET_OF_FIELDS
    if inside.number is not None:
        if not inside.number.is_real:
            return Kind.BRACKET
        return Kind.POINT if re.fullmatch(r"[-+]?[0-9.]+", inside.place.text) else Kind.REAL_BRACKET
    polynomial = cast(Any, inside.value).formula.as_poly(*COORDINATES.values())
    is_affine = polynomial is not None and polynomial.total_degree() == 1 and not polynomial.has(sympy.I)
    return Kind.POINT if is_affine else Kind.BRACKET


def _signed(sign: Token | None, phrase: Phrase) -> Phrase:
    if sign is None:
        return phrase
    value = composed(_MINUS_ONE, phrase.polynomial) if sign.value.place.text == "-" else phrase.polynomial
    return replace(phrase, value=value, place=_between(sign, phrase))


def _power(base: Phrase, exponent: Any, last: Token | Phrase) -> Phrase:
    kind = {Kind.DIGITS: Kind.DECIMAL, Kind.DELTA: Kind.OPERATOR, Kind.POINT: Kind.BRACKET}.get(base.kind, base.kind)
    if base.kind in Kind.OF_A_CONSTANT | Kind.OF_A_COORDINATE:
        _between(base, last).refuse_unless_stored(f"({base})^…", "the function of a power, with brackets around it")
    return Phrase(raised(base.value, exponent), _between(base, last), kind, is_power=True)


def _check_identity(terms: Sequence[Phrase]) -> None:
    if any(not isinstance(term.value, Expression | Gradient | Modulus) for term in terms):
        for term in terms:
            if term.number is not None and not term.number.is_real and re.search(r"I\b", term.place.text):
                term.place.refuse_unless_stored("the identity, which is written 1,", "the imaginary unit i")


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    """One method for each rule of the grammar."""

    def equation(self, left: Phrase, _: Token | None, right: Phrase | None) -> Expression:
        if right is None:
            raise ParseError("an equation needs an equals sign")
        return as_function(added([left.polynomial, composed(_MINUS_ONE, right.polynomial)]))

    def formula(self, whole: Phrase) -> Expression:
        return as_function(whole.polynomial)

    def sum(self, first: Phrase, *rest: Any) -> Phrase:
        if not rest:
            return first
        terms = [first, *map(_signed, rest[::2], rest[1::2])]
        _check_identity(terms)
        return _call(added([term.polynomial for term in terms]), first, terms[-1])

    def term(self, sign: Token | None, factors: list[Phrase]) -> Phrase:
        first, last = factors[0], factors[-1]
        whole = first if len(factors) == 1 else _call(product_value(factors), first, last)
        if len(factors) == 2 and last.joint in ("*", CLINGING_STAR) and first.is_function and last.is_function:
            whole = replace(whole, may_be_convolution=first.is_formula != last.is_formula)
        return _signed(sign, whole)

    def first(self, factor: Phrase) -> list[Phrase]:
        return [factor]

    def beside(self, factors: list[Phrase], factor: Phrase) -> list[Phrase]:
        factors.append(factor)
        return factors

    def joined(self, factors: list[Phrase], joint: Token, sign: Token | None, factor: Phrase) -> list[Phrase]:
        written = joint.value.place.text.replace("cdot", "·")
        is_clinging = joint.type == "STAR" and written == "*"
        return self.beside(factors, replace(_signed(sign, factor), joint=CLINGING_STAR if is_clinging else written))

    def per(self, factors: list[Phrase], per: Token) -> list[Phrase]:
        return in_leibniz_notation(factors, per.value)

    def leibniz_fraction(self, start: Token, factors: list[Phrase], _: Token, per: Token) -> Phrase:
        whole = _call(product_value(in_leibniz_notation(factors, per.value)), start, per)
        return replace(whole, kind=Kind.OPERATOR) if whole.kind is Kind.OPERATOR_BRACKET else whole

    def differential(self, token: Token) -> Phrase:
        return Phrase(token.value.meaning, token.value.place, Kind.DIFFERENTIAL)

    def power(self, base: Phrase, _: Token, sign: Token | None, exponent: Phrase) -> Phrase:
        if (base.is_power or base.is_open_ended) and "^" in base.place.text:
            raise exponent.place.error("a power of a power needs brackets")
        if base.kind is Kind.FIELD and re.fullmatch(r"\{\s*\([^()]*\)\s*\}", exponent.place.text):
            _between(base, exponent).refuse_unless_stored("a power", f"a derivative, as in {base}_xx")
        is_open = isinstance(base.value, Modulus) and exponent.kind in Kind.DIGITS | Kind.DECIMAL
        return replace(_power(base, _signed(sign, exponent).polynomial, exponent), is_open_ended=is_open)

    def superscript(self, base: Phrase, token: Token) -> Phrase:
        return _power(base, Expression.constant(token.value.meaning), token)

    def subscript(self, base: Phrase, token: Token) -> Phrase:
        mark, whole = token.value.place, _between(base, token)
        if base.is_power or base.is_open_ended:
            raise whole.two_readings(f"({base}){mark}", f"the power of the derivative, as in (u{mark})^2")
        if base.number is not None:
            raise whole.error(f"{base} is a constant, so {whole} would be zero; give a parameter its whole name")
        if base.kind in Kind.COORDINATE | Kind.OF_A_COORDINATE:
            whole.refuse_unless_stored(f"({base}){mark}", "a parameter, which needs its value")
        return Phrase(derivative(token.value.meaning)(as_function(base.polynomial)), whole, base.kind)

    def conjugate(self, base: Phrase, token: Token) -> Phrase:
        return Phrase(as_function(base.polynomial).conjugate(), _between(base, token), base.kind)

    def short_fraction(self, token: Token) -> Phrase:
        kind = Kind.FRACTION if "frac" in token.value.place.text else Kind.DECIMAL
        return Phrase(Expression.constant(token.value.meaning), token.value.place, kind)

    def derivative(self, token: Token) -> Phrase:
        return Phrase(derivative(token.value.meaning), token.value.place, Kind.OPERATOR)

    def accent(self, name: Token, argument: Phrase) -> Phrase:
        """TeX's own rule ends the argument: it is one letter or one group."""
        if argument.kind is Kind.DIGITS and len(argument.place.text) > 1 and name.value.place.text != "√":
            _between(name, argument).refuse_unless_stored(f"{name}{{{argument}}}", "that of the first digit alone")
        whole = _call(name.value.meaning(argument.polynomial), name, argument)
        if name.value.place.text == "√":
            return replace(whole, is_open_ended=not argument.is_bracketed)
        is_one_field = not whole.is_formula and re.fullmatch(r"\{?\s*\\?\w+\s*\}?", argument.place.text)
        return replace(whole, kind=Kind.FIELD) if is_one_field else whole

    def function(self, name: Token, argument: Phrase) -> Phrase:
        whole = _call(name.value.meaning(argument.polynomial), name, argument)
        if argument.is_bracketed:
            return whole
        return replace(whole, kind=_WITHOUT_BRACKETS.get(argument.kind, Kind.OF_A_CONSTANT))

    def power_of_function(self, name: Token, power: Token, argument: Phrase) -> Phrase:
        if power.value.meaning < 1:
            raise _between(name, argument).two_readings(f"1/{name}(…)", "the inverse function, which is not supported")
        if not argument.is_formula and name.value.place.text.lower().lstrip("\\") in (
            "laplacian",
            "laplace",
            "hilbert",
        ):
            raise _between(name, argument).two_readings(f"{name}(…)^…", f"{name}({name}(…))")
        whole = self.function(name, argument)
        return replace(whole, value=raised(whole.value, Expression.constant(power.value.meaning)))

    def undefined(self, name: Token, _: Token, *rest: Any) -> Phrase:
        primes = len(re.findall("['′]|prime", unicodedata.normalize("NFKC", name.value.place.text)))
        arguments = [argument.polynomial for argument in rest[::2]]
        return _call(undefined_function(name.value.meaning, arguments, primes), name, rest[-1])

    def root(self, name: Token, argument: Phrase) -> Phrase:
        exponent = Expression.constant(sympy.Rational(1, name.value.meaning))
        return _call(raised(argument.polynomial, exponent), name, argument)

    def modulus(self, left: Token, inside: Phrase, right: Token) -> Phrase:
        return _call(modulus(inside.polynomial), left, right)

    def fraction(self, name: Token, top: Phrase, bottom: Phrase) -> Phrase:
        whole = _call(product_value([top, replace(bottom, joint="/")]), name, bottom)
        if re.fullmatch(r"[\s{}0-9]*", top.place.text + bottom.place.text):
            return replace(whole, kind=Kind.FRACTION)
        return replace(whole, kind=Kind.BRACKET) if whole.kind is Kind.CALL else whole

    def value(self, token: Token) -> Phrase:
        return Phrase(token.value.meaning, token.value.place, token.value.kind)

    def number(self, token: Token) -> Phrase:
        kind = Kind.DIGITS if token.value.place.text.isdecimal() else Kind.DECIMAL
        return Phrase(Expression.constant(token.value.meaning), token.value.place, kind)

    def group(self, left: Token, inside: Phrase, right: Token) -> Phrase:
        value = inside.value if isinstance(inside.value, Modulus) else inside.polynomial
        return Phrase(value, _between(left, right), _bracket_kind(inside), may_be_convolution=inside.may_be_convolution)


def parsed(rule: str, place: Stretch, tokens: Iterable[Token]) -> Expression:
    """The value of a ``formula``, or for an ``equation`` the left side minus the right side."""
    session = parser_for(_GRAMMAR, _Builder, "equation", "formula").parse_interactive(start=rule)
    try:
        for token in tokens:
            session.feed_token(token)
        return session.feed_eof()
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise place._replace(start=place.end).error("the text ends too early") from None
        raise error.token.value.place.error(f"unexpected '{error.token.value}'") from None
