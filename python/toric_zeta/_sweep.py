"""Many curves, on local threads or on a Dask cluster."""

import json
import math
import sys
import time
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any
from uuid import uuid4

from . import _native
from ._budget import Budget, end_of
from ._errors import CancelledError, InputError
from ._euler import whole_span
from ._inputs import NO_FACTS, Facts, curve_text, facts_text, field_text, global_text, is_plain
from ._rows import Row, Rows
from ._tasks import TASKS_FOR_EACH_THREAD, cluster_threads, in_order, outcome, usable_cores

# Each curve is its index, and its input row or the result row that refuses it.
Curves = Iterator[tuple[int, str | Row]]
Chunk = list[tuple[int, str | Row]]

# The result rows of a chunk, and the seconds that they took.
Answers = tuple[list[Row], float]

# How long a task on a cluster should take, so that scheduling is a small part of it.
_CLUSTER_SECONDS = 0.25
_LARGEST_CHUNK = 4096
# The curves that count as one task on local threads, which take them one by one.
_LOCAL_CHUNK = 32
_TASKS = ("zeta", "conductor", "l-function", "euler-factors")
_DEFAULT_ZEROS = 3


@dataclass(frozen=True, kw_only=True)
class _Table:
    """What every row shares. The native half reads these attributes."""

    task: str
    field: str | None
    modulus: str | None
    over: str | None
    columns: tuple[tuple[str, str], ...]
    facts: Facts
    zeros: int
    coefficients: int
    primes: tuple[int, int]
    traces: bool
    bad_primes: bool


@dataclass(frozen=True)
class _Work:
    """What a worker needs to answer a chunk."""

    table: _Table
    budget: Budget

    def answer_on_worker(self, chunk: Chunk) -> Answers:
        started = time.perf_counter()
        with self.budget.on_worker() as settings:
            return list(self.answer(iter(chunk), 1, len(chunk), settings)), time.perf_counter() - started

    def answer(self, curves: Curves, threads: int, window: int, settings: _native.Settings) -> Iterator[Row]:
        """The result rows, from the library's scheduler. It reads ahead of them ever further, up to a `window`."""
        scheduler = _native.Sweep(self.table, threads, window, settings)
        waiting: deque[str | Row] = deque()
        lines: deque[str] = deque()
        ahead = min(threads, window)
        try:
            while True:
                room = ahead - len(waiting)
                if room >= ahead // TASKS_FOR_EACH_THREAD and (chunk := list(islice(curves, room))):
                    waiting.extend(row for _, row in chunk)
                    _native.answers([(index, row) for index, row in chunk if isinstance(row, str)], scheduler)
                    ahead = min(2 * ahead, window)
                if not waiting:
                    return
                if isinstance(row := waiting.popleft(), str):
                    lines = lines or deque(scheduler.finished(settings))
                    row = json.loads(lines.popleft())
                yield row
        finally:
            settings.stop()

    def encode(self, index: int, curve: Any) -> str | Row:
        """A curve as an input row of the batch command."""
        if isinstance(curve, str):
            return curve.strip().encode(errors="replace").decode()
        is_row = isinstance(curve, Mapping) and any(isinstance(key, str) for key in curve)
        row = dict(curve) if is_row else {"equation": curve}
        try:
            return json.dumps(self._with_objects_written(row), default=str, allow_nan=False)
        except (TypeError, ValueError) as error:
            return _failure(index, row, InputError.kind, str(error))

    def _with_objects_written(self, row: Row) -> Row:
        """The row with text for Sage's objects and for dictionaries of terms. The library reads all else."""
        cells = {
            str(key): value
            if key == "label" and isinstance(value, float) and math.isfinite(value)
            else _cell(value)
            for key, value in row.items()
        }
        keys = {key.lower(): key for key in cells} | {key: heading for key, heading in self.table.columns}
        if self.table.task != "zeta":
            return self._over_number_field(row, cells, keys)
        field, modulus, equation = (keys.get(key, key) for key in ("field", "modulus", "equation"))
        given = cells.get(field), cells.get(modulus)
        if equation in row and not is_plain(cells[equation]):
            default = self.table.field, given[1] or self.table.modulus
            text = curve_text(row[equation], *(default if given[0] is None else given))
            cells.update(zip((field, modulus, equation), text, strict=True))
        elif given[0] is not None:
            cells[field], cells[modulus] = field_text(*given)
        elif given[1] is not None:
            cells[modulus] = field_text("", given[1])[1]
        return cells

    def _over_number_field(self, row: Row, cells: Row, keys: dict[str, str]) -> Row:
        """The same in characteristic 0."""
        equation, field = keys.get("equation", "equation"), keys.get("over", keys.get("field", "over"))
        is_object = equation in row and not is_plain(cells[equation])
        if is_object or not is_plain(cells.get(field)):
            over, text = global_text(row[equation] if is_object else "", cells.get(field))
            cells[field] = "QQ" if over is None and cells.get(field) is not None else over
            cells.update({equation: text} if is_object else {})
        return cells


def _records(curves: Any) -> Iterable[Any]:
    """The rows of a pandas table, or any other curves as they are."""
    if not hasattr(curves, "itertuples"):
        return curves  # type: ignore[no-any-return]
    empty = getattr(sys.modules.get("pandas"), "NA", None)
    rows = curves.itertuples(index=False, name=None)
    return (
        {str(key): cell for key, cell in zip(curves.columns, row, strict=True) if cell is not empty}
        for row in rows
    )


def _check(table: _Table, has_series_options: bool, has_primes: bool) -> None:
    """Refuses an argument that the task has no use for."""
    is_zeta, is_range = table.task == "zeta", table.task == "euler-factors"
    faults = {
        f"task is one of {', '.join(_TASKS)}": table.task not in _TASKS,
        "field is for the task zeta, and over for the others": (table.over if is_zeta else table.field)
        is not None,
        "zeros and coefficients are for the task l-function": has_series_options
        and table.task != "l-function",
        "zeros and coefficients are at least 0": min(table.zeros, table.coefficients) < 0,
        "the task euler-factors needs primes: a range, or a list of consecutive primes": is_range
        and not has_primes,
        "primes, traces and bad_primes are for the task euler-factors": not is_range
        and (has_primes or table.traces or table.bad_primes),
        "a conductor or a factor cannot be given for this task": (
            is_zeta or (is_range and not table.bad_primes)
        )
        and (table.facts != NO_FACTS or "conductor" in dict(table.columns)),
    }
    for message in (message for message, holds in faults.items() if holds):
        raise InputError(message)


def _cell(value: Any) -> Any:
    """A value as a table holds it. A data frame marks an empty cell by NaN, and then makes floats of integers."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_cell(entry) for entry in value]
    if isinstance(value, Mapping):
        return {str(key): _cell(entry) for key, entry in value.items()}
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value


def _failure(index: int, row: Row, kind: str, message: str) -> Row:
    label = {"label": row["label"]} if "label" in row else {}
    return {"version": _native.ROW_VERSION, "index": index, **label, "error": message, "error_kind": kind}


@dataclass
class _Chunks:
    """Cuts the curves into tasks. Given `seconds`, their size follows the pace of those that are done."""

    curves: Curves
    size: int
    seconds: float | None

    def __iter__(self) -> Iterator[Chunk]:
        return iter(lambda: list(islice(self.curves, self.size)), [])

    def rows(self, answers: Answers) -> list[Row]:
        rows, seconds = answers
        if self.seconds is not None:
            fitting = int(len(rows) * self.seconds / max(seconds, 1e-6))
            self.size = max(1, min(fitting, 2 * self.size, _LARGEST_CHUNK))
        return rows


def _on_dask(work: _Work, chunks: _Chunks, client: Any, window: int | None) -> Iterator[Row]:
    def submit(chunk: Chunk) -> Any:
        # Dask would search a list for its own objects, curve by curve.
        return client.submit(partial(work.answer_on_worker, chunk), key=f"toric-zeta-{uuid4().hex}")

    def collect(chunk: Chunk, future: Any, later: list[Any]) -> list[Row]:
        answers = outcome(future, later, lambda: submit(chunk))
        if answers is not None:
            return chunks.rows(answers)
        if len(chunk) > 1:
            halves = chunk[: len(chunk) // 2], chunk[len(chunk) // 2 :]
            return [row for half in halves for row in collect(half, submit(half), [])]
        [(index, row)] = chunk
        keys = json.loads(row) if isinstance(row, str) and row.startswith('{"') else {}
        return [_failure(index, keys, "limit", "every worker that took this curve died")]

    return in_order(
        iter(chunks), submit, collect, lambda: window or TASKS_FOR_EACH_THREAD * cluster_threads(client)
    )


def sweep(
    curves: Iterable[Any],
    client: Any = None,
    *,
    task: str = "zeta",
    field: Any = None,
    modulus: Any = None,
    over: Any = None,
    conductor: int | None = None,
    bad_factors: Mapping[int, Any] | None = None,
    zeros: int | None = None,
    coefficients: int | None = None,
    primes: Iterable[int] | None = None,
    traces: bool = False,
    bad_primes: bool = False,
    columns: Mapping[str, str] | None = None,
    backend: str = "auto",
    method: str = "auto",
    threads: int | None = None,
    max_memory: int | None = None,
    max_time: float | None = None,
    chunk_size: int | None = None,
    max_in_flight: int | None = None,
    total_time: float | None = None,
) -> Rows:
    """Yields one result row of the `batch` command for each curve, in input order.

    A curve is an input row of `batch`, as a dictionary or a line of text, or anything that `zeta` takes.
    `curves` may also be a pandas table, and the result becomes one by `.to_pandas()`.

    `task` is "zeta", "conductor", "l-function" or "euler-factors". The last three take curves over the rationals
    or `over` a number field. `zeros` and `coefficients` are for L-functions, and `primes`, `traces` and
    `bad_primes` for Euler factors. `conductor` and `bad_factors` hold for every row.

    `field` and `modulus` serve the curves that name no field. A bad curve gives a row with `error`.
    `columns` says what a key of the rows means, as `--column` does: `{"minimal polynomial": "modulus"}`.

    With a Dask `client` the curves run on its workers, one on each thread. Without one they run on
    `threads` local threads, by default one for each core that the process may use. `curves` is read lazily,
    at most `max_in_flight` tasks ahead; the default is eight for each thread. A task is `chunk_size` curves.
    By default that is 32, or on a cluster follows their pace. If `max_in_flight` is given, it is 1.

    `max_time` is for each curve. After `total_time` seconds the sweep stops with a `LimitError`.
    """
    if any(number is not None and number < 1 for number in (threads, chunk_size, max_in_flight)):
        raise InputError("threads, chunk_size and max_in_flight must be at least 1")
    if isinstance(curves, str | Mapping) or (field is None and modulus is not None):
        raise InputError("give a collection of curves, and a field with any modulus")
    size, polynomial = (None, None) if field is None else field_text(field, modulus)
    settled = tuple((key, heading) for heading, key in (columns or {}).items())
    budget = Budget(method, backend, 1, max_memory, max_time, end_of(total_time))
    span = None if primes is None else whole_span(primes)
    table = _Table(
        task=task.replace("_", "-"),
        field=size,
        modulus=polynomial,
        over=global_text("", over)[0],
        columns=settled,
        facts=facts_text(conductor, bad_factors),
        zeros=_DEFAULT_ZEROS if zeros is None else zeros,
        coefficients=coefficients or 0,
        primes=span or (1, 0),
        traces=traces,
        bad_primes=bad_primes,
    )
    _check(table, zeros is not None or coefficients is not None, span is not None)
    work = _Work(table, budget)
    settings = budget.settings()
    rows = ((index, work.encode(index, curve)) for index, curve in enumerate(_records(curves)))
    if client is None:
        threads = threads or usable_cores()
        chunk = chunk_size or (1 if max_in_flight else _LOCAL_CHUNK)
        window = min(chunk * (max_in_flight or TASKS_FOR_EACH_THREAD * threads), sys.maxsize)
        results = work.answer(rows, threads, window, settings)
    else:
        chunks = _Chunks(rows, chunk_size or 1, None if chunk_size or max_in_flight else _CLUSTER_SECONDS)
        results = _on_dask(work, chunks, client, max_in_flight)
    return Rows(budget.until_the_end(results, lambda row: row.get("error_kind") == CancelledError.kind))
