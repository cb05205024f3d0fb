"""Checks the plain witness complex and the relaxed filtration against GUDHI's, on generated points.

python .ci/against_gudhi.py target/debug
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import gudhi
import numpy as np
from numpy.typing import NDArray

Filtration = dict[tuple[int, ...], float]


def theirs(points: NDArray[np.float64], rows: list[int], dimension: int, relaxation: float) -> Filtration:
    peer = gudhi.EuclideanWitnessComplex(landmarks=points[rows].tolist(), witnesses=points.tolist())
    tree = peer.create_simplex_tree(max_alpha_square=relaxation, limit_dimension=dimension)
    return {tuple(sorted(rows[at] for at in simplex)): value for simplex, value in tree.get_simplices()}


def compare(built: Path, file: Path, dimension: int, relaxation: float) -> None:
    points, count = np.load(file), "60"
    example = built / "examples" / "witness_filtration"
    printed = subprocess.check_output([example, file, count, str(dimension), str(relaxation)], text=True)
    ours = {tuple(map(int, line.split()[1:])): float(line.split()[0]) for line in printed.splitlines()}
    peer = theirs(points, [simplex[0] for simplex in ours if len(simplex) == 1], dimension, relaxation)
    if ours.keys() != peer.keys() or any(abs(value - peer[simplex]) > 1e-9 for simplex, value in ours.items()):
        sys.exit(f"the filtrations differ in dimension {dimension}: {len(ours)} and {len(peer)} simplices")

    # The command takes its net from another first point, so its vertices are compared by themselves.
    output = file.with_suffix(".simplices")
    flags = ["--method", "witness", "--landmarks", count, "--dim", str(dimension), "--effort", "0", "--quiet"]
    subprocess.run([built / "delone", "reconstruct", file, *flags, "-o", output], capture_output=True, check=False)
    plain = {tuple(sorted(simplex)) for simplex in np.loadtxt(output, dtype=int).tolist()}
    rows = sorted({row for simplex in plain for row in simplex})
    if plain != {simplex for simplex in theirs(points, rows, dimension, 0.0) if len(simplex) == dimension + 1}:
        sys.exit(f"the plain complexes differ in dimension {dimension}")
    print(f"dimension {dimension}: {len(ours)} relaxed and {len(plain)} plain simplices, as GUDHI has them")


def main() -> None:
    rng = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as folder:
        for dimension, relaxation in [(1, 0.02), (2, 0.1), (3, 0.1)]:
            points, file = rng.normal(size=(5000, dimension + 1)), Path(folder, "sphere.npy")
            np.save(file, points / np.linalg.norm(points, axis=1, keepdims=True))
            compare(Path(sys.argv[1]), file, dimension, relaxation)


if __name__ == "__main__":
    main()
