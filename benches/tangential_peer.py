"""Times `delone reconstruct` beside GUDHI's tangential complex, and measures its scaling, on generated data.

    pip install -r benches/requirements.txt
    cargo build --release -p delone-cli
    python benches/tangential_peer.py target/release/delone

Ours is the whole process on one thread: reading, repair, certificate and writing included. GUDHI's is only the
call that computes its stars, with no repair. Each figure is the best of several runs.
"""

import argparse
import tempfile
import time
from pathlib import Path

import gudhi
import numpy as np
from process import Cost, measure
from samples import Points, klein_bottle, lifted, rotations


def ours(delone: str, points: Points, dimension: int, threads: int, runs: int) -> tuple[Cost, bytes]:
    """The least cost of a certified run, and the file that it wrote."""
    with tempfile.TemporaryDirectory() as folder:
        given, written = Path(folder, "points.npy"), Path(folder, "out.simplices")
        np.save(given, points)
        flags = ["--dim", str(dimension), "--threads", str(threads), "--quiet", "-o", str(written)]
        return min(measure(delone, "reconstruct", given, *flags) for _ in range(runs)), written.read_bytes()


def theirs(points: Points, dimension: int) -> tuple[float, int]:
    """GUDHI's processor time, and the stars that it leaves inconsistent."""
    peer = gudhi.TangentialComplex(intrinsic_dim=dimension, points=points.tolist())
    start = time.process_time()
    peer.compute_tangential_complex()
    return time.process_time() - start, peer.num_inconsistent_stars()


def main() -> None:
    parser = argparse.ArgumentParser(description="Times delone reconstruct beside GUDHI.")
    parser.add_argument("delone", help="the path of the command")
    parser.add_argument("--runs", type=int, default=5, help="runs of ours for each figure; GUDHI gets two")
    options = parser.parse_args()
    rng = np.random.default_rng(1)

    scaling = [(f"Klein bottle, {count:,} in R^4", klein_bottle(count, rng), 2) for count in (100_000, 1_000_000)]
    print("| input | one thread | two threads | gain | peak memory | same bytes |\n|---|---|---|---|---|---|")
    for name, points, k in [*scaling, ("SO(3), 10,000 in R^9", rotations(10_000, rng), 3)]:
        (one, file), (two, again) = (ours(options.delone, points, k, threads, options.runs) for threads in (1, 2))
        gain, memory = one.seconds / two.seconds, max(one.megabytes, two.megabytes)
        print(
            f"| {name} | {one.seconds:.3f} s | {two.seconds:.3f} s | {gain:.2f} | {memory:.0f} MB | {file == again} |"
        )

    print("\n| input | Delone | GUDHI | ratio | stars that GUDHI leaves inconsistent |\n|---|---|---|---|---|")
    for name, points, k in [
        ("Klein bottle, 50,000 in R^4", klein_bottle(50_000, rng), 2),
        ("Klein bottle, 10,000 in R^100", lifted(klein_bottle(10_000, rng), 100, rng), 2),
        ("SO(3), 10,000 in R^9", rotations(10_000, rng), 3),
    ]:
        seconds = ours(options.delone, points, k, 1, options.runs)[0].seconds
        peer, left = min(theirs(points, k) for _ in range(2))
        print(f"| {name} | {seconds:.3f} s | {peer:.2f} s | {peer / seconds:.1f} | {left:,} |", flush=True)


if __name__ == "__main__":
    main()
