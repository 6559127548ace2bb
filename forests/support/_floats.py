"""The fraction that a user meant by a float."""

from fractions import Fraction

_LARGEST_DENOMINATOR = 1000
_ROUND_OFF = Fraction(1, 10**14)


def fraction_meant_by(decimal: Fraction) -> Fraction:
    """The simple fraction that differs from a decimal by round-off alone, as 1/3 does; or else the decimal itself."""
    simple = decimal.limit_denominator(_LARGEST_DENOMINATOR)
    return simple if abs(simple - decimal) <= _ROUND_OFF * abs(decimal) else decimal
