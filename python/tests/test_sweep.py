import itertools
import json
import os
import signal
import time
from pathlib import Path
from types import SimpleNamespace

import dask
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

import toric_zeta as tz

STORED = Path(__file__).parents[2] / "tests" / "data" / "results-v1.jsonl"


def curves(count):
    return [{"field": "3^9", "equation": f"y^2 = x^5 + a*x + a^{k}", "label": k} for k in range(count)]


def test_unused_cells_come_back_and_a_doubt_is_a_warning():
    row = {"equation": "y^2 = x^3 + x + 1", "lmfdb_label": "496.a1", "degree": 16}
    with pytest.warns(UserWarning, match="the column `degree`"):
        (result,) = tz.sweep([row], field=7)
    assert result["columns"] == {"lmfdb_label": "496.a1", "degree": 16}
    assert (result["field"], len(result["warnings"])) == ("7", 1)


def test_rows_are_those_of_the_batch_command():
    stored = [json.loads(line) for line in STORED.read_text().splitlines()]
    rows = list(tz.sweep(["y^2 = x^5 + 1*x + 1", "y^2 = x^5 + 2*x + 1"], field=101))
    for row, expected in zip(rows, stored, strict=True):
        assert row.keys() >= expected.keys()
        assert all(row[key] == expected[key] for key in ("version", "index", "input_hash", "l_polynomial"))


def test_a_bad_curve_does_not_stop_the_rest():
    given = [
        "x^2 = y^2",
        {"equation": 7, "label": "seven"},
        None,
        {(0, 2): 1, (3, 0): 1, (0, 0): 1},
        {"equation": "x = y", "field": 4},
    ]
    rows = list(tz.sweep(given, field=5, chunk_size=2))
    assert [row.get("error_kind") for row in rows] == ["curve", "input", "input", None, None]
    assert (rows[1]["label"], rows[3]["jacobian_order"], rows[4]["field"]) == ("seven", "6", "2^2")


def test_an_endless_stream_is_read_only_a_little_ahead():
    counter = itertools.count()
    rows = tz.sweep((f"y^2 = x^3 + {k}*x + 1" for k in counter), field=101, max_in_flight=4)
    assert [row["index"] for row in itertools.islice(rows, 10)] == list(range(10))
    rows.close()
    assert next(counter) <= 14


@pytest.fixture
def client():
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client


def test_primes_are_spread_over_a_cluster(client, tmp_path):
    for equation, primes, traces in [
        ("y^2 = x^5 - x + 1", range(6000), False),
        ("y^4 + x^3*y + x^4 + x*y + 1", range(200, 900), True),
        ("y^2 + y = x^3 - x", [37, 5, 1009], False),
    ]:
        expected = list(tz.euler_factors(equation, primes, traces=traces))
        assert len(expected) >= 3
        assert list(tz.euler_factors(equation, primes, traces=traces, client=client)) == expected
    path = tmp_path / "factors.jsonl"
    found = list(tz.euler_factors("y^2 + y = x^3 - x", range(1000), client=client, output=path))
    assert [json.loads(line)["prime"] for line in path.read_text().splitlines()] == [f.prime for f in found]


def test_only_the_fatal_curve_is_blamed():
    class Fatal(WorkerPlugin):
        """Makes the curve with index 1 kill its worker while another curve is running there."""

        def setup(self, worker):
            answers = tz._native.answers

            def dying(rows, *arguments):
                time.sleep(0.2 if rows[0][0] == 1 else 0.6)
                return os._exit(1) if rows[0][0] == 1 else answers(rows, *arguments)

            tz._native.answers = dying

    with dask.config.set({"distributed.scheduler.allowed-failures": 0}):
        cluster = LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None)
        with cluster, Client(cluster) as client:
            client.register_plugin(Fatal())
            rows = list(tz.sweep(curves(3), client, chunk_size=1))
    assert [(row["label"], row.get("error_kind")) for row in rows] == [(0, None), (1, "limit"), (2, None)]


def test_tiny_curves_share_tasks(monkeypatch):
    sizes, answers = [], tz._native.answers
    monkeypatch.setattr(
        tz._native, "answers", lambda rows, *rest: sizes.append(len(rows)) or answers(rows, *rest)
    )
    # A clock that stands still makes every curve tiny, whatever the machine.
    monkeypatch.setattr(tz._sweep, "time", SimpleNamespace(perf_counter=lambda: 0.0))
    rows = list(tz.sweep((f"y^2 = x^3 + {k}*x + 1" for k in range(500)), field=5, threads=1))
    assert [row["index"] for row in rows] == list(range(500))
    assert sizes[0] == 1 and len(sizes) < 25


def test_threads_follow_the_affinity(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 4, 5}, raising=False)
    assert tz._tasks.usable_cores() == 3


def test_a_killed_worker_loses_and_doubles_nothing(client):
    given = [*curves(60), {"field": "12", "equation": "x = y"}]
    workers = client.run(os.getpid)
    rows = tz.sweep(given, client, chunk_size=2)
    found = list(itertools.islice(rows, 5))
    victim = next(iter(workers.values()))
    os.kill(victim, signal.SIGKILL)
    found.extend(rows)
    assert found == list(tz.sweep(given))
    assert [row["index"] for row in found] == list(range(61))
    assert victim not in client.run(os.getpid).values()


def test_rows_go_through_the_reader_of_batch():
    given = [
        {"field": 7, "equation": "y^2 = x^3 + x + 1"},
        {"q": 7, "Equation": [0, 0, 0, 1, 1], "remark": float("nan")},
    ]
    assert [row["l_polynomial"] for row in tz.sweep(given)] == [["1", "-3", "7"]] * 2


ENDLESS = "y^2 = x^7 + x + 1"


@pytest.mark.parametrize("on_cluster", [False, True])
def test_a_run_ends_at_its_total_time(on_cluster, request):
    client = request.getfixturevalue("client") if on_cluster else None
    with pytest.raises(tz.LimitError, match="time is up"):
        list(tz.euler_factors(ENDLESS, range(2**40), traces=True, client=client, total_time=1))
    with pytest.raises(tz.LimitError, match="time is up"):
        list(tz.sweep(itertools.repeat(ENDLESS), client, field=2**31 - 1, total_time=1))


def test_a_worker_keeps_to_its_own_memory_and_to_the_time():
    given = [{"field": "3^100", "equation": "y^2 = x^7 + a*x + 1"}, {"field": 2**31 - 1, "equation": ENDLESS}]
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=1, memory_limit="200MiB", **options) as cluster, Client(cluster) as client:
        large, slow = tz.sweep(given, client, max_time=0.1)
    assert "limit is 140.0 MiB" in large["error"] and slow["error_kind"] == "limit"


def test_a_worker_stops_when_its_task_is_cancelled(client):
    # After the first row, each worker has a curve that would take hours.
    rows = tz.sweep(["y = x", *[ENDLESS] * 4], client, field=2**44 + 7, max_time=1e9, chunk_size=1)
    assert next(rows)["genus"] == 0
    rows.close()
    assert len(list(tz.sweep(curves(4), client))) == 4
    while any(client.run(lambda dask_worker: dask_worker.state.executing_count).values()):
        time.sleep(0.05)
