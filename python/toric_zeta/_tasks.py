"""Tasks on a Dask cluster, which schedules them itself. Local threads have the library's scheduler."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

TASKS_FOR_EACH_THREAD = 8


def usable_cores() -> int:
    """The cores that this process may run on, which a batch system may have narrowed."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def cluster_threads(client: Any) -> int:
    """The threads of a cluster's workers. One that is still starting counts as two."""
    return max(int(sum(client.nthreads().values())), 2)


def in_order(
    tasks: Iterator[Task],
    submit: Callable[[Task], Any],
    collect: Callable[[Task, Any, list[Any]], list[Result]],
    window: Callable[[], int],
) -> Iterator[Result]:
    """The results of each task. `collect` gets a task, its future and the later futures.

    Nothing is submitted while it runs.
    """
    pending: deque[tuple[Task, Any]] = deque()
    try:
        while True:
            pending.extend((task, submit(task)) for task in islice(tasks, max(window() - len(pending), 0)))
            if not pending:
                return
            yield from collect(*pending[0], [future for _, future in islice(pending, 1, None)])
            pending.popleft()
    finally:
        for _, future in pending:
            future.cancel()


def outcome(future: Any, later: list[Any], again: Callable[[], Any]) -> Any:
    """The result of a Dask task, or None if it kills its workers even when it runs alone.

    Dask blames every task that a dead worker held. So a suspect runs `again` once the `later` tasks are over.
    """
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        # Unlike `distributed.wait`, this needs no default client.
        for other in later:
            other.exception()
    try:
        return again().result()
    except KilledWorker:
        return None
