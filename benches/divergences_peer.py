"""Times nearest neighbours under KL against NMSLIB's HNSW and a BLAS scan, on one thread each.

    python benches/divergences_peer.py target/release/delone [SITES QUERIES]

The files are text, with a histogram of positive entries on each line; without them the data is generated. Each time is
the least of several runs. HNSW gets the quickest of its settings that finds the nearest site for 99% of the queries.
"""

import argparse
import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import nmslib
import numpy as np
from numpy.typing import NDArray
from samples import Points
from scipy.special import kl_div
from threadpoolctl import threadpool_limits

EPS = 0.05
RECALL = 0.99
RUNS = 15

Rows = NDArray[np.int64]


@dataclass(frozen=True)
class Result:
    name: str
    build: float
    query: float
    rows: Rows


def histograms(count: int, dimension: int, rng: np.random.Generator) -> Points:
    """Like the output of a topic model: a few large shares, and the rest on a floor that differs from row to row."""
    shares = rng.dirichlet(np.full(dimension, 0.2), count) + 10 ** rng.uniform(-3.5, -2, (count, 1))
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def least_time(work: Callable[[], object], runs: int = RUNS) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(runs))


def ours(delone: str, sites: Points, queries: Points) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        files = [str(Path(folder, name)) for name in ("sites.txt", "queries.txt", "answers.txt")]
        np.savetxt(files[0], sites)
        np.savetxt(files[1], queries)
        flags = ["--distance", "kl", "--eps", str(EPS), "--threads", "1", "--json", "-o", files[2]]
        command = [delone, "nearest", *files[:2], *flags]
        runs = [json.loads(subprocess.check_output(command))["seconds"] for _ in range(RUNS)]
        rows = np.loadtxt(files[2], usecols=0, dtype=np.int64, ndmin=1)
    return Result("delone", min(run["build"] for run in runs), min(run["query"] for run in runs), rows)


def blas(sites: Points, queries: Points, precision: str) -> Result:
    """Less a function of the query, KL is a product of (q, 1) with (-ln p, sum of p)."""

    def lift() -> Points:
        return np.ascontiguousarray(np.c_[-np.log(sites), sites.sum(axis=1)].T, dtype=precision)

    lifted, asked = lift(), np.c_[queries, np.ones(len(queries))].astype(precision)

    def scan(batch: int) -> Rows:
        return np.concatenate([(asked[at : at + batch] @ lifted).argmin(axis=1) for at in range(0, len(asked), batch)])

    query = min(least_time(partial(scan, batch)) for batch in (8, 32, 128))
    return Result(f"BLAS scan, {precision}", least_time(lift), query, scan(32))


def hnsw(sites: Points, queries: Points, links: int, recall: Callable[[Rows], float]) -> Result | None:
    # The space with the suffix "rq" has the query as the first argument of the divergence.
    index, asked = nmslib.init(method="hnsw", space="kldivgenfastrq"), queries.astype(np.float32)
    index.addDataPointBatch(sites.astype(np.float32))
    build = least_time(lambda: index.createIndex({"M": links, "efConstruction": 200, "indexThreadQty": 1}), 1)
    search = partial(index.knnQueryBatch, asked, k=1, num_threads=1)
    for width in (*range(1, 20), *range(20, 100, 5), *range(100, 1000, 50)):
        index.setQueryTimeParams({"efSearch": width})
        rows = np.array([found[0] for found, _ in search()], dtype=np.int64)
        if recall(rows) >= RECALL:
            return Result(f"HNSW, M = {links}, ef = {width}", build, least_time(search), rows)
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description="Times delone on nearest neighbours under KL.")
    parser.add_argument("delone", help="the path of the command")
    parser.add_argument("files", nargs="*", help="the sites and the queries")
    arguments, rng = parser.parse_args(), np.random.default_rng(1)
    if len(arguments.files) not in (0, 2):
        parser.error("give both the sites and the queries, or neither")
    given = [np.loadtxt(file, ndmin=2) for file in arguments.files]
    sites, queries = given or [histograms(count, 8, rng) for count in (10_000, 1000)]
    best = np.array([kl_div(query, sites).sum(axis=1).min() for query in queries])

    def ratios(rows: Rows) -> Points:
        found = kl_div(queries, sites[rows]).sum(axis=1)
        return np.asarray(np.divide(found, best, out=np.ones_like(best), where=found > best))

    def recall(rows: Rows) -> float:
        return float(np.mean(ratios(rows) == 1))

    with threadpool_limits(1):
        results = [ours(arguments.delone, sites, queries), *(blas(sites, queries, p) for p in ("float64", "float32"))]
        results += filter(None, (hnsw(sites, queries, links, recall) for links in (8, 16, 32)))
    print("| index | build | query | over delone | recall | worst answer over the best |\n|---|---|---|---|---|---|")
    for result in results:
        times = f"{1e3 * result.build:.1f} ms | {1e6 * result.query / len(queries):.2f} µs"
        quality = f"{recall(result.rows):.1%} | {ratios(result.rows).max():.3f}"
        print(f"| {result.name} | {times} | {result.query / results[0].query:.1f} | {quality} |")


if __name__ == "__main__":
    main()
