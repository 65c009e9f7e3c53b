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
from ._inputs import curve_text, field_text, is_plain
from ._tasks import TASKS_FOR_EACH_THREAD, cluster_threads, in_order, outcome, usable_cores

Row = dict[str, Any]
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


@dataclass(frozen=True)
class _Work:
    """What a worker needs to answer a chunk."""

    field: str | None
    modulus: str | None
    columns: tuple[tuple[str, str], ...]
    budget: Budget

    def answer_on_worker(self, chunk: Chunk) -> Answers:
        started = time.perf_counter()
        with self.budget.on_worker() as settings:
            return list(self.answer(iter(chunk), 1, len(chunk), settings)), time.perf_counter() - started

    def answer(self, curves: Curves, threads: int, window: int, settings: _native.Settings) -> Iterator[Row]:
        """The result rows, from the library's scheduler. It reads ahead of them ever further, up to a `window`."""
        scheduler = _native.Sweep((self.field, self.modulus, list(self.columns)), threads, window, settings)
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
        keys = {key.lower(): key for key in cells} | {key: heading for key, heading in self.columns}
        field, modulus, equation = (keys.get(key, key) for key in ("field", "modulus", "equation"))
        given = cells.get(field), cells.get(modulus)
        if equation in row and not is_plain(cells[equation]):
            default = self.field, given[1] or self.modulus
            text = curve_text(row[equation], *(default if given[0] is None else given))
            cells.update(zip((field, modulus, equation), text, strict=True))
        elif given[0] is not None:
            cells[field], cells[modulus] = field_text(*given)
        elif given[1] is not None:
            cells[modulus] = field_text("", given[1])[1]
        return cells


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
    field: Any = None,
    modulus: Any = None,
    columns: Mapping[str, str] | None = None,
    backend: str = "auto",
    method: str = "auto",
    threads: int | None = None,
    max_memory: int | None = None,
    max_time: float | None = None,
    chunk_size: int | None = None,
    max_in_flight: int | None = None,
    total_time: float | None = None,
) -> Iterator[dict[str, Any]]:
    """Yields one result row of the `batch` command for each curve, in input order.

    A curve is an input row of `batch`, as a dictionary or a line of text, or anything that `zeta` takes.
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
    work = _Work(size, polynomial, settled, budget)
    settings = budget.settings()
    rows = ((index, work.encode(index, curve)) for index, curve in enumerate(curves))
    if client is None:
        threads = threads or usable_cores()
        chunk = chunk_size or (1 if max_in_flight else _LOCAL_CHUNK)
        window = min(chunk * (max_in_flight or TASKS_FOR_EACH_THREAD * threads), sys.maxsize)
        results = work.answer(rows, threads, window, settings)
    else:
        chunks = _Chunks(rows, chunk_size or 1, None if chunk_size or max_in_flight else _CLUSTER_SECONDS)
        results = _on_dask(work, chunks, client, max_in_flight)
    return budget.until_the_end(results, lambda row: row.get("error_kind") == CancelledError.kind)
