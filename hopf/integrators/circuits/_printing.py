"""A circuit as the equations of a step in physical space."""

from collections import Counter

import sympy

from forests import Equation
from forests.expressions import AXES, K_SQUARED
from forests.support import signed_sum
from hopf.integrators.integrals import HALF, Z, continued, inverse, resonant, tau
from hopf.integrators.tables import SUBSCRIPTS, SUPERSCRIPTS, Stage, formula_text

from ._circuit import BAND, Circuit, Combination, Factors, Kind, Part, Reading, Source, multiplied

LAPLACIAN, MEAN, ANTIDERIVATIVE = sympy.symbols("Δ mean ∂x⁻¹")
MEAN_FREE = sympy.Symbol("(1 - mean)")
DERIVATIVES = sympy.symbols("∂x ∂y ∂z")
_MOST_INLINE_FIELDS = 8


def _as_operator(multiplier: sympy.Expr) -> sympy.Expr:
    """A function of k as a function of ∂ = ik, with common factors taken out."""
    derivatives = {axis: -sympy.I * derivative for axis, derivative in zip(AXES, DERIVATIVES)}
    plain = multiplier.replace(continued, lambda f, x: f.xreplace({Z: x}))
    operator = plain.xreplace({**derivatives, K_SQUARED: -LAPLACIAN, BAND: sympy.S.One})
    operator = operator.replace(sympy.KroneckerDelta, lambda x, y: sympy.Function("kernel")(x + y))
    operator = operator.replace(resonant, lambda _: MEAN).xreplace({inverse(DERIVATIVES[0]): ANTIDERIVATIVE})
    if operator.has(MEAN) and sympy.expand(operator.xreplace({MEAN: 1})) == 0:
        operator = MEAN_FREE * operator.xreplace({MEAN: 0})
    return sympy.powsimp(sympy.factor_terms(sympy.expand(operator)), combine="exp")


class PhysicalText:
    """Writes a circuit as equations, the step first. A subclass changes the notation.

    A field or product gets a name of its own if it is long or used twice, and is written in place otherwise.
    """

    next_state, conjugate, brackets, wrapper, times = "{}⁺", "conj({})", "({})", "[{}]", " "

    def __init__(self, equation: Equation, circuit: Circuit) -> None:
        self.circuit, components = circuit, equation.system.components
        self.flows = [sympy.I * tau * component.linear for component in components]
        self.data = (
            ["u"] if equation.system.form is not None else [self.word(component.name) for component in components]
        )
        uses = Counter(part.source for parts in circuit.combinations for part in parts)

        def is_long(field: Combination) -> bool:
            if len(field) != 1 or field[0].source.kind in (Kind.PRODUCT, Kind.SUM):
                return True
            return len(circuit.fields) > _MOST_INLINE_FIELDS and field[0].multiplier != 1

        fields = (i for i, field in enumerate(circuit.fields) if is_long(field))
        products = (
            i for i, terms in enumerate(circuit.products) if uses[Source(Kind.PRODUCT, i)] > 1 or len(terms) > 2
        )
        self.field_names = {index: self.name("f", number) for number, index in enumerate(fields, 1)}
        self.product_names = {index: self.name("p", number) for number, index in enumerate(products, 1)}

    def formula(self, expression: sympy.Expr) -> str:
        return formula_text(expression)

    def word(self, name: str) -> str:
        return name

    def name(self, letter: str, number: int) -> str:
        return letter + str(number).translate(SUBSCRIPTS)

    def power(self, base: str, exponent: int) -> str:
        return base + str(exponent).translate(SUPERSCRIPTS)

    def equations(self) -> list[tuple[str, list[str]]]:
        """Each left side, with the terms of its right side."""
        circuit = self.circuit
        return [
            *((self.next_state.format(self.data[i]), self._step(i)) for i in range(circuit.components)),
            *((self._reading_name(reading), self._reading(reading)) for reading in circuit.readings),
            *((name, self._combination(circuit.fields[i])) for i, name in self.field_names.items()),
            *((name, self._product(i)) for i, name in self.product_names.items()),
            *((self.name("s", i), self._combination(parts)) for i, parts in enumerate(circuit.sums, 1)),
        ]

    def _step(self, component: int) -> list[str]:
        flow, output = sympy.exp(self.flows[component]), self.circuit.outputs[component]
        increment = output if self.circuit.is_propagated else multiplied(flow, output)
        return self._combination((Part(Source(Kind.DATA, component), flow), *increment))

    def _reading_name(self, reading: Reading) -> str:
        name = self.name("Y", reading.chi.index) if isinstance(reading.chi, Stage) else {HALF: "v", 1: "w"}[reading.chi]
        return name if len(self.data) == 1 else f"{name}({self.data[reading.component]})"

    def _reading(self, reading: Reading) -> list[str]:
        now = self.data[reading.component]
        back = self._applied(sympy.exp(-self.flows[reading.component]), self.next_state.format(now))
        start = {0: now, HALF: self.brackets.format(f"{now} + {back}") + "/2", 1: back}[reading.base]
        if reading.stage_output is None:
            return [start]
        return [start, *self._combination(self.circuit.outputs[reading.stage_output])]

    def _applied(self, multiplier: sympy.Expr, operand: str) -> str:
        operators = (LAPLACIAN, MEAN, MEAN_FREE, ANTIDERIVATIVE, *DERIVATIVES)
        scalar, operator = _as_operator(multiplier).as_independent(*operators, as_Add=False)
        sign = "-" if scalar.could_extract_minus_sign() else ""
        factors = [-scalar if sign else scalar, *sympy.ordered(sympy.Mul.make_args(operator))]
        texts = [self.brackets.format(self.formula(f)) if f.is_Add else self.formula(f) for f in factors if f != 1]
        return sign + self.times.join([*texts, operand])

    def _combination(self, parts: Combination) -> list[str]:
        return [self._applied(part.multiplier, self._source(part.source)) for part in parts] or ["0"]

    def _source(self, source: Source) -> str:
        if source.kind is Kind.READING:
            return self._reading_name(self.circuit.readings[source.position])
        if source.kind is Kind.DATA:
            return self.data[source.position]
        if source.kind is Kind.SUM:
            return self.name("s", source.position + 1)
        return self.product_names.get(source.position) or self.wrapper.format(
            signed_sum(self._product(source.position))
        )

    def _product(self, index: int) -> list[str]:
        return [self._applied(term.number, self._monomial(term.factors)) for term in self.circuit.products[index]]

    def _monomial(self, factors: Factors) -> str:
        parts = []
        for use, exponent in sorted(Counter(factors).items(), key=lambda item: item[0].conjugate):
            field = self.circuit.fields[use.field]
            text = self.field_names.get(use.field) or signed_sum(self._combination(field))
            if use.conjugate:
                text = self.conjugate.format(text)
            elif use.field not in self.field_names and field[0].multiplier != 1:
                text = self.brackets.format(text)
            parts.append(text if exponent == 1 else self.power(text, exponent))
        return self.times.join(parts) or "1"


def physical_text(equation: Equation, circuit: Circuit) -> list[str]:
    lines = []
    for left, terms in PhysicalText(equation, circuit).equations():
        whole = signed_sum(terms)
        rest = [" " * len(left) + " " + signed_sum(["", term]) for term in terms[1:]]
        lines += [f"{left} = {whole}"] if len(whole) < 90 else [f"{left} = {terms[0]}", *rest]
    return lines
