"""A forest formula in physical space: a circuit of Fourier multipliers and pointwise products, still exact."""

from ._circuit import (
    BAND,
    DATA,
    Circuit,
    Combination,
    Kind,
    Part,
    ProductTerm,
    Reading,
    Source,
    Use,
    collected,
    multiplied,
)
from ._kernels import NotByFFT
from ._lowering import build_circuit
from ._multipliers import Lowering
from ._printing import ANTIDERIVATIVE, DERIVATIVES, LAPLACIAN, MEAN, MEAN_FREE, PhysicalText, physical_text

__all__ = [
    "ANTIDERIVATIVE",
    "BAND",
    "DATA",
    "DERIVATIVES",
    "LAPLACIAN",
    "MEAN",
    "MEAN_FREE",
    "Circuit",
    "Combination",
    "Kind",
    "Lowering",
    "NotByFFT",
    "Part",
    "PhysicalText",
    "ProductTerm",
    "Reading",
    "Source",
    "Use",
    "build_circuit",
    "collected",
    "multiplied",
    "physical_text",
]
