"""Runs as users ask for them: settings, ``solve``, results and their files, steppers and studies."""

from ._errors import AccuracyError, BlowUpError, ConvergenceError, Interrupted, StepError
from ._result import Result
from ._result_file import DAMAGED_ARCHIVE
from ._solve import resume, solve
from ._stepper import Stepper
from ._studies import ConservationStudy, ConvergenceStudy, conservation_study, convergence_study

__all__ = [
    "DAMAGED_ARCHIVE",
    "AccuracyError",
    "BlowUpError",
    "ConservationStudy",
    "ConvergenceError",
    "ConvergenceStudy",
    "Interrupted",
    "Result",
    "StepError",
    "Stepper",
    "conservation_study",
    "convergence_study",
    "resume",
    "solve",
]
