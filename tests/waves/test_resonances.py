"""Resonances against a search that knows only each field's dispersion."""

from fractions import Fraction
from itertools import combinations_with_replacement, product

import pytest
import sympy
from paper import NLS

import forests
import hopf

KP_I = "u_t + u_xxx - 3 ∂_x^(-1) u_yy + u u_x = 0"


def test_two_fields_exchange_their_modes():
    found = hopf.normal_form(forests.manakov()).resonances(3, 2, "u")
    expected = [
        {"u": (a,), "v": (b,), "conj_v": (c,)}
        for a, b, c in product(range(-2, 3), repeat=3)
        if a**2 + b**2 - c**2 == (a + b - c) ** 2 and b != c
    ]
    assert found == expected != []


def test_a_complex_mode_cancels_only_with_its_conjugate():
    box = range(-3, 4)
    expected = [
        {"u": u, "conj": conj}
        for u, conj in product(combinations_with_replacement(box, 3), combinations_with_replacement(box, 2))
        for k in [sum(u) - sum(conj)]
        if sum(x**2 for x in u) == sum(x**2 for x in (*conj, k)) and set(u).isdisjoint((*conj, k))
    ]
    assert {"u": (0, 0, 3), "conj": (2, 2)} in expected
    assert hopf.normal_form(NLS).resonances(5, 3) == expected
    assert {"u": (-1, 1), "conj": (2,)} in hopf.normal_form("u_t + u_xxx = |u|^2 u_x").resonances(3, 2)
    assert hopf.normal_form("u_t + u_xxx = u^2 u_x").resonances(3, 4) == []


def test_kp_has_no_modes_at_its_poles():
    def rate(k):
        return k[0] ** 3 + Fraction(3 * k[1] ** 2, k[0])

    box = [k for k in product(range(-3, 4), repeat=2) if k[0]]
    expected = [
        {"u": (p, q)}
        for p, q in combinations_with_replacement(box, 2)
        if p[0] + q[0] and rate(p) + rate(q) == rate((p[0] + q[0], p[1] + q[1]))
    ]
    form = hopf.normal_form(KP_I)
    assert form.resonances(2, 3) == expected != []
    with pytest.raises(forests.DomainError, match="pole"):
        form.coefficient(u=((0, 1), (1, 1)))
    with pytest.raises(forests.DomainError, match="pole"):
        hopf.second_moment(KP_I, {(0, 1): 1}, (0, 1), 1, real=True)
    with pytest.raises(forests.DomainError, match="pole"):
        hopf.second_moment(KP_I, [[0, 1, 1], [0, 0, 0], [0, 0, 0]], None, 1, real=True)


def test_the_mean_of_a_wave_is_no_obstacle_to_other_modes():
    """E_k' = −i·k²·E_k − i·E·(n₊ + n₋)/2, and n₊ turns at the rate |k|."""
    form = hopf.normal_form(forests.zakharov())
    assert form.transformation.coefficient("E", E=(1,), np=(2,)) == sympy.Rational(-1, 2 * (-1 + 2 + 9))
    assert form.coefficient("E", E=(1,), np=(-3,)) == 0
    assert form.coefficient("E", E=(1,), nm=(-1,)) == 0
    assert form.coefficient("E", E=(-1,), np=(1,)) == -sympy.I / 2
    assert {"E": (-1,), "np": (1,)} in form.resonances(2, 2, "E")
    assert form.coefficient("E", E=(1, 3), conj_E=(3,)) != 0
    with pytest.raises(forests.DomainError, match="not diagonal at the frequency"):
        form.coefficient("E", E=(1,), np=(0,))


def test_a_mean_that_the_other_modes_drive_is_refused():
    form = hopf.normal_form("u_tt - u_xx = u^2")
    assert form.coefficient("up", up=(1, 2)) != 0
    with pytest.raises(forests.DomainError, match="not diagonal at the frequency"):
        form.coefficient("up", up=(1, -1))


@pytest.mark.parametrize("size", [1, 10**3, 10**12])
def test_poles_are_found_at_any_size_of_the_phase(size):
    modes, phase = {"u": (size, size)}, 6 * size**3
    largest = sympy.Rational(15, phase)
    field = hopf.named_scheme("lawson-2", forests.kdv()).modified_equation()
    assert field.resonant_steps(largest, **modes) == [2 * sympy.pi / phase, 4 * sympy.pi / phase]
    assert hopf.derive(forests.kdv()).modified_equation().resonant_steps(largest, **modes) == []
