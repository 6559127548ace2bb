"""Equations that evolve in x, y or z, against their exact solutions."""

import numpy as np
import pytest
import sympy

import forests
import hopf
import steppers
from forests import Equation

FIBRE = "i q_x + q_tt + 2|q|^2 q = 0"


def test_a_soliton_travels_along_x(tmp_path):
    result = steppers.solve(
        f"{FIBRE}, x > 0", lambda t: 1 / np.cosh(t), 0.5, 50, "lawson-4", points=256, domain=(-20, 20), backend="numpy"
    )
    assert abs(result.u - np.exp(0.5j) / np.cosh(result.x[0])).max() < 1e-6
    result.save(tmp_path / "run.npz")
    assert str(steppers.Result.load(tmp_path / "run.npz").equation) == "i*q_x + q_tt = -2*q^2*conj(q), x > 0"


@pytest.mark.parametrize(
    ("text", "axes", "phase"),
    [
        ("iψ_x + ψ_yy = 0, x > 0", ("y",), -4),
        ("u_x + u_ttt + u_t = 0, x ∈ ℝ₊", ("t",), 8 - 2),
        ("i A_x + A_tt - 2 A_zz = 2 cos(π x)^2 A, x ≥ 0", ("t", "z"), -4 + 18 - 1),
        ("i A_y + A_xx + i A_t = 0, y > 0, (x, t) ∈ 𝕋 × 𝕋", ("x", "t"), -4 - 3),
        ("u_x + hilbert(u_tt) = 0, x > 0", ("t",), -4),
        ("u_z + hilbert(u_tt) = 0", ("t",), -4),
        ("A_z = i A_tt + i g(k) A", ("t",), -4 + 8),
        ("A_x = i A_tt + i g(k) A, x > 0", ("t",), -4 + 8),
    ],
)
def test_a_plane_wave_turns_by_its_phase(text, axes, phase):
    """It has the wave number 2 along the first axis and 3 along the second, and runs over a distance of 1."""
    equation = Equation.parse(text)
    u = np.exp(1j * sum(k * x for k, x in zip((2, 3), steppers.grid_points((16,) * len(axes)))))
    given = {name: lambda k: k**3 for name in equation.given}
    found = steppers.solve(equation, u, 1, 40, "lawson-4", given=given, backend="numpy").u
    assert abs(found - u * np.exp(1j * phase)).max() < 1e-5
    for copy in (equation, Equation.parse(str(equation)), hopf.from_json(hopf.to_json(equation))):
        assert (copy, copy.axes, str(copy)) == (equation, axes, str(equation))


def test_an_equation_from_sympy_prints_that_it_evolves_in_x():
    x, t = sympy.symbols("x t")
    q = sympy.Function("q")(x, t)
    equation = Equation.from_sympy(sympy.Eq(sympy.I * q.diff(x) + q.diff(t, 2), -2 * abs(q) ** 2 * q), evolution=x)
    assert str(equation) == str(Equation.parse(f"{FIBRE}, x > 0"))


@pytest.mark.parametrize(("text", "letter"), [(FIBRE, "x"), ("A_z = i A_xx - (|A|^2 A)_t", "z")])
def test_a_refusal_names_the_evolution_variable_that_would_do(text, letter):
    with pytest.raises(forests.EquationError, match=f"end it with ', {letter} > 0'"):
        Equation.parse(text)
    assert Equation.parse(f"{text}, {letter} > 0").system.coordinates.evolution == letter


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("remark", ["x > 0", "(t, x) ∈ ℝ × ℝ₊"])
def test_a_half_line_that_could_be_a_boundary_is_questioned(remark):
    with pytest.warns(UserWarning, match="evolve in x"):
        equation = Equation.parse(f"u_t + 2 u_x = u^2, {remark}")
    assert Equation.parse(str(equation)) == equation == Equation.parse("2 u_t + u_x = u^2")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("u_t + u_xxx = u u_x, x > 0", "makes x the evolution variable"),
        ("i u_x + Δu = 0, x > 0", "may or may not include x"),
        ("i u_x + u_tt = V(x) u, x > 0", "evolution variable x"),
    ],
)
def test_what_cannot_evolve_in_x_is_refused(text, message):
    with pytest.raises(forests.EquationError, match=message):
        Equation.parse(text)
