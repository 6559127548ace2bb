"""Collision terms against second moments, and second moments against a quadrature that uses no tree."""

import math
import pickle
import random
import warnings
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest
import sympy
from paper import KDV, NLS

import forests
import hopf

POINTS, TIME = 32, 0.3
K = np.fft.fftfreq(POINTS, 1 / POINTS)
LINEAR_PARTS = {"i u_xx": -(K**2), "-u_xxx": K**3, "i u_xx + 2 u_x + i u/2": -(K**2) + 2 * K + 0.5, "-i |∇| u": -abs(K)}
ODD_PARTS = ["-u_xxx"]
COEFFICIENTS = {"i": 1j, "(-1)": -1, "(1/2 - 2 i)": 0.5 - 2j}


def derivative(u):
    return np.fft.ifft(1j * K * np.fft.fft(u))


FACTORS = {"u": lambda u: u, "u_x": derivative, "conj(u)": np.conj, "conj(u_x)": lambda u: derivative(u).conj()}


class Drawn(NamedTuple):
    """An equation as text and as arrays, with the variances of its data."""

    text: str
    rates: np.ndarray
    nonlinearity: object
    variances: dict
    real: bool

    @staticmethod
    def of(seed):
        draw, real = random.Random(seed), seed % 3 == 0
        linear, coefficient = draw.choice(ODD_PARTS if real else list(LINEAR_PARTS)), draw.choice(list(COEFFICIENTS))
        factors = draw.choices(list(FACTORS), [3, 1, 0, 0] if real else [5, 1, 4, 1], k=2 + seed % 4)
        is_derivative = draw.random() < 0.3

        def nonlinearity(u):
            value = COEFFICIENTS[coefficient] * math.prod(FACTORS[name](u) for name in factors)
            return derivative(value) if is_derivative else value

        text = f"u_t = {linear} + {coefficient} ({' '.join(factors)}){'_x' * is_derivative}"
        variances = {k: draw.uniform(0.2, 1) for k in draw.sample([0, 1] if real else [-1, 0, 1], 2)}
        return Drawn(text, LINEAR_PARTS[linear], nonlinearity, variances, real)


def as_array(variances, real):
    array = np.zeros(POINTS)
    for k, n in variances.items():
        array[[k, -k] if real else k] = n
    return array


def added_by_two_integrals(equation, variances, real=False):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the second moment is negative")
        two, one = (hopf.second_moment(equation, variances, None, TIME, count, real) for count in (2, 1))
    return two - one


def summed(term, variances, k):
    """One sum of a collision term on a line. At most one of its modes can lie outside the data."""
    numbers = sorted({x.name[1:] for part in term for x in part.free_symbols} - {"", "_k"})
    modes, weights = ([sympy.Symbol(letter + number) for number in numbers] for letter in "kn")
    arguments = [*sympy.symbols("k n_k"), *modes, *weights]
    support, anywhere = [int(x) for x in K[variances > 0]], range(-7, 8)
    boxes = ([anywhere if i == j else support for i in range(len(modes))] for j in range(len(modes) + 1))
    points = np.array(sorted({point for box in boxes for point in product(*box)}), dtype=int).T
    values = sympy.lambdify(arguments, list(term))(k, variances[k], *points, *variances[points])
    summand, constraint, phase, _ = np.broadcast_arrays(*values, np.zeros(points.shape[-1]))
    nodes, shares = np.polynomial.legendre.leggauss(150)
    s, wave = TIME * (nodes + 1) / 2, np.cos if term.weight == "w" else np.sin
    weight = wave(np.outer(phase[constraint == k], s)) @ (TIME * shares * (TIME - s))
    return summand[constraint == k] @ weight


def whole_sum(equation, variances, k, real=False):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        term = hopf.collision_term(equation, real, dimension=1)
    assert bool(said) == bool(term.further)
    return sum(summed(part, variances, k) for part in (term, *term.further))


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, slow))]


@pytest.mark.parametrize("seed", seeds(7, 40))
def test_collision_terms_of_drawn_equations_are_their_second_moments(seed):
    drawn = Drawn.of(seed)
    variances = as_array(drawn.variances, drawn.real)
    expected = added_by_two_integrals(drawn.text, variances, drawn.real)[[-1, 0, 1, 2]]
    found = [whole_sum(drawn.text, variances, k, drawn.real) for k in (-1, 0, 1, 2)]
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-9), drawn.text


def gaussian_fields(variances, real, nodes):
    """Gauss–Hermite samples of fields in physical space, with their weights. Each field has its modes and its flag."""
    points, weights = np.polynomial.hermite_e.hermegauss(nodes)
    waves = []
    for field, (by_mode, is_real) in enumerate(zip(variances, real)):
        for k, n in by_mode.items():
            wave = np.outer(np.eye(len(real))[field], np.exp(2j * np.pi * k * np.arange(POINTS) / POINTS))
            if not is_real:
                waves += [math.sqrt(n / 2) * wave, 1j * math.sqrt(n / 2) * wave]
            else:
                waves += [math.sqrt(2 * n) * wave.real, math.sqrt(2 * n) * wave.imag] if k else [math.sqrt(n) * wave]
    chosen = np.array(list(product(range(nodes), repeat=len(waves))))
    return np.einsum("sw,wfx->fsx", points[chosen], waves), (weights / weights.sum())[chosen].prod(axis=1)


def by_picard(rates, nonlinearity, data, weights, times=16):
    """The mean of |u_k|² up to the second power of the nonlinearity, by Gauss's rule in time."""
    nodes, shares = np.polynomial.legendre.leggauss(times)
    basis = np.linalg.inv(np.polynomial.legendre.legvander(nodes, times - 1))
    up_to_nodes = np.polynomial.legendre.legval(nodes, np.polynomial.legendre.legint(basis, lbnd=-1)).T
    flow = np.exp(0.5j * TIME * (nodes + 1)[:, None, None] * rates)

    def slope(modes):
        return np.fft.fft(nonlinearity(np.fft.ifft(flow * modes, norm="forward")), norm="forward") / flow * TIME / 2

    start = np.fft.fft(data, norm="forward")
    first = slope(start)
    change = np.tensordot(up_to_nodes, first, 1)
    step = 1e-5 / abs(change).max(axis=(0, 2), keepdims=True).clip(1)
    second = (slope(start + step * change) - slope(start - step * change)) / (2 * step)
    one, two = (np.tensordot(shares, own, 1) for own in (first, second))
    moments = abs(start) ** 2 + abs(one) ** 2 + 2 * (start.conj() * (one + two)).real
    return weights @ moments * abs(np.exp(1j * TIME * rates)) ** 2


@pytest.mark.filterwarnings("ignore:the second moment is negative")
@pytest.mark.parametrize("seed", seeds(3, 16))
def test_second_moments_of_drawn_equations_against_quadrature(seed):
    drawn = Drawn.of(seed)
    (data,), weights = gaussian_fields([drawn.variances], [drawn.real], nodes=3 + seed % 4)
    expected = by_picard(drawn.rates, drawn.nonlinearity, data, weights, times=40 if seed % 4 > 1 else 20)
    found = hopf.second_moment(drawn.text, as_array(drawn.variances, drawn.real), None, TIME, real=drawn.real)
    assert found == pytest.approx(expected, rel=1e-6, abs=1e-7 * abs(expected).max()), drawn.text


def test_two_multipliers_at_one_frequency_both_count():
    (data,), weights = gaussian_fields([{2: 0.01}], [True], nodes=3)
    expected = by_picard(K**3, lambda u: derivative(u) ** 2, data, weights, times=30)
    found = hopf.second_moment("u_t + u_xxx = u_x^2", as_array({2: 0.01}, True), None, TIME, real=True)
    assert found == pytest.approx(expected, abs=1e-9)
    (data,), weights = gaussian_fields([{2: 0.01}], [False], nodes=4)
    expected = by_picard(-(K**2), lambda u: derivative(abs(u) ** 2 * derivative(u)), data, weights)
    found = hopf.second_moment("u_t = i u_xx + (|u|^2 u_x)_x", as_array({2: 0.01}, False), None, TIME)
    assert found == pytest.approx(expected, abs=1e-9)


def test_a_real_potential_against_quadrature():
    variances, equation = {"u": {1: 0.5}, "V": {0: 0.3, 2: 0.2}}, "i u_t + u_xx = V(x) u"
    (data, potential), weights = gaussian_fields(variances.values(), [False, True], nodes=3)
    expected = by_picard(-(K**2), lambda u: -1j * potential * u, data, weights)
    arrays = {name: as_array(by_mode, name == "V") for name, by_mode in variances.items()}
    assert hopf.second_moment(equation, arrays, None, TIME) == pytest.approx(expected, abs=1e-9)
    exact = [float(hopf.second_moment(equation, variances, k, TIME)) for k in (-1, 1, 3)]
    assert exact == pytest.approx(expected[[-1, 1, 3]], abs=1e-9)


@pytest.mark.parametrize(
    ("equation", "real", "sums"),
    [
        ("i u_t + u_xx = |u|^4 u", False, 2),
        ("i u_t + u_xx = -i |u|^2 u", False, 2),
        ("i u_t + u_xx = (1 - i) |u|^2 u", False, 3),
        ("u_t + u_xxx = u^2 u_x", True, 1),
        pytest.param("u_t + u_xxx = u^4 u_x", True, 2, marks=pytest.mark.slow),
        pytest.param("i u_t + u_xx = (1 - i) |u|^4 u", False, 7, marks=pytest.mark.slow),
    ],
)
@pytest.mark.filterwarnings("ignore:this collision term has")
def test_known_equations_have_no_needless_sums(equation, real, sums):
    variances = as_array({0: 0.5, 1: 0.25}, real)
    assert 1 + len(hopf.collision_term(equation, real).further) == sums
    assert whole_sum(equation, variances, 1, real) == pytest.approx(
        added_by_two_integrals(equation, variances, real)[1]
    )


def test_further_sums_print_and_pickle():
    with pytest.warns(UserWarning, match="further") as said:
        term = hopf.collision_term("i u_t + u_xx = (1 - i) |u|^2 u")
    assert said[0].filename == __file__
    assert repr(pickle.loads(pickle.dumps(term))) == repr(term)
    assert (repr(term).count("Σ"), term._repr_latex_().count(r"\sum"), len(term)) == (3, 3, 3)
    assert hopf.collision_term(NLS).further == hopf.collision_term(KDV, real=True).further == ()


def test_dot_products_in_the_plane():
    equation, variances = "i u_t + Δu = (∇u)^2", {(1, 0): 1, (0, 1): 2, (1, 1): 3}
    term, (k, k1, k2, n1, n2) = hopf.collision_term(equation), sympy.symbols("k k1 k2 n1 n2")
    assert str(term.summand) == "2*n1*n2*dot(k1, k2)**2"
    summand = sympy.lambdify([k1, k2, n1, n2], term.summand)
    for first, second in [((1, 0), (0, 1)), ((1, 0), (1, 1))]:
        mode, phase = tuple(map(sum, zip(first, second))), 2 * np.dot(first, second)
        added = hopf.second_moment(equation, variances, mode, TIME) - variances.get(mode, 0)
        weight = (TIME * np.sinc(phase * TIME / 2 / np.pi)) ** 2
        assert float(added) == pytest.approx(2 * weight * summand(first, second, variances[first], variances[second]))
    assert (term.summand.subs({k1: 2, k2: 3}), term.phase) == (72 * n1 * n2, k**2 - k1**2 - k2**2)


@pytest.mark.filterwarnings("ignore:the second moment is negative")
def test_components_in_the_plane():
    equation, variances = "u_t + Δu_x = u u_x", {(1, 0): 2, (1, 2): 3}
    term = hopf.collision_term(equation, real=True, dimension=2)
    values = dict(zip(sympy.symbols("k1_x k1_y k2_x k2_y k_x k_y n1 n2 n_k"), (1, 0, 1, 2, 2, 2, 2, 3, 0)))
    summand, phase = (float(part.subs(values)) for part in (term.summand, term.phase))
    expected = hopf.second_moment(equation, variances, (2, 2), TIME, real=True)
    assert 2 * summand * (TIME * np.sinc(phase * TIME / 2 / np.pi)) ** 2 == pytest.approx(float(expected))


@pytest.mark.parametrize(
    ("equation", "real", "message"),
    [
        (forests.manakov(), False, "one unknown"),
        ("i u_t + u_xx + i u = |u|^2 u", False, "damping"),
        ("i u_t + u_xx = u^2", True, "does not keep real data real"),
    ],
)
def test_what_has_no_such_formula_is_refused(equation, real, message):
    with pytest.raises(forests.DomainError, match=message):
        hopf.collision_term(equation, real)


def test_the_further_sums_are_part_of_the_value():
    with pytest.warns(UserWarning, match="further"):
        term = hopf.collision_term("i u_t + u_xx = |u|^4 u")
    assert term != hopf.CollisionTerm(*term)
    assert term._replace(phase=term.phase) == term
    assert len(pickle.loads(pickle.dumps(term)).further) == len(term.further) == 1
