"""Equations in the styles of different sources, each beside its right-hand side in NumPy."""

import numpy as np
import pytest
from numpy import abs, conj, cos, cosh, exp, sin

import forests
import steppers

pytestmark = pytest.mark.filterwarnings("ignore::steppers.RunWarning", "ignore:.*equation's number")
x, y = steppers.grid_points((16, 16))
kx, ky = np.meshgrid(*[np.fft.fftfreq(16, 1 / 16)] * 2, indexing="ij")
u = 0.5 * cos(x + y) + 0.3j * sin(x) + 0.2
v = 0.4 * sin(x - y) + 0.1j * cos(y)
V = 1 + cos(x) + sin(y)


def under(symbol, f):
    return np.fft.ifft2(symbol * np.fft.fft2(f))


def d(f, n=1, m=0):
    return under((1j * kx) ** n * (1j * ky) ** m, f)


def lap(f):
    return d(f, 2) + d(f, 0, 2)


n = abs(u) ** 2
helmholtz = 1 / (1 + kx**2)
CASES = [
    (r"{\displaystyle i\partial _{t}\psi =-{1 \over 2}\partial _{x}^{2}\psi +3|\psi |^{2}\psi }", 0.5j * d(u, 2) - 3j * n * u),
    (r"{\displaystyle \partial _{t}u+\partial _{x}^{3}u-6\,u\,\partial _{x}u=0\,}", -d(u, 3) + 6 * u * d(u)),
    (r"u_t + u_{3x} + u_{5x} + u u_x = 0", -d(u, 3) - d(u, 5) - u * d(u)),
    (r"i\psi_t + \nabla^2\psi - V(\mathbf{r})\psi = 0", 1j * (lap(u) - V * u)),
    (r"i\,\partial_t\psi(\mathbf{r},t) = \left[-\tfrac12\nabla^2 + V(\mathbf{r}) + 2|\psi(\mathbf{r},t)|^2\right]\psi(\mathbf{r},t)", -1j * (-lap(u) / 2 + V * u + 2 * n * u)),
    (r"i\psi_t(x,t) + \psi_{xx}(x,t) = |\psi(x,t)|^4\psi(x,t)", 1j * (d(u, 2) - n**2 * u)),
    (r"h_t = \Delta h + \frac{1}{2}|\nabla h|^2", lap(u) + (abs(d(u)) ** 2 + abs(d(u, 0, 1)) ** 2) / 2),
    ("h_t = ∇²h + (∇h)²", lap(u) + d(u) ** 2 + d(u, 0, 1) ** 2),
    (r"u_t = \Delta u + \nabla\cdot(u\nabla u)", lap(u) + d(u * d(u)) + d(u * d(u, 0, 1), 0, 1)),
    ("2i A_z + ∇_⊥² A + |A|² A = 0", 0.5j * (lap(u) + n * u)),
    (r"i\frac{\partial A}{\partial z} + \nabla_\perp^2 A = -|A|^2 A", 1j * (lap(u) + n * u)),
    (r"i A_z - \frac{1}{2}A_{TT} + |A|^2A = 0", 1j * (-d(u, 2) / 2 + n * u)),
    (r"\frac{\partial E}{\partial t} = -(1+2i)E + i\frac{\partial^2E}{\partial\tau^2} + i|E|^2E + 3", -(1 + 2j) * u + 1j * d(u, 2) + 1j * n * u + 3),
    ("u_t == -u_xxx - u.*u_x", -d(u, 3) - u * d(u)),
    ("1i*u_t + u_xx + abs(u).^2.*u = 0", 1j * (d(u, 2) + n * u)),
    ("I*u_t + u_xx + 2*Abs(u)**2*u == 0", 1j * (d(u, 2) + 2 * n * u)),
    ("𝑖𝜓_𝑡 + Δ𝜓 = −|𝜓|²𝜓", 1j * (lap(u) + n * u)),
    ("i∂tu + ∆u = |u|⁴u, (2.3)", 1j * (lap(u) - n**2 * u)),
    (r"u_t + u_{xxx} + (u^3)_x = 0 \qquad (1.2)", -d(u, 3) - d(u**3)),
    (r"u_t + u_{xxx} = uu_x, \quad x \in \mathbb{T},\ t > 0", -d(u, 3) + u * d(u)),
    (r"i u_t + u_{xx} + 2\,\mathrm{sech}^2(x)\,u = 0", 1j * (d(u, 2) + 2 * u / cosh(x) ** 2)),
    (r"i u_t + u_{xx} = \sin^2(x)\, u", 1j * (d(u, 2) - sin(x) ** 2 * u)),
    (r"i u_t + \Delta u = \frac{|\mathbf{x}|^2}{2}u", 1j * (lap(u) - (x**2 + y**2) / 2 * u)),
    (r"i u_t + \Delta u = |x|^2u", 1j * (lap(u) - (x**2 + y**2) * u)),
    (r"i u_t + u_{xx} = \cos 2x\,u", 1j * (d(u, 2) - cos(2 * x) * u)),
    (r"i u_t + u_{xx} = \cos(2x)\,u", 1j * (d(u, 2) - cos(2 * x) * u)),
    (r"(I - \partial_x^2)u_t + u_x = 0", under(helmholtz, -d(u))),
    (r"u_t - u_{txx} + u_x + uu_x = 0", under(helmholtz, -d(u) - u * d(u))),
    (r"u_t - u_{xxt} + 4uu_x = 3u_xu_{xx} + uu_{xxx}", under(helmholtz, -4 * u * d(u) + 3 * d(u) * d(u, 2) + u * d(u, 3))),
    (r"u_t + \partial_x\left(\Delta u + u^2\right) = 0", -d(lap(u) + u**2)),
    (r"iu_t + u_{xx} + i\left(|u|^2u\right)_x = 0", 1j * d(u, 2) - d(n * u)),
    (r"iq_t + q_{xx} - iq^2\bar{q}_x + \tfrac{1}{2}|q|^4q = 0", 1j * (d(u, 2) - 1j * u**2 * d(conj(u)) + n**2 * u / 2)),
    (r"i\psi_t + \psi_{xx} = \psi^{*}\psi^2", 1j * (d(u, 2) - n * u)),
    (r"iu_t = (-\Delta)^{3/4}u + |u|^2u", -1j * (under((kx**2 + ky**2) ** 0.75, u) + n * u)),
    (r"i\partial_tu - |D|u = |u|^2u", -1j * (under(np.hypot(kx, ky), u) + n * u)),
    (r"u_t + \mathcal{H}u_{xx} + uu_x = 0", -under(-1j * np.sign(kx), d(u, 2)) - u * d(u)),
    (r"\dot{\phi} = \nabla^2\phi + \phi - \phi^3", lap(u) + u - u**3),
    (r"\partial_t c = \nabla^2\left(c^3 - c - \nabla^2c\right)", lap(u**3 - u - lap(u))),
    (r"u_t = -\nabla^4u - \nabla^2u - uu_x", -lap(lap(u)) - lap(u) - u * d(u)),
    ("u_t + uxxx + 6 u ux = 0", -d(u, 3) - 6 * u * d(u)),
    ("D[u,t] + D[u,x,x,x] == 0", -d(u, 3)),
    (r"iu_t + u_{xx} - u_{yy} = e^{ix}u^2", 1j * (d(u, 2) - d(u, 0, 2) - exp(1j * x) * u**2)),
    (r"iu_t + \Delta u = (V * |u|^2)u", None),
    (r"iu_t + u_{xx} = \mathrm{Re}(u)\,u", 1j * (d(u, 2) - u.real * u)),
    (r"u_t = \frac12u_{xx} + \frac{\partial}{\partial x}\frac{u^2}{2}", d(u, 2) / 2 + d(u**2) / 2),
    (r"i\partial_t\psi_+ + \Delta\psi_+ = |\psi_-|^2\psi_+, \quad i\partial_t\psi_- + \Delta\psi_- = \psi_+", 1j * (lap(u) - abs(v) ** 2 * u)),
    (r"\begin{cases} iu_t + u_{xx} = uv, \\ v_t + v_{xxx} = (|u|^2)_x. \end{cases}", 1j * (d(u, 2) - u * v)),
    (r"iu_{1t} + u_{1xx} + (|u_1|^2 + 2|u_2|^2)u_1 = 0, \qquad iu_{2t} + u_{2xx} = 0", 1j * (d(u, 2) + (n + 2 * abs(v) ** 2) * u)),
    (r"\left\{\begin{array}{l} i\phi_{a,t} + \phi_{a,xx} = \phi_b \\ i\phi_{b,t} = \phi_a \end{array}\right.", 1j * (d(u, 2) - v)),
    (r"A_t = A + (1 + 2i)\,\nabla^2 A - (1 - i)\,\lvert A\rvert^2 A.", u + (1 + 2j) * lap(u) - (1 - 1j) * n * u),
]  # fmt: skip
REFUSED = (r"\cos 2x", "(I -", "|D|", r"\mathcal{H}", "uxxx", "D[u", "(V *")


def rate(equation):
    """An equation on a line acts on each column."""
    columns = [np.s_[:, j] for j in range(16)] if equation.dimension == 1 else [np.s_[:, :]]
    given, found = dict.fromkeys(equation.given, V), np.zeros_like(u)
    step = steppers.Stepper(equation, u[columns[0]].shape, 1e-8, "etd-4", given=given, backend="numpy", dealias=False)
    for column in columns:
        found[column] = step(dict(zip(equation.unknowns, (u[column], v[column]))))[equation.unknowns[0]]
    return (found - u) / 1e-8


@pytest.mark.parametrize(("text", "expected"), CASES, ids=range(len(CASES)))
def test_an_equation_is_read_as_it_is_meant(text, expected):
    if any(part in text for part in REFUSED):
        with pytest.raises(forests.InputError):
            forests.Equation.parse(text)
    else:
        assert abs(rate(forests.Equation.parse(text)) - expected).max() < 1e-4
