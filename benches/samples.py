"""Random samples of shapes."""

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]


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
