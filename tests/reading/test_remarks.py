"""What surrounds an equation in a paper is left out, unless it would change the meaning."""

import pytest

import forests
from forests import Equation

pytestmark = pytest.mark.filterwarnings("error")
KDV, NLS, WAVE = "u_t + 6 u u_x + u_xxx = 0", "i u_t + Δu = |u|^2 u", "u_tt - u_xx + u^3 = 0"


@pytest.mark.parametrize(
    ("bare", "dressed"),
    [
        (NLS, r"\begin{cases} @, & (t,x)\in\mathbb{R}\times\mathbb{R}^d,\\ u(0,x)=u_0(x). \end{cases}"),
        (NLS, r"\left\{\begin{aligned} &@\\ &u|_{t=0}=u_0\in H^s(\mathbb T^2)\end{aligned}\right."),
        (NLS, r"@ \quad \mbox{on } [0,T)\times\mathbb{T}^3, \qquad u(0)=\varphi"),
        (NLS, r"@,\ (t,x)\in\mathbb{R}^{1+3}"),
        (NLS, r"@ \quad \forall x\in\Omega,\ \forall t>0, \quad u = u(x,t)"),
        (KDV, r"\begin{equation}\boxed{\,@\,}\label{kdv}\end{equation}"),
        (NLS, r"@ \text{ in } \mathbb{R}^{1+d}_+"),
        (KDV, r"@,\quad t\in\mathbb{R}_+,\ x\in\mathbb{R}"),
        (KDV, r"{\Large @}"),
        (KDV, r"@,\qquad -\infty<x<\infty,\quad t>0,"),
        (KDV, r"@ \quad\text{in } \mathbb{R}\times(0,\infty)"),
        (KDV, r"@ \text{ for all } (x,t)\in \mathbb{T}\times[0,T]. \qquad (1.2)"),
        (KDV, r"@,\quad x,t\in\mathbb{R} \quad\text{with}\quad u(x,0)=2\,\mathrm{sech}^2(x)"),
        (KDV, "@ (x ∈ ℝ, t > 0)"),
        (WAVE, r"@,\quad 0<x<L,\ 0\le t\le T,\quad u(0,x)=f(x),\quad u_t(0,x)=g(x)"),
        (WAVE, r"@,\qquad (u,\partial_t u)|_{t=0}=(u_0,u_1)"),
        ("i u_t + Δu = |x|^2 u + V(x) u", "@, x ∈ ℝ³"),
        ("u_t + ∂_x Δu + u u_x = 0", "@, (x, y) ∈ ℝ², t ∈ ℝ₊"),
        ("i A_z + A_xx = x A", "@, (z, x) ∈ ℝ₊ × ℝ, A(0, x) = A_0(x)"),
    ],
)
def test_a_remark_on_the_domain_or_the_data_changes_nothing(bare, dressed):
    equation, meant = Equation.parse(dressed.replace("@", bare)), Equation.parse(bare)
    assert (equation, equation.axes, equation.given) == (meant, meant.axes, meant.given)


def test_commands_for_sizes_are_dropped():
    assert Equation.parse(r"\small i u_t + \Delta u = \bigm|u\bigm|^2 \mleft(u\mright)") == forests.nls()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{KDV}, x > 0, t > 0", "two coordinates start at 0"),
        ("u_t + u_x = u^2, x ∈ (0, ∞), t ∈ (0, T)", "two coordinates start at 0"),
        (f"{KDV} in ℝ_+ × ℝ_+", "boundary in space"),
        (f"{KDV} on ℝ_+", "boundary in space"),
        (f"{KDV}, (t, x) ∈ ℝ_+^2", "boundary in space"),
        (f"{KDV}, x ∈ (1, ∞)", "boundary in space"),
        (f"{KDV}, -∞ < x < 0", "boundary in space"),
        (f"{NLS}, x ∈ ℝ^2_+", "boundary in space"),
        (f"{KDV}, u(0, t) = g(t)", "boundary condition"),
        (f"{KDV}, u|_{{x=0}} = 0", "boundary condition"),
        (f"{KDV}, u_x(0) = 0", "boundary condition"),
        (f"{KDV}, u(0, x) = u(T, x)", "boundary condition"),
        (f"{KDV}, u(t, 0) = u(t, L) = 0", "unexpected"),
        (f"{KDV}, f(0) = 0", "no remark on the unknowns"),
        (f"{NLS}, x ∈ S^2", "no equals sign"),
        (f"{NLS}, u ∈ ℂ²", "no equals sign"),
        (r"i u_t + Δu = μ |u|^2 u, \quad μ = \pm 1", "value of a parameter"),
        ("i u_t + Δu = n u, x ∈ ℝ, n = |u|^2", "equation 2 has no time derivative"),
        ("i u_t + Δu = x^2 u, x ∈ ℝ²", "makes x a vector"),
        ("i A_z + ΔA = cos(x) A, x ∈ ℝ^d, z > 0", "makes x a vector"),
        ("u_t = u_xx, 0 < x < 1; v_t = 2 v_xx, 1 < x < 2", "one domain"),
        (r"u_t = \begin{cases} u_{xx} & x>0\\ 0 & x<0\end{cases}", "no equals sign"),
    ],
)
def test_a_remark_with_a_meaning_is_refused(text, message):
    with pytest.raises(forests.InputError, match=message):
        Equation.parse(text)


@pytest.mark.parametrize("tail", [" " * 50_000 + "x <", "x," * 10_000 + " ∈", "1" * 900 + " 1 <"], ids=len)
def test_a_long_remark_is_refused_at_once(tail):
    with pytest.raises(forests.ParseError):
        Equation.parse(f"{KDV}, {tail}")


@pytest.mark.parametrize(("domain", "fitting"), [("𝕋 × 𝕋", {2}), ("[0, 1] × [0, 1]", {1, 2}), ("ℝ₊ × 𝕋", {1})])
@pytest.mark.parametrize("dimension", [1, 2])
def test_a_product_of_sets_may_lack_the_time(domain, fitting, dimension):
    text = f"u_t = Δu - u^3 + ξ on {domain}"
    if dimension in fitting:
        assert forests.SPDE(text, dimension).dimension == dimension
    else:
        with pytest.raises(forests.ParseError, match="does not fit"):
            forests.SPDE(text, dimension)
