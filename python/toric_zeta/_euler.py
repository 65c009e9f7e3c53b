"""A curve over the rationals or a number field at many primes, on local threads or on a Dask cluster."""

import json
import math
import operator
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from . import _native
from ._budget import Budget, end_of
from ._errors import InputError, LimitError, of_kind
from ._inputs import NO_FACTS, Facts, facts_text, global_text
from ._results import EulerFactor, IdealFactor, TraceHistogram
from ._tasks import cluster_threads, in_order, outcome

# The first and the last number of a range.
Span = tuple[int, int]
# Rows that were found together, as lines of JSON.
Block = list[str]

_LARGEST_PRIME = 2**63 - 1
# The most numbers in one task, which bounds the rows that it sends back.
_LONGEST_SPAN = 2**23


@dataclass(frozen=True)
class _Work:
    """What a worker needs to answer a range."""

    equation: str
    over: str | None
    facts: Facts
    traces: bool
    bad_primes: bool
    budget: Budget

    def curve(self, settings: _native.Settings) -> _native.RationalCurve:
        return _native.RationalCurve(
            (self.over, self.equation, self.facts), self.traces, self.bad_primes, settings
        )

    def answer_on_worker(self, span: Span) -> Block:
        with self.budget.on_worker() as settings:
            return [line for block in _blocks(self.curve(settings), span, settings) for line in block]


def _blocks(curve: _native.RationalCurve, span: Span, settings: _native.Settings) -> Iterator[Block]:
    """The rows of a range, up to the first block with an error. Nothing after that is used."""
    primes = _native.Primes(curve, *span, settings)
    while block := primes.block(settings):
        yield block
        if any('"error_kind"' in line for line in block):
            return


def whole_span(primes: Iterable[int]) -> Span | None:
    """The range whose primes are exactly these, if that can be told without consuming them."""
    if isinstance(primes, range) and primes.step == 1:
        return max(primes.start, 2), max(min(primes.stop - 1, _LARGEST_PRIME), 0)
    if not isinstance(primes, list | tuple):
        return None
    found = [int(number) for number in primes if number > 1 and _native.is_prime(number)]
    gaps = (range(a + 1, b) for a, b in pairwise(found))
    if found and all(gap.start <= gap.stop and not any(map(_native.is_prime, gap)) for gap in gaps):
        return found[0], found[-1]
    return None


def _pieces(span: Span, count: int) -> Iterator[Span]:
    first, last = span
    length = max(1, min(math.ceil((last - first + 1) / count), _LONGEST_SPAN))
    return ((start, min(start + length - 1, last)) for start in range(first, last + 1, length))


def _on_dask(work: _Work, spans: Iterator[Span], client: Any) -> Iterator[Block]:
    def submit(span: Span) -> Any:
        return client.submit(work.answer_on_worker, span, pure=False)

    def collect(span: Span, future: Any, later: list[Any]) -> list[Block]:
        block = outcome(future, later, lambda: submit(span))
        if block is None:
            raise LimitError(f"every worker that took the primes from {span[0]} to {span[1]} died")
        return [block]

    return in_order(spans, submit, collect, lambda: 2 * cluster_threads(client))


def _numbers(row: dict[str, Any]) -> dict[str, Any]:
    return {
        "l_polynomial": [int(c) for c in row["l_polynomial"]] if "l_polynomial" in row else None,
        "trace": int(row["trace"]) if "trace" in row else None,
        "exponent": row.get("exponent"),
        "status": row["status"],
    }


def _ideal(row: dict[str, Any]) -> IdealFactor:
    return IdealFactor(
        norm=int(row["norm"]), ramification=row["ramification"], generators=row["generators"], **_numbers(row)
    )


def _factor(row: dict[str, Any], curve: _native.RationalCurve) -> EulerFactor:
    return EulerFactor(
        prime=row["prime"],
        genus=curve.genus() if row["status"] == "good" else row.get("genus"),
        reason=row.get("reason", row.get("error")),
        ideals=[_ideal(ideal) for ideal in row["ideals"]] if "ideals" in row else None,
        given=tuple(row.get("given", ())),
        field_degree=curve.field_degree(),
        **_numbers(row),
    )


def _factors(
    blocks: Iterable[Block], curve: _native.RationalCurve, store: _native.Store | None
) -> Iterator[EulerFactor]:
    """The factors up to the first error, which is raised and never stored."""
    for block in blocks:
        rows = [json.loads(line) for line in block]
        count = next((i for i, row in enumerate(rows) if "error" in row), len(rows))
        if store is not None:
            store.append("".join(line + "\n" for line in block[:count]))
        yield from (_factor(row, curve) for row in rows[:count])
        if count < len(rows):
            raise of_kind(rows[count]["error_kind"], rows[count]["error"])


def _with_file(
    store: _native.Store, blocks: Iterable[Block], curve: _native.RationalCurve
) -> Iterator[EulerFactor]:
    try:
        start = 0
        while lines := store.lines_from(start):
            start += len(lines.encode())
            yield from (_factor(json.loads(line), curve) for line in lines.split("\n") if line)
        yield from _factors(blocks, curve, store)
    finally:
        store.close()


def euler_factors(
    equation: Any,
    primes: Iterable[int],
    *,
    traces: bool = False,
    bad_primes: bool = False,
    over: Any = None,
    conductor: int | None = None,
    bad_factors: Mapping[int, Any] | None = None,
    client: Any = None,
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    backend: str = "auto",
    method: str = "auto",
    threads: int | None = None,
    max_memory: int | None = None,
    max_time: float | None = None,
    total_time: float | None = None,
) -> Iterator[EulerFactor]:
    """For a curve over the rationals, its factor at each prime in `primes`, lazily and in order.

    Other numbers are skipped, so `range(100)` gives the primes below 100. A range, or a list of consecutive
    primes, is computed as a whole, which can be far faster than prime by prime. With `traces` the factors
    have only a `trace`, which is much cheaper. With `bad_primes` each has the curve's true factor, whatever
    its equation. `over` is a number field: a minimal polynomial, a name, or a Sage field. `conductor` and
    `bad_factors` are as for `l_function`, and need `bad_primes`.

    With a Dask `client` the primes are spread over its workers. `output` names a file that keeps each row as
    it is yielded, in the format of the `euler-factors` command. With `resume`, its rows come first and the
    run goes on after them. `max_time` is for each prime, and after `total_time` seconds the run stops with a
    `LimitError`. The other arguments are those of `zeta`.
    """
    (field, text), facts = global_text(equation, over), facts_text(conductor, bad_factors)
    if facts != NO_FACTS and not bad_primes:
        raise InputError("conductor and bad_factors need bad_primes=True")
    budget = Budget(
        method, backend, threads if client is None else 1, max_memory, max_time, end_of(total_time)
    )
    work, settings = _Work(text, field, facts, traces, bad_primes, budget), budget.settings()
    with budget.ending():
        curve, whole = work.curve(settings), whole_span(primes)

    def blocks(span: Span | None) -> Iterator[Block]:
        if span is None:
            numbers = (operator.index(number) for number in primes if 1 < number <= _LARGEST_PRIME)
            spans: Iterator[Span] = ((number, number) for number in numbers if _native.is_prime(number))
        elif client is None:
            spans = iter([span])
        else:
            # Where primes share their work, each piece repeats the steps before it, so there should be few.
            with budget.ending():
                is_shared = _native.Primes(curve, *span, settings).is_shared()
            spans = _pieces(span, cluster_threads(client) * (1 if is_shared else 16))
        if client is not None:
            return _on_dask(work, spans, client)
        return (block for span in spans for block in _blocks(curve, span, settings))

    if output is None and not resume:
        return budget.until_the_end(_factors(blocks(whole), curve, None))
    if output is None or whole is None:
        raise InputError("resume needs output, and output needs a range or a list of consecutive primes")
    store = _native.Store(os.fspath(output), curve, *whole, resume)
    first = store.first_left()
    return budget.until_the_end(_with_file(store, () if first is None else blocks((first, whole[1])), curve))


def trace_histogram(factors: Iterable[EulerFactor], caption: str = "") -> TraceHistogram:
    """The histogram and the moments of the normalised traces at the good primes among `factors`."""
    histogram, count = None, 0
    for factor in factors:
        if factor.trace is not None and factor.status == "good":
            histogram = histogram or _native.Histogram((factor.genus or 0) * factor.field_degree)
            histogram.add(factor.prime, factor.trace)
            count += 1
    moments, svg = (histogram or _native.Histogram(0)).finish(caption)
    return TraceHistogram(count=count, moments=moments, _svg=svg)


def listing(factors: Iterable[EulerFactor], format: str) -> str:
    """Code for "gp", "sage" or "magma" that defines the list `factors` of [p, L], or of [p, a_p]."""
    good = ((factor, factor.trace) for factor in factors if factor.trace is not None)
    return _native.listing(
        format, [(f.prime, f.l_polynomial or [trace], f.l_polynomial is None) for f, trace in good]
    )
