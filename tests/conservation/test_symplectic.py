"""Verdicts on symplecticity and invariants against numerical steps, and the symplectic schemes."""

from collections import Counter

import numpy as np
import pytest
import sympy
from paper import KDV, NLS

import forests
import hopf
import steppers
from hopf import phi1, tau, z
from hopf.series import TABLEAU_NAMES
from steppers import rough_data, smooth_data, solve

CUBIC, HALF, QUADRATIC = "t2(t1*(k1) t1(k2) t1(k3))", sympy.S.Half, "i u_t + u_xx = (u + ū)^2"
MIDPOINT, LINE = (HALF,) * 3, forests.Equation.parse("i u_t + u_xx = |u|²u")
K1, K2, K3 = sympy.symbols("k1 k2 k3")
MODES = np.fft.fftfreq(5, 1 / 5)


def scheme_for(equation, name):
    return hopf.runge_kutta(equation, name) if name in TABLEAU_NAMES else hopf.named_scheme(name, equation)


def numerical_defects(scheme, is_real, **options):
    """How far a step on five modes changes the symplectic form, the mass and the momentum."""
    stepper = steppers.Stepper(
        scheme.equation, 5, 0.3, scheme, dealias=True, backend="numpy", tolerance=1e-15, **options
    )
    draws = np.random.default_rng(1).normal(size=(3, 5, 2)) @ [0.4, 0 if is_real else 0.4j]
    u, first, second = (np.real(x - x.mean()) if is_real else x for x in draws)

    def derivative(direction):
        return (stepper(u + 1e-5 * direction) - stepper(u - 1e-5 * direction)) / 2e-5

    def form(one, other):
        weight = (MODES != 0) / (MODES + (MODES == 0)) if is_real else 1
        return np.vdot(np.fft.fft(one), weight * np.fft.fft(other)).imag

    def kept(v):
        return [v.sum(), (v * v).sum()] if is_real else [np.vdot(v, v), (MODES * abs(np.fft.fft(v)) ** 2).sum()]

    return abs(
        np.array(
            [form(derivative(first), derivative(second)) - form(first, second), *np.subtract(kept(stepper(u)), kept(u))]
        )
    )


def check_verdicts(scheme, is_real=False):
    verdicts = [scheme.is_symplectic(), scheme.conserves("mass"), scheme.conserves("momentum")]
    defects = numerical_defects(scheme, is_real)
    for verdict, defect, noise in zip(verdicts, defects, [1e-8, 1e-12, 1e-12]):  # The first is a finite difference.
        assert defect < noise if verdict else defect > 100 * noise
    return "".join("TF"[not verdict] for verdict in verdicts)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "name", "verdicts"),
    [
        *((NLS, name, "FFF") for name in ["midpoint-1", "midpoint-2", "midpoint-3", "explicit-1", "alama-bronsard"]),
        *((NLS, name, "FFF") for name in ["rk4", "resonant-2", "symmetric-2", "trapezoidal", "implicit-euler"]),
        *((NLS, name, "TTT") for name in ["gauss-1", "gauss-2", "symplectic-2", "symplectic-2-centred"]),
        (NLS, "symplectic-4", "TTT"),
        *((KDV, name, "TTT") for name in ["midpoint-2", "gauss-2", "symmetric-4", "symplectic-2", "symplectic-4"]),
        *((KDV, name, "FTF") for name in ["midpoint-4", "explicit-1", "rk4"]),
        (QUADRATIC, "euler", "TFT"),
        (QUADRATIC, "heun", "FFF"),
        (QUADRATIC, "symplectic-2", "TFT"),
        ("i u_t + u_xx + u = ū^2 + ū + 1", "symplectic-2", "TFT"),
        ("i u_t + u_xx = |u|^4 u", "symplectic-2", "TTT"),
        ("i u_t + u_xx = i|u|^2 u", "gauss-1", "FFF"),
        ("i u_t + u_xx = cos(x) u + |u|^2 u", "gauss-1", "TTF"),
        ("i u_t - (-Δ)^(3/4) u = |u|^2 u", "heun", "FFF"),
        (forests.benjamin_ono(), "gauss-2", "TTT"),
    ],
    ids=str,
)
def test_verdicts_against_the_jacobian_of_a_step(equation, name, verdicts):
    assert check_verdicts(scheme_for(equation, name), equation in (KDV, forests.benjamin_ono())) == verdicts


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "name", "is_real", "verdicts"),
    [
        ("u_t + u_xxx + u u_x = 1", "gauss-1", True, "TFF"),
        ("u_t = u_xx", "rk4", True, "FTF"),
        ("i u_t + u_xx = i u", "gauss-1", False, "FFF"),
        ("i u_t = |u|^2 u", "explicit-2", False, "FFF"),
    ],
)
def test_verdicts_when_a_part_of_the_equation_is_missing_or_constant(equation, name, is_real, verdicts):
    assert check_verdicts(scheme_for(equation, name), is_real) == verdicts


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kernel", "verdicts"),
    [
        (phi1(2 * sympy.I * tau * K2 * K3), "FFF"),
        (1 + K2 * K3 + K1 * (K2 + K3 - K1), "TTT"),
        (1 + K2 * K3, "FFF"),
        (1 + sympy.I * (K2 * K3 - K1 * (K2 + K3 - K1)), "TTT"),
        (1 + hopf.resonant(K1), "FFF"),
        (1 + hopf.resonant(K2 + K3), "TTT"),
    ],
    ids=str,
)
def test_typed_kernels(kernel, verdicts):
    scheme = hopf.Scheme(LINE, {(0, MIDPOINT, CUBIC, ()): -sympy.I * tau * kernel})
    assert check_verdicts(scheme) == verdicts
    assert hopf.Scheme(LINE, scheme.coefficients).conserves("mass") == (verdicts[1] == "T")
    u = rough_data(5)
    assert np.allclose(
        *(solve(LINE, u, 0.1, 1, scheme, dealias=True, backend=b).u for b in ("numpy", "direct")), atol=1e-13
    )


def test_a_kernel_that_ffts_cannot_compute_says_why():
    exact = hopf.Scheme(
        LINE, {(0, MIDPOINT, CUBIC, ()): -sympy.I * tau * phi1(2 * sympy.I * tau * (K1 - K2) * (K1 - K3))}
    )
    assert (exact.is_symplectic(), exact.is_symmetric(), exact.classical_order()) == (True, True, 2)
    with pytest.raises(forests.SchemeError, match=r"FFTs cannot.*crosses"):
        exact.physical_form()


def test_a_violation_is_a_witness():
    scheme, (x,) = hopf.derive(LINE, 1), steppers.grid_points(256)
    (violation,) = scheme.conservation_violations("mass")
    assert sorted(name for name, _ in violation.modes) == ["conj(u)", "conj(u)", "u", "u"]
    powers = Counter(violation.modes)
    signs = np.array([1 if name == "u" else -1 for name, _ in powers])
    waves = [np.exp(1j * sign * int(k) * x) for sign, (_, (k,)) in zip(signs, powers)]
    stepper, found = steppers.Stepper(LINE, 256, 0.05, scheme, dealias=True, tolerance=1e-15), []
    for turns in np.ndindex(*[4] * len(waves)):  # A mean over the phases of tiny amplitudes picks the monomial out.
        amplitudes = 1j ** np.array(turns)
        u = 0.01 * np.dot(amplitudes, waves)
        monomial = 0.01**4 * np.prod(amplitudes ** (signs * list(powers.values())))
        found.append(np.mean(abs(stepper(u)) ** 2 - abs(u) ** 2) / monomial)
    assert np.mean(found) == pytest.approx(complex(violation.change.subs(tau, 0.05)), rel=1e-2)


def test_the_equations_for_unknowns():
    p, q = sympy.symbols("p q", real=True)
    c, f = sympy.Symbol("c"), sympy.Function("f")

    def family(b, chi=MIDPOINT):
        return hopf.Scheme(LINE, {(0, chi, CUBIC, ()): -sympy.I * tau * b})

    kernel = 1 + p * K2 * K3 + q * K1 * (K2 + K3 - K1)
    assert family(kernel).symplecticity_conditions() == [sympy.Eq(p - q, 0)]
    assert family(c).conservation_conditions("mass") == [sympy.Eq(c - c.conjugate(), 0)]
    assert sympy.solve(family(p, (0, 0, 0)).conservation_conditions("mass"), dict=True) == [{p: 0}]
    conditions = [equation.lhs for equation in family(f(z[0])).symplecticity_conditions()]
    assert not any(x.replace(f, lambda _: 1) for x in conditions)
    assert any(x.replace(f, lambda argument: argument) for x in conditions)


def test_what_is_not_decided_is_said():
    with pytest.raises(forests.UndecidedError, match="do not decide"):
        hopf.runge_kutta("i u_t + u_xx = ū + |u|^2 u", "trapezoidal").is_symplectic()
    with pytest.raises(forests.UndecidedError, match="written out"):  # The mass is kept only as cos(x) has no mean.
        hopf.runge_kutta("u_t + u_xxx + u u_x = cos(x)", "gauss-1").conserves("mass")
    with pytest.raises(forests.InputError, match="momentum"):
        hopf.derive(NLS).conserves("energy")


def test_a_system_has_its_own_form():
    equation = "i u_t + u_xx + ū v = 0; 2i v_t + v_xx + u^2/2 = 0"
    gauss, heun = (hopf.runge_kutta(equation, name) for name in ("gauss-1", "heun"))
    data = {"u": rough_data(9), "v": rough_data(9, seed=1)}
    for scheme, keeps in ((gauss, True), (heun, False)):
        assert (scheme.is_symplectic(), scheme.conserves("mass")) == (keeps, keeps)
        assert (solve(equation, data, 1, 10, scheme).drift("mass").max() < 1e-12) == keeps


@pytest.mark.slow
@pytest.mark.parametrize("equation", [NLS, KDV], ids=str)
@pytest.mark.parametrize(("name", "order"), [("symplectic-2", 2), ("symplectic-2-centred", 2), ("symplectic-4", 4)])
def test_the_symplectic_schemes(equation, name, order):
    is_real = equation == KDV
    study = steppers.convergence_study(equation, smooth_data(12), 0.2, [32, 64], name, reference="lawson-6")
    assert study.order(name) == pytest.approx(order, abs=0.15)
    u = rough_data(128, 1.5, real=is_real)
    there = solve(equation, u, 0.5, 25, name)
    assert there.drift("momentum" if is_real else "mass").max() < 1e-13
    # The published kernel of order 2 is not symmetric for NLS. Its centred form is.
    is_symmetric = is_real or name != "symplectic-2"
    assert hopf.named_scheme(name, equation).is_symmetric() == is_symmetric
    assert (abs(solve(equation, there, -0.5, 25, name).u - u).max() < 1e-11) == is_symmetric


@pytest.mark.parametrize("name", ["symplectic-2", "symplectic-2-centred", "symplectic-4"])
@pytest.mark.parametrize("step", [1e-6, 1e-9, 1e-13])
def test_they_keep_their_digits_at_small_steps(name, step):
    u = rough_data(32)
    exact = solve(NLS, u, step, 1, "lawson-4", dealias=True).u
    assert abs(solve(NLS, u, step, 1, name).u - exact).max() < 1e-14


@pytest.mark.parametrize(
    ("equation", "shape", "message"),
    [
        (NLS, (4, 4), "gauss-2"),
        ("i u_t + u_xx + u_yy = |u|^2 u", (4, 4), "gauss-2"),
        ("u_t + u_xxx = (u^3)_x", 8, "no splitting.*gauss-2"),
        ("i u_t + u_xxxx = |u|^2 u", 8, "no splitting"),
        (forests.bbm(), 8, "gauss-2"),
        ("i u_t + u_xx = u^2", 8, "not Hamiltonian"),
    ],
    ids=str,
)
def test_where_there_is_none(equation, shape, message):
    for name in ("symplectic-2", "symplectic-4"):
        with pytest.raises(forests.SchemeError, match=message):
            solve(equation, smooth_data(shape), 1, 10, name)


def test_a_violation_of_symplecticity_names_modes_that_show_it():
    """Euler's step changes the form by τ²·ω(f′a, f′b), so the lowest monomial has two tangents and four more modes."""
    violations = hopf.runge_kutta(LINE, "euler").symplecticity_violations()
    assert {len(own.modes) for own in violations} == {6}
    for own in violations:
        assert sum(k for _, (k,) in own.modes) == 0
        assert (own.change / hopf.tau**2).is_number
    assert hopf.runge_kutta(LINE, "gauss-1").symplecticity_violations() == []
