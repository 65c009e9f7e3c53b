"""Many curves, on local threads or on a Dask cluster. The executor or Dask does all the scheduling."""

import json
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice
from typing import Any

from . import _native
from ._errors import InputError
from ._inputs import curve_text, field_text

Row = dict[str, Any]
# Each curve is its index, and its input row or the result row that refuses it.
Chunk = list[tuple[int, str | Row]]

_TASKS_FOR_EACH_THREAD = 8


@dataclass(frozen=True)
class _Work:
    """What a worker needs to answer a chunk."""

    field: str | None
    modulus: str | None
    method: str
    backend: str
    max_memory: int | None

    def settings(self) -> _native.Settings:
        return _native.Settings(self.method, self.backend, 1, self.max_memory)

    def answer(self, chunk: Chunk, settings: _native.Settings | None = None) -> list[Row]:
        context = self.field, self.modulus, settings or self.settings()
        return [
            json.loads(_native.answer(i, row, *context)) if isinstance(row, str) else row for i, row in chunk
        ]

    def encode(self, index: int, curve: Any) -> str | Row:
        """A curve as an input row of the batch command."""
        if isinstance(curve, str):
            return curve.strip().encode(errors="replace").decode()
        is_row = isinstance(curve, Mapping) and any(isinstance(key, str) for key in curve)
        row = dict(curve) if is_row else {"equation": curve}
        try:
            if not all(isinstance(row.get(key), str | None) for key in ("equation", "field", "modulus")):
                given = row.get("field"), row.get("modulus")
                default = self.field, given[1] or self.modulus
                text = curve_text(row.get("equation"), *(default if given[0] is None else given))
                row.update(zip(("field", "modulus", "equation"), text, strict=True))
            return json.dumps(row, default=str, allow_nan=False)
        except (TypeError, ValueError) as error:
            return _failure(index, row, InputError.kind, str(error))


def _failure(index: int, row: Row, kind: str, message: str) -> Row:
    label = {"label": row["label"]} if "label" in row else {}
    return {"version": _native.ROW_VERSION, "index": index, **label, "error": message, "error_kind": kind}


def _in_order(
    chunks: Iterator[Chunk],
    submit: Callable[[Chunk], Any],
    collect: Callable[[Chunk, Any], list[Row]],
    window: Callable[[], int],
) -> Iterator[Row]:
    pending: deque[tuple[Chunk, Any]] = deque()
    try:
        while True:
            pending.extend(
                (chunk, submit(chunk)) for chunk in islice(chunks, max(window() - len(pending), 0))
            )
            if not pending:
                return
            yield from collect(*pending[0])
            pending.popleft()
    finally:
        for _, future in pending:
            future.cancel()


def _on_threads(work: _Work, chunks: Iterator[Chunk], threads: int, window: int | None) -> Iterator[Row]:
    settings = work.settings()
    with ThreadPoolExecutor(threads) as executor:
        try:
            yield from _in_order(
                chunks,
                lambda chunk: executor.submit(work.answer, chunk, settings),
                lambda _, future: future.result(),
                lambda: window or _TASKS_FOR_EACH_THREAD * threads,
            )
        finally:
            settings.stop()


def _on_dask(work: _Work, chunks: Iterator[Chunk], client: Any, window: int | None) -> Iterator[Row]:
    from distributed import KilledWorker

    def submit(chunk: Chunk) -> Any:
        return client.submit(work.answer, chunk, pure=False)

    def collect(chunk: Chunk, future: Any) -> list[Row]:
        try:
            return list(future.result())
        except KilledWorker:
            # Dask has already retried it on other workers. Find the curve at fault, and spare the rest.
            if len(chunk) > 1:
                return [row for curve in chunk for row in collect([curve], submit([curve]))]
            [(index, row)] = chunk
            keys = json.loads(row) if isinstance(row, str) and row.startswith('{"') else {}
            return [_failure(index, keys, "limit", "every worker that took this curve died")]

    def capacity() -> int:
        return window or _TASKS_FOR_EACH_THREAD * max(sum(client.nthreads().values()), 2)

    return _in_order(chunks, submit, collect, capacity)


def sweep(
    curves: Iterable[Any],
    client: Any = None,
    *,
    field: Any = None,
    modulus: Any = None,
    backend: str = "auto",
    method: str = "auto",
    threads: int | None = None,
    max_memory: int | None = None,
    chunk_size: int = 1,
    max_in_flight: int | None = None,
) -> Iterator[dict[str, Any]]:
    """Yields one result row of the `batch` command for each curve, in input order.

    A curve is an input row of `batch`, as a dictionary or a line of text, or anything that `zeta` takes.
    `field` and `modulus` serve the curves that name no field. A bad curve gives a row with `error`.

    With a Dask `client` the curves run on its workers, one on each thread. Without one they run on
    `threads` local threads, by default one for each core. A task is `chunk_size` curves: raise it when
    curves take under about 50 ms. `curves` is read lazily, at most `max_in_flight` tasks ahead; the
    default is eight for each thread.
    """
    if min(number for number in (threads, chunk_size, max_in_flight) if number is not None) < 1:
        raise InputError("threads, chunk_size and max_in_flight must be at least 1")
    if isinstance(curves, str | Mapping) or (field is None and modulus is not None):
        raise InputError("give a collection of curves, and a field with any modulus")
    size, polynomial = (None, None) if field is None else field_text(field, modulus)
    work = _Work(size, polynomial, method, backend, max_memory)
    work.settings()
    rows = ((index, work.encode(index, curve)) for index, curve in enumerate(curves))
    chunks = iter(lambda: list(islice(rows, chunk_size)), [])
    if client is None:
        return _on_threads(work, chunks, threads or os.cpu_count() or 1, max_in_flight)
    return _on_dask(work, chunks, client, max_in_flight)
