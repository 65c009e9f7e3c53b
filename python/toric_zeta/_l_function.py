"""The whole L-function of a curve over the rationals or a number field."""

import json
import operator
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, SupportsComplex, TypeVar

from . import _native
from ._errors import InputError
from ._inputs import NO_FACTS, Facts, facts_text, global_text

_Result = TypeVar("_Result")
# The threads, and the limits on memory and time.
_Limits = tuple[int | None, int | None, float | None]
_LARGEST_COUNT = 2**32


@dataclass(frozen=True, kw_only=True)
class BadPrime:
    """A prime of the conductor, with its factor in p^-s.

    What is neither proved nor `given` rests on the functional equation.
    """

    prime: int
    exponent: int
    l_polynomial: list[int]
    proved: bool
    factor_proved: bool
    given: tuple[str, ...] = ()


def _count(count: int) -> int:
    if not 0 <= operator.index(count) <= _LARGEST_COUNT:
        raise InputError(f"a count is a whole number from 0 to {_LARGEST_COUNT}")
    return int(count)


class LFunction:
    """What `l_function` returns. Call it at a complex point; the centre is 1.

    The root number, the rank, the leading coefficient, zeros and values rest on the functional equation, which
    is a conjecture for most curves. `defect` says how well it holds.
    """

    # A pickle from before these existed has neither.
    _facts: Facts = NO_FACTS
    root_number_proved: bool = False

    def __init__(self, over: str | None, equation: str, limits: _Limits, facts: Facts = NO_FACTS) -> None:
        self._text, self._limits, self._facts = (over, equation), limits, facts
        self._open: tuple[_native.LFunction, _native.Settings] | None = None
        text, self._summary = self._ask(lambda function, _: function.reports())
        row = json.loads(text)
        self.equations: list[str] = row["equations"]
        self.genus: int = row["genus"]
        self.conductor: int = int(row["conductor"])
        self.conductor_norm: int = int(row["conductor_norm"])
        self.root_number: int = row["root_number"]
        self.root_number_proved = row["root_number_proved"]
        self.analytic_rank: int = row["analytic_rank"]
        self.leading_coefficient: float = float(row["leading_coefficient"])
        self.defect: float = row["functional_equation_defect"]
        self.bad_primes: list[BadPrime] = [
            BadPrime(
                l_polynomial=[int(c) for c in bad["l_polynomial"]],
                given=tuple(bad.get("given", ())),
                **{key: bad[key] for key in ("prime", "exponent", "proved", "factor_proved")},
            )
            for bad in row["bad_primes"]
        ]

    def _ask(self, question: Callable[[_native.LFunction, _native.Settings], _Result]) -> _Result:
        """The native object is built again after unpickling, and after an interrupt has stopped it."""
        if self._open is None:
            settings = _native.Settings("auto", "auto", *self._limits)
            self._open = _native.LFunction(*self._text, self._facts, settings), settings
        try:
            return question(*self._open)
        except BaseException:
            self._open = None
            raise

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_open": None}

    def __repr__(self) -> str:
        return self._summary.rstrip()

    def value_with_error(self, s: SupportsComplex | complex) -> tuple[complex, float]:
        """The value at `s`, and an estimate of its absolute error."""
        z = complex(s)
        real, imaginary, error = self._ask(
            lambda function, settings: function.value(z.real, z.imag, settings)
        )
        return complex(real, imaginary), error

    def __call__(self, s: SupportsComplex | complex) -> complex:
        return self.value_with_error(s)[0]

    def zeros(self, count: int = 3) -> list[float]:
        """The first positive ordinates of zeros, each to the digits that are right.

        Zeros that are not separated repeat, and give a warning. They may be one multiple zero.
        """
        checked = _count(count)
        zeros = self._ask(lambda function, settings: function.zeros(checked, settings))
        if blurred := sorted({zero for zero, cluster in zeros if cluster > 1}):
            warnings.warn(
                f"the zeros at {blurred} are not separated; each may be one multiple zero", stacklevel=2
            )
        return [zero for zero, _ in zeros]

    def coefficients(self, count: int) -> list[int]:
        """The first coefficients of the Dirichlet series, from a_1 on."""
        checked = _count(count)
        return self._ask(lambda function, settings: function.coefficients(checked, settings))

    def script(self, format: str, coefficients: int | None = None) -> str:
        """Code for "gp", "sage" or "magma" that defines this function as `L`."""
        checked = None if coefficients is None else _count(coefficients)
        return self._ask(lambda function, settings: function.script(format, checked, settings))

    def svg(self, zeros: int = 3) -> str:
        """A picture of the Z-function up to this many zeros."""
        caption, checked = ", ".join(f"{f} = 0" for f in self.equations), _count(zeros)
        return self._ask(lambda function, settings: function.svg(caption, checked, settings))

    def _repr_svg_(self) -> str:
        return self.svg()


def l_function(
    equation: Any,
    *,
    over: Any = None,
    conductor: int | None = None,
    bad_factors: Mapping[int, Any] | None = None,
    threads: int | None = None,
    max_memory: int | None = None,
    max_time: float | None = None,
) -> LFunction:
    """The L-function of a curve, given as for `euler_factors`.

    `conductor`, which over a number field is its norm, and `bad_factors`, such as `{2: [1, 1, 2]}`, are taken on
    trust where they are not proved. One that contradicts a proof raises `InputError`.

    `max_time` is for this call, and again for each later question. If a step is refused, the `LimitError`
    has the estimate, and then all that was found.
    """
    return LFunction(
        *global_text(equation, over), (threads, max_memory, max_time), facts_text(conductor, bad_factors)
    )
