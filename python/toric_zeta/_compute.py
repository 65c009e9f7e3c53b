"""One curve at a time. Each call releases the GIL and stops on Ctrl-C."""

import json
from fractions import Fraction
from typing import Any

from . import _native
from ._errors import InputError
from ._inputs import curve_text
from ._results import FrobeniusMatrix, Zeta

_COPIED = [
    "field",
    "modulus",
    "modulus_source",
    "equation",
    "genus",
    "p_rank",
    "isogeny_label",
    "method",
    "backend",
    "precision",
    "model",
]


def zeta(
    equation: Any,
    field: Any = None,
    *,
    modulus: Any = None,
    backend: str = "auto",
    method: str = "auto",
    threads: int | None = None,
    max_memory: int | None = None,
    max_time: float | None = None,
) -> Zeta:
    """The zeta function of the smooth projective model of a curve.

    `equation` is text, a dictionary from exponent pairs to coefficients, or a Sage polynomial, ideal or
    curve; a list of these is a system. `field` is a size such as 243 or "3^5", or a Sage field;
    Sage coefficients bring their own, and text may name its own. In text the generator is `a`, or has the
    name that the modulus or the Sage field gives it. The modulus is the Conway polynomial by default.

    `backend` is "auto", "word", "fixed" or "big". `method` is "auto", "enumerate", "cohomology", "residues",
    "recurrence" or "orders". `threads` defaults to one for each core. A job is refused if its estimate is
    above `max_memory` bytes, by default what the process may use, or `max_time` seconds, by default a day.
    A `max_time` that is given is also a deadline. A method that does not apply hands over, with a warning.
    """
    settings = _native.Settings(method, backend, threads, max_memory, max_time)
    text, (prime, degree, l_polynomial), svg = _native.solve(curve_text(equation, field, modulus), settings)
    row = json.loads(text)
    return Zeta(
        characteristic=prime,
        field_degree=degree,
        l_polynomial=l_polynomial,
        newton_slopes=[Fraction(slope) for slope in row["newton_slopes"]],
        subfield=row.get("subfield"),
        _svg=svg,
        **{key: row[key] for key in _COPIED},
    )


def frobenius_matrix(
    equation: Any,
    field: Any = None,
    *,
    precision: int,
    modulus: Any = None,
    q_power: bool = False,
    threads: int | None = None,
    max_memory: int | None = None,
    max_time: float | None = None,
) -> FrobeniusMatrix:
    """The matrix of the p-th power Frobenius, or with `q_power` the q-th, with `precision` proved digits.

    The curve is given as for `zeta`. The lift and the basis are the library's own; `frobenius` takes yours.
    """
    if not 1 <= precision < 2**32:
        raise InputError("the precision must be a positive number of digits")
    settings = _native.Settings("cohomology", "auto", threads, max_memory, max_time)
    text = curve_text(equation, field, modulus)
    prime, residues, model, rows, basis = _native.frobenius(text, precision, q_power, settings)
    lifted = [c - prime if 2 * c > prime else c for c in residues]
    return FrobeniusMatrix(
        prime=prime, precision=int(precision), modulus=lifted, equation=model, rows=rows, basis=basis
    )
