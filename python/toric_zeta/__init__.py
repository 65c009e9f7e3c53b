"""Exact zeta functions of curves over finite fields.

>>> zeta("y^2 = x^3 + x + 1", 5).l_polynomial
[1, 3, 5]
"""

from ._compute import frobenius_matrix, zeta
from ._conductor import Conductor, ConductorPrime, conductor
from ._errors import CancelledError, CurveError, InputError, InternalError, LimitError, ToricZetaError
from ._euler import euler_factors, listing, trace_histogram
from ._frobenius import Frobenius, frobenius
from ._l_function import BadPrime, LFunction, l_function
from ._results import EulerFactor, FrobeniusMatrix, IdealFactor, TraceHistogram, Zeta
from ._rows import Rows, to_pandas
from ._sweep import sweep

__all__ = [
    "BadPrime",
    "CancelledError",
    "Conductor",
    "ConductorPrime",
    "CurveError",
    "EulerFactor",
    "Frobenius",
    "FrobeniusMatrix",
    "IdealFactor",
    "InputError",
    "InternalError",
    "LFunction",
    "LimitError",
    "Rows",
    "ToricZetaError",
    "TraceHistogram",
    "Zeta",
    "conductor",
    "euler_factors",
    "frobenius",
    "frobenius_matrix",
    "l_function",
    "listing",
    "sweep",
    "to_pandas",
    "trace_histogram",
    "zeta",
]

# Pickles and tracebacks name the public home, so the private modules are free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
