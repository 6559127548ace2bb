import json
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import forests
import hopf
import steppers
from forests import Equation

# Release 0.2.0 reads all but four of these, and with the same meaning.
CORPUS = (Path(__file__).parents[1] / "samples" / "equations-as-typed.jsonl").read_text(encoding="utf-8").splitlines()


@pytest.mark.slow
def test_what_was_read_rightly_is_still_read():
    for case in map(json.loads, CORPUS):
        equation = Equation.parse(case["typed"], **case["parameters"])
        assert equation == Equation.parse(case["meant"]), case["typed"]
        assert hopf.from_json(hopf.to_json(equation)) == equation, case["typed"]


@pytest.mark.parametrize(
    ("right_side", "message"),
    [
        ("u ux", "the derivative u_x"),
        ("u 2", r"the power u\^2"),
        ("2 3 u", "one number"),
        (r"\cos 2x\, u", "a function of more"),
        ("u(0) u", "the value of u"),
        ("(I - Δ) u", "the imaginary unit"),
        ("V(x) ∗ |u|^2", "convolution"),
        (r"\widehat{u} u", "widehat"),
        (r"u \quad u", "two parts"),
    ],
)
def test_text_with_a_second_reading_is_refused_with_both(right_side, message):
    with pytest.raises(forests.InputError, match=message):
        Equation.parse(f"i u_t + u_xx = {right_side}")


@pytest.mark.parametrize(
    "norm", ["||u||", r"\|u\|", "‖u_x‖", r"\lVert u\rVert", r"\left|\left|u\right|\right|", "|| |u|^2 ||", "||V(x)||"]
)
def test_a_norm_is_refused(norm):
    with pytest.raises(forests.ParseError, match="is a norm"):
        Equation.parse(f"i u_t + u_xx = {norm}^2 u")


@pytest.mark.parametrize(
    ("bars", "meant"),
    [("||u| - |u_x||", "abs(abs(u) - abs(u_x))"), ("|1 - |u||", "abs(1 - abs(u))"), (r"\|x\|", "abs(x)")],
)
def test_double_bars_that_are_no_norm_are_read(bars, meant):
    assert Equation.parse(f"i u_t + Δu = {bars} u") == Equation.parse(
        f"i u_t + Δu = {meant}*u".replace("abs(x)", "|𝐱|")
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"i \vec{q}_t + \vec{q}_{xx} + |\vec{q}|^2 \vec{q} = 0", "is a vector"),
        ("u_t(x, t) = u_xx(x, t) - u(x, τ)", "another point"),
        ("i A_z + A_tt + g(k_x) A = 0", "the first axis is t"),
    ],
)
def test_a_mark_with_a_meaning_is_not_dropped(text, message):
    with pytest.raises(forests.ParseError, match=message):
        Equation.parse(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"i u_t + \cos\theta\, u + \partial_\theta^2 u = 0", "'theta' is used as a coordinate"),
        (r"i \frac{\partial u}{\partial \zeta} + u_{xx} = 0", "'zeta' is used as a coordinate"),
        ("i u_t + s^2 u + u_ss = 0", "'s' is used as a coordinate"),
        ("u_t = θ u + u_{θ}", "'θ' is used as a coordinate"),
        ("u_t + u_η = 0", "for a derivative"),
        ("i u_t + Δu = x_1^2 u", "coordinate"),
        ("u_t + Hu_xx + u u_x = 0", "unknown name 'H'.*hilbert"),
        (r"u_t + \Lambda u = 0", "write an operator out"),
        ("u_t + grad u = 0", "write an operator out"),
    ],
)
def test_no_value_is_advised_for_a_coordinate_or_an_operator(text, message):
    with pytest.raises(forests.ParseError, match=message) as caught:
        Equation.parse(text)
    assert "=1" not in str(caught.value)


def test_a_value_is_advised_for_a_parameter():
    with pytest.raises(forests.ParseError, match="as in g=1"):
        Equation.parse("i u_t + u_xx = gu")


def test_the_number_of_an_equation_is_no_factor():
    assert Equation.parse(r"i u_t + Δu = |u|²u \qquad (1.1)") == forests.nls()
    with pytest.warns(UserWarning, match="the equation's number"):
        assert Equation.parse("i u_t + Δu = |u|²u (1.1)") == forests.nls()


@pytest.mark.parametrize(
    ("text", "axes"),
    [
        ("u_t + u_xxx = u u_x", ("x",)),
        ("u_t + u_xyy = u u_x", ("x", "y")),
        ("i A_z + A_tt = |A|^2 A", ("t",)),
        ("i A_z + A_xx - A_tt = |A|^2 A", ("x", "t")),
        ("i A_z + A_yy - A_tt = |A|^2 A", ("t", "y")),
        ("E_t = i E_ττ - E", ("τ",)),
    ],
)
def test_the_axes_have_their_names(text, axes):
    assert Equation.parse(text).axes == axes


def test_the_laplacian_of_a_beam_leaves_out_the_time():
    equation = Equation.parse("i A_z + ΔA - 2 A_tt = 0")
    waves = dict(zip(equation.axes, steppers.grid_points((8, 8))))
    (t,), (x,) = ([x for name, x in waves.items() if (name == "t") == is_time] for is_time in (True, False))
    u = np.exp(1j * (t + 3 * x))
    assert np.allclose(steppers.solve(equation, u, 0.1, 1, backend="numpy").u, u * np.exp(0.1j * (2 - 9)))


def test_equations_from_sympy():
    t, x, y = sympy.symbols("t x y")
    u, n, V = sympy.Function("u")(t, x), sympy.Function("n")(t, x), sympy.Function("V")(x)
    first = sympy.Eq(sympy.I * u.diff(t) + u.diff(x, 2), (n + V + sympy.cos(2 * x)) * u)
    second = sympy.Eq(n.diff(t, 2) - n.diff(x, 2), sympy.Derivative(sympy.Abs(u) ** 2, x, 2))
    text = "i u_t + u_xx = (n + V(x) + cos(2*x)) u; n_tt - n_xx = (|u|^2)_xx"
    assert Equation.from_sympy([first, second]) == Equation.parse(text)
    with pytest.raises(forests.InputError, match="y"):
        Equation.from_sympy(sympy.Eq(u.diff(t), y * u))
    with pytest.raises(forests.InputError, match=r"Equation\.parse"):
        Equation("u_t = u")


NUMBERS = st.sampled_from(["2", "(1/3)", "pi", "sqrt(2)", "(1 + i)", "1e-7", "exp(1)", "i*pi^2"])
FACTORS = st.sampled_from(
    [
        *("u", "conj(u)", "u_x", "v", "hilbert(v)", "(u*v)_xx", "(sqrt(1 - Δ)*u)", "(∂_x^(-1)*v)"),
        *("sech(x)", "cos(2*x)^2", "x", "V(x)", "exp(-x^2)", "(1/(2 + sin(x)))", "abs(x)"),
    ]
)
TERMS = st.builds(lambda number, factors: "*".join([number, *factors]), NUMBERS, st.lists(FACTORS, max_size=3))


@pytest.mark.slow
@given(st.lists(TERMS, min_size=1, max_size=3), TERMS)
def test_an_equation_reads_back_from_its_value(first, second):
    try:
        equation = Equation.parse(f"i*u_t + u_xx = {' + '.join(first)}; v_t + v_xxx = {second}")
    except forests.EquationError:  # It is ill-posed.
        return
    assert hopf.from_json(hopf.to_json(equation)) == equation
    assert Equation.parse(str(equation)) == equation
