"""The conductor of a curve over the rationals or a number field, by algebra alone."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._errors import of_kind
from ._inputs import facts_text, global_text


@dataclass(frozen=True, kw_only=True)
class ConductorPrime:
    """A prime that divides a conductor, or may. `reason` says why its exponent or its factor is None."""

    prime: int
    exponent: int | None
    exponent_bounds: tuple[int, int]
    l_polynomial: list[int] | None
    method: str | None
    given: tuple[str, ...]
    reason: str | None


@dataclass(frozen=True, kw_only=True)
class Conductor:
    """What `conductor` returns. `value` and `norm` are None if a prime is undecided.

    Over a number field `value` includes the discriminant to the power 2g. It is a multiple of `known_part`,
    and the divisors of `unfactored` may be bad too. `root_number` is None unless it is proved.
    """

    _text: str = field(repr=False, compare=False)
    equations: list[str]
    genus: int
    value: int | None
    norm: int | None
    known_part: int
    is_given: bool
    root_number: int | None
    bad_primes: list[ConductorPrime]
    unfactored: int | None

    def __str__(self) -> str:
        return self._text.rstrip()


def _integer(text: str | None) -> int | None:
    return None if text is None else int(text)


def _prime(row: dict[str, Any]) -> ConductorPrime:
    least, most = row["exponent_bounds"]
    return ConductorPrime(
        prime=row["prime"],
        exponent=row["exponent"],
        exponent_bounds=(least, most),
        l_polynomial=None if row["l_polynomial"] is None else [int(c) for c in row["l_polynomial"]],
        method=row["method"],
        given=tuple(row.get("given", ())),
        reason=row.get("reason"),
    )


def conductor(
    equation: Any,
    *,
    over: Any = None,
    conductor: int | None = None,
    bad_factors: Mapping[int, Any] | None = None,
    threads: int | None = None,
    max_memory: int | None = None,
    max_time: float | None = None,
) -> Conductor:
    """The conductor, the bad factors and the root number of a curve, given as for `euler_factors`.

    `conductor` and `bad_factors` are what you know, as for `l_function`. If the search for the bad primes is
    refused, the `LimitError` has the reason, and then all that was found.
    """
    settings = _native.Settings("auto", "auto", threads, max_memory, max_time)
    line, text = _native.conductor(*global_text(equation, over), facts_text(conductor, bad_factors), settings)
    row = json.loads(line)
    if "error" in row:
        raise of_kind(row["error_kind"], f"{row['error']}\n{text}".rstrip())
    return Conductor(
        _text=text,
        equations=row["equations"],
        genus=row["genus"],
        value=_integer(row["conductor"]),
        norm=_integer(row["conductor_norm"]),
        known_part=int(row["conductor"] or row["known_part"]),
        is_given=row.get("conductor_given", False),
        root_number=row["root_number"],
        bad_primes=[_prime(bad) for bad in row["bad_primes"]],
        unfactored=_integer(row.get("unfactored")),
    )
