"""The matrix of Frobenius of a curve as it is written."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._errors import InputError
from ._inputs import curve_text, function_text

_PROGRAMS = ("gp", "sage", "magma")


@dataclass(frozen=True, kw_only=True)
class Frobenius:
    """The p-th power Frobenius on the forms g*dx/f_y, for each g of `basis`, where f is `equation`.

    The matrix is `rows` over prime^scale, and column j is the image of form j. An entry of `rows` lists its
    coefficients on the powers of `a`, a root of `modulus`, each modulo prime^precision.
    """

    prime: int
    precision: int
    scale: int
    modulus: str | None
    equation: str
    genus: int
    basis: list[str]
    rows: list[list[list[int]]]
    method: str
    _scripts: list[str] = field(repr=False, compare=False)

    @property
    def matrix(self) -> list[list[Any]]:
        """`rows`, with plain integers as its entries over a prime field."""
        return [[entry[0] if len(entry) == 1 else entry for entry in row] for row in self.rows]

    def script(self, format: str) -> str:
        """Code for "gp", "sage" or "magma" that defines the matrix as `M`."""
        if format not in _PROGRAMS:
            raise InputError(f"{format!r} is no program; choose from {', '.join(_PROGRAMS)}")
        return self._scripts[_PROGRAMS.index(format)]

    def to_sage(self) -> Any:
        """A Sage matrix over the p-adic numbers, extended by `a` if the field is."""
        from sage.matrix.constructor import matrix
        from sage.rings.padics.factory import Qp
        from sage.rings.rational_field import QQ

        base = ring = Qp(self.prime, self.precision)
        if len(self.rows[0][0]) > 1:
            ring = base.extension(QQ["a"](self.modulus), names="a")

        def entry(coordinates: list[int]) -> Any:
            terms = (ring(c) * ring.gen() ** i for i, c in enumerate(coordinates))
            return ring.sum(terms).add_bigoh(self.precision)

        return matrix(ring, [[entry(c) for c in row] for row in self.rows]) / self.prime**self.scale


def frobenius(
    equation: Any,
    field: Any = None,
    *,
    precision: int,
    basis: str | Iterable[Any] | None = None,
    modulus: Any = None,
    backend: str = "auto",
    method: str = "auto",
    threads: int | None = None,
    max_memory: int | None = None,
    max_time: float | None = None,
) -> Frobenius:
    """The matrix of Frobenius to `precision` digits, with the coefficients as they are written, in Z_q.

    The curve and the options are given as for `zeta`. `basis` lists the g of the forms g*dx/f_y: as one
    text, or each as text, a number, or a Sage polynomial or fraction. For y^2 = F(x) of odd degree it is
    x^i*dx/(2y) by default.
    """
    if not 1 <= precision < 2**32:
        raise InputError("the precision must be a positive number of digits")
    if basis is not None and not isinstance(basis, str):
        basis = ", ".join(function_text(g, equation) for g in basis)
    settings = _native.Settings(method, backend, threads, max_memory, max_time)
    text, rows, scripts = _native.frobenius_as_written(
        curve_text(equation, field, modulus), precision, basis, settings
    )
    row = json.loads(text)
    copied = ["precision", "scale", "modulus", "equation", "genus", "basis", "method"]
    return Frobenius(
        prime=int(row["field"].partition("^")[0]),
        rows=rows,
        _scripts=scripts,
        **{key: row[key] for key in copied},
    )
