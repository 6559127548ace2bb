import pickle
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
import sympy
from paper import KDV, NLS
from sympy import I, Rational, pi

import forests
import hopf
import steppers
from hopf import tau

QUINTIC = "i u_t + u_xx = |u|^2 u + |u|^4 u"
k = sympy.Symbol("k")


@pytest.mark.parametrize(
    ("equation", "u", "conj", "value"),
    [
        (NLS, (1, 2), (2,), -2 * I),
        (NLS, (1, 1), (1,), -I),
        (NLS, (1, 3), (2,), 0),
        (NLS, ((0, 1), (1, 0)), ((0, 0),), -2 * I),
        (QUINTIC, (1, 1, 4), (3, 3), -3 * I),
        (QUINTIC, (1, 5, 6), (2, 3), -12 * I),
        (KDV, (k, k, -k), (), -I / (6 * k)),
        (KDV, (0, k), (), I * k),
        (KDV, (1, 2, -2), (), 0),
        (KDV, (-4, -2, 7, 9), (), 0),
    ],
)
def test_checked_coefficients_of_normal_forms(equation, u, conj, value):
    assert hopf.normal_form(equation).coefficient(u=u, conj=conj) == value


@pytest.mark.parametrize(
    ("equation", "degree", "largest", "interacts"),
    [
        (NLS, 5, 4, False),
        (KDV, 4, 9, False),
        (KDV, 5, 5, False),
        (QUINTIC, 5, 2, True),
        ("u_t + u_xxx = u u_x + u^3 u_x", 4, 9, True),
    ],
)
def test_only_perturbed_equations_interact_on_true_resonances(equation, degree, largest, interacts):
    form = hopf.normal_form(equation)
    resonances = form.resonances(degree, largest)
    assert {form.coefficient(**modes) != 0 for modes in resonances[:12]} == {interacts}


def test_resonances_against_brute_force():
    box, form = range(-2, 3), hopf.normal_form(NLS)
    found = [
        {"u": u, "conj": conj}
        for u, conj in product(combinations_with_replacement(box, 3), combinations_with_replacement(box, 2))
        if sum(np.square(u)) - sum(np.square(conj)) == (sum(u) - sum(conj)) ** 2
    ]
    assert form.resonances(5, 2, trivial=True) == found
    assert (form.resonances(3, 5), len(form.resonances(3, 1, dimension=2)) > 0) == ([], True)


def polynomial(series, amplitudes, degrees, has_conjugates=True, step=0):
    """The modes of a series at data with a few modes, for each degree."""
    found = {}
    for degree in degrees:
        bars = degree // 2 if has_conjugates else 0
        choices = (combinations_with_replacement(amplitudes, count) for count in (degree - bars, bars))
        for u, conj in product(*choices):
            c = complex(series.coefficient(u=u, conj=conj).subs(tau, step))
            term = c * np.prod([amplitudes[n] for n in u]) * np.prod([np.conj(amplitudes[n]) for n in conj])
            found[sum(u) - sum(conj)] = found.get(sum(u) - sum(conj), 0) + term
    return found


def test_the_conjugacy_by_substitution():
    """h′(v)·(iLv + g(v)) = iL·h(v) + f(h(v)), as polynomials in the amplitudes of KdV's modes."""
    form, degree = hopf.normal_form(KDV), 4
    ring, *generators = sympy.ring("a b c d", sympy.QQ_I)
    v = dict(zip((-2, -1, 1, 2), generators))

    def modes(series, lowest):
        found = {}
        for u in (own for n in range(lowest, degree + 1) for own in combinations_with_replacement(v, n)):
            found[sum(u)] = found.get(sum(u), 0) + ring(series.coefficient(u=u)) * np.prod([v[n] for n in u])
        return found

    h, g = modes(form.transformation, 1), modes(form, 2)
    assert all(not g[n] for n in g if n not in v)
    for n in h:
        left = sum(h[n].diff(v[m]) * (ring(I * m**3) * v[m] + g[m]) for m in v)
        right = ring(I * n**3) * h[n] + ring(I * n / 2) * sum(h[m] * h[n - m] for m in h if n - m in h)
        assert all(sum(powers) > degree for powers, _ in (left - right).terms())


def test_the_transformation_takes_the_resonant_flow_to_the_exact_one():
    form = hopf.normal_form(NLS)
    conjugated = form.transformation.inverse().then(form.flow()).then(form.transformation)
    for u, conj in [((1, 3), (2,)), ((1, 1, 4), (3, 3)), ((0, 1, 2), (1, 3))]:
        assert conjugated.coefficient(u=u, conj=conj) == hopf.duhamel_series(NLS).coefficient(u=u, conj=conj)
    assert form.transformation.coefficient(u=(1, 3), conj=(2,)) == 1


def test_the_flow_on_a_tree_is_its_integral():
    flow, values = hopf.duhamel_series(KDV), dict(zip(sympy.symbols("k1:4"), (2, -2, 3)))
    (tree,) = forests.duhamel_trees(KDV, 2)
    exact = hopf.exact_integral(KDV)(tree.children[0]).subs(hopf.s, tau)
    assert sympy.expand(flow(tree, {str(x): n for x, n in values.items()}) - exact.subs(values)) == 0
    general = {**values, sympy.Symbol("k2"): 5}
    assert sympy.expand(flow(tree).subs(general) - exact.subs(general)) == 0


def test_series_compose_invert_and_pickle():
    half, modes = hopf.duhamel_series(NLS, tau / 2), {"u": (0, 1, 3), "conj": (1, 2)}
    whole, step = hopf.duhamel_series(NLS), hopf.duhamel_series(hopf.named_scheme("resonant-2", NLS))
    assert pickle.loads(pickle.dumps(half.then(half))).coefficient(**modes) == whole.coefficient(**modes)
    assert step.inverse().then(step).coefficient(**modes) == 0
    assert sympy.simplify(whole.modified_equation().coefficient(**modes)) == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "method"), [(NLS, "midpoint-2"), (NLS, "lawson-2"), (NLS, "symmetric-2"), (KDV, "midpoint-2")]
)
def test_the_modified_flow_matches_a_run_to_the_next_power(run, equation, method):
    scheme, step, is_cubic = hopf.named_scheme(method, equation), Rational(3, 10), equation == NLS
    flow = hopf.duhamel_series(scheme, step).modified_equation().flow(3 * step)
    shape, degrees = ({0: 1, 2: 0.6j}, (1, 3, 5)) if is_cubic else ({1: 1, -1: 1}, (1, 2, 3))
    errors = []
    for size in (0.1, 0.05):
        data = {n: size * x for n, x in shape.items()}
        found = run(equation, data, 0.9, 3, scheme)
        turn = {n: np.exp(0.9j * (-(n**2) if is_cubic else n**3)) for n in range(-8, 9)}
        errors.append(max(abs(found[n] - turn[n] * x) for n, x in polynomial(flow, data, degrees, is_cubic).items()))
    assert np.log2(errors[0] / errors[1]) > (6.7 if is_cubic else 3.8)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["lawson-2", "midpoint-2", "symplectic-2", "symmetric-2"])
def test_symmetric_schemes_are_even_and_symplectic_ones_hamiltonian(method):
    scheme = hopf.named_scheme(method, NLS)
    g = scheme.modified_equation()
    # Both come from one real term of a Hamiltonian, which has the modes 0, 1, 4 and the conjugates of 2, 5, −2.
    first, second = g.coefficient(u=(0, 1, 4), conj=(2, 5)), g.coefficient(u=(2, 5, -2), conj=(0, 1))
    at = [complex(own.subs(tau, step)) for own, step in ((first, 0.37), (first, -0.37), (second, 0.37))]
    assert (abs(at[0] - at[1]) < 1e-10) == scheme.is_symmetric()
    assert (abs(at[0] + at[2].conjugate()) < 1e-10) == scheme.is_symplectic()


def test_resonant_steps():
    modes = {"u": (1, 3), "conj": (2,)}
    assert hopf.named_scheme("lawson-2", NLS).modified_equation().resonant_steps(7, **modes) == [pi, 2 * pi]
    assert hopf.duhamel_series(NLS).modified_equation().resonant_steps(7, **modes) == []
    with pytest.raises(forests.DomainError, match="is resonant"):
        hopf.duhamel_series(hopf.named_scheme("lawson-2", NLS), pi).modified_equation().coefficient(**modes)


def test_a_system_in_the_plane_against_a_run():
    equation = "i a_t + Δa = a b + b_x conj(a); i b_t + sqrt(1 - Δ) b + i b/5 = |a|^2"
    (x, y), size, flow = steppers.grid_points((8, 8)), 1e-3, hopf.duhamel_series(equation, 0.5)
    data = {"a": size * np.exp(1j * x), "b": size * np.exp(1j * (x + y))}
    found = np.fft.fft2(steppers.solve(equation, data, 0.5, 50, "lawson-4", backend="numpy")["a"], norm="forward")
    for mode, modes in [((2, 1), {"a": [(1, 0)]}), ((0, 1), {"conj_a": [(1, 0)]})]:
        expected = complex(flow.coefficient("a", b=[(1, 1)], **modes)) * np.exp(-0.5j * np.dot(mode, mode))
        assert found[mode] / size**2 == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hopf.normal_form(NLS).coefficient(u=(1.5, 2), conj=(1,)), "exact"),
        (lambda: hopf.normal_form(NLS).coefficient(u=1), "for each factor"),
        (lambda: hopf.normal_form(NLS).coefficient(v=(1,)), "unknown field"),
        (lambda: hopf.normal_form(NLS).coefficient(u=(1, (1, 2)), conj=(1,)), "each axis"),
        (lambda: hopf.normal_form(forests.manakov()).coefficient(u=(1,)), "name the field"),
        (lambda: hopf.normal_form("i u_t + u_xx = conj(u) + u^2").coefficient(u=(1, 2)), "infinitely many"),
        (lambda: hopf.derive(KDV).modified_equation().coefficient(u=(0, 1)), "mean zero"),
        (lambda: hopf.normal_form(NLS).coefficient(u=tuple(range(7)), conj=tuple(range(6))), "above the limit"),
    ],
)
def test_bad_requests_are_refused(action, message):
    with pytest.raises(forests.ForestsError, match=message):
        action()
