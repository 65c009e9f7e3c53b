"""What the computations return. Every result pickles."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from . import _native
from ._errors import InputError


def _sage_polynomial(coefficients: list[int], name: str) -> Any:
    from sage.rings.integer_ring import ZZ

    return ZZ[name](coefficients)


@dataclass(frozen=True, kw_only=True)
class Zeta:
    """The zeta function L(T)/((1 - T)(1 - qT)) of a curve. Polynomials have their constant term first."""

    _svg: str = field(repr=False, compare=False)
    field: str
    modulus: str | None
    modulus_source: str
    characteristic: int
    field_degree: int
    genus: int
    l_polynomial: list[int]
    p_rank: int
    newton_slopes: list[Fraction]
    isogeny_label: str
    method: str
    backend: str | None
    precision: int | None
    model: dict[str, Any]
    subfield: str | None = None
    equation: str = ""

    def _parts(self) -> tuple[int, int, list[int]]:
        return self.characteristic, self.field_degree, self.l_polynomial

    def _orders(self, k: int) -> tuple[int, int]:
        if k < 1:
            raise InputError("an extension has degree at least 1")
        return _native.orders(self._parts(), k)

    @property
    def characteristic_polynomial(self) -> list[int]:
        """The monic characteristic polynomial of Frobenius."""
        return self.l_polynomial[::-1]

    @property
    def jacobian_order(self) -> int:
        """The order of the Jacobian over the field itself."""
        return self.jacobian_order_over(1)

    @property
    def point_counts(self) -> list[int]:
        """The numbers of points over the first g extensions, and at least over the field itself."""
        return [self.points(k + 1) for k in range(max(self.genus, 1))]

    @property
    def frobenius_angles(self) -> list[float]:
        """The g angles in [0, pi] of the eigenvalues of Frobenius, rounded."""
        return _native.angles(self._parts())

    def points(self, k: int = 1) -> int:
        """The number of points over the extension of degree k."""
        return self._orders(k)[0]

    def jacobian_order_over(self, k: int) -> int:
        """The order of the Jacobian over the extension of degree k."""
        return self._orders(k)[1]

    def to_sage(self, name: str = "T") -> Any:
        """The L-polynomial, as a Sage polynomial over the integers."""
        return _sage_polynomial(self.l_polynomial, name)

    def frobenius_polynomial(self, name: str = "x") -> Any:
        """The characteristic polynomial, as Sage's method of this name returns it."""
        return _sage_polynomial(self.characteristic_polynomial, name)

    def svg(self) -> str:
        """A picture of the Newton polygon, the eigenvalues of Frobenius and the p-adic slopes."""
        return self._svg

    def _repr_svg_(self) -> str:
        return self._svg


@dataclass(frozen=True, kw_only=True)
class IdealFactor:
    """The factor at one prime of a number field, as a polynomial in norm^-s. The generator is `a`."""

    norm: int
    ramification: int
    generators: list[str]
    status: str
    l_polynomial: list[int] | None
    trace: int | None
    exponent: int | None


@dataclass(frozen=True, kw_only=True)
class EulerFactor:
    """A curve over the rationals or a number field at one rational prime.

    Only the status "good" has a trace, and an L-polynomial unless traces alone were asked for. The others,
    "genus_drops" and "no_model", have a reason. So has "error", which only a file of the command can bring.

    With `bad_primes`, and over a number field, the status is "good", "bad" or "undecided". The first two have
    the true factor, and the conductor's `exponent` where it is proved. `given` names the fields that are yours.
    """

    prime: int
    status: str
    genus: int | None
    l_polynomial: list[int] | None
    reason: str | None
    trace: int | None = None
    exponent: int | None = None
    ideals: list[IdealFactor] | None = None
    field_degree: int = 1
    given: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.l_polynomial is not None:
            object.__setattr__(self, "trace", -sum(self.l_polynomial[1:2]))


@dataclass(frozen=True, kw_only=True)
class TraceHistogram:
    """The distribution of a_p/sqrt(p) at `count` good primes, with its first eight moments."""

    _svg: str = field(repr=False, compare=False)
    count: int
    moments: list[float]

    def svg(self) -> str:
        """A picture of the histogram, with the moments."""
        return self._svg

    def _repr_svg_(self) -> str:
        return self._svg


@dataclass(frozen=True, kw_only=True)
class FrobeniusMatrix:
    """Frobenius on the cohomology of the affine curve `equation` = 0, modulo prime^precision.

    An entry lists its coefficients on the powers of `a`, a root of the integer polynomial `modulus`; over
    a prime field it has one. Column j is the image of `basis[j]`. A basis form h, given by its
    coefficients, stands for h*dx/(x*y*f_y), where f is the equation with coefficients in (-p/2, p/2].
    """

    prime: int
    precision: int
    modulus: list[int]
    equation: str
    rows: list[list[list[int]]]
    basis: list[dict[tuple[int, int], list[int]]]

    def to_sage(self) -> Any:
        """A Sage matrix over the integers modulo prime^precision, extended by `a` if the field is."""
        from sage.matrix.constructor import matrix
        from sage.rings.finite_rings.integer_mod_ring import Zmod

        base = Zmod(self.prime**self.precision)
        if len(self.modulus) == 2:
            return matrix(base, [[entry[0] for entry in row] for row in self.rows])
        ring = base["t"].quotient(base["t"](self.modulus), "a")
        return matrix(ring, [[ring(entry) for entry in row] for row in self.rows])
