"""Times `delone triangulate` beside CGAL and Qhull on generated points, on one thread.

    python benches/delaunay_peers.py target/release/delone [--part peers|hard|scaling] [--repeats N]

Needs NumPy and SciPy, and for the peers a C++ compiler, CGAL, Eigen and pkg-config. Delone's time is that of the whole
process; the peers' is that of construction alone. All are processor seconds, the best of the repeats.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from process import measure
from scipy.spatial import Delaunay

Array = NDArray[np.float64]

SIZES = {2: 1_000_000, 3: 1_000_000, 4: 50_000, 5: 10_000, 6: 2_000}


@dataclass(frozen=True)
class Run:
    seconds: float
    simplices: int
    megabytes: float = 0.0


@dataclass(frozen=True)
class Bench:
    binary: Path
    folder: Path
    repeats: int

    def best(self, run: Callable[[], Run]) -> Run:
        return min((run() for _ in range(self.repeats)), key=lambda result: result.seconds)

    def delone(self, points: Array) -> Run:
        file = self.folder / "points.npy"
        np.save(file, points)

        def run() -> Run:
            cost = measure(self.binary, "triangulate", file, "--json", "--threads", 1)
            return Run(cost.processor_seconds, json.loads(cost.output)["simplices"], cost.megabytes)

        return self.best(run)

    def cgal(self, points: Array) -> Run:
        program, source = self.folder / "cgal", Path(__file__).with_name("delaunay_cgal.cpp")
        eigen = subprocess.check_output(["pkg-config", "--cflags", "eigen3"], text=True).split()
        flags = ["-O3", "-DNDEBUG", "-std=c++17", f"-DDIMENSION={points.shape[1]}", *eigen]
        subprocess.run(["c++", *flags, str(source), "-o", str(program), "-lgmp", "-lmpfr"], check=True)

        def run() -> Run:
            seconds, simplices = subprocess.check_output([program], input=points.tobytes()).split()
            return Run(float(seconds), int(simplices))

        return self.best(run)

    def qhull(self, points: Array) -> Run:
        def run() -> Run:
            start = time.process_time()
            simplices = len(Delaunay(points).simplices)
            return Run(time.process_time() - start, simplices)

        return self.best(run)


def uniform(count: int, dimension: int) -> Array:
    return np.random.default_rng(1).random((count, dimension))


def hard_inputs() -> Iterator[tuple[str, Array]]:
    """A million points in R^3 of each kind, the uniform ones first."""
    cube = uniform(1_000_000, 3)
    grid = np.ascontiguousarray(np.indices((100, 100, 100), dtype=np.float64).reshape(3, -1).T)
    normal = np.random.default_rng(2).normal(size=cube.shape)
    yield "uniform", cube
    yield "sorted", cube[np.argsort(cube[:, 0])]
    yield "integer grid", grid
    yield "grid of tenths", grid / 10
    yield "sphere", normal / np.linalg.norm(normal, axis=1, keepdims=True)
    yield "terrain", np.column_stack([cube[:, :2], np.sin(6 * cube[:, 0]) * np.cos(12 * cube[:, 1]) / 20])
    yield "faces of a cube", (cube - 0.5) / np.abs(cube - 0.5).max(axis=1, keepdims=True)
    u, v = 2 * np.pi * cube[:, :2].T
    yield "torus", np.column_stack([(2 + np.cos(v)) * np.cos(u), (2 + np.cos(v)) * np.sin(u), np.sin(v)])


def row(*cells: object) -> None:
    print(
        "| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def heading(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def peers(bench: Bench) -> None:
    heading("dimension", "points", "simplices", "Delone, s", "MB", "CGAL, s", "ratio", "Qhull, s", "ratio")
    for dimension, count in SIZES.items():
        points = uniform(count, dimension)
        ours, cgal, qhull = bench.delone(points), bench.cgal(points), bench.qhull(points)
        if ours.simplices != cgal.simplices:
            sys.exit(f"in R^{dimension} Delone has {ours.simplices} simplices and CGAL {cgal.simplices}")
        others = (cgal.seconds, cgal.seconds / ours.seconds, qhull.seconds, qhull.seconds / ours.seconds)
        row(dimension, count, ours.simplices, ours.seconds, round(ours.megabytes), *others)


def hard(bench: Bench) -> None:
    heading("a million points in R^3", "simplices", "seconds", "MB", "over uniform")
    runs = []
    for name, points in hard_inputs():
        runs.append(run := bench.delone(points))
        row(name, run.simplices, run.seconds, round(run.megabytes), run.seconds / runs[0].seconds)


def scaling(bench: Bench) -> None:
    heading("dimension", "100,000 points, s", "1,000,000 points, s", "ratio")
    for dimension in (2, 3):
        few, many = (bench.delone(uniform(count, dimension)).seconds for count in (100_000, 1_000_000))
        row(dimension, few, many, many / few)


def main() -> None:
    parts = {"peers": peers, "hard": hard, "scaling": scaling}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path, help="the delone command, built for release")
    parser.add_argument("--part", choices=parts, action="append", help="a table to measure (default: all)")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for part in arguments.part or parts:
            parts[part](Bench(arguments.binary.resolve(), Path(folder), arguments.repeats))


if __name__ == "__main__":
    main()
