import math
import pickle
from itertools import product

import networkx as nx
import numpy as np
import pytest
import sympy
from paper import KDV, NLS

import forests
import hopf
import render


def test_the_multiplicities_of_nls():
    totals = [sum(own.multiplicity for own in forests.paired_trees(NLS, n)) for n in range(5)]
    assert totals == [1, 4, 42, 720, 17160]


def test_paired_trees_are_graphs_that_print_save_and_draw():
    for paired in forests.paired_trees(KDV, 2, real=True):
        assert nx.is_arborescence(paired)
        assert all(paired.nodes[one]["partner"] == other for one, other in paired.pairs)
        assert hopf.from_json(hopf.to_json(paired)) == pickle.loads(pickle.dumps(paired)) == paired
        assert render.draw(paired).latex().count("pair=") == 2 * len(paired.pairs)


def by_quadrature(run, equation, variances, method, steps, real):
    """The spectrum over Gauss–Hermite points. Two of them are exact up to degree 3 in each Gaussian, four up to 7."""
    points, weights = np.polynomial.hermite_e.hermegauss(4)
    total = 0
    for chosen in product(range(4), repeat=2 * len(variances)):
        draws = points[list(chosen)].reshape(-1, 2) @ [1, 1j]
        modes = {k: np.sqrt(n / 2) * draw for (k, n), draw in zip(variances.items(), draws)}
        modes |= {-k: x.conjugate() for k, x in modes.items()} if real else {}
        weight = math.prod(weights[list(chosen)] / weights.sum())
        total = total + weight * abs(run(equation, modes, 0.7, steps, method, points=24)) ** 2
    return total


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "method", "real"),
    [
        (NLS, None, False),
        (KDV, None, True),
        (NLS, "midpoint-2", False),
        (KDV, "lawson-2", True),
        ("i u_t + u_xx + i u/3 = u^2 + conj(u) u_x", None, False),
    ],
)
def test_second_moments_against_quadrature(run, equation, method, real):
    variances, scheme = {1: 2e-4, 2: 1e-4}, method and hopf.named_scheme(method, equation)
    measured = by_quadrature(run, equation, variances, scheme or "lawson-4", 1 if scheme else 60, real)
    for k in (0, 1, 2, 3):
        linear, found = (complex(hopf.second_moment(scheme or equation, variances, k, 0.7, n, real)) for n in (0, 2))
        assert found - linear == pytest.approx(measured[k] - linear, rel=0.01, abs=max(variances.values()) ** 3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "method", "real", "shape"),
    [
        (NLS, None, False, (4,)),
        (NLS, None, False, (2, 2)),
        (NLS, "midpoint-2", False, (4,)),
        (KDV, None, True, (7,)),
        (KDV, "midpoint-2", True, (5,)),
        ("i u_t + |∂_x|^(1/2) u + i u/3 = u^2 + conj(u) u_x", None, False, (3,)),
    ],
)
def test_arrays_give_what_the_exact_sum_gives(equation, method, real, shape):
    modes = np.stack(np.meshgrid(*(np.fft.fftfreq(n, 1 / n).astype(int) for n in shape), indexing="ij"), axis=-1)
    variances = (modes.any(axis=-1) if real else 1) / (4 + (modes**2).sum(axis=-1) + (0 if real else modes[..., 0]))
    own = hopf.named_scheme(method, equation) if method else equation
    listed = {tuple(modes[place].tolist()): variances[place].item() for place in np.ndindex(shape)}
    exact = [complex(hopf.second_moment(own, listed, k, 0.5, real=real)) for k in listed]
    assert hopf.second_moment(own, variances, None, 0.5, real=real).ravel() == pytest.approx(exact, rel=1e-11)
    assert hopf.second_moment(own, variances, list(listed)[1], 0.5, real=real) == pytest.approx(exact[1], rel=1e-11)


def test_the_collision_terms():
    k, k1, k2, n, n1, n2, n3 = sympy.symbols("k k1 k2 n_k n1 n2 n3")
    published = 2 * (n1 * n2 * n3 + n * n2 * n3 - n * n1 * n2 - n * n1 * n3)
    assert sympy.expand(hopf.collision_term(NLS).summand - published) == 0
    published = k / 2 * (k * n1 * n2 - k1 * n * n2 - k2 * n * n1)
    assert sympy.expand(hopf.collision_term(KDV, real=True).summand - published) == 0


def test_the_collision_term_is_the_term_with_two_integrals():
    variances, t, term = {0: 3, 1: 2, 2: 5, -1: 1}, sympy.Symbol("t"), hopf.collision_term(NLS)
    total = 0
    for k1, k2 in product(range(-4, 5), repeat=2):
        modes = {"_k": 1, "1": k1, "2": k2, "3": 1 + k1 - k2}
        phase = term.phase.subs({f"k{name}".removesuffix("_k"): value for name, value in modes.items()})
        summand = term.summand.subs({f"n{name}": variances.get(value, 0) for name, value in modes.items()})
        total += summand * (2 * (1 - sympy.cos(phase * t)) / phase**2 if phase else t**2)
    assert sympy.expand(hopf.second_moment(NLS, variances, 1, t) - 2 - total) == 0


def test_a_system_shares_out_its_mass():
    equation, variances = forests.manakov(), [{0: 1, 1: 2}, {1: 1, 2: 3}]
    named, t = dict(zip(equation.unknowns, variances)), sympy.Symbol("t")
    moments = [hopf.second_moment(equation, named, k, t, field=equation.unknowns[0]) for k in range(-2, 5)]
    assert (sympy.expand(sum(moments)), moments[1] != 0) == (3, True)


@pytest.mark.parametrize(
    ("variances", "k", "options", "message"),
    [
        ({1: -1}, 1, {}, "not negative"),
        ({1: 1, -1: 2}, 1, {"real": True}, "one variance"),
        (np.ones(4), 1, {"real": True}, "Nyquist"),
        (np.ones(4), 7, {}, "pad it"),
        (np.ones(4096), None, {}, "above the limit"),
        ({1: 1}, 1, {"integrals": 9}, "above the limit"),
    ],
)
def test_bad_requests_are_refused(variances, k, options, message):
    with pytest.raises(forests.ForestsError, match=message):
        hopf.second_moment(NLS, variances, k, 1, **options)
