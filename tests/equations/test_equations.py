from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from paper import CUBIC, KDV, NESTED, NLS, T1, TRUNK

import forests
from forests import Equation, dominant_part, lower_part

k, k1, k2, k3, k4, k5 = sympy.symbols("k k1:6")


@pytest.mark.parametrize(
    "text",
    [
        "i*u_t + laplacian(u) = |u|**2*u",
        "i u_t + Δu = |u|²u",
        "i∂_t u = −Δu + u² ū",
        "u_t = i*Δu - i*u*u*conj(u)",
        "0 = i u_t + ∇²u − abs(u)^2 u",
        r"i \partial_t u + \Delta u = |u|^{2} u",
        "2i u_t + 2Δu - 2u|u|^2 = 0",
    ],
)
def test_spellings_of_nls(text):
    assert Equation.parse(text) == NLS
    assert hash(Equation.parse(text)) == hash(NLS)


@pytest.mark.parametrize(
    "text",
    ["u_t + u_xxx = (u^2)_x/2", "u_t = u u_x − u_xxx", "∂_t u + ∂_x^3 u = 0.5 ∂_x(u²)", "u_t + u_xxx - u_x*u = 0"],
)
def test_spellings_of_kdv(text):
    assert Equation.parse(text) == KDV


def test_the_conventions():
    u = sympy.Symbol("u")
    assert (NLS.symbol, NLS.multiplier, NLS.nonlinearity, NLS.dimension) == (-(k**2), 1, u**2 * u.conjugate(), None)
    assert (KDV.symbol, KDV.multiplier, KDV.nonlinearity, KDV.dimension) == (k**3, -k, u**2 / 2, 1)


def test_named_parameters():
    assert Equation.parse("i u_t + Δu = g|u|²u", g=-0.5) == forests.nls(Fraction(-1, 2)) != NLS
    with pytest.raises(forests.InputError, match="g"):
        Equation.parse("i u_t + Δu = g|u|²u")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("u_tt + u_xx = u^2", "ill-posed"),
        ("u_ttt = u_xx + u^3", "order 3 in time"),
        ("u_xx = u^2", "time|u_t"),
    ],
)
def test_an_equation_outside_the_class_is_refused_with_the_reason(text, reason):
    with pytest.raises(forests.InputError, match=reason):
        Equation.parse(text)


def test_text_is_never_evaluated(tmp_path):
    with pytest.raises(forests.ParseError):
        Equation.parse(f"u_t = open('{tmp_path / 'made'}', 'w')")
    assert not list(tmp_path.iterdir())


def test_a_syntax_error_points_to_its_place():
    with pytest.raises(forests.ParseError, match="character 15"):
        Equation.parse("u_t + u_xxx = * u")


PIECES = [*"+-*/^()|=iuΔū²∂0123. ", "u_t", "u_x", "_x", "conj(", "u_xxx", "i u_t + Δu = ", "|u|^2", "u_t + u_xxx = "]


@settings(max_examples=400)
@given(
    st.one_of(
        st.text(), st.lists(st.sampled_from(PIECES), max_size=8).map(lambda parts: "i u_t + Δu = " + "".join(parts))
    )
)
def test_any_text_gives_an_equation_or_a_refusal(text):
    try:
        equation = Equation.parse(text)
    except forests.ForestsError:
        return
    assert Equation.parse(str(equation)) == equation


def test_the_papers_dominant_and_lower_parts():
    inner = -k1 + k2 + k3
    assert dominant_part(CUBIC, NLS) == 2 * k1**2
    assert lower_part(CUBIC, NLS) == sympy.expand(-2 * k1 * (k2 + k3) + 2 * k2 * k3)
    assert dominant_part(T1, NLS) == sympy.expand(2 * k1**2 - inner**2)
    assert dominant_part(TRUNK, NLS) == 2 * k4**2
    assert lower_part(TRUNK, NLS) == sympy.expand(2 * (-k4 * inner - k4 * k5 + inner * k5))
    assert dominant_part(CUBIC * TRUNK, NLS) == 2 * k1**2 + 2 * k4**2


def test_the_dominant_part_keeps_kirchhoffs_signs():
    assert dominant_part("t2(t1(k4) t1*(-k1+k2+k3) t1(k5))", NLS) == sympy.expand(2 * (-k1 + k2 + k3) ** 2)
    assert dominant_part(NESTED, NLS) == sympy.expand(2 * (k1 + k4) ** 2)


@pytest.mark.parametrize(("dispersion", "dominant"), [(Fraction(1, 3), 4 * k1**2 / 3), (2, 3 * k1**2)])
def test_a_declared_edge_kind_has_its_own_dispersion(dispersion, dominant):
    forests.declare_edge_kind("slow", integral=False, dispersion=dispersion)
    tree = "t2(slow*(k1) t1(k2))"
    assert dominant_part(tree, NLS) == dominant
    assert lower_part(tree, NLS) == -2 * k1 * k2


def test_a_product_phase_is_dominant_whatever_the_equation_is_called():
    pair = "t2(t1(k1) t1(k2))"
    assert dominant_part(pair, KDV) == sympy.expand(-3 * k1 * k2 * (k1 + k2))
    assert dominant_part(pair, "u_t - 2 u_xxx + u_x = 6 u u_x") == sympy.expand(6 * k1 * k2 * (k1 + k2))
    assert lower_part(pair, KDV) == 0
    assert dominant_part(pair, "u_t + u_xxx + u_xxxxx = u u_x") == 0
