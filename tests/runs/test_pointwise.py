import numpy as np
import pytest
from scipy.integrate import solve_ivp

import forests
import hopf
import steppers
from steppers import rough_data, solve

(X,) = steppers.grid_points(32)
K = np.fft.fftfreq(32, 1 / 32)
U, R = 0.6 * np.exp(1j * X) + 0.3 * np.cos(2 * X) + 0.1, 1 + 0.3 * np.cos(X) + 0.2 * np.sin(2 * X)
SINE_GORDON, DRIVEN = "u_tt - u_xx + sin(u) = 0", "i u_t + u_xx = cos(x - t) u + sin(2t)"


def under(symbol, u):
    return np.fft.ifft(symbol * np.fft.fft(u))


def d(u, n=1):
    return under((1j * K) ** n * (abs(K) < 16 if n % 2 else 1), u)


WHITHAM = np.sqrt(np.divide(np.tanh(K), K, out=np.ones(32), where=K != 0))
CASES = [
    ("i u_t + u_xx = |u|^3 u", U, lambda t, u: 1j * (d(u, 2) - abs(u) ** 3 * u)),
    ("i u_t + u_xx = |u|^2 u/(1 + |u|^2)", U, lambda t, u: 1j * (d(u, 2) - abs(u) ** 2 * u / (1 + abs(u) ** 2))),
    (
        "i u_t + u_xx = log(1 + |u|^2) u + V(x) Re(u)",
        U,
        lambda t, u: 1j * (d(u, 2) - np.log1p(abs(u) ** 2) * u - R * u.real),
    ),
    (DRIVEN, U, lambda t, u: 1j * (d(u, 2) - np.cos(X - t) * u - np.sin(2 * t))),
    ("i A_z + A_tt + exp(-z)*|A|^2 A = 0", U, lambda t, u: 1j * (d(u, 2) + np.exp(-t) * abs(u) ** 2 * u)),
    (
        "i u_t + u_xx = exp(i conj(u)) + t^2 u_x/9",
        U,
        lambda t, u: 1j * (d(u, 2) - np.exp(1j * u.conj()) - t**2 * d(u) / 9),
    ),
    ("u_t + u_xxx/20 + (u^(3/2))_x = 0", R, lambda t, u: -d(u, 3) / 20 - d(u**1.5)),
    ("u_t = u_xx + sqrt(1 + u_x^2) - 2^u", R, lambda t, u: d(u, 2) + np.sqrt(1 + d(u) ** 2) - 2**u),
    ("u_t + sqrt(tanh(abs(∂_x))/abs(∂_x)) u_x + u u_x = 0", R, lambda t, u: -under(WHITHAM, d(u)) - d(u**2) / 2),
    ("u_t + (tanh(|∂_x|)/|∂_x|) u = u^2", R, lambda t, u: u**2 - under(WHITHAM**2, u)),
    (
        "u_t + i coth(-i ∂_x) u_xx + u u_x = 0",
        R,
        lambda t, u: under(1j * K / WHITHAM**2 * (abs(K) < 16), u) - d(u**2) / 2,
    ),
    ("i u_t + ω(k) u = |u|^2 u", U, lambda t, u: 1j * (under(np.cos(K) + K / 3 * (abs(K) < 16), u) - abs(u) ** 2 * u)),
]
GIVEN = {"V": R, "ω": lambda k: np.cos(k) + k / 3 * (abs(k) < 16)}


@pytest.mark.parametrize(("text", "u0", "rate"), CASES, ids=[case[0] for case in CASES])
def test_against_scipy(text, u0, rate, backend, tmp_path):
    equation = forests.Equation.parse(text)
    exact = solve_ivp(rate, (0, 0.2), u0 + 0j, "DOP853", rtol=1e-11, atol=1e-11).y[:, -1]
    options = {"given": {name: GIVEN[name] for name in equation.given}, "backend": backend}
    for method in ("etd-4", "resonant-3"):
        result = solve(equation, u0, 0.2, 100, method, **options)
        assert abs(result.u - exact).max() < 2e-6
    assert result.u.dtype == u0.dtype
    assert all(result.drift(name).max() < 1e-5 for name in result.invariants)
    result.save(tmp_path / "run.npz")
    assert steppers.Result.load(tmp_path / "run.npz").equation == equation == forests.Equation.parse(str(equation))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "method"),
    [
        *(
            ("i u_t + u_xx = FORCE u; i v_t + 2 v_xx = conj(u) v", name)
            for name in ("resonant-2", "resonant-4", "etd-4")
        ),
        ("i u_t + u_xx = FORCE u + conj(u)_x u", "symmetric-4"),
        ("u_tt - u_xx + u_t/5 + u + FORCE u = 0", "resonant-3"),
    ],
)
def test_a_polynomial_in_disguise_gets_the_scheme_of_the_polynomial(text, method):
    plain, disguised = (forests.Equation.parse(text.replace("FORCE", own)) for own in ("|u|^2", "log(exp(|u|^2))"))
    u0 = {name: rough_data(15, seed=seed) for seed, name in enumerate(plain.unknowns)}
    assert disguised.system.is_pointwise
    assert abs(solve(plain, u0, 0.04, 2, method).u - solve(disguised, u0, 0.04, 2, method).u).max() < 1e-12


def breather(x, t, omega=0.6):
    return 4 * np.arctan(0.8 / omega * np.sin(omega * t) / np.cosh(0.8 * x))


@pytest.mark.parametrize(
    ("method", "order"),
    [("lawson-3", 3), ("resonant-2", 2), ("resonant-4", 4), ("symmetric-4", 4), ("etd-4", 4), ("strang", 2)],
)
def test_the_order_on_the_breather_of_sine_gordon(method, order):
    u0 = {"u": 0, "u_t": lambda x: 3.2 / np.cosh(0.8 * x)}
    runs = [solve(SINE_GORDON, u0, 2.0, steps, method, points=512, domain=(-32, 32)) for steps in (20, 40)]
    coarse, fine = (abs(own.u - breather(own.x[0], 2)).max() for own in runs)
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.35)
    assert runs[1].invariants["energy"] == pytest.approx(16 * 0.8 / 64, rel=1e-2)


@pytest.mark.parametrize(("method", "order"), [("resonant-4", 4), ("symmetric-2", 2), ("splitting-4", 4), ("lie", 1)])
def test_the_order_on_a_driven_equation(method, order, backend):
    exact = (np.exp(-3j * 1.0) - np.exp(-1j * 1.0)) / 2 * np.exp(1j * X)
    runs = (solve("i u_t + u_xx = exp(i x - 3 i t)", 0 * U, 1.0, steps, method, backend=backend) for steps in (8, 16))
    coarse, fine = (abs(own.u - exact).max() for own in runs)
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.2)


def test_a_fibre_with_loss_against_its_rescaled_form():
    lossy = solve("i A_z + A_tt + i A/2 + |A|^2 A = 0", U, 1.0, 200, "lawson-4").u
    assert (
        abs(solve("i A_z + A_tt + exp(-z)*|A|^2 A = 0", U, 1.0, 200, "lawson-4").u - lossy * np.exp(0.5)).max() < 1e-9
    )


@pytest.mark.parametrize(
    ("text", "u0"), [(SINE_GORDON, {"u": rough_data(32, real=True), "u_t": R}), (DRIVEN, {"u": U})]
)
def test_symmetric_4_is_symmetric(text, u0):
    there, back = (steppers.Stepper(text, 32, step, "symmetric-4") for step in (0.1, -0.1))
    returned = back(there(u0, t=0.3), t=0.4)
    assert max(abs(returned[name] - u0[name]).max() for name in u0) < 1e-11


def test_the_corrections_gain_on_rough_data():
    text, u = "i u_t + u_xx = |u|^2 u/(1 + |u|^2)", rough_data(256, 3)
    exact = solve(text, u, 1.0, 8192, "resonant-4").u
    lawson, corrected = (
        steppers.sobolev_norm(solve(text, u, 1.0, 256, m).u - exact, 1) for m in ("lawson-4", "resonant-4")
    )
    assert lawson > 20 * corrected


def test_the_time_stays_right(tmp_path):
    def interrupt(t, u):
        if t > 0.2:
            raise KeyboardInterrupt

    whole = solve(DRIVEN, U, 1.0, 100, snapshots=[0.555])
    half = solve(DRIVEN, U, 0.5, 50)
    with pytest.raises(steppers.Interrupted):
        solve(DRIVEN, half, 0.5, 50, callback=interrupt, checkpoint=tmp_path / "run.npz")
    ends = [steppers.resume(tmp_path / "run.npz"), solve(DRIVEN, half, 0.5, accuracy=1e-7)]
    assert all(abs(own.u - whole.u).max() < 1e-6 and own.start_time == 0.5 for own in ends)
    assert abs(solve(DRIVEN, U, 0.555, 100).u - whole.snapshots[0]).max() < 1e-6
    assert abs(solve(DRIVEN, whole, -1.0, 100).u - U).max() < 1e-6


@pytest.mark.parametrize("force", ["|u|^3 u", "log(|u|^2) u", "sin(|u|) u/|u|", "|u|^(1/2) u"])
def test_values_at_zero_are_limits(force, backend):
    assert not solve(f"i u_t + u_xx = {force}", 0 * U, 0.1, 2, backend=backend).u.any()


def test_a_formula_that_leaves_its_domain(backend):
    with pytest.raises(steppers.BlowUpError, match="left its domain") as caught:
        solve("u_t = u_xx - 1 - sqrt(u)", np.ones(8), 1.0, 100, backend=backend)
    assert caught.value.result.t == pytest.approx(2 - 2 * np.log(2), abs=0.02)
    assert np.isfinite(caught.value.result.u).all()


def test_a_symbol_from_values_or_with_a_limit():
    text = "i u_t + ω(k) u = 0"
    for given in (WHITHAM**2, lambda k: np.tanh(k) / k):
        assert abs(solve(text, U, 1.0, 1, given={"ω": given}).u - under(np.exp(1j * WHITHAM**2), U)).max() < 1e-12


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("i u_t + ω(k) u = 0", {"given": {"ω": lambda k: 1 / k}}, "infinity"),
        ("i u_t + ω(k) u = 0", {"given": {"ω": lambda k: 1j * k}}, "must be real"),
        ("i u_t + log(1 + Δ) u = 0", {}, "no finite number"),
        ("u_t = cosh(|∂_x|) u", {}, "ill-posed"),
        ("i u_t + u_xx = V(x, t) u", {}, "space alone"),
        ("i u_t + u_xx = sin(u)", {"method": "midpoint-2"}, "polynomial"),
        ("i u_t + u_xx = sin(u)", {"dealias": True}, "not dealiased"),
        ("i u_t + u_xx = sin(Δ(u^2))", {}, "one unknown"),
    ],
)
def test_what_cannot_run_is_refused(text, options, message):
    with pytest.raises(forests.InputError, match=message):
        solve(text, U, 0.1, 2, **options)


def test_a_verdict_is_undecided():
    with pytest.raises(forests.UndecidedError, match="no trees"):
        hopf.named_scheme("symmetric-4", SINE_GORDON).is_symplectic()


def test_whithams_equation_has_its_invariants():
    result = solve("u_t + sqrt(tanh(|∂_x|)/|∂_x|) u_x + u u_x = 0", R, 0.1, 20, "lawson-4", dealias=True)
    assert set(result.invariants) == {"mass", "momentum", "energy"}
    assert max(np.ptp(values) for values in result.invariants.values()) < 1e-9
