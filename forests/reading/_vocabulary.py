"""What each name in an equation means."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import partial
from itertools import chain

import sympy

from forests.expressions import (
    AXES,
    COORDINATES,
    D_T,
    ELEMENTARY,
    K_SQUARED,
    KX,
    NABLA,
    RADIUS,
    RECIPROCALS,
    Expression,
    Field,
    Modulus,
    Multiplier,
    Value,
    as_function,
    composed,
    elementary,
    given_symbol,
    imaginary_part,
    modulus,
    name_parts,
    parameter_value,
    raised,
    real_part_of,
    spelling_pattern,
)
from forests.support import InputError, check_limit

from ._markup import EULERS_NUMBER, POSITION
from ._phrases import Kind
from ._tokens import ARGUMENTS, DIRECTION, PRIMES, Name

_LAPLACIAN = Multiplier(-K_SQUARED)
_VALUES: dict[str, tuple[Value, Kind]] = {
    **dict.fromkeys(["i", "I", "j", "imath"], (Expression.constant(sympy.I), Kind.UNIT)),
    "π": (Expression.constant(sympy.pi), Kind.CONSTANT),
    "Δ": (_LAPLACIAN, Kind.DELTA),
    **dict.fromkeys(["∇", "nabla"], (Multiplier(NABLA), Kind.OPERATOR)),
    **{letter: (Expression.of_formula(coordinate), Kind.COORDINATE) for letter, coordinate in COORDINATES.items()},
}
_SUBSCRIPTS_OF_DELTA = rf"(?:_?⊥|_\{{\s*[⊥x{POSITION}]\s*\}}|_[x{POSITION}](?![txyz]))"
_KX, _KY, _KZ = (rf"k_?\{{?{axis}\}}?\s*" for axis in "xyz")
WAVE_NUMBERS = [rf"\(\s*(?:k\s*|{_KX})\)", rf"\(\s*{_KX},\s*{_KY}\)", rf"\(\s*{_KX},\s*{_KY},\s*{_KZ}\)"]
_INVERSE_FUNCTIONS = re.compile(r"a(?:sin|cos|tan)h?")


def derivative(directions: str) -> Multiplier:
    symbols = {"t": D_T, **{letter: sympy.I * axis for letter, axis in zip("xyz", AXES)}}
    check_limit("exponent", len(directions), "order of the derivatives")
    return Multiplier(sympy.Mul(*(symbols[letter] for letter in directions)))


def _conjugate(value: Value) -> Expression:
    return as_function(value).conjugate()


def _square_root(value: Value) -> Value:
    return raised(value, Expression.constant(sympy.S.Half))


_Function = Callable[[Value], Value | Modulus]
_ACCENTS: dict[str, _Function] = {
    **dict.fromkeys(["bar", "overline"], _conjugate),
    **dict.fromkeys(["sqrt", "√"], _square_root),
    "dot": partial(composed, derivative("t")),
    "ddot": partial(composed, derivative("tt")),
}
_FUNCTIONS: dict[str, _Function] = {
    **dict.fromkeys(["conj", "conjugate"], _conjugate),
    **dict.fromkeys(["laplacian", "laplace", "Laplacian"], partial(composed, _LAPLACIAN)),
    **{name: partial(elementary, name) for name in ELEMENTARY},
    "abs": modulus,
    "hilbert": partial(composed, Multiplier(-sympy.I * sympy.sign(KX))),
}
# In a stored text, these may be the names of given functions.
_FURTHER_FUNCTIONS: dict[str, _Function] = {
    **{"Abs": modulus, "Conjugate": _conjugate, "Sqrt": _square_root, "Re": real_part_of, "Im": imaginary_part},
    **{name: partial(elementary, name) for name in RECIPROCALS},
    **{name.capitalize(): partial(elementary, name) for name in ELEMENTARY},
}


def built_in_names(is_stored: bool) -> list[str]:
    return [*_VALUES, *_ACCENTS, *_FUNCTIONS, *([] if is_stored else _FURTHER_FUNCTIONS), "d", "partial", "frac"]


def check_parameter_names(names: Collection[str]) -> None:
    taken = {name_parts(name): name for name in names}
    for name in names:
        parts = name_parts(name)
        if not parts or parts[0][0].isdigit() or re.fullmatch(r"[uū](_[txyz]+)?|i", name):
            raise InputError(f"{name!r} cannot name a parameter")
        if taken[parts] != name:
            raise InputError(f"{name!r} and {taken[parts]!r} are two spellings of one parameter")


def _of_parameters(parameters: Mapping[str, object]) -> Iterator[Name]:
    check_parameter_names(parameters)
    taken = set(map(name_parts, parameters))
    for name, value in parameters.items():
        constant = Expression.constant(parameter_value(name, value))
        yield Name(spelling_pattern(name_parts(name), taken), "VALUE", constant, Kind.CONSTANT, name)
    if "p" in parameters:
        yield Name(re.compile("pi"), "AMBIGUOUS", ("π", "p*i"))
    if "a" in parameters:
        yield Name(_INVERSE_FUNCTIONS, "AMBIGUOUS", ("a times the function", "its inverse, which is not supported"))


def _pattern_of(name: str) -> str:
    """A label such as the a of φ_a needs its underscore."""
    return spelling_pattern(name_parts(name), (), needs_underscores="_" in name).pattern


def _of_unknown(name: str) -> Iterator[Name]:
    value, (stem, *label) = Expression.of_field(Field(name)), name_parts(name)
    yield Name(re.compile(_pattern_of(name)), "VALUE", value, Kind.FIELD, name)
    if len(label) == 1:
        stem_pattern = spelling_pattern((stem,), ()).pattern
        pattern = rf"{stem_pattern}_\{{\s*{re.escape(label[0])}\s*,?\s*(?P<directions>(?:{DIRECTION}\s*)+)\}}"
        yield Name(re.compile(pattern), "VALUE", value, Kind.FIELD, name)
    for conjugate in (f"{name}bar", unicodedata.normalize("NFC", f"{name}\u0304")):
        yield Name(re.compile(re.escape(conjugate)), "VALUE", value.conjugate(), Kind.FIELD, name)


def _of_given(name: str, arguments: str, slots: Mapping[str, str]) -> Iterator[Name]:
    """Once it was written with its arguments, it may stand without them."""
    letters = (slots.get(letter, letter) for letter in arguments.replace(POSITION, "x"))
    value = Expression.of_formula(sympy.Function(name)(*(COORDINATES[letter] for letter in letters)))
    written = r"\s*,\s*".join(arguments).replace("τ", r"(?:τ|\\tau)")
    yield Name(re.compile(rf"{_pattern_of(name)}\s*\(\s*{written}\s*\)"), "VALUE", value, Kind.CALL, name)
    yield Name(re.compile(_pattern_of(name) + ARGUMENTS), "AMBIGUOUS", (f"{name}({', '.join(arguments)})", "another"))
    yield Name(re.compile(_pattern_of(name)), "VALUE", value, Kind.FIELD, name)


def _built_in(is_stored: bool) -> Iterator[Name]:
    for name, (value, kind) in _VALUES.items():
        yield Name(spelling_pattern((name,), ()), "VALUE", value, kind)
    for name, function in _ACCENTS.items():
        yield Name(re.compile(rf"\\{name}|√" if name == "√" else rf"\\{name}"), "ACCENT", function)
    for name, function in {**_ACCENTS, **_FUNCTIONS, **({} if is_stored else _FURTHER_FUNCTIONS)}.items():
        # A command ends where its letters do, so \sinc is not \sin c.
        end = "" if is_stored else "(?![A-Za-z])"
        yield Name(re.compile(rf"\\{name}{end}|{name}"), "FUNCTION", function)
    # A bare e is more often a forgotten parameter than Euler's number.
    yield Name(re.compile(rf"e(?=\^[{{(])|{EULERS_NUMBER}"), "VALUE", Expression.constant(sympy.E), Kind.CONSTANT)
    for name in "Δ∇":
        pattern = (
            rf"(?:{spelling_pattern((name,), ()).pattern})(?P<power>\^[0-9]|\^\{{[0-9]\}}|[²⁴])?{_SUBSCRIPTS_OF_DELTA}"
        )
        yield Name(re.compile(pattern), "VALUE", _VALUES[name][0], Kind.OPERATOR)
    length = rf"\|\s*{POSITION}\s*\||\\lvert\s*{POSITION}\s*\\rvert|{POSITION}(?=²|\^2|\^\{{2\}})"
    yield Name(re.compile(length), "VALUE", Expression.of_formula(RADIUS), Kind.CALL)


def of_given_symbol(name: str, count: int) -> Name:
    symbol = Multiplier(given_symbol.named(name, *AXES[:count]))
    return Name(re.compile(_pattern_of(name) + WAVE_NUMBERS[count - 1]), "VALUE", symbol, Kind.OPERATOR_BRACKET, name)


def of_undefined(name: str) -> Name:
    return Name(re.compile(rf"{_pattern_of(name)}{PRIMES}?(?=\s*\()"), "UNDEFINED", name)


def vocabulary(
    parameters: Mapping[str, object],
    unknowns: Iterable[str],
    given: Mapping[str, str],
    slots: Mapping[str, str],
    is_stored: bool,
) -> list[Name]:
    """The user's names come first, so that they may take a built-in one.

    ``given`` has each function's arguments, and ``slots`` the one of t, x, y and z that T and τ stand in for.
    """
    renamed: Collection[str] = () if is_stored else [letter for letter, slot in slots.items() if letter != slot]
    return [
        *_of_parameters(parameters),
        *chain.from_iterable(map(_of_unknown, unknowns)),
        *chain.from_iterable(_of_given(name, arguments, slots) for name, arguments in given.items()),
        *(Name(spelling_pattern((letter,), ()), "VALUE", *_VALUES[slots[letter]]) for letter in renamed),
        *_built_in(is_stored),
    ]
