"""What a formula remembers of a tableau with rounded entries.

A table holds exact numbers: the decimals as they were typed. Those miss the conditions for an order, for symmetry and
for symplecticity by their rounding. The tableau knows the error of each entry, so it decides these conditions, and the
formula keeps its verdicts.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from forests import UndecidedError
from hopf.series import Tableau


class Rounding(NamedTuple):
    """The largest error of an entry, and the tableau's verdicts. A verdict is None where the digits leave it open."""

    tolerance: float
    order: int
    is_symmetric: bool | None
    is_symplectic: bool | None

    @staticmethod
    def of(tableau: Tableau) -> Rounding | None:
        """An exact tableau has none."""
        if not tableau.tolerance:
            return None

        def verdict(decide: Callable[[], bool]) -> bool | None:
            try:
                return not tableau.is_explicit and decide()
            except UndecidedError:
                return None

        return Rounding(
            tableau.tolerance, tableau.order(), verdict(tableau.is_symmetric), verdict(tableau.is_symplectic)
        )

    def composed_with_adjoint(self) -> Rounding:
        """The composition is symmetric, so its order is even."""
        return self._replace(order=self.order + self.order % 2, is_symmetric=True)

    def undecided(self, claim: str) -> UndecidedError:
        return UndecidedError(
            f"the entries of the scheme's tableau may be off by {self.tolerance:.0e}, which does not decide {claim}. "
            "Give the tableau more digits, or exact entries"
        )

    def decided(self, verdict: bool | None, claim: str) -> bool:
        if verdict is None:
            raise self.undecided(claim)
        return verdict
