"""A statement as text, in which every product has its star, so that it has one reading."""

import re
from collections.abc import Sequence
from contextlib import suppress

import sympy

from forests.support import EquationError, signed_sum

from ._constants import canonical, number_text
from ._expression import ARGUMENTS, COORDINATES, D_T, Composite, Expression, Factor, Field, Product, sort_key
from ._special import given_symbol
from ._statement import DERIVATIVE_VARIABLES, Statement
from ._symbols import AXES, K_SQUARED, KX

# A variable of a symbol is this number times a derivative.
_UNITS = {D_T: sympy.S.One, **dict.fromkeys(AXES, -sympy.I), K_SQUARED: sympy.S.NegativeOne}


def times(coefficient: sympy.Expr, factor: str) -> str:
    number = f"({number_text(coefficient)})" if coefficient.is_Add else number_text(coefficient)
    if not factor:
        return number
    return {"1": "", "-1": "-"}.get(number, f"{number}*") + factor


def _powered(base: str, exponent: sympy.Expr | int) -> str:
    exponent = sympy.S(exponent)
    if exponent == 1:
        return base
    return f"{base}^{exponent}" if exponent.is_Integer and exponent > 0 else f"{base}^({number_text(exponent)})"


class _Writer:
    def __init__(self, letters: Sequence[str]) -> None:
        self.letters = dict(zip((D_T, *AXES), letters))
        self.coordinates = {x: sympy.Symbol(letter, real=True) for x, letter in zip(COORDINATES.values(), letters)}

    def operator(self, symbol: sympy.Expr) -> str:
        return signed_sum(times(*self._operator_term(term)) for term in symbol.as_ordered_terms(order="rev-lex"))

    def _operator_term(self, term: sympy.Expr) -> tuple[sympy.Expr, str]:
        number, rest = term.as_independent(*_UNITS, as_Add=False)
        parts = []
        for base, exponent in (part.as_base_exp() for part in rest.as_ordered_factors() if part != 1):
            if base in _UNITS and exponent.is_Integer:
                number *= _UNITS[base] ** exponent
                parts.append(_powered("Δ" if base == K_SQUARED else f"∂_{self.letters[base]}", exponent))
            elif base == sympy.E:
                parts.append(f"exp({self.operator(exponent)})")
            else:
                parts.append(_powered(self._operator_base(base), exponent))
        return canonical(number), "*".join(parts)

    def _operator_base(self, base: sympy.Expr) -> str:
        if base == sympy.sign(KX):
            return "hilbert(i)"
        if isinstance(base, given_symbol):
            return f"{base.own_name}({'k' if len(base.args) == 2 else ', '.join(map(str, base.args[1:]))})"
        return f"{base.func}({self.operator(base.args[0])})" if base.is_Function else f"({self.operator(base)})"

    def _composite(self, composite: Composite) -> str:
        text = number_text(composite.formula)
        for argument, terms in zip(ARGUMENTS, composite.arguments):
            in_order = sorted(terms, key=lambda term: sorted(map(sort_key, term[0])))
            inside = signed_sum(self._term(*term) for term in in_order)
            text = text.replace(f"({argument})", f"({inside})").replace(str(argument), f"({inside})")
        return text if composite.formula.is_Function else f"({text})"

    def _operand(self, operand: Field | Product) -> tuple[sympy.Expr, str]:
        if not isinstance(operand, Field):
            number, text = self.product(operand)
            return number, f"({text})"
        if operand.formula is None:
            name = operand.name if operand.composite is None else self._composite(operand.composite)
            return sympy.S.One, f"conj({name})" if operand.conjugate else name
        text = number_text(operand.formula.xreplace(self.coordinates))
        return sympy.S.One, text if operand.formula.is_Symbol or operand.formula.is_Function else f"({text})"

    def _factor(self, factor: Factor) -> tuple[sympy.Expr, str]:
        """A number, and a text that is closed at both ends. Derivatives are subscripts wherever they can be."""
        number, text = self._operand(factor.operand)
        powers = {} if factor.symbol == 1 else dict(part.as_base_exp() for part in sympy.Mul.make_args(factor.symbol))

        def taken(base: sympy.Expr) -> int:
            return int(powers.pop(base)) if base in powers and powers[base].is_Integer and powers[base] > 0 else 0

        def under(function: str, inside: str) -> str:
            return (
                f"{function}{inside}"
                if inside[0] + inside[-1] == "()" and "(" not in inside[1:]
                else f"{function}({inside})"
            )

        counts = {variable: taken(variable) for variable in (*AXES, D_T, K_SQUARED)}
        number *= sympy.Mul(*(_UNITS[variable] ** count for variable, count in counts.items()))
        if directions := "".join(self.letters[x] * counts[x] for x in (*AXES, D_T) if counts[x]):
            text += (
                f"_{directions}"
                if len(set(directions)) == 1 or set(directions) <= set("txyz")
                else f"_{{{directions}}}"
            )
        for _ in range(counts[K_SQUARED]):
            text = under("laplacian", text)
        for _ in range(taken(sympy.sign(KX))):
            number, text = sympy.I * number, under("hilbert", text)
        if powers:
            unit, operator = self._operator_term(sympy.Mul(*(base**exponent for base, exponent in powers.items())))
            number, text = unit * number, f"({operator}*{text})"
        return number, text

    def product(self, factors: Product) -> tuple[sympy.Expr, str]:
        written = [(*self._factor(factor), power) for factor, power in sorted(factors, key=sort_key)]
        number = sympy.Mul(*(number**power for number, _, power in written))
        parts = (re.sub(r"^\((\w\^\d+)\)$", r"\1", _powered(text, power)) for _, text, power in written)
        return number, "*".join(parts)

    def _term(self, factors: Product, coefficient: sympy.Expr) -> str:
        number, text = self.product(factors)
        return times(canonical(number * coefficient), text)

    def equation(self, difference: Expression, time: sympy.Symbol) -> str:
        """The linear terms stand on the left, with the derivatives by ``time`` first."""
        left, right = [], []
        for factors, c in sorted(difference.terms.items(), key=lambda term: sorted(map(sort_key, term[0]))):
            match list(factors):
                case [(Factor(symbol, Field(formula=None, composite=None)), 1)]:
                    order = sympy.degree(symbol, time) if symbol.is_polynomial(time) else 0
                    left.append((-order, self._term(factors, c)))
                case _:
                    right.append(self._term(factors, -c))
        return f"{signed_sum(text for _, text in sorted(left, key=lambda term: term[0]))} = {signed_sum(right)}"


def differences_text(statement: Statement, letters: Sequence[str]) -> str:
    time = DERIVATIVE_VARIABLES[statement.letters.index(statement.evolves_in)]
    return "; ".join(_Writer(letters).equation(own, time) for own in statement.differences)


def statement_text(statement: Statement) -> str:
    evolution, text = statement.evolves_in, differences_text(statement, statement.letters)
    with suppress(EquationError):
        if statement._replace(evolution=None).evolves_in == evolution:
            return text
    return f"{text}, {evolution} > 0" + f", {statement.letters[0]} ∈ ℝ" * statement.might_be_on_a_half_line
