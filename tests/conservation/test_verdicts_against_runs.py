"""Every verdict and listed invariant of drawn equations and tableaux, beside a measurement."""

import math
import random
from contextlib import suppress

import numpy as np
import pytest

import forests
import hopf
import steppers

(X,) = steppers.grid_points(64)
COMPLEX_TERMS = ["|u|^2 u", "cos(x) u", "exp(i x) u", "i u/1000", "u^2", "conj(u)^2", "i (|u|^2 u)_x", "V(x) u"]
REAL_TERMS = ["u u_x", "u^2 u_x", "u^2", "u_x^2", "u^2 - hilbert(u)^2", "u/100", "u_xxt", "u_x ∂_x^(-1) u + u^2/2"]
TABLEAUX = ["euler", "explicit-midpoint", "gauss-1", "heun", "implicit-euler", "trapezoidal"]


def drawn(seed):
    choose = random.Random(seed)
    is_real = seed % 2 == 1
    terms = " + ".join(choose.sample(REAL_TERMS if is_real else COMPLEX_TERMS, choose.choice([1, 1, 2])))
    equation = forests.Equation.parse(f"u_t + u_xxx = {terms}" if is_real else f"i u_t + u_xx = {terms}")
    u = 0.5 * np.cos(X) + 0.3 * np.sin(2 * X + 1) + (0.1 if is_real else 0.4j * np.exp(1j * X) + 0.2)
    return equation, choose.choice(TABLEAUX), u, dict.fromkeys(equation.given, np.sin(X))


@pytest.mark.parametrize("seed", [*range(8), *(pytest.param(n, marks=pytest.mark.slow) for n in range(8, 40))])
def test_no_verdict_is_contradicted(seed):
    equation, tableau, u, given = drawn(seed)
    scheme, options = hopf.runge_kutta(equation, tableau), {"given": given, "backend": "numpy", "dealias": True}

    def step(size, start=u):
        return steppers.Stepper(equation, 64, size, scheme, **options)(start)

    exact = steppers.solve(equation, u, 0.02, 40, "lawson-4", **options)
    assert all(exact.drift(name).max() < 1e-8 and abs(values[0]) > 1e-9 for name, values in exact.invariants.items())
    assert scheme.is_symmetric() == (abs(step(-0.01, step(0.01)) - u).max() < 2e-13)
    for name in {"mass", "momentum"} & set(exact.invariants):
        with suppress(forests.UndecidedError):
            verdict = scheme.conserves(name)
            assert verdict == (steppers.solve(equation, u, 0.01, 1, scheme, **options).drift(name).max() < 2e-13), name
    errors = [abs(step(h) - steppers.solve(equation, u, h, 8, "lawson-4", **options).u).max() for h in (4e-3, 2e-3)]
    if errors[1] > 1e-13:
        assert round(math.log2(errors[0] / errors[1])) - 1 == scheme.classical_order()


@pytest.mark.parametrize(
    ("equation", "tableau"),
    [("i u_t + u_xx = exp(i x) u", "gauss-1"), ("u_t = Δu - u^3", "explicit-midpoint")],
)
def test_a_small_or_complex_change_is_a_change(equation, tableau):
    assert not hopf.runge_kutta(equation, tableau).conserves("mass")


def test_the_zero_mode_counts():
    with suppress(forests.UndecidedError):  # The mean obeys m' = m².
        assert not hopf.runge_kutta("u_t = u^2 - hilbert(u)^2", "gauss-1").conserves("mass")


def test_the_order_of_an_empty_table_is_zero():
    assert hopf.Scheme(forests.gross_pitaevskii(), {}).classical_order() == 0


def test_invariants_are_named_for_what_they_generate():
    h, u = np.cos(X), 0.5 + np.cos(X)
    water = steppers.invariants("h_t + ((1 + h) u)_x = 0; u_t + h_x + u u_x = 0", {"h": h, "u": u})
    assert water["energy"] == pytest.approx(np.mean(h**2 + (1 + h) * u**2) / 2)
    assert water["momentum"] == pytest.approx(np.mean(h * u))
    degasperis_procesi = steppers.invariants("u_t - u_xxt + 4 u u_x = 3 u_x u_xx + u u_xxx", u)
    assert degasperis_procesi["energy"] == pytest.approx(np.mean(u**3) / 6)
