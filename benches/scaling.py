"""Times each command at its usual size and at ten times that, and reading beside NumPy. One thread, generated data.

python benches/scaling.py target/release/delone
"""

import argparse
import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from process import Cost, measure
from samples import CUBE, Points, torus
from scipy.spatial.distance import pdist


def main() -> None:
    parser = argparse.ArgumentParser(description="Times each command of delone at two sizes.")
    parser.add_argument("delone", help="the path of the command")
    delone, rng = parser.parse_args().delone, np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def saved(values: Points, stem: str = "in") -> Path:
            np.save(folder / f"{stem}.npy", values)
            return folder / f"{stem}.npy"

        def ball(count: int) -> Path:
            normals = rng.normal(size=(count, 3))
            rows = np.column_stack([np.linalg.norm(normals, axis=1), normals])
            np.savetxt(folder / "in.ine", rows, header=f"begin\n{count} 4 real", footer="end", comments="")
            return folder / "in.ine"

        def cube(count: int, stem: str = "in") -> Path:
            return saved(rng.random((count, 3)), stem)

        def ours(*arguments: object) -> Cost:
            return measure(delone, *arguments, "--threads", "1")

        (folder / "cube.obj").write_text(CUBE)
        jobs: dict[str, Callable[[int], list[object]]] = {
            "reconstruct, 100,000": lambda n: ["reconstruct", saved(torus(100_000 * n, rng))],
            "reconstruct --distances, 4 million pairs": lambda n: [
                *("reconstruct", saved(pdist(torus(int(2830 * n**0.5), rng))), "--distances")
            ],
            "dimension, 100,000": lambda n: ["dimension", saved(torus(100_000 * n, rng))],
            "triangulate, 100,000": lambda n: ["triangulate", cube(100_000 * n)],
            "sample, 1,000 of 100,000": lambda n: ["sample", cube(100_000 * n), "--count", 1000 * n],
            "mesh, a cube at size 0.04": lambda n: ["mesh", folder / "cube.obj", "--size", 0.04 / n ** (1 / 3)],
            "contains, 10,000 facets and 100,000 queries": lambda n: [
                *("contains", ball(10_000 * n), cube(100_000 * n), "--eps", 0.001)
            ],
            "nearest, KL, 100,000 sites and queries": lambda n: [
                *("nearest", cube(100_000 * n), cube(100_000 * n, "queries"), "--distance", "kl", "--eps", 0.05)
            ],
            "inspect, 100,000": lambda n: ["inspect", saved(torus(100_000 * n, rng))],
        }
        print("| command, usual size | time | memory | time at ten times the size | memory |\n|---|---|---|---|---|")
        for job, arguments in jobs.items():
            small, large = (ours(*arguments(factor), "--quiet") for factor in (1, 10))
            cells = [f"{cost.seconds:.2f} s | {cost.megabytes:.0f} MB" for cost in (small, large)]
            print(f"| {job} | {cells[0]} | {cells[1]} |", flush=True)

        print("\n| a million rows of three | Delone | numpy.loadtxt | ratio |\n|---|---|---|---|")
        for digits in ("%.6f", "%.18e"):
            table = folder / "table.csv"
            np.savetxt(table, rng.random((1_000_000, 3)), fmt=digits, delimiter=",")
            own, peer = [], []
            for _ in range(3):
                own.append(json.loads(ours("sample", table, "--count", 1, "--json").output)["seconds"]["read"])
                start = time.perf_counter()
                np.loadtxt(table, delimiter=",")
                peer.append(time.perf_counter() - start)
            print(f"| `{digits}` | {min(own):.3f} s | {min(peer):.3f} s | {min(peer) / min(own):.1f} |")


if __name__ == "__main__":
    main()
