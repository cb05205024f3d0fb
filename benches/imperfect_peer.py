"""Times dimension detection, cocones and noisy reconstruction, on one thread and on generated data.

    python benches/imperfect_peer.py target/release/delone

Ours is the whole process. That of scikit-dimension is its pointwise lPCA alone, on all the points.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import skdim
from process import Cost, measure
from samples import Points, klein_bottle, lifted, rotations, torus
from threadpoolctl import threadpool_limits


def ours(delone: str, points: Points, command: str, *flags: str) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        given = Path(folder, "points.npy")
        np.save(given, points)
        return min(measure(delone, command, given, *flags, "--threads", "1", "--quiet") for _ in range(2))


def main() -> None:
    parser = argparse.ArgumentParser(description="Times delone on imperfect data.")
    parser.add_argument("delone", help="the path of the command")
    delone, rng = parser.parse_args().delone, np.random.default_rng(1)

    def row(name: str, cost: Cost, base: float) -> None:
        print(f"| {name} | {cost.seconds:.2f} s | {cost.megabytes:.0f} MB | {cost.seconds / base:.2f} |", flush=True)

    print("| job | time | memory | over the baseline |\n|---|---|---|---|")
    for count in (30_000, 300_000):
        points = torus(count, rng)
        base = ours(delone, points, "triangulate").seconds
        row(f"voronoi, torus, {count:,}", ours(delone, points, "dimension", "--method", "voronoi"), base)
        row(f"cocone, torus, {count:,}", ours(delone, points, "reconstruct", "--method", "cocone"), base)
    for name, points in [
        ("Klein bottle, 40,000", klein_bottle(40_000, rng)),
        ("Klein bottle, 400,000", klein_bottle(400_000, rng)),
        ("SO(3), 40,000", rotations(40_000, rng)),
    ]:
        noisy = points + 0.02 * rng.normal(size=points.shape)
        row(f"noisy {name}", ours(delone, noisy, "reconstruct"), ours(delone, points, "reconstruct").seconds)

    points = lifted(rotations(100_000, rng), 100, rng)
    with threadpool_limits(1):
        start = time.process_time()
        skdim.id.lPCA().fit_transform_pw(points)
        peer = time.process_time() - start
    row(f"pca, 100,000 in R^100; lPCA {peer:.0f} s", ours(delone, points, "dimension", "--method", "pca"), peer)


if __name__ == "__main__":
    main()
