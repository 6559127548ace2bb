"""From a forest formula to its circuit."""

import sympy

from forests.trees import label_of
from hopf.integrators.integrals import tau
from hopf.integrators.tables import Formula, NumberField, Row, Stage

from ._atoms import Atoms, Input, OuterTerm
from ._circuit import Circuit, Combination, Kind, Part, ProductTerm, Reading, Source, Use, collected, multiplied
from ._multipliers import Lowering, nested_terms
from ._reduction import MultiplierSum, Operands, Reduction


def _reduced(formula: Formula, lowering: Lowering) -> Reduction:
    """Its outputs go by table, and within a table by component."""

    def plain(row: Row) -> Row:
        """A stage with no terms is just the value that it starts from."""
        stages = [formula.stages[chi.index] if isinstance(chi, Stage) else None for chi in row.chi]
        return row._replace(chi=tuple(own.base if own and not own.table else chi for chi, own in zip(row.chi, stages)))

    system = formula.equation.system
    atoms = Atoms(system, {Stage(index): turn for turn, index in enumerate(formula.stage_order or (), 1)})
    terms: list[list[OuterTerm]] = []
    for table in formula.tables:
        by_component: list[list[OuterTerm]] = [[] for _ in system.evolving]
        for row, b in table.items():
            nested = nested_terms(row, b, formula, lowering)
            by_component[system.component_of(label_of(row.tree).kind)] += (atoms.nest(plain(row), x) for x in nested)
        terms += by_component
    distinct = {term.number for of_output in terms for term in of_output}
    numbers = NumberField.holding(distinct)
    values = {number: numbers.convert(number) for number in distinct}
    outputs: list[MultiplierSum] = [{} for _ in terms]
    for output, of_output in zip(outputs, terms):
        for number, multiplier, factors in of_output:
            polynomial = output.setdefault(multiplier, {})
            polynomial[factors] = numbers.sum(values[number], polynomial.get(factors, 0))
    return Reduction(atoms, numbers, outputs)


class _Assembly:
    """Puts fields, products and sums in the order of their use, and says where each input comes from."""

    def __init__(self, formula: Formula, reduction: Reduction) -> None:
        self.formula, self.reduction, self.system = formula, reduction, formula.equation.system
        atoms, polynomials = reduction.atoms, reduction.polynomials
        levels = [max(map(atoms.level, polynomial), default=0) for polynomial in polynomials]
        in_order = sorted(range(len(levels)), key=lambda index: (levels[index], -index))  # Inner ones were found last.
        self.sums = [i for i in in_order if all(len(term) == 1 and not term[0].conjugate for term in polynomials[i])]
        self.products = [index for index in in_order if index not in self.sums]
        in_space = {use.field for index in self.products for factors in polynomials[index] for use in factors}
        self.fields = sorted(in_space, key=lambda atom: (atoms.levels[atom], atoms.depths[atom], atom))
        inputs = {x for operands in reduction.fields.values() for x in operands if isinstance(x, Input) and x.chi != 0}
        self.inputs = [] if formula.is_explicit else sorted(inputs, key=lambda operand: operand.sort_key)
        self.stages = list(dict.fromkeys(x.chi for x in self.inputs if isinstance(x.chi, Stage)))

    def _output(self, stage: Stage | None, component: int) -> Combination:
        table = 0 if stage is None else 1 + stage.index
        return self._combination(self.reduction.outputs[table * len(self.system.evolving) + component])

    def _reading(self, operand: Input) -> Reading:
        chi, component = operand.chi, operand.component
        if not isinstance(chi, Stage):
            return Reading(chi, component, base=chi)
        output = (1 + self.stages.index(chi)) * len(self.system.evolving) + component
        return Reading(chi, component, self.formula.stages[chi.index].base, output)

    def _input(self, operand: Input) -> Combination:
        if operand in self.inputs:
            return (Part(Source(Kind.READING, self.inputs.index(operand)), sympy.S.One),)
        explicit_stage = self._output(operand.chi, operand.component) if isinstance(operand.chi, Stage) else ()
        return (Part(Source(Kind.DATA, operand.component), sympy.S.One), *explicit_stage)

    def _combination(self, operands: Operands) -> Combination:
        parts: list[Part] = []
        for operand, multiplier in operands.items():
            if isinstance(operand, Input):
                parts += multiplied(multiplier, self._input(operand))
            elif operand in self.sums:
                parts.append(Part(Source(Kind.SUM, self.sums.index(operand)), multiplier))
            else:
                parts.append(Part(Source(Kind.PRODUCT, self.products.index(operand)), multiplier))
        return collected(parts)

    def _product(self, index: int) -> tuple[ProductTerm, ...]:
        return tuple(
            ProductTerm(
                self.reduction.numbers.to_sympy(c),
                tuple(sorted(Use(self.fields.index(use.field), use.conjugate) for use in factors)),
            )
            for factors, c in self.reduction.polynomials[index].items()
        )

    def _sum(self, index: int) -> Combination:
        return collected(
            Part(source, self.reduction.numbers.to_sympy(c) * multiplier)
            for (use,), c in self.reduction.polynomials[index].items()
            for source, multiplier in self._combination(self.reduction.fields[use.field])
        )

    def circuit(self) -> Circuit:
        evolving = self.system.evolving
        outputs = [
            self._output(stage, component) for stage in (None, *self.stages) for component in range(len(evolving))
        ]
        is_propagated = self.formula.is_explicit and bool(self.formula.stages)
        if is_propagated:
            outputs = [
                multiplied(sympy.exp(sympy.I * tau * own.linear), parts) for own, parts in zip(evolving, outputs)
            ]
        return Circuit(
            fields=tuple(self._combination(self.reduction.fields[atom]) for atom in self.fields),
            products=tuple(map(self._product, self.products)),
            outputs=tuple(outputs),
            readings=tuple(map(self._reading, self.inputs)),
            is_propagated=is_propagated,
            sums=tuple(map(self._sum, self.sums)),
            components=len(evolving),
            given=len(self.system.given),
        )


def build_circuit(formula: Formula, lowering: Lowering) -> Circuit:
    return _Assembly(formula, _reduced(formula, lowering)).circuit()
