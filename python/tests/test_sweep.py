import itertools
import json
import os
import signal
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import toric_zeta as tz

STORED = Path(__file__).parents[2] / "tests" / "data" / "results-v1.jsonl"


def curves(count):
    return [{"field": "3^9", "equation": f"y^2 = x^5 + a*x + a^{k}", "label": k} for k in range(count)]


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
    with cluster, Client(cluster) as client:
        yield client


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
