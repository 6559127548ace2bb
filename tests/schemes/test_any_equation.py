"""Derived schemes against a general ODE solver, on right sides that are typed out here."""

from functools import cache

import numpy as np
import pytest
import sympy
from paper import KDV, NLS
from scipy.integrate import solve_ivp

import forests
import hopf
import steppers

POINTS, TIME = 15, 0.25
K = np.fft.fftfreq(POINTS, 1 / POINTS)
X = steppers.grid_points(POINTS)[0]
COMPLEX = 0.3 + 0.5 * np.exp(1j * X) + 0.3j * np.cos(X + 1)
REAL = 0.3 + 0.8 * np.cos(X)
# u_t = linear·u + multiplier·p(u)
EQUATIONS = {
    "i u_t + Δu = |u|²u": (-1j * K**2, -1j, lambda u: abs(u) ** 2 * u, COMPLEX),
    "i u_t + Δu = -|u|²u": (-1j * K**2, 1j, lambda u: abs(u) ** 2 * u, COMPLEX),
    "i u_t + Δu = |u|^4 u": (-1j * K**2, -1j, lambda u: abs(u) ** 4 * u, COMPLEX),
    "i u_t + Δu = |u|^4 u - |u|²u": (-1j * K**2, -1j, lambda u: (abs(u) ** 4 - abs(u) ** 2) * u, COMPLEX),
    "i u_t + Δu = u²": (-1j * K**2, -1j, lambda u: u**2, COMPLEX),
    "i u_t + Δu = |u|²": (-1j * K**2, -1j, lambda u: abs(u) ** 2, COMPLEX),
    "i u_t + Δu = ū²": (-1j * K**2, -1j, lambda u: u.conj() ** 2, COMPLEX),
    "i u_t + u_xx - u_xxxx/10 = |u|²u": (-1j * (K**2 + K**4 / 10), -1j, lambda u: abs(u) ** 2 * u, COMPLEX),
    "i u_t + u_xx + i u_x + 2u = (1+i) u ū² + ū + 1": (
        1j * (2 - K - K**2),
        -1j,
        lambda u: (1 + 1j) * u * u.conj() ** 2 + u.conj() + 1,
        COMPLEX,
    ),
    "i u_t + u_xx = i (|u|²u)_x": (-1j * K**2, 1j * K, lambda u: abs(u) ** 2 * u, COMPLEX),
    "u_t + u_xxx = u u_x": (1j * K**3, 1j * K, lambda u: u**2 / 2, REAL),
    "u_t + u_xxx = 2 u u_x": (1j * K**3, 1j * K, lambda u: u**2, COMPLEX + 0.2j),
    "u_t + u_xxx = u²": (1j * K**3, 1, lambda u: u**2, REAL),
    "u_t + u_xxx = u² u_x": (1j * K**3, 1j * K, lambda u: u**3 / 3, REAL),
    "u_t + u_xxx - u_xxxxx/200 = u u_x": (1j * (K**3 + K**5 / 200), 1j * K, lambda u: u**2 / 2, REAL),
}


@cache
def reference(text):
    linear, multiplier, p, u0 = EQUATIONS[text]

    def velocity(t, twisted):
        fine = np.zeros(4 * POINTS, complex)
        fine[K.astype(int)] = np.exp(t * linear) * twisted
        product = np.fft.fft(p(np.fft.ifft(fine, norm="forward")), norm="forward")[K.astype(int)]
        return np.exp(-t * linear) * multiplier * product

    solution = solve_ivp(velocity, (0, TIME), np.fft.fft(u0, norm="forward"), "DOP853", rtol=3e-14, atol=1e-16)
    return np.fft.ifft(np.exp(TIME * linear) * solution.y[:, -1], norm="forward")


def measured_order(text, method, steps=(24, 48)):
    study = steppers.convergence_study(
        text, EQUATIONS[text][3], TIME, steps, method, reference=reference(text), dealias=True, tolerance=1e-15
    )
    return study.order(method if isinstance(method, str) else method.name)


@pytest.mark.slow
@pytest.mark.parametrize("text", EQUATIONS)
@pytest.mark.parametrize(
    ("method", "order"),
    [
        ("explicit-1", 1),
        ("explicit-2", 2),
        ("explicit-3", 3),
        ("midpoint-2", 2),
        ("midpoint-3", 4),
        ("strang", 2),
        ("resonant-3", 3),
        ("symmetric-2", 2),
    ],
)
def test_each_equation_at_its_order(text, method, order):
    assert measured_order(text, method) == pytest.approx(order, abs=0.3)


@pytest.mark.parametrize("text", ["i u_t + Δu = |u|²u", "i u_t + Δu = ū²", "u_t + u_xxx = u u_x"])
@pytest.mark.parametrize("method", ["explicit-4", "midpoint-4", "resonant-4", "symmetric-4", "etd-4", "lawson-4"])
def test_order_four(text, method):
    assert measured_order(text, method) == pytest.approx(4, abs=0.3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "order"), [("splitting-4", 4), ("resonant-5", 5), ("resonant-6", 6), ("symmetric-6", 6)]
)
def test_higher_orders(method, order):
    assert measured_order("i u_t + Δu = |u|²", method, (6, 12)) == pytest.approx(order, abs=0.4)


@pytest.mark.parametrize(
    "nodes", ["gauss", "centre", {1: (0.25, 0.75)}, lambda d: [sympy.Rational(j + 1, d + 2) for j in range(d + 1)]]
)
def test_other_nodes(nodes):
    scheme = hopf.derive(NLS, 3, nodes=nodes)
    assert scheme != hopf.derive(NLS, 3)
    assert scheme.is_symmetric()
    assert measured_order("i u_t + Δu = |u|²u", scheme) == pytest.approx(4, abs=0.3)


def test_named_nodes_are_where_they_belong():
    def nodes(order, name):
        return sorted(
            {float(key.a[0]) for key in hopf.derive(NLS, order, nodes=name).compact_coefficients if len(key.a) == 1}
        )

    assert nodes(1, "centre") == nodes(1, "gauss") == [0.5]
    assert nodes(4, "centre") == pytest.approx([0, 1 / 3, 2 / 3, 1])
    assert nodes(4, "gauss") == pytest.approx((1 + np.polynomial.legendre.leggauss(4)[0]) / 2)


@pytest.mark.parametrize(("order", "most_ffts"), [(2, 6), (3, 40), (4, 90)])
def test_midpoint_schemes_are_symmetric_and_cheap(order, most_ffts, backend):
    scheme, u = hopf.derive(NLS, order), steppers.rough_data(128)
    forward, backward = (steppers.Stepper(NLS, 128, step, scheme, backend=backend) for step in (0.02, -0.02))
    assert scheme.is_symmetric()
    assert scheme.adjoint() == scheme
    assert abs(backward(forward(u)) - u).max() < 1e-12
    assert forward.ffts_per_iteration <= most_ffts


def test_the_count_of_ffts_is_what_runs(monkeypatch):
    import scipy.fft

    stepper, rows = steppers.Stepper(NLS, 16, 0.02, "midpoint-4", backend="numpy"), []
    for name in ("fft", "ifft"):
        transform = getattr(scipy.fft, name)
        monkeypatch.setattr(scipy.fft, name, lambda x, *a, f=transform, **k: rows.append(len(x)) or f(x, *a, **k))
    stepper(steppers.rough_data(16))
    assert sum(rows) == stepper.iterations * stepper.ffts_per_iteration


def test_expanding_about_the_start_loses_symmetry_at_order_three(monkeypatch):
    from hopf.integrators.integrals import Discretisation

    def printed(order):
        # The coupling keeps these schemes apart from the true ones in the caches.
        derived = hopf.derive(forests.nls(977), order).compact_coefficients
        return hopf.Scheme(forests.nls(977), {key._replace(chi=(0.5,) * len(key.chi)): b for key, b in derived.items()})

    monkeypatch.setattr(Discretisation, "centre", sympy.S.Zero)
    assert [printed(order).is_symmetric() for order in (1, 2, 3)] == [True, True, False]


@pytest.mark.parametrize(
    ("equation", "method", "shape", "dealias"),
    [
        (NLS, "midpoint-2", (3, 4), False),
        (NLS, "explicit-2", 8, True),
        (NLS, "midpoint-3", 4, False),
        (NLS, "explicit-4", 3, True),
        (NLS, "second-order-symmetric", 6, False),
        (KDV, "midpoint-4", 10, True),
        ("u_t + u_xxx = u²", "midpoint-2", 9, True),
        ("i u_t + Δu = |u|^4 u + ū^3 u", "midpoint-1", 7, True),
        ("i u_t + Δu = ū^3 u", "midpoint-2", 19, True),
        ("i u_t + u_xx + i u_x = i ū^2 + ū + 1", "explicit-3", 7, False),
    ],
)
def test_fft_plans_equal_the_direct_sum(equation, method, shape, dealias):
    u = steppers.rough_data(shape, decay=0)
    options = {"dealias": dealias, "length": 5.0}
    fast, slow = (steppers.solve(equation, u, 0.04, 2, method, backend=b, **options).u for b in ("numpy", "direct"))
    assert abs(fast - slow).max() < 1e-12


@pytest.mark.slow
def test_a_scheme_that_ffts_cannot_compute_is_summed_directly():
    scheme, u = hopf.derive(NLS, 3, regularity=3), steppers.rough_data(3, decay=0)
    with pytest.raises(forests.SchemeError, match="lowest regularity that works is 4"):
        steppers.solve(NLS, u, 0.1, 1, scheme)
    options = {"dealias": True, "backend": "direct"}
    exact = steppers.solve(NLS, u, 0.2, 400, "midpoint-4", dealias=True).u
    assert scheme.is_symmetric()
    assert steppers.convergence_study(NLS, u, 0.2, [8, 16], scheme, reference=exact, **options).order(scheme.name) > 3.7
    there = steppers.solve(NLS, u, 0.1, 1, scheme, **options).u
    assert abs(steppers.solve(NLS, there, -0.1, 1, scheme, **options).u - u).max() < 1e-12


def test_above_order_two_the_grid_limits_kdvs_step():
    u = steppers.rough_data(1024, real=True)
    assert steppers.solve(KDV, u, 0.5, 10, "midpoint-2").t == 0.5
    with pytest.raises(steppers.StepError, match="the grid limits the step"):
        steppers.solve(KDV, u, 0.5, 10, "midpoint-4")
