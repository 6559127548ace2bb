import math
import pickle
from fractions import Fraction

import pytest
import scipy.integrate
import sympy

import forests
import hopf
from hopf import Tableau

ROOT = math.sqrt(3) / 6
# Tsitouras, "Runge–Kutta pairs of order 5(4) satisfying only the first column simplifying assumption" (2011).
TSITOURAS = [
    [],
    [0.161],
    [-0.008480655492356989, 0.335480655492357],
    [2.8971530571054935, -6.359448489975075, 4.3622954328695815],
    [5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525],
    [5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401, -0.028269050394068383],
    [0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081, 2.324710524099774],
]


@pytest.mark.parametrize("style", [".6f", ".8f", ".12g", ".16g"])
def test_a_printed_method_has_its_order_or_is_undecided(style):
    rows = [[float(format(x, style)) for x in row] for row in TSITOURAS]
    try:
        assert Tableau(rows, [*rows[-1], 0]).order() == 5
    except forests.UndecidedError:
        assert style == ".6f"


def test_a_computed_entry_carries_its_error():
    g = sympy.Float("0.4358665215")  # The implicit part of the method (3,4,3) of Ascher, Ruuth and Spiteri.
    last = [0, 1.208496649, -0.644363171, g]
    assert Tableau([[0] * 4, [0, g, 0, 0], [0, (1 - g) / 2, g, 0], last], last).order() == 3


def test_fractions_that_nearly_fit_get_a_hint():
    b = [Fraction(1, 2) + Fraction(1, 10**20), Fraction(1, 2)]
    with pytest.warns(UserWarning, match="tolerance="):
        assert Tableau([[], [1]], b).order() == 0
    assert Tableau([[], [1]], b, tolerance=1e-18).order() == 2


def test_tableaux_as_they_are_printed():
    assert Tableau([["1/4", "1/4-sqrt(3)/6"], ["1/4+sqrt(3)/6", "1/4"]], ["1/2", "1/2"]).order() == 4
    assert Tableau([[], ["1/2"], [-1, 2]], ["1/6", "2/3", "1/6"]).order() == 3
    assert Tableau(scipy.integrate.RK45.A, scipy.integrate.RK45.B).order() == 5
    pair = Tableau([[], [1]], [["1/2", "1/2"], [1, 0]])
    assert (pair.order(), pair.embedded.order(), hopf.from_json(hopf.to_json(pair)).embedded.order()) == (2, 1, 1)
    with pytest.raises(forests.InputError, match="embedded pair"):
        Tableau([[], [1]], ["1/2", "1/2"], [1, 0])


def test_uncertainty_survives_every_operation():
    gauss = hopf.elementary_weights(Tableau([[0.25, 0.25 - ROOT], [0.25 + ROOT, 0.25]], [0.5, 0.5]))
    half = gauss.scaled(Fraction(1, 2))
    for method in (half.then(half), gauss.adjoint(), pickle.loads(pickle.dumps(half.then(half)))):
        assert (hopf.classical_order(method), hopf.is_symplectic(method, 4)) == (4, True)
    assert hopf.has_order(hopf.substitute(hopf.modifying_integrator(gauss), gauss), 5)


def test_colours_survive_composition():
    parts = {"t2": hopf.tableau("explicit-midpoint"), "red": Tableau([[0, 0], [0, 1]], [0, 1])}
    half = hopf.elementary_weights(Tableau.additive(parts)).scaled(Fraction(1, 2))
    assert hopf.classical_order(half.then(half)) == 1


@pytest.mark.parametrize("root", [2 ** (1 / 3), sympy.cbrt(2)])
def test_splittings_and_yoshidas_method(root):
    first, second = hopf.exact_flow("t2"), hopf.exact_flow("red")
    half = first.scaled(Fraction(1, 2))
    strang, outer = half.then(second).then(half), 1 / (2 - root)
    yoshida = strang.scaled(outer).then(strang.scaled(1 - 2 * outer)).then(strang.scaled(outer))
    assert list(map(hopf.classical_order, (first.then(second), strang, yoshida))) == [1, 2, 4]


@pytest.mark.parametrize("text", ["1e-10", "2.5e-20", "1e-100", "3e10", "1e20", "100.0", "0.5"])
def test_a_sympy_float_keeps_its_exponent(text):
    a = sympy.Symbol("a")
    assert Tableau([[], [sympy.Float(float(text))]], [0, 1]).A[1, 0] == Fraction(text)
    assert Tableau([[], [a]], [0, 1]).subs({a: float(text)}).A[1, 0] == Fraction(text)


def test_values_for_unknowns_reach_the_embedded_method():
    a = sympy.Symbol("a")
    assert Tableau([[], [a]], [[1, 0], [0, 1]]).subs({a: 0.5}).embedded.order() == 2


@pytest.mark.filterwarnings("ignore:the conditions for .* fail, but only by")
@pytest.mark.parametrize("tiny", [1e-6, 2e-6, 1e-12, 1.234567e-15])
def test_a_tiny_step_does_not_make_euler_symmetric(tiny):
    step = hopf.elementary_weights("euler").scaled(tiny)
    assert not hopf.is_symmetric(step, 2)
    assert not hopf.is_symplectic(step, 2)
    assert not hopf.Tableau([[0]], [tiny]).is_symmetric()
