"""The speed-up of a sweep on two Dask worker processes over one."""

import time

from distributed import Client, LocalCluster

import toric_zeta

CURVES = [{"field": "3^20", "equation": f"y^2 = x^7 + a*x^2 + x + a^{k}"} for k in range(1, 101)]


def seconds(workers: int) -> float:
    cluster = LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        list(toric_zeta.sweep(CURVES[:4], client))
        start = time.perf_counter()
        assert all("error" not in row for row in toric_zeta.sweep(CURVES, client))
        return time.perf_counter() - start


if __name__ == "__main__":
    rounds = [(seconds(1), seconds(2)) for _ in range(3)]
    one, two = (min(times) for times in zip(*rounds, strict=True))
    print(f"one worker {one:.1f} s, two workers {two:.1f} s, speed-up {one / two:.2f}")
