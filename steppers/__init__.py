"""The numeric layer: a forest formula becomes a plan of multipliers, products and FFTs, and is run."""

from .grids import RunWarning, grid_points, invariants, rough_data, smooth_data, sobolev_norm
from .runs import (
    AccuracyError,
    BlowUpError,
    ConservationStudy,
    ConvergenceError,
    ConvergenceStudy,
    Interrupted,
    Result,
    StepError,
    Stepper,
    conservation_study,
    convergence_study,
    resume,
    solve,
)

__all__ = [
    "AccuracyError",
    "BlowUpError",
    "ConservationStudy",
    "ConvergenceError",
    "ConvergenceStudy",
    "Interrupted",
    "Result",
    "RunWarning",
    "StepError",
    "Stepper",
    "conservation_study",
    "convergence_study",
    "grid_points",
    "invariants",
    "resume",
    "rough_data",
    "smooth_data",
    "sobolev_norm",
    "solve",
]
