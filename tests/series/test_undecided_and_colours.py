"""A verdict may not say yes where the digits leave it open, or where only each colour by itself agrees."""

from fractions import Fraction

import pytest
import sympy

import forests
import hopf
from hopf import Tableau

VERDICTS = {
    "order": lambda method: method.order() == 2,
    "symmetry": Tableau.is_symmetric,
    "symplecticity": Tableau.is_symplectic,
    "order of the series": lambda method: hopf.classical_order(method) == 2,
    "given order of the series": lambda method: hopf.has_order(method, 2),
    "symmetry of the series": lambda method: hopf.is_symmetric(method, 2),
    "symplecticity of the series": lambda method: hopf.is_symplectic(method, 2),
    "energy": lambda method: hopf.preserves_energy(method, 2),
}


@pytest.mark.parametrize("verdict", VERDICTS.values(), ids=VERDICTS)
def test_a_defect_just_above_the_rounding_is_undecided(verdict):
    # The θ-method has each property only for θ = 1/2. Six decimals are off by up to one unit in the last place.
    assert verdict(Tableau([["0.500000"]], [1]))
    with pytest.raises(forests.UndecidedError, match="do not decide"):
        verdict(Tableau([[0.500002]], [1]))
    assert not verdict(Tableau([[0.500009]], [1]))


def test_a_zero_defect_is_undecided_if_rounding_could_hide_a_large_one():
    def method(first_weight):
        return Tableau([[], [1]], [first_weight, Fraction(-199999, 2)])

    fitting, missing = Fraction("100000.5"), Fraction("100000.54")
    assert (method(fitting).order(), method(missing).order()) == (1, 0)
    assert round(fitting, 1) == round(missing, 1) == 100000.5
    with pytest.raises(forests.UndecidedError, match="do not decide order 1"):
        method(100000.5).order()


def test_a_clear_failure_outweighs_an_undecided_condition():
    # The condition on the first stage is open, and that on the second fails.
    assert not Tableau([[0.500002, 0], [1, 0]], [1, 1]).is_symplectic()


def test_an_entry_that_depends_on_a_sign_is_undecided():
    a = sympy.Symbol("a", real=True)
    method = Tableau([[0]], [1 + abs(a) - a])
    assert [method.subs({a: value}).order() for value in (1, -1)] == [1, 0]
    with pytest.raises(forests.UndecidedError, match="each sign"):
        method.order()


def test_a_character_that_tells_colours_apart_needs_them_named():
    flow = hopf.exact_flow("t2")
    ignores_red = hopf.Character(lambda tree: 0 if "red" in str(tree) else flow(tree))
    assert hopf.has_order(ignores_red, 2, colours=["t2"])
    assert not hopf.has_order(ignores_red, 2, colours=["t2", "red"])
    with pytest.raises(forests.UndecidedError, match="colours="):
        hopf.has_order(ignores_red, 2)


def two_midpoint_rules(coupling):
    """The red rule starts where the plain one ends if the coupling is 1, and beside it if that is 0."""
    plain, red = Tableau([["1/2", 0], [coupling, 0]], [1, 0]), Tableau([[0, 0], [0, "1/2"]], [0, 1])
    return Tableau.additive({"t2": plain, "red": red})


def determinant_of_a_step(method):
    """Of the size 1, for the Hamiltonians p²/2 in the plain colour and q²/2 in red."""
    fields = {"t2": sympy.Matrix([[0, 1], [0, 0]]), "red": sympy.Matrix([[0, 0], [-1, 0]])}
    parts, kronecker = method.parts.items(), sympy.kronecker_product
    A = sum((kronecker(part.A, fields[colour]) for colour, part in parts), sympy.zeros(4))
    b = sum((kronecker(sympy.Matrix([part.b]), fields[colour]) for colour, part in parts), sympy.zeros(2, 4))
    stages = (sympy.eye(4) - A).solve(kronecker(sympy.ones(2, 1), sympy.eye(2)))
    return (sympy.eye(2) + b * stages).det()


@pytest.mark.parametrize("verdict", [Tableau.is_symplectic, lambda x: hopf.is_symplectic(x, 4)], ids=["all", "to 4"])
@pytest.mark.parametrize(("coupling", "expected"), [(0, False), (1, True)])
def test_symplectic_parts_need_not_make_a_symplectic_method(verdict, coupling, expected):
    method = two_midpoint_rules(coupling)
    assert all(map(verdict, method.parts.values()))
    assert (determinant_of_a_step(method) == 1) == expected
    assert verdict(method) == expected
