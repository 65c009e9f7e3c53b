"""The limits of a run of many rows, which hold on local threads and on a Dask cluster's workers alike."""

import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from . import _native
from ._errors import CancelledError, InputError, LimitError

Row = TypeVar("Row")

# The share of a worker's memory that its jobs may take. Dask pauses a worker at four fifths.
_WORKER_SHARE = 0.7
# How often a worker looks whether its task is still wanted.
_POLLING_SECONDS = 0.1


def end_of(total_time: float | None) -> float | None:
    """When a run that starts now must end, by the clock that the machines of a cluster share."""
    if total_time is not None and not total_time > 0:
        raise InputError("total_time must be positive")
    return None if total_time is None else time.time() + float(total_time)


@dataclass(frozen=True)
class Budget:
    """The choices and the limits for each row, and the end of the whole run."""

    method: str
    backend: str
    threads: int | None
    max_memory: int | None
    max_time: float | None
    end: float | None

    def settings(self, shared_memory: int | None = None) -> _native.Settings:
        left = None if self.end is None else self.end - time.time()
        return _native.Settings(
            self.method, self.backend, self.threads, self.max_memory, self.max_time, (shared_memory, left)
        )

    @contextmanager
    def on_worker(self) -> Iterator[_native.Settings]:
        """Settings for the running Dask task: within the worker's memory, and stopped if the task is cancelled."""
        from distributed import get_worker

        worker: Any = get_worker()
        key, memory = worker.get_current_task(), worker.memory_manager.memory_limit
        settings, done = self.settings(int(_WORKER_SHARE * memory) if memory else None), threading.Event()

        def watch() -> None:
            while not done.wait(_POLLING_SECONDS):
                task = worker.state.tasks.get(key)
                if task is not None and task.state == "cancelled":
                    settings.stop()

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield settings
        finally:
            done.set()

    @contextmanager
    def ending(self) -> Iterator[None]:
        """Turns the cancellation at the end of the run into a `LimitError`."""
        try:
            yield
        except CancelledError:
            if self.end is None:
                raise
            raise LimitError("total_time is up; the rows before this one are whole") from None

    def until_the_end(
        self, rows: Iterator[Row], is_cut_short: Callable[[Row], bool] = lambda _: False
    ) -> Generator[Row, None, None]:
        """The rows that were finished in time."""
        with self.ending():
            try:
                for row in rows:
                    if is_cut_short(row):
                        raise CancelledError("the computation was cancelled")
                    yield row
            finally:
                getattr(rows, "close", lambda: None)()
