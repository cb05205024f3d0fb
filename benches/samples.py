"""Random samples of shapes."""

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

# The unit cube, as an OBJ file.
CUBE = "".join(f"v {i & 1} {i >> 1 & 1} {i >> 2}\n" for i in range(8))
CUBE += "f 1 2 4 3\nf 5 6 8 7\nf 1 2 6 5\nf 3 4 8 7\nf 1 3 7 5\nf 2 4 8 6\n"


def klein_bottle(count: int, rng: np.random.Generator) -> Points:
    u, v = rng.random((2, count)) * 2 * np.pi
    radius, height = 2 + np.cos(v), np.sin(v)
    return np.column_stack([radius * np.cos(u), radius * np.sin(u), height * np.cos(u / 2), height * np.sin(u / 2)])


def rotations(count: int, rng: np.random.Generator) -> Points:
    q, r = np.linalg.qr(rng.normal(size=(count, 3, 3)))
    q = q * np.sign(np.diagonal(r, axis1=1, axis2=2))[:, None, :]
    return np.asarray(q * np.linalg.det(q)[:, None, None]).reshape(count, 9)


def lifted(points: Points, dimension: int, rng: np.random.Generator) -> Points:
    return np.asarray(points @ np.linalg.qr(rng.normal(size=(dimension, points.shape[1])))[0].T)


def torus(count: int, rng: np.random.Generator) -> Points:
    u, v = rng.random((2, count)) * 2 * np.pi
    return np.column_stack([(2 + np.cos(v)) * np.cos(u), (2 + np.cos(v)) * np.sin(u), np.sin(v)])


def spheres(dimensions: tuple[int, ...], count: int, rng: np.random.Generator) -> Points:
    """The product of unit spheres."""
    factors = [rng.normal(size=(count, dimension + 1)) for dimension in dimensions]
    return np.column_stack([factor / np.linalg.norm(factor, axis=1, keepdims=True) for factor in factors])


def complex_projective_plane(count: int, rng: np.random.Generator) -> Points:
    """The projections on lines of C^3, as Hermitian matrices in R^9."""
    line = spheres((5,), count, rng).view(np.complex128)
    above = np.sqrt(2) * line * np.roll(line, 1, axis=1).conj()
    return np.column_stack([np.abs(line) ** 2, above.real, above.imag])
