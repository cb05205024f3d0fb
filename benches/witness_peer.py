"""Times the witness complex beside GUDHI's, and a surface from a large matrix, on one thread and on generated data.

    python benches/witness_peer.py target/release/delone

Ours is the whole process. That of GUDHI is the construction of its unweighted complex alone.
"""

import argparse
import json
import tempfile
import time
from pathlib import Path

import gudhi
import numpy as np
from process import Cost, measure
from samples import torus
from scipy.spatial.distance import cdist


def ours(delone: str, *arguments: object) -> Cost:
    return min(measure(delone, *arguments, "--threads", "1", "--json", statuses=(0, 3)) for _ in range(3))


def row(name: str, cost: Cost, ratio: str) -> None:
    report = json.loads(cost.output)
    stages = ", ".join(f"{stage} {seconds:.2f}" for stage, seconds in report["seconds"].items() if seconds >= 0.005)
    print(f"| {name} | {cost.seconds:.2f} s | {cost.megabytes:.0f} MB | {report['certified']} | {ratio} | {stages} |")


def main() -> None:
    parser = argparse.ArgumentParser(description="Times delone on distances and witnesses.")
    parser.add_argument("delone", help="the path of the command")
    delone, rng = parser.parse_args().delone, np.random.default_rng(1)
    print("| job | time | memory | certified | ratio | stages |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        file, points = Path(folder, "given.npy"), torus(400_000, rng)
        np.save(file, points)
        landmarks = points[json.loads(ours(delone, "sample", file, "--count", 400).output)["rows"]].tolist()
        witnesses, start = points.tolist(), time.process_time()
        gudhi.EuclideanWitnessComplex(landmarks=landmarks, witnesses=witnesses).create_simplex_tree(0.0, 2)
        peer = time.process_time() - start
        for name, effort in [("unweighted", 0), ("weighted", 100)]:
            cost = ours(delone, "reconstruct", file, "--method", "witness", "--landmarks", 400, "--effort", effort)
            alone = json.loads(cost.output)["seconds"]["witnesses"]
            row(name, cost, f"GUDHI's {peer:.2f} s is {peer / cost.seconds:.1f}, and {peer / alone:.0f} of the complex")
        for precision in (np.float64, np.float32):
            np.save(file, cdist(points[:10_000], points[:10_000]).astype(precision))
            cost = ours(delone, "reconstruct", file, "--distances")
            time_share = cost.seconds / json.loads(cost.output)["seconds"]["read"]
            memory_share = cost.megabytes * 1e6 / file.stat().st_size
            row(f"matrix, {precision.__name__}", cost, f"{time_share:.1f} of reading, {memory_share:.2f} of the file")


if __name__ == "__main__":
    main()
