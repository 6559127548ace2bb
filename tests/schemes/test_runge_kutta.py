"""Lawson's methods and their resonance corrections."""

import mpmath
import numpy as np
import pytest
import sympy
from paper import KDV, NLS

import forests
import hopf
import render
import steppers
from hopf import named_scheme, runge_kutta, tau
from steppers import rough_data, solve


def test_lawson_is_the_integrating_factor_method(backend):
    u, h = rough_data(16), 0.1
    half = np.exp(-0.5j * h * np.fft.fftfreq(16, 1 / 16) ** 2)

    def slope(v):
        w = np.fft.ifft(v)
        return -1j * h * np.fft.fft(abs(w) ** 2 * w)

    v = np.fft.fft(u)
    a = slope(v)
    b = slope(half * (v + a / 2))
    c = slope(half * v + b / 2)
    d = slope(half**2 * v + half * c)
    expected = np.fft.ifft(half**2 * (v + a / 6) + half * (b + c) / 3 + d / 6)
    assert abs(solve(NLS, u, h, 1, "lawson-4", backend=backend).u - expected).max() < 1e-14


@pytest.mark.slow
@pytest.mark.parametrize(
    ("regularity", "most_ffts", "error"), [(None, 8, 9e-6), (6, 14, 9e-7), (5, 20, 6e-8), (4, 36, 1e-8)]
)
def test_the_cost_and_the_gain_of_corrections_to_rk4(regularity, most_ffts, error):
    scheme, u = runge_kutta(NLS, "rk4", regularity), rough_data(512, 3)
    exact = solve(NLS, u, 1, 2**13, "resonant-4").u
    assert steppers.Stepper(NLS, 512, 0.1, scheme).ffts_per_iteration <= most_ffts
    assert scheme.regularity == (regularity or 8)
    assert error / 2 < steppers.sobolev_norm(solve(NLS, u, 1, 1024, scheme).u - exact, 1) < error


def test_large_steps_on_rough_data_are_stable():
    u = rough_data(512)
    assert steppers.sobolev_norm(solve(NLS, u, 1, 16, "resonant-4").u - solve(NLS, u, 1, 2048, "resonant-2").u, 1) < 0.1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "name"),
    [
        (NLS, "resonant-2"),
        (NLS, "resonant-3"),
        (NLS, "symmetric-2"),
        (KDV, "resonant-3"),
        ("i u_t + u_xx = ū² + 1", "symmetric-4"),
    ],
)
def test_the_tables_alone_have_the_order(equation, name):
    scheme = named_scheme(name, equation)
    typed = hopf.Scheme(equation, scheme.compact_coefficients, stages=scheme.stages)
    assert (typed, typed.classical_order(), typed.regularity) == (scheme, int(name[-1]), None)
    assert typed.is_symmetric() == name.startswith("sym") == (not typed.is_explicit)


def scaled_error(scheme, tree, order):
    """The error on one tree over τ^(p+1), from Π, the tableau's quadrature, and the table's corrections."""
    equation, method = scheme.equation, hopf.tableau(TABLEAUX[scheme.name[0], order])
    is_centred = not scheme.is_explicit
    A = method.A - int(is_centred) * sympy.ones(len(method.b), 1) * sympy.Matrix([method.b]) / 2

    def phase(top):
        edges = [(top, -1), *((child, 1) for child in top.children)]
        return sum(sign * (-1 if t.conjugate else 1) * equation.symbol.subs("k", t.frequency) for t, sign in edges)

    def multiplier(top):
        return equation.multiplier.subs("k", top.frequency)

    def slopes(top):
        inner = [A * slopes(child.children[0]) for child in top.children if child.children]
        unit = sympy.I * tau * multiplier(top) * (1 if top.conjugate else -1)
        waves = (
            sympy.exp(sympy.I * tau * c * phase(top)) * sympy.prod(x[i] for x in inner) for i, c in enumerate(method.c)
        )
        return unit * sympy.Matrix(list(waves))

    error = (sympy.Matrix([method.b]) * slopes(tree))[0]
    error -= hopf.exact_integral(equation, "midpoint" if is_centred else "explicit")(tree).subs(hopf.s, tau)
    tops = [top for top in tree.subtrees if top.kind == "t2"]
    for key, b in scheme.compact_coefficients.items():
        if key.tree == tree and not isinstance(key.chi[0], hopf.Stage):
            # All of a phase goes to z if it is a product, and otherwise the split makes no difference.
            whole = {z: sympy.I * tau * phase(top) for z, top in zip(hopf.z, tops)}
            error += b.xreplace(whole) * sympy.prod(map(multiplier, tops))
    names = sorted(tree.frequency.free_symbols, key=str)
    function = sympy.lambdify([tau, *names], error, "mpmath", cse=True)
    return lambda step, point: abs(function(step, *map(mpmath.mpf, point[: len(names)]))) / step ** (order + 1)


TABLEAUX = {("r", p): name for p, name in enumerate(["euler", "heun", "kutta-3", "rk4", "butcher-5", "butcher-6"], 1)}
TABLEAUX |= {("s", 2): "gauss-1", ("s", 4): "gauss-2", ("l", 4): "rk4"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "name", "regularity"),
    [
        *((NLS, f"resonant-{p}", p) for p in range(1, 7)),
        *((NLS, f"symmetric-{p}", p) for p in (2, 4)),
        (NLS, "lawson-4", 8),
        (NLS, 6, 6),
        (NLS, 5, 5),
        (KDV, "resonant-2", 4),
        ("i u_t + u_xx = |u|^2", "resonant-3", 3),
    ],
)
def test_the_regularity_against_measured_growth_in_every_leaf(equation, name, regularity):
    scheme = named_scheme(name, equation) if isinstance(name, str) else runge_kutta(equation, "rk4", name)
    order, worst, base = (
        scheme.classical_order() if not isinstance(name, str) else int(name[-1]),
        0,
        (2, 3, 7, 5, 13, 17, 31),
    )
    for tree in (
        t.children[0]
        for n in range(1, min(order, 3 if order > 4 else 2) + 1)
        for t in forests.duhamel_trees(equation, n)
    ):
        error = scaled_error(scheme, tree, order)
        for leaf in range(len(tree.leaves)):
            with mpmath.workdps(300):
                sizes = [
                    max(
                        error(c / big**p, [big if i == leaf else k for i, k in enumerate(base)])
                        for p, c in [(1, 0.1), (2, 0.7), (3, 0.1)]
                    )
                    for big in (mpmath.mpf(10) ** 5, mpmath.mpf(10) ** 10)
                ]
            if sizes[0] > 1e-100:
                measured = round(float(mpmath.log10(sizes[1] / sizes[0])) / 5)
                assert measured <= scheme.local_error[tree].growth[f"k{leaf + 1}"]
                worst = max(worst, measured)
    assert worst == regularity == scheme.regularity


@pytest.mark.parametrize(
    ("equation", "name", "shape", "dealias"),
    [
        (NLS, "resonant-4", 4, False),
        (NLS, "resonant-4", 4, True),
        (NLS, "resonant-2", (3, 4), False),
        (NLS, "symmetric-4", 4, False),
        (KDV, "symmetric-4", 8, True),
        ("i u_t + u_xx + i u_x + u = i ū^2 + ū + 1", "resonant-4", 6, False),
        ("i u_t + u_xx + u_xy = |u|^2", "resonant-2", (4, 4), False),
    ],
)
def test_circuits_with_stages_equal_the_direct_sum(equation, name, shape, dealias, backend):
    u, options = rough_data(shape, decay=0), {"dealias": dealias, "length": 5.0}
    fast, slow = (solve(equation, u, 0.1, 2, name, backend=b, **options).u for b in (backend, "direct"))
    assert abs(fast - slow).max() < 1e-12


@pytest.mark.slow
@pytest.mark.parametrize("tableau", ["gauss-2", "trapezoidal", "radau-iia-2", "heun"])
def test_symmetry_and_the_adjoint_against_steps(tableau):
    method, u = hopf.tableau(tableau), rough_data(32)
    scheme = runge_kutta(NLS, method, method.order())
    back = solve(NLS, u, -0.05, 1, scheme).u
    assert abs(solve(NLS, back, 0.05, 1, scheme.adjoint()).u - u).max() < 1e-12
    assert (
        scheme.is_symmetric() == method.is_symmetric() == (abs(solve(NLS, back, 0.05, 1, scheme).u - u).max() < 1e-12)
    )


def test_a_scheme_with_stages_composes_with_its_adjoint():
    scheme, u = named_scheme("resonant-2", NLS), rough_data(32)
    halves = solve(NLS, solve(NLS, u, 0.025, 1, scheme).u, 0.025, 1, scheme.adjoint()).u
    assert abs(solve(NLS, u, 0.05, 1, scheme.composed_with_adjoint()).u - halves).max() < 1e-12
    assert scheme.composed_with_adjoint().is_symmetric()


def test_a_tableau_with_nodes_outside_the_step_or_in_floats():
    outside, typed = (
        hopf.Tableau([[0, 0], [2, 0]], ["3/4", "1/4"]),
        hopf.Tableau([[0, 0], [0.6666667, 0]], [0.25, 0.75]),
    )
    for method in (outside, typed):
        scheme = hopf.from_json(hopf.to_json(runge_kutta(NLS, method, 2)))
        study = steppers.convergence_study(NLS, steppers.smooth_data(16), 0.2, [32, 64], scheme, reference="lawson-4")
        assert study.order(scheme.name) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("name", ["resonant-3", "symmetric-4"])
def test_it_is_shown_and_stored_as_any_scheme(name):
    scheme = named_scheme(name, NLS)
    loaded = hopf.from_json(hopf.to_json(scheme))
    assert (loaded, loaded.regularity, loaded.name) == (scheme, scheme.regularity, name)
    assert "Stage Y₁" in str(scheme)
    assert ("Y₁ = (u + " in scheme.physical_form()) == (not scheme.is_explicit)
    assert "Y_{1}" in render.latex_table(scheme)
    assert "k₁" in render.draw(scheme).dot()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("rk5",), "Did you mean 'rk4'"),
        (("rk4", 3), "reach the regularity 4 and no lower"),
        (("rk4", 4.5), "regularity must be"),
        ((hopf.Tableau([[0]], [2]),), "no order"),
        ((hopf.Tableau([[sympy.Symbol("a")]], [1]),), "real algebraic numbers"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(forests.InputError, match=message):
        runge_kutta(NLS, *arguments)


def test_derive_points_here_when_ffts_fail():
    with pytest.raises(forests.SchemeError, match=r"hopf\.runge_kutta .* resonant-3"):
        hopf.derive(NLS, 3, regularity=3).physical_form()
