"""Text is read as it was meant, or refused with both readings."""

import pytest
import sympy
from paper import KDV, NLS

import forests
import hopf
import steppers
from forests import Equation

parse = Equation.parse
ON_A_LINE = "i u_t + u_xx = |u|^2 u"


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (r"u_t + u_xxx = \partial_x \frac{1}{2} u^2", KDV),
        ("u_t + u_xxx = ∂_x 1/2 u^2", KDV),
        ("u_t + u_xxx = ∂_x 2 * u^2/4", KDV),
        ("u_t + u_xxx = ∂_x(u) u", KDV),
        ("u_t + u_xxx = ∂_x u * u", KDV),
        (r"(\partial_t + \partial_x^3 - u\partial_x) u = 0", KDV),
        ("∂u/∂t + ∂³u/∂x³ = u ∂u/∂x", KDV),
        ("du/dt + d^3u/dx^3 = u du/dx", KDV),
        (
            r"\frac{\partial}{\partial t} u + \dfrac{\partial^3 u}{\partial x^{3}} "
            r"= \frac12\frac{\partial (u^2)}{\partial x}",
            KDV,
        ),
        (r"\frac{\mathrm{d}u}{\mathrm{d}t} + u_{xxx} &= \frac{\partial_x u^2}{2} \label{kdv}", KDV),
        (r"(i\partial_t + \Delta)u = \lvert u\rvert^2 u", NLS),
        (r"\left(i\partial_t + \nabla^2 - |u|^2\right) u(x,t) = 0.", NLS),
        (r"{\rm i}\,\dot u + Δ 2 u/2 = u^2 u^*", NLS),
        (r"i u_t - (-\Delta)u = u^{\ast} u^2", NLS),
        ("i u_t + Δu = u^2 u*", NLS),
        ("i u_t + Δu = (u*) u^2", NLS),
        ("i u_t + Δu = |u|^2* u", NLS),
        ("i u_t + Δu = u*|u|^2", NLS),
        (r"\mathrm{i}\frac{\partial u}{\partial t} + \partial^2_x u = \left|u\right|^{2} u", ON_A_LINE),
        (r"i u_t + \frac{\partial^2 u}{\partial x \partial y} = u^{*2}", "i u_t + u_xy = conj(u)^2"),
        ("i u_t + (-Δ)^2 u = |u+1|^2", "i u_t + Δ^2 u = (u+1)(ū+1)"),
        (r"i u_t + 1/2 u_xx = 1\,000 u^2", "2i u_t + u_xx = 2000 u^2"),
        ("u_t = 1/2 i u_xx + ¾ i u^2", "4 u_t = 2i u_xx + 3i u^2"),
        (r"i u_t + 10^{-2} u_xx = 2\times10⁻² u^2", "i u_t + 0.01 u_xx = 0.02 u^2"),
        (r"i u_t + u_xx = \sqrt[3]{8} e^{i\pi/2} u^2", "i u_t + u_xx = 2i u^2"),
        (r"(1+\sqrt2) i u_t + u_xx = u^2", "i u_t + (√2 - 1) u_xx = (2^(1/2) - 1) u^2"),
    ],
)
def test_text_is_read_as_it_was_meant(text, meant):
    assert parse(text) == parse(str(meant))


@pytest.mark.parametrize(
    ("right", "parameters", "readings"),
    [
        ("h^2/2m u^2", {"h": 1, "m": 4}, ["h^2/(2*m)", "(h^2/2)*m"]),
        (r"\hbar^{2} / 2 m u^2", {"hbar": 1, "m": 4}, ["/(2*m)", "/2)*m"]),
        ("u^2/2i", {}, ["u^2/(2*i)", "(u^2/2)*i"]),
        (r"1/2\pi u^2", {}, [r"1/(2*\pi)"]),
        ("u^2 u* - u", {}, ["conj(u) - u", "u * (- u)"]),
        ("u*-u", {}, ["conj(u) -u"]),
        ("u* u", {}, ["conj(u) u", "u * (u)"]),
        ("1½ u^2", {}, ["1*½", "(1 + ½)"]),
        (r"2\frac{1}{2} u^2", {}, ["(2 + "]),
        ("1 000 u^2", {}, ["1*000", "1000"]),
        ("1 1/2 u^2", {}, ["1*1"]),
        ("∂_x u u", {}, ["(∂_x u)*u", "∂_x(u u)"]),
        ("∂_x |u|^2 u", {}, ["∂_x(|u|^2 u)"]),
        ("u^2_x", {}, ["(u^2)_x"]),
        (r"\partial_{xx}^2 u", {}, ["∂_xx or ∂_xxxx"]),
        ("|u|^2σ u", {"σ": 2}, ["|u|^(2*σ)"]),
        ("√2π u^2", {}, ["√(2*π)"]),
        ("pi u^2 + p", {"p": 2}, ["π or p*i"]),
        ("2e-3u^2 + e", {"e": 2}, ["2*e - 3"]),
    ],
)
def test_two_readings_are_refused_and_shown(right, parameters, readings):
    with pytest.raises(forests.ParseError, match="may mean") as caught:
        parse(f"i u_t + u_xx = {right}", **parameters)
    assert all(reading in str(caught.value) for reading in readings)


@pytest.mark.parametrize(
    ("right", "parameters", "reason"),
    [
        ("u^2 + ∂_x 2", {}, "acts on nothing"),
        ("u^2 + laplacian(2)", {}, "acts on nothing"),
        ("g_x u^2", {"g": 2}, "would be zero"),
        (r"\mu u + m", {"m": 2}, "unknown name 'mu'"),
        ("e u^2", {}, "unknown name 'e'"),
        ("g2 u^2 + g", {"g": 2}, "unknown name 'g2'"),
        ("∂²u/∂x", {}, "order 2 is taken in 1"),
        ("Δ u^2 + Δ u", {"Δ": 2}, "parameter or the Laplacian"),
        ("u^2^2", {}, "needs brackets"),
        ("(u^2]", {}, "unexpected"),
        ("sqrt(-1) u^2", {}, "several values"),
        ("exp(exp(exp(9))) u^2", {}, "too large"),
    ],
)
def test_no_term_is_dropped_or_made_up(right, parameters, reason):
    with pytest.raises(forests.InputError, match=reason):
        parse(f"i u_t + u_xx = {right}", **parameters)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        *((name, name) for name in ["tau_u", "c_x", "my_long_name", "g2a", "u0", "Γ", "d", "z", "pi", "abs", "Δ", "é"]),
        (r"\beta_{2}", "β2"),
        ("β₂", "beta_2"),
        (r"\lambda", "lambda_"),
        ("µ", "μ"),
        (r"\varepsilon", "ε"),
        (r"g_{\mathrm{eff}}", "g_eff"),
    ],
)
def test_any_name_for_a_parameter(typed, name):
    assert parse(f"i u_t + u_xx = {typed} |u|^2 u", **{name: 2}) == parse("i u_t + u_xx = 2|u|^2 u")


def test_irrational_constants_stay_exact_through_the_whole_chain():
    equation = parse(r"u_t + \sqrt{2} u_xxx = c u u_x", c=sympy.pi)
    k, u = sympy.symbols("k u")
    assert (equation.symbol, equation.nonlinearity) == (sympy.sqrt(2) * k**3, sympy.pi * u**2 / 2)
    assert parse(str(equation)) == equation
    scheme = hopf.derive(equation, 2)
    assert hopf.from_json(hopf.to_json(scheme)) == scheme
    assert (scheme.is_symmetric(), scheme.classical_order(), scheme.regularity) == (True, 2, 4)
    decimal = parse("u_t + a u_xxx = c u u_x", a=2**0.5, c=float(sympy.pi))
    first, second = (steppers.solve(e, steppers.smooth_data(16), 0.1, 10).u for e in (equation, decimal))
    assert abs(first - second).max() < 1e-13
