"""Equations that have a name."""

from collections.abc import Callable

from forests.expressions import Number

from ._equation import Equation


def nls(coupling: Number = 1) -> Equation:
    """The cubic Schrödinger equation ``i u_t + Δu = coupling·|u|²u``, in any dimension; focusing if negative.

    :param coupling: the factor of the nonlinearity.

    >>> nls().symbol
    -k**2
    """
    return Equation.parse("i*u_t + laplacian(u) = coupling*|u|^2*u", coupling=coupling)


def kdv() -> Equation:
    """The Korteweg–de Vries equation ``u_t + u_xxx = u u_x``.

    >>> print(kdv())
    u_t + u_xxx = (1/2*u^2)_x
    """
    return Equation.parse("u_t + u_xxx = u*u_x")


def gross_pitaevskii(coupling: Number = 1) -> Equation:
    """The Gross–Pitaevskii equation, with a potential ``V`` to be given, in any dimension.

    It is ``i ψ_t + Δψ = V(x) ψ + g |ψ|²ψ``.

    :param coupling: the factor of the nonlinearity.
    """
    return Equation.parse("i ψ_t + Δψ = V(x) ψ + g |ψ|²ψ", g=coupling)


def manakov() -> Equation:
    """Manakov's pair of focusing Schrödinger equations.

    It is ``i u_t + u_xx + (|u|² + |v|²) u = 0; i v_t + v_xx + (|u|² + |v|²) v = 0``.
    """
    return Equation.parse("i u_t + u_xx + (|u|² + |v|²) u = 0; i v_t + v_xx + (|u|² + |v|²) v = 0")


def klein_gordon(mass: Number = 1) -> Equation:
    """The cubic Klein–Gordon equation, in any dimension.

    It is ``u_tt - Δu + m² u + u³ = 0``.

    :param mass: m.
    """
    return Equation.parse("u_tt - Δu + m² u + u³ = 0", m=mass)


def zakharov() -> Equation:
    """Zakharov's system for Langmuir waves.

    It is ``i E_t + E_xx = n E; n_tt - n_xx = (|E|²)_xx``.
    """
    return Equation.parse("i E_t + E_xx = n E; n_tt - n_xx = (|E|²)_xx")


def good_boussinesq() -> Equation:
    """The good Boussinesq equation.

    It is ``u_tt - u_xx + u_xxxx = (u²)_xx``.
    """
    return Equation.parse("u_tt - u_xx + u_xxxx = (u²)_xx")


def benjamin_ono() -> Equation:
    """The Benjamin–Ono equation.

    It is ``u_t + hilbert(u_xx) + u u_x = 0``.
    """
    return Equation.parse("u_t + hilbert(u_xx) + u u_x = 0")


def bbm() -> Equation:
    """The equation of Benjamin, Bona and Mahony.

    It is ``u_t + u_x + u u_x - u_xxt = 0``.
    """
    return Equation.parse("u_t + u_x + u u_x - u_xxt = 0")


def fractional_nls(power: Number = 0.75) -> Equation:
    """The cubic Schrödinger equation with a power of −Δ, in any dimension.

    It is ``i u_t - (-Δ)^s u = |u|²u``.

    :param power: that of −Δ.
    """
    return Equation.parse("i u_t - (-Δ)^s u = |u|²u", s=power)


def derivative_nls() -> Equation:
    """The derivative Schrödinger equation of Kaup and Newell.

    It is ``i u_t + u_xx + i (|u|²u)_x = 0``.
    """
    return Equation.parse("i u_t + u_xx + i (|u|²u)_x = 0")


def kp(sign: Number = 1) -> Equation:
    """The Kadomtsev–Petviashvili equation: KP-II for ``sign=1``, and KP-I for −1.

    It is ``(u_t + 6 u u_x + u_xxx)_x + 3 s u_yy = 0``.
    """
    return Equation.parse("(u_t + 6 u u_x + u_xxx)_x + 3 s u_yy = 0", s=sign)


def kdv_burgers(viscosity: Number = 0.1) -> Equation:
    """The Korteweg–de Vries–Burgers equation.

    It is ``u_t + u u_x + u_xxx = ν u_xx``.

    :param viscosity: the factor of u_xx.
    """
    return Equation.parse("u_t + u u_x + u_xxx = ν u_xx", ν=viscosity)


_NAMED: list[Callable[[], Equation]] = [
    nls,
    kdv,
    gross_pitaevskii,
    manakov,
    klein_gordon,
    zakharov,
    good_boussinesq,
    benjamin_ono,
    bbm,
    fractional_nls,
    derivative_nls,
    kp,
    kdv_burgers,
]
NAMED_EQUATIONS = {make.__name__.replace("_", "-"): make for make in _NAMED}
