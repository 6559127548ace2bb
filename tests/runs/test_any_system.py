"""Systems, potentials, waves and any symbol, against ODE solutions and exact ones."""

import copy

import numpy as np
import pytest
from catalogue import BUMP, CASES, NAMED, OTHERS, WAVE, X, op
from scipy.signal import resample

import forests
import hopf
import steppers
from forests import EquationError, InputError, SchemeError
from steppers import rough_data, sobolev_norm, solve

GP, ZAKHAROV = NAMED["gross-pitaevskii"], NAMED["zakharov"]


def run(case, steps, method=None, **options):
    return solve(case.equation, case.data, 0.5, steps, method, given=case.given, **options)


def measured_order(case, method, steps=32, **options):
    exact = case.exact(0.5)
    coarse, fine = (run(case, n, method, **options) for n in (steps, 2 * steps))
    errors = [max(abs(result[name] - exact[name]).max() for name in exact) for result in (coarse, fine)]
    return np.log2(errors[0] / errors[1])


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMED)
def test_each_named_equation_at_its_order(name):
    for method in ["lawson-4", "resonant-4", "etd-4", *["symmetric-4"] * (name != "kdv-burgers")]:
        assert measured_order(NAMED[name], method) == pytest.approx(4, abs=0.3), method


@pytest.mark.slow
@pytest.mark.parametrize("name", OTHERS)
def test_other_equations_of_these_kinds(name):
    assert measured_order(CASES[name], "resonant-3") == pytest.approx(3, abs=0.3)
    assert measured_order(CASES[name], "etd-4", steps=12) == pytest.approx(4, abs=0.3)


@pytest.mark.parametrize(
    ("name", "method", "order"),
    [
        *(("gross-pitaevskii", f"resonant-{p}", p) for p in (1, 2, 5, 6)),
        *(("manakov", f"symmetric-{p}", p) for p in (2, 6)),
        *(("zakharov", method, p) for method, p in [("lie", 1), ("strang", 2), ("splitting-4", 4)]),
        ("forced ginzburg-landau", "lawson-6", 6),
    ],
)
def test_the_other_orders(name, method, order):
    assert measured_order(CASES[name], method) == pytest.approx(order, abs=0.35)


def refined(values):
    for axis in range(values.ndim):
        values = resample(values, 96 // values.ndim, axis=axis)
    return values


@pytest.mark.parametrize("name", CASES)
def test_what_is_reported_is_conserved(name):
    case = CASES[name]
    data, given = ({key: refined(values) for key, values in arrays.items()} for arrays in (case.data, case.given or {}))
    result = solve(case.equation, data, 0.2, 200, "etd-4", given=given)
    assert list(result.invariants) == case.invariants.split()
    assert {key: values[0] for key, values in result.invariants.items()} == pytest.approx(
        steppers.invariants(case.equation, data, given=given), abs=1e-12
    )
    assert all(result.drift(key).max() < 1e-8 for key in result.invariants)


def test_the_invariants_are_the_usual_ones():
    u_x = op(lambda k: 1j * k, WAVE)
    energy = np.mean(abs(u_x) ** 2 + BUMP * abs(WAVE) ** 2 + abs(WAVE) ** 4 / 2)
    found = steppers.invariants(GP.equation, WAVE, given=GP.given)
    assert found == pytest.approx({"mass": np.mean(abs(WAVE) ** 2), "energy": energy})
    plane = {"u": np.ones((4, 4)), "u_t": 0}
    assert list(steppers.invariants(forests.klein_gordon(), plane)) == ["momentum_x", "momentum_y", "energy"]


@pytest.mark.parametrize(
    ("equation", "names"),
    [
        ("u_tt + 2 u_xt - u_xx + u + u^3 = 0", "momentum energy"),
        ("u_tt + 2i u_t - u_xx + |u|^2 u = 0", "mass momentum energy"),
        ("u_t + u u_x = hilbert(u)", "mass momentum energy"),
    ],
)
def test_invariants_with_gyroscopic_and_nonlocal_terms(equation, names):
    u0 = refined(WAVE if "|" in equation else BUMP)
    result = solve(equation, {"u": u0, "u_t": u0 * u0} if "u_tt" in equation else u0, 0.2, 200, "etd-4")
    assert list(result.invariants) == names.split()
    assert all(result.drift(name).max() < 1e-8 for name in result.invariants)


def test_invariants_with_functions_of_one_coordinate():
    x, y = steppers.grid_points((48, 48), domain=(-8, 8))
    rotating, u0 = "i u_t + Δu/2 = (x^2 + y^2)/2 u + |u|^2 u + i(x u_y - y u_x)/2", (1 + x) * np.exp(-x * x - y * y)
    result = solve(rotating, u0, 0.1, 40, "etd-4", domain=(-8, 8))
    with pytest.warns(UserWarning, match="not periodic"):
        solve(rotating, u0 + 1, 0.01, 4, "etd-4", domain=(-8, 8))
    assert list(result.invariants) == ["mass", "energy"]
    assert all(result.drift(name).max() < 1e-8 for name in result.invariants)
    assert list(steppers.invariants("i u_t + Δu = cos(x) u + |u|^2 u", u0 + 0j)) == ["mass", "momentum_y", "energy"]


def test_what_the_data_or_a_tiny_term_breaks_is_not_reported():
    assert list(steppers.invariants(ZAKHAROV.equation, {**ZAKHAROV.data, "n_t": 1 + np.cos(X)})) == ["mass"]
    assert steppers.invariants(GP.equation, WAVE, given={"V": BUMP - 1e-14j}) == {}
    assert list(steppers.invariants(forests.kdv_burgers(1e-20), BUMP)) == ["mass"]


def sech(x):
    return 1 / np.cosh(x)


def _zakharov_soliton(x, t, v=0.5):
    s = x - v * t
    e = np.sqrt(2 * (1 - v * v)) * sech(s) * np.exp(1j * (v * x / 2 + (1 - v * v / 4) * t))
    return {"E": e, "n": -2 * sech(s) ** 2, "n_t": -4 * v * sech(s) ** 2 * np.tanh(s)}


def _boussinesq_soliton(x, t, c=0.6, w=0.4):
    s = w * (x - c * t)
    return {"u": -6 * w * w * sech(s) ** 2, "u_t": -12 * w**3 * c * sech(s) ** 2 * np.tanh(s)}


def _cnoidal_wave(x, t, m=0.3, c=2.0):
    from scipy.special import ellipj

    w = 1 / np.sqrt((c * c - 1) * (1 - 2 * m))
    (sn, cn, dn, _), height = ellipj(w * (x - c * t), m), np.sqrt(2 * m / (1 - 2 * m))
    return {"u": height * cn, "u_t": height * w * c * sn * dn}


def _derivative_soliton(x, t):
    return {"u": 2 * np.sqrt(sech(2 * x)) * np.exp(1j * (t - 1.5 * np.arctan(np.sinh(2 * x))))}


def _burgers_front(x, t, ν=0.1):
    return {"u": 2 * ν * np.sin(x) / (2 * np.exp(ν * t) + np.cos(x))}


WIDE, CIRCLE = (-40, 40), (0, 2 * np.pi)
CNOIDAL_PERIOD = 4 * 1.713889448178791 * np.sqrt(1.2)
EXACT = {
    "trap": ("i ψ_t + ψ_xx/2 = x^2/2 ψ", (-12, 12), lambda x, t: {"ψ": np.exp(-x * x / 2 - 0.5j * t)}),
    "moving trap": (
        "i ψ_t + ψ_xx/2 + i ψ_x = x^2/2 ψ",
        (-12, 12),
        lambda x, t: {"ψ": np.exp(-x * x / 2 - 1j * x)},
    ),
    "gross-pitaevskii": (forests.gross_pitaevskii(), CIRCLE, lambda x, t: {"ψ": np.sin(x) * np.exp(-2j * t)}),
    "manakov": (forests.manakov(), WIDE, lambda x, t: dict.fromkeys("uv", sech(x) * np.exp(1j * t))),
    "klein-gordon": (forests.klein_gordon(), (0, CNOIDAL_PERIOD), _cnoidal_wave),
    "zakharov": (forests.zakharov(), WIDE, _zakharov_soliton),
    "good-boussinesq": (forests.good_boussinesq(), WIDE, _boussinesq_soliton),
    "benjamin-ono": (
        forests.benjamin_ono(),
        CIRCLE,
        lambda x, t: {"u": -2 * np.sinh(1) / (np.cosh(1) - np.cos(x + t / np.tanh(1)))},
    ),
    "bbm": (forests.bbm(), WIDE, lambda x, t: {"u": 3 * sech((x - 2 * t) / np.sqrt(8)) ** 2}),
    "fractional-nls": (forests.fractional_nls(), CIRCLE, lambda x, t: {"u": np.exp(4j * x - 9j * t)}),
    "derivative-nls": (forests.derivative_nls(), (-25, 25), _derivative_soliton),
    "kp": (forests.kp(), (-10, 10), lambda x, y, t: {"u": 2 * sech((x + y - 7 * t + 10) % 20 - 10) ** 2}),
    "burgers": ("u_t + u u_x = u_xx/10", CIRCLE, _burgers_front),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", EXACT)
def test_exact_solutions(name):
    equation, domain, exact = EXACT[name]
    x = steppers.grid_points((160, 160) if name == "kp" else 768 if domain[1] > 20 else 96, domain=domain)
    given, t_end = {"V": lambda x: np.cos(x) ** 2} if name == "gross-pitaevskii" else None, 0.1 if name == "kp" else 0.5
    result = solve(equation, exact(*x, 0), t_end, 300, "resonant-4", domain=domain, given=given)
    for unknown, values in exact(*x, t_end).items():
        assert result[unknown].dtype == values.dtype
        assert abs(result[unknown] - values).max() < 1e-5


def test_corrections_gain_on_a_rough_potential():
    u0, given = rough_data(256, 3), {"V": rough_data(256, 3, seed=1, real=True)}
    exact, lawson, resonant = (
        solve(GP.equation, u0, 1, steps, method, given=given).u
        for method, steps in [("lawson-4", 2**15), ("lawson-4", 256), ("resonant-4", 256)]
    )
    assert sobolev_norm(lawson - exact, 1) > 50 * sobolev_norm(resonant - exact, 1)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["zakharov", "benjamin-ono", "gross-pitaevskii", "half wave"])
@pytest.mark.parametrize("dealias", [False, True])
def test_rough_data_on_an_even_grid(name, dealias):
    case = CASES[name]
    data = {
        key: rough_data(8, 1, seed, np.isrealobj(values)) / 2 for seed, (key, values) in enumerate(case.data.items())
    }
    options = {"given": case.given and {"V": rough_data(8, 1, 5, real=True)}, "dealias": dealias}
    study = steppers.convergence_study(case.equation, data, 0.25, [32, 64], "resonant-4", reference="etd-4", **options)
    assert study.order("resonant-4") == pytest.approx(4, abs=0.3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "is_real"),
    [("u_t + u_xxx + V(x)_x u + (V(x) u)_x = V(x)", True), ("i u_t + i u_xxx = V(x) conj(u) + conj(V(x)) u", False)],
)
def test_a_rough_given_function_under_an_odd_symbol(equation, is_real, backend):
    u0, given = rough_data(8, 1, 0, is_real), {"V": rough_data(8, 1, 5, is_real)}
    study = steppers.convergence_study(
        equation, u0, 0.25, [32, 64], "resonant-3", reference="etd-4", given=given, backend=backend
    )
    assert study.order("resonant-3") == pytest.approx(3, abs=0.3)
    assert solve(equation, u0, 0.1, 1, "resonant-3", given=given, backend=backend).u.dtype == u0.dtype


@pytest.mark.slow
@pytest.mark.parametrize("method", ["lie", "strang", "splitting-4", "etd-4", "resonant-2"])
def test_a_linear_equation_is_solved_exactly(method, backend):
    result = solve("u_t + u_x/5 + u_xxx = 0", np.sin(2 * X), 1, 3, method, backend=backend)
    assert abs(result.u - np.sin(2 * X + 7.6)).max() < 1e-13


@pytest.mark.parametrize("dealias", [False, True])
def test_a_chaotic_real_wave_stays_real(dealias):
    u0 = {"u": 0.3 * steppers.smooth_data(64), "u_t": 0}
    result = solve("u_tt - u_xx/9 - u + u^3 = 0", u0, 600, 12000, "lawson-4", dealias=dealias)
    assert result.drift("energy").max() < 0.01


def test_a_symmetric_method_retraces_its_steps():
    there = solve(ZAKHAROV.equation, ZAKHAROV.data, 1, 5, "symmetric-4")
    back = solve(ZAKHAROV.equation, there, -1, 5, "symmetric-4")
    assert all(abs(back[name] - values).max() < 1e-11 for name, values in ZAKHAROV.data.items())


@pytest.mark.parametrize("method", [None, "lawson-4", "resonant-4", "resonant-6", "strang"])
def test_strong_viscosity_does_not_overflow(method):
    u0 = rough_data(256, real=True)
    assert np.allclose(solve(forests.kdv_burgers(1e4), u0, 1, 10, method).u, u0.mean(), atol=1e-2)
    coupled = "u_t = 1000 u_xx + v + conj(u) - u^2 v; v_t = v_xx/100 - u"
    assert abs(solve(coupled, {"u": u0, "v": u0}, 0.1, 10, method)["v"]).max() < 2 * abs(u0).max()


@pytest.mark.parametrize(
    ("equation", "u0", "options", "error", "message"),
    [
        (forests.kdv_burgers(), BUMP, {"t_end": -1}, EquationError, "ill-posed backwards"),
        ("u_t + u_xx = u u_x", BUMP, {}, EquationError, "ill-posed forwards"),
        ("u_t = v_x; v_t = -u_x", {"u": BUMP, "v": BUMP}, {}, EquationError, "ill-posed"),
        ("u_tt - u_xx - u_xxxx = (u^2)_xx", {"u": BUMP, "u_t": 0}, {}, EquationError, "ill-posed"),
        (forests.kdv_burgers(), BUMP, {"method": "symmetric-2"}, SchemeError, "backwards"),
        (forests.kdv_burgers(), BUMP, {"method": "splitting-4"}, SchemeError, "backwards"),
        (forests.bbm(), BUMP, {"method": "midpoint-2"}, EquationError, "resonant-P"),
        (forests.bbm(), BUMP, {"backend": "direct"}, SchemeError, "direct"),
        (forests.klein_gordon(), BUMP, {}, InputError, "lacks u_t"),
        (forests.zakharov(), {"E": WAVE, "n": BUMP[1:], "n_t": 0}, {}, InputError, r"u0\['n'\] has shape"),
        (forests.manakov(), {"u": WAVE, "w": WAVE}, {}, InputError, "'w'"),
        (forests.manakov(), {"u": WAVE, "v": WAVE * np.nan}, {}, InputError, r"u0\['v'\] holds NaN"),
        (GP.equation, WAVE, {}, InputError, "given lacks V"),
        (GP.equation, WAVE, {"given": {"V": BUMP[1:]}}, InputError, r"given\['V'\] has shape"),
        (GP.equation, WAVE, {"given": {"V": lambda x, y: x}}, InputError, r"V\(x\) must take"),
        (forests.nls(), WAVE, {"given": {"V": BUMP}}, InputError, "'V'"),
        ("i u_t + u_xx = u/x", WAVE, {}, InputError, "1/x holds NaN or infinity"),
        (forests.kp(), np.add.outer(BUMP, BUMP), {}, InputError, "zero mean along x"),
        ("u_xt = u + u^2", np.sin(X), {}, EquationError, "constraint"),
    ],
)
def test_refusals(equation, u0, options, error, message):
    with pytest.raises(error, match=message):
        solve(equation, u0, **{"t_end": 1, "steps": 10, **options})


def test_doubtful_runs_warn():
    with pytest.warns(UserWarning, match=r"x\*\*2 is not periodic"):
        solve("i u_t + u_xx = x^2 u", WAVE, 0.1, 10)
    with pytest.warns(UserWarning, match="tiny frequency"):
        solve("u_tt = u_xx - 1e-20 u", {"u": BUMP, "u_t": 1}, 1, 10)


def test_a_potential_in_two_dimensions():
    x, y = steppers.grid_points((6, 8))
    ways = [np.cos(x), np.cos, lambda x: np.cos(x), lambda x, y: np.cos(x)]
    results = [solve(GP.equation, np.exp(1j * y), 0.1, 3, "lawson-2", given={"V": way}).u for way in ways]
    results.append(solve("i u_t + Δu = cos(x) u + |u|^2 u", np.exp(1j * y), 0.1, 3, "lawson-2").u)
    assert np.allclose(results, results[0], atol=1e-14)


@pytest.mark.parametrize(("case", "method"), [(ZAKHAROV, "symmetric-2"), (GP, "resonant-4")])
def test_a_checkpoint_resumes_to_the_same_bits(case, method, backend, tmp_path):
    def stop(t, u):
        assert list(u) == list(case.data) if len(case.data) > 1 else u.shape == X.shape
        raise KeyboardInterrupt

    options, path = {"snapshots": [0.1, 0.33], "invariants_every": 2, "backend": backend}, tmp_path / "run.npz"
    whole = run(case, 10, method, **options)
    with pytest.raises(steppers.Interrupted):
        run(case, 10, method, callback=stop, callback_every=4, checkpoint=path, **options)
    resumed = steppers.resume(path)
    for name, values in case.exact(0.33).items():
        assert np.array_equal(resumed[name], whole[name])
        assert np.array_equal(resumed.snapshots_of(name), whole.snapshots_of(name))
        assert abs(whole.snapshots_of(name)[1] - values).max() < 0.05
    assert np.array_equal(resumed.invariants["energy"], whole.invariants["energy"])


def test_names_and_results_as_data():
    half = solve(GP.equation, {"psi": WAVE}, 0.25, 5, given=GP.given)
    assert np.allclose(solve(GP.equation, half, 0.25, 5)["\\psi"], run(GP, 10).u, atol=1e-13)
    assert solve(forests.nls(), WAVE, 0.1, 1)["u"].shape == WAVE.shape
    with pytest.raises(InputError, match="only ψ"):
        half["n"]


def test_a_stepper_and_an_accuracy():
    stepper = copy.deepcopy(steppers.Stepper(ZAKHAROV.equation, 17, 0.25))
    assert np.allclose(stepper(stepper(ZAKHAROV.data))["n_t"], run(ZAKHAROV, 2)["n_t"], atol=1e-12)
    result, exact = run(ZAKHAROV, None, accuracy=1e-7), ZAKHAROV.exact(0.5)
    assert np.hypot(*(sobolev_norm(result[name] - exact[name]) for name in "En")) < result.error_estimate < 1e-7


@pytest.mark.slow
@pytest.mark.parametrize("name", ["gross-pitaevskii", "zakharov", "fractional-nls", "benjamin-ono", "viscous wave"])
def test_a_scheme_is_printed_judged_and_stored(name):
    scheme = hopf.runge_kutta(CASES[name].equation, "kutta-3", regularity=3)
    stored = hopf.from_json(hopf.to_json(scheme))
    assert np.allclose(run(CASES[name], 3, stored).u, run(CASES[name], 3, "resonant-3").u, atol=1e-13)
    assert (stored == scheme, scheme.regularity, scheme.classical_order()) == (True, None, 3)
    assert f"{scheme.equation.unknowns[0]}" in scheme.physical_form().split("⁺")[0]
    assert not scheme.is_symmetric()
    assert hopf.named_scheme("symmetric-2", scheme.equation).is_symmetric()
