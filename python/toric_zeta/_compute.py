"""One curve at a time. Each call releases the GIL and stops on Ctrl-C."""

import json
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from . import _native
from ._errors import InputError
from ._inputs import curve_text, equation_text
from ._results import EulerFactor, FrobeniusMatrix, Zeta

_COPIED = [
    "field",
    "modulus",
    "modulus_source",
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
) -> Zeta:
    """The zeta function of the smooth projective model of a curve.

    `equation` is text, a dictionary from exponent pairs to coefficients, or a Sage polynomial, plane
    curve, elliptic curve or hyperelliptic curve. `field` is a size such as 243 or "3^5", or a Sage field;
    Sage coefficients bring their own. In text the generator is `a`, a root of `modulus`, which is the
    Conway polynomial by default.

    `backend` is "auto", "word", "fixed" or "big". `method` is "auto", "cohomology" or "enumerate".
    `threads` defaults to one for each core, and `max_memory` to 8 GiB, in bytes.
    """
    settings = _native.Settings(method, backend, threads, max_memory)
    text, (prime, degree, l_polynomial), svg = _native.solve(curve_text(equation, field, modulus), settings)
    row = json.loads(text)
    return Zeta(
        characteristic=prime,
        field_degree=degree,
        l_polynomial=l_polynomial,
        newton_slopes=[Fraction(slope) for slope in row["newton_slopes"]],
        _svg=svg,
        **{key: row[key] for key in _COPIED},
    )


def euler_factors(
    equation: Any,
    primes: Iterable[int],
    *,
    backend: str = "auto",
    method: str = "auto",
    threads: int | None = None,
    max_memory: int | None = None,
) -> Iterator[EulerFactor]:
    """For a curve over the rationals, its factor at each prime in `primes`, lazily and in order.

    Other numbers are skipped, so `range(100)` gives the primes below 100.
    """
    text, field = equation_text(equation)
    if field is not None:
        raise InputError(f"Euler factors need a curve over the rationals, and not over GF({field[0]})")
    settings = _native.Settings(method, backend, threads, max_memory)
    curve = _native.RationalCurve(text, settings)
    found = ((number, curve.factor(number, settings)) for number in primes if number > 1)
    return (
        EulerFactor(prime=int(prime), status=f[0], genus=f[1], l_polynomial=f[2], reason=f[3])
        for prime, f in found
        if f is not None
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
) -> FrobeniusMatrix:
    """The matrix of the p-th power Frobenius, or with `q_power` the q-th, with `precision` proved digits.

    The curve is given as for `zeta`.
    """
    if not 1 <= precision < 2**32:
        raise InputError("the precision must be a positive number of digits")
    settings = _native.Settings("cohomology", "auto", threads, max_memory)
    text = curve_text(equation, field, modulus)
    prime, residues, model, rows, basis = _native.frobenius(text, precision, q_power, settings)
    lifted = [c - prime if 2 * c > prime else c for c in residues]
    return FrobeniusMatrix(
        prime=prime, precision=int(precision), modulus=lifted, equation=model, rows=rows, basis=basis
    )
