"""SPDEs as papers print them, each beside its meaning in SymPy."""

import copy
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy import cos, exp, sin, sqrt

import forests
import render
from forests import SPDE
from forests_cli import main

pytestmark = pytest.mark.filterwarnings("error")
u, h, u_x, u_y, h_x, xi, Phi, a, m, nu = sympy.symbols("u h u_x u_y h_x xi Phi a m nu")
u_eps, xi_eps = sympy.symbols("u_varepsilon xi_epsilon")
f, g, F, V = map(sympy.Function, "fgFV")
PAM, PHI4 = "u_t = Δu + f(u) ξ", "u_t = Δu - u^3 + ξ"


def diffusion_and_rest(spde):
    right_side = spde.equation().rhs
    (laplacian,) = (symbol for symbol in right_side.free_symbols if symbol.name.startswith("Δ"))
    return right_side.coeff(laplacian), right_side.subs(laplacian, 0)


@pytest.mark.parametrize(
    ("text", "dimension", "parameters", "diffusion", "rest"),
    [
        (r"(\partial_t-\nu\partial_x^2)h=|\nabla h|^2+\sqrt{a}\,\xi", 1, {"nu": nu, "a": a}, nu, h_x**2 + sqrt(a) * xi),
        (r"a\partial_t u=\Delta u+u-u^3+\xi", 2, {"a": a}, 1 / a, (u - u**3 + xi) / a),
        (r"(\partial_t-\Delta+m^2)\Phi=\xi,\ (t,x)\in\mathbb{R}_+\times\mathbb{T}^3", 3, {"m": m}, 1, xi - m**2 * Phi),
        (r"(\partial_t-\Delta)\Phi(t,x)=-\Phi(\Phi^2-1)+\xi(t,x),\quad\Phi(0)=\Phi_0", 2, {}, 1, Phi - Phi**3 + xi),
        (r"u_t=u_{xx}+f\bigl(u\bigr)\xi+g \left( u \right)", 1, {}, 1, f(u) * xi + g(u)),
        (r"u_t=u_{xx}-V^{\prime}(u)+g''(u)\xi", 1, {}, 1, g(u).diff(u, 2) * xi - V(u).diff(u)),
        ("u_t = ∇·(ν ∇u) + a ξ", 2, {"nu": nu, "a": 1e-120}, nu, xi / 10**120),
        ("u_t = u_xx + V′(2u) ξ", 1, {}, 1, V(u).diff(u).subs(u, 2 * u) * xi),
        (r"u_t=\Delta u+\operatorname{Im}\left(e^{iau}\right)+\xi", 1, {"a": a}, 1, sin(a * u) + xi),
        ("u_t = Δu + Re((1 + i) exp((1 + 2i) u)) ξ", 1, {}, 1, exp(u) * (cos(2 * u) - sin(2 * u)) * xi),
        (
            r"\partial_tu^\varepsilon=\Delta u^\varepsilon-(u^\varepsilon)^3+\xi^\varepsilon",
            3,
            {},
            1,
            xi_eps - u_eps**3,
        ),
        ("u_t = Δu + F(u, ∇u) + g(u) ξ", 2, {"noise_degree": -0.5}, 1, F(u, u_x, u_y) + g(u) * xi),
    ],
)
def test_an_spde_is_read_as_it_is_meant(text, dimension, parameters, diffusion, rest):
    found = diffusion_and_rest(SPDE(text, dimension, **parameters))
    assert (found[0], sympy.expand(found[1] - rest)) == (diffusion, 0)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ("-u^2 ū + ξ", "no bar or star"),
        ("-u^2 u^* + ξ", "no bar or star"),
        (r"\overline{u} + \xi", "no bar or star"),
        ("Im(u) + ξ", "only for e"),
        ("i |∇u|^2 ξ", "makes them complex"),
        (r"u \vec{\xi}", "is a vector"),
        ("f(u) ξ^0 + g(u) ξ^1", "one noise"),
        ("σ_j(u) ξ_j", "several noises"),
        ("u (ξ - ξ_ε)", "two scales"),
        ("u ξ(x) + ξ(t, x)", "has the arguments"),
        ("u ξ(y)", "give its noise_degree"),
        ("u ξ, ξ = ξ(x)", "no remark on the unknowns"),
        ("a(x) u + ξ", "is a constant"),
        ("a_x u + ξ", "is a constant"),
        (r"\mathbb{E}(u^2) u + \xi", "may be an operator"),
        ("f(u) ξ + f_u(u)", "may be a derivative"),
        ("F'(u, u_x) + ξ", "function of one number"),
        ("Δ_⊥ u + ξ", "leaves out a direction"),
        ("ξ, x ∈ 𝕋³", "does not fit the dimension 2"),
        ("ξ, x > 0", "evolves in t"),
        ("-(1 + a) Δu + ξ", "linear part"),
    ],
)
def test_nothing_with_a_meaning_is_dropped(terms, message):
    with pytest.raises(forests.InputError, match=message):
        SPDE(f"u_t = Δu + {terms}", 2, a=a)


def test_a_modulus_is_that_of_a_real_number_with_a_warning():
    with pytest.warns(UserWarning, match="real number"):
        assert SPDE("u_t = Δu - |u|^2 u + ξ", 3) == SPDE(PHI4, 3)


@pytest.mark.parametrize(
    ("noise", "dimension", "degree"),
    [("ξ(x)", 1, "-1/2"), (r"ξ(\mathbf{x})", 3, "-3/2"), ("ξ(x, y)", 2, -1), ("ξ(t)", 3, -1), ("ξ(x, t)", 1, "-3/2")],
)
def test_a_noise_is_white_in_its_arguments(noise, dimension, degree):
    assert SPDE(f"u_t = Δu + u {noise}", dimension) == SPDE("u_t = Δu + u ξ", dimension, degree)


@pytest.mark.parametrize(
    ("first", "second", "in_trees"),
    [("ξ0", "ξ1", "Ξ_1 Ξ_2"), ("ξ10", "ξ3", "Ξ_2 Ξ_1"), ("ξ1", "η", "Ξ_2 Ξ_1")],
)
def test_noises_whose_numbers_differ_in_trees_get_a_warning(first, second, in_trees):
    with pytest.warns(UserWarning, match=f"{first} is {in_trees.split()[0]}"):
        spde = SPDE(f"u_t = Δu + f(u) {first} + g(u) {second}", 1, {first: -1, second: "-1/2"})
    with pytest.warns(UserWarning, match="count the noises from 1"):
        found = [(spde.upsilon(tree), spde.degree(tree).value) for tree in in_trees.split()]
    assert found == [(f(u), -1), (g(u), -0.5)]


@pytest.mark.parametrize("degree", [-8 / 3, -2.5 - 1 / 6, np.float32(-8 / 3), sympy.Float(-8 / 3), repr(-8 / 3)])
def test_a_rounded_fraction_is_that_fraction(degree):
    assert SPDE(PHI4, 3, degree).noises["ξ"].value == Fraction(-8, 3)


def test_every_degree_may_be_a_float():
    spde = SPDE(PAM, 1, "-4/3")
    assert spde.trees(2 / 3) == spde.trees("2/3") != spde.trees(0.6666)
    assert SPDE(PAM, 1, "-5/3").degree("Ξ") < -5 / 3
    assert SPDE("u_t = -(-Δ)^s u + u ξ", 1, s=2 / 3) == SPDE("u_t = -(-Δ)^(2/3) u + u ξ", 1)
    assert SPDE(PAM, 1, -1.50000001).noises["ξ"].value == Fraction("-1.50000001")
    with pytest.raises(forests.InputError, match="rational"):
        SPDE(PAM, 1, "-1e999999999")


@pytest.mark.parametrize("value", [xi, u_x, 2 * sympy.Symbol("u", real=True), sin(sympy.Symbol("x"))])
def test_a_parameter_does_not_merge_with_a_generated_symbol(value):
    with pytest.raises(forests.InputError, match="another symbol"):
        SPDE("u_t = Δu + a u^2 + ξ", 1, a=value)


def test_a_parameter_called_xi_is_no_noise():
    spde = SPDE("u_t = Δu + ξ u + η", 1, {"η": -1}, xi=xi)
    assert (list(spde.noises), diffusion_and_rest(spde)[1]) == (["η"], xi * u + sympy.Symbol("eta"))


def test_the_numbered_constants_take_a_free_letter():
    spde = SPDE("u_t = Δu + c1 u^2 + ξ", 2, c1=sympy.Symbol("c_1"))
    assert render.Renormalisation(spde, symmetries=True).text().endswith("+ C1*c_1")


def test_a_copy_does_not_follow_the_callers_dictionary():
    degrees = {"ξ": -1}
    spde = SPDE(PAM, 1, degrees)
    degrees.clear()
    assert [twin.noises["ξ"].value for twin in (copy.copy(spde), pickle.loads(pickle.dumps(spde)))] == [-1, -1]


def test_a_table_is_of_an_spde_or_its_structure():
    with pytest.raises(forests.InputError, match="not of str"):
        render.Renormalisation(PAM)


@pytest.mark.parametrize("settings", [["dimension=2"], ["text"], ["noise_degree=1"], ["self=1"], ["a", "a=1"]])
def test_no_name_to_set_ends_in_a_traceback(settings, capsys):
    with pytest.raises(SystemExit, match="1"):
        main(["renormalise", PHI4, *(f"--set={setting}" for setting in settings)])
    assert settings[0].partition("=")[0] in capsys.readouterr().err


def test_the_coupling_of_kpz_does_not_become_a_function():
    with pytest.raises(forests.EquationError, match="give the constant λ a value"):
        SPDE("h_t = Δh + λ(∇h)^2 + ξ", 2, -0.9)
    with pytest.warns(UserWarning, match="is read as a function"):
        SPDE(r"h_t = h_xx + \lambda(\partial_x h)^2 + \xi", 1, -0.9)
    assert SPDE("h_t = Δh + λ(∇h)^2 + ξ", 2, -0.9, λ=3) == SPDE("h_t = Δh + 3 h_x^2 + 3 h_y^2 + ξ", 2, -0.9)


def test_a_noise_has_one_degree():
    with pytest.raises(forests.InputError, match="two spellings"):
        SPDE("u_t = Δu + u ξ1 + ξ2", 1, {"ξ1": -1, "xi1": -0.5})
