"""Times the largest jobs on generated data: 4-manifolds, ten million points of a surface, and meshes on two threads.

python benches/large.py target/release/delone [--part four|surface|mesh]
"""

import argparse
import filecmp
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from process import measure
from samples import CUBE, Points, complex_projective_plane, spheres, torus

Sampler = Callable[[int, np.random.Generator], Points]

FOUR: dict[str, tuple[Sampler, list[int]]] = {
    "S²×S²": (partial(spheres, (2, 2)), [1, 0, 2, 0, 1]),
    "S³×S¹": (partial(spheres, (3, 1)), [1, 1, 0, 1, 1]),
    "CP²": (complex_projective_plane, [1, 0, 1, 0, 1]),
    "flat 4-torus": (partial(spheres, (1, 1, 1, 1)), [1, 4, 6, 4, 1]),
}
HEADING = "\n| shape | points | certified, with the right homology | vertices | time | memory |\n" + "|---" * 6 + "|"


def reconstruct(delone: str, folder: Path, name: str, points: Points, betti: list[int]) -> None:
    np.save(folder / "points.npy", points)
    cost = measure(delone, "reconstruct", folder / "points.npy", "--json", "--threads", 2, statuses=(0, 3))
    report = json.loads(cost.output)
    verdict = "yes" if report["certified"] and report["betti"] == betti else "no"
    figures = f"{report['vertices'] / len(points):.2%} | {cost.seconds:.1f} s | {cost.megabytes:,.0f} MB"
    print(f"| {name} | {len(points):,} | {verdict} | {figures} |", flush=True)


def four(delone: str, folder: Path, rng: np.random.Generator) -> None:
    print(HEADING)
    for name, (sample, betti) in FOUR.items():
        for count in (20_000, 60_000):
            reconstruct(delone, folder, name, sample(count, rng), betti)


def surface(delone: str, folder: Path, rng: np.random.Generator) -> None:
    print(HEADING)
    reconstruct(delone, folder, "torus", torus(10_000_000, rng), [1, 2, 1])


def mesh(delone: str, folder: Path, _: np.random.Generator) -> None:
    print("\n| size | cells | one thread | two threads | gain | memory | same bytes |\n" + "|---" * 7 + "|")
    (folder / "cube.obj").write_text(CUBE)
    for size, runs in [(0.06, 5), (0.02, 3), (0.0082, 1)]:
        command = [delone, "mesh", folder / "cube.obj", "--size", size, "--json"]
        costs = [[measure(*command, "--threads", n, "-o", folder / f"{n}.vtu") for n in (1, 2)] for _ in range(runs)]
        one, two = map(min, zip(*costs, strict=True))
        times = f"{one.seconds:.2f} s | {two.seconds:.2f} s | {one.seconds / two.seconds:.2f}"
        same = filecmp.cmp(folder / "1.vtu", folder / "2.vtu", shallow=False)
        cells = json.loads(two.output)["cells"]
        print(f"| {size} | {cells:,} | {times} | {two.megabytes:,.0f} MB | {same} |", flush=True)


def main() -> None:
    parts = {"four": four, "surface": surface, "mesh": mesh}
    parser = argparse.ArgumentParser(description="Times the largest jobs of delone.")
    parser.add_argument("delone", help="the path of the command")
    parser.add_argument("--part", choices=parts, action="append", help="a table to measure (default: all)")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with TemporaryDirectory() as folder:
        for part in arguments.part or parts:
            parts[part](arguments.delone, Path(folder), np.random.default_rng(arguments.seed))


if __name__ == "__main__":
    main()
