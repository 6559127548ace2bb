"""Finding few FFTs by row reduction.

A formula is a polynomial in atoms. It depends on few linear combinations of its atoms, which its partial derivatives
span, and those combinations depend on few polynomials. Each combination is one inverse FFT, and each polynomial one
FFT. For example, u²·conj(Au) + 2u²·conj(Bu) has three atoms, but it needs only the fields u and (A + 2B)u.
"""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import sympy

from hopf.integrators.tables import NumberField

from ._atoms import Atoms, Input
from ._circuit import Factors

_Polynomial = dict[Factors, Any]
MultiplierSum = dict[sympy.Expr, dict[Any, Any]]  # Multipliers, each on a polynomial or on a combination of the inputs.
Operands = dict[int | Input, sympy.Expr]  # The multiplier on each input, or on each polynomial by its number.


class Reduction:
    """Replaces atoms by fields, from the deepest atoms to the inputs.

    Every pivot is taken at the highest level, so that nothing comes to depend on a later stage than it did.
    """

    def __init__(self, atoms: Atoms, numbers: NumberField, outputs: list[MultiplierSum]) -> None:
        self.atoms, self.meanings, self.numbers = atoms, list(atoms.numbers), numbers
        self.polynomials: list[_Polynomial] = []
        self.fields: dict[int, Operands] = {}  # Each under the atom that it replaces.
        self.outputs = self._in_new_polynomials(outputs)
        for depth in sorted(set(atoms.depths), reverse=True):
            self._replace_atoms(depth)

    def _multiplier(self, total: MultiplierSum, pivot: Hashable) -> sympy.Expr:
        return sympy.Add(*(self.numbers.to_sympy(own[pivot]) * m for m, own in total.items() if pivot in own))

    def _in_new_polynomials(self, sums: list[MultiplierSum]) -> list[Operands]:
        """Add a basis for the polynomials in these sums, and write the sums in it."""
        basis = self.numbers.reduced_basis((own for total in sums for own in total.values()), self.atoms.level)
        numbered = list(enumerate(basis, len(self.polynomials)))
        self.polynomials += basis.values()
        return [{index: self._multiplier(total, pivot) for index, pivot in numbered} for total in sums]

    def _in_inputs(self, total: MultiplierSum) -> Operands:
        inputs = sorted({operand for own in total.values() for operand in own}, key=lambda operand: operand.sort_key)
        return {operand: self._multiplier(total, operand) for operand in inputs}

    def _partial_derivatives(self, atoms: set[int]) -> Iterable[dict[int, Any]]:
        """Linear forms in the ``atoms`` that span all that the polynomials depend on."""
        forms: dict[tuple[int, Factors, bool], dict[int, Any]] = {}
        for index, polynomial in enumerate(self.polynomials):
            for factors, c in polynomial.items():
                for use, power in Counter(factors).items():
                    if use.field in atoms:
                        position = factors.index(use)
                        cofactor = factors[:position] + factors[position + 1 :]
                        form = forms.setdefault((index, cofactor, use.conjugate), {})
                        form[use.field] = (self.numbers.conjugate(c) if use.conjugate else c) * power
        return forms.values()

    def _replace_atoms(self, depth: int) -> None:
        atoms = {atom for atom, own in enumerate(self.atoms.depths) if own == depth}
        forms = self.numbers.reduced_basis(self._partial_derivatives(atoms), self.atoms.levels.__getitem__)
        # In the new variables a polynomial keeps just the terms whose atoms are pivots.
        dropped = atoms - forms.keys()
        self.polynomials = [
            {factors: c for factors, c in polynomial.items() if dropped.isdisjoint(use.field for use in factors)}
            for polynomial in self.polynomials
        ]
        sums: list[MultiplierSum] = [{} for _ in forms]
        for total, form in zip(sums, forms.values()):
            for atom, c in form.items():
                multiplier, operand = self.meanings[atom]
                total.setdefault(multiplier, {})[operand] = c
        self.fields.update(zip(forms, self._in_new_polynomials(sums) if depth else map(self._in_inputs, sums)))
