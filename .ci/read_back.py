"""Reads each export of `delone mesh` with a tool that its users run: VTK, meshio, toughio and OpenFOAM.

python .ci/read_back.py target/debug/delone

The input is a block of two layers with a fracture, so the volumes and areas are known. It has names that no format
holds as they are, and is meshed at the origin and at map coordinates.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import meshio
import numpy as np
import toughio
import vtk
from numpy.testing import assert_allclose, assert_array_equal
from numpy.typing import NDArray
from vtk.util.numpy_support import vtk_to_numpy

Floats = NDArray[np.float64]

LENGTH, WIDTH, CONTACT, HEIGHT = 30, 20, 8, 20
VOLUMES = [LENGTH * WIDTH * CONTACT, LENGTH * WIDTH * (HEIGHT - CONTACT)]
FRACTURE = [(10, 6, 12), (18, 6, 16), (18, 14, 16), (10, 14, 12)]
# Those of the groups, in order.
AREAS = [
    2 * LENGTH * WIDTH + 2 * (LENGTH + WIDTH) * CONTACT,
    LENGTH * WIDTH + 2 * (LENGTH + WIDTH) * (HEIGHT - CONTACT),
    8 * 80**0.5,
]
FACES = """g Opalinus clay (lower)
f 1 2 3 4\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\nf 5 6 7 8
g 2 grès; "<upper>"
f 5 6 10 9\nf 6 7 11 10\nf 7 8 12 11\nf 8 5 9 12\nf 9 10 11 12
g fault
f 13 14 15 16
"""
FIELD = """8 2 0 0\n1 0 0\n2 4 0\n3 4 4\n4 0 4\n5 1 1\n6 2 1\n7 2 2\n8 1 2
8 0\n1 1 2\n2 2 3\n3 3 4\n4 4 1\n5 5 6\n6 6 7\n7 7 8\n8 8 5\n1\n1 1.5 1.5
"""


@dataclass(frozen=True)
class Site:
    program: Path
    corner: Floats

    def export(self, *flags: str) -> dict[str, Any]:
        square = [(0, 0), (LENGTH, 0), (LENGTH, WIDTH), (0, WIDTH)]
        points = self.corner + np.array([(x, y, z) for z in (0, CONTACT, HEIGHT) for x, y in square] + FRACTURE)
        Path("site.obj").write_text("".join(f"v {x} {y} {z}\n" for x, y, z in points) + FACES, encoding="utf-8")
        return mesh(self.program, "site.obj", "--size", "2.5", "--seeds", "seeds.csv", *flags)


def mesh(program: Path, *flags: str) -> dict[str, Any]:
    report: dict[str, Any] = json.loads(subprocess.check_output([program, "mesh", "--json", "--quiet", *flags]))
    return report


def seeds_and_regions() -> tuple[Floats, Floats]:
    table = np.loadtxt("seeds.csv", delimiter=",", skiprows=1)
    return table[table[:, 3] > 0, :3], table[table[:, 3] > 0, 3]


def read_with_vtk(name: str) -> vtk.vtkDataSet:
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(name)
    reader.Update()
    return reader.GetOutput()


def cell_array(grid: vtk.vtkDataSet, name: str) -> NDArray[Any]:
    return np.asarray(vtk_to_numpy(grid.GetCellData().GetArray(name)))


def areas(grid: vtk.vtkDataSet) -> Floats:
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    return cell_array(sizes.GetOutput(), "Area")


def check_vtk(site: Site) -> None:
    site.export("-o", "out.vtu", "--surface", "skin.vtu")
    grid, (seeds, regions) = read_with_vtk("out.vtu"), seeds_and_regions()
    rows, points = cell_array(grid, "row"), vtk_to_numpy(grid.GetPoints().GetData())
    assert_array_equal(np.sort(rows), np.arange(len(seeds)))
    assert_array_equal(cell_array(grid, "seed"), seeds[rows])
    assert_array_equal(cell_array(grid, "region"), regions[rows])
    volumes, ids = [], vtk.vtkIdList()
    for cell, seed in enumerate(seeds[rows]):
        assert grid.GetCellType(cell) == vtk.VTK_POLYHEDRON
        grid.GetFaceStream(cell, ids)
        stream = map(ids.GetId, range(ids.GetNumberOfIds()))
        faces = [[next(stream) for _ in range(next(stream))] for _ in range(next(stream))]
        fans = [(face[0], *face[at : at + 2]) for face in faces for at in range(1, len(face) - 1)]
        volumes.append(np.linalg.det(points[np.array(fans)] - seed).sum() / 6)
    assert_allclose(volumes, cell_array(grid, "volume"), rtol=1e-6)
    assert_allclose(np.bincount(cell_array(grid, "region"), volumes)[1:], VOLUMES, rtol=1e-7)

    skin = read_with_vtk("skin.vtu")
    assert_allclose(np.bincount(cell_array(skin, "patch"), areas(skin)), AREAS, rtol=1e-7)


def check_meshio(site: Site) -> None:
    report = site.export("-o", "out.vtu", "--surface", "skin.ply")
    read = meshio.read("out.vtu")
    cells = [read.points[np.unique(np.concatenate(faces))] for block in read.cells for faces in block.data]
    seeds, regions = (np.concatenate(read.cell_data[name]) for name in ("seed", "region"))
    assert len(cells) == len(seeds) == report["cells"]
    # The middle of a Voronoi cell is nearest to its own seed, so this fails if data and cells are paired wrongly.
    middles = np.array([corners.mean(axis=0) for corners in cells])
    assert [np.linalg.norm(seeds - middle, axis=1).argmin() for middle in middles] == list(range(len(cells)))
    assert_array_equal(regions, 1 + (middles[:, 2] - site.corner[2] > CONTACT))

    site.export("-o", "skin.obj")
    for skin in map(meshio.read, ["skin.ply", "skin.obj"]):
        a, b, c = skin.points[np.concatenate([block.data for block in skin.cells])].transpose(1, 0, 2)
        assert_allclose(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2, sum(AREAS), rtol=1e-7)


def check_toughio(site: Site) -> None:
    report = site.export("-o", "MESH")
    deck, (seeds, regions) = toughio.read_input("MESH", file_format="tough"), seeds_and_regions()
    elements, links = deck["elements"].values(), deck["connections"].values()
    assert (report["origin"] is not None) == site.corner.any()
    centres = np.array([element["center"] for element in elements]) + np.array(report["origin"] or 0)
    assert_allclose(centres, seeds, rtol=0, atol=1e-5)
    materials = [dict(report["renamed"])[region["name"]] for region in report["regions"]]
    assert_array_equal([1 + materials.index(element["material"]) for element in elements], regions)
    assert_allclose(np.bincount(regions.astype(int), [e["volume"] for e in elements])[1:], VOLUMES, rtol=1e-6)

    assert len(links) == report["faces"] - sum(patch["outer_faces"] for patch in report["patches"])
    row = {name: at for at, name in enumerate(deck["elements"])}
    first, second = np.array([(row[name[:5]], row[name[5:]]) for name in deck["connections"]]).T
    steps = seeds[second] - seeds[first]
    lengths = np.linalg.norm(steps, axis=1)
    assert_allclose([link["nodal_distances"] for link in links], np.c_[lengths, lengths] / 2, rtol=1e-5)
    assert_allclose([link["gravity_cosine_angle"] for link in links], -steps[:, 2] / lengths, atol=1e-6)
    face_areas = np.array([link["interface_area"] for link in links])
    assert_allclose(face_areas[regions[first] != regions[second]].sum(), LENGTH * WIDTH, rtol=1e-6)


def check_openfoam(site: Site) -> None:
    report = site.export("-o", "case", "--format", "openfoam")
    program = shutil.which("checkMesh") or sys.exit("checkMesh is missing: install Debian's openfoam")
    settings = {"WM_PROJECT_DIR": str(Path(program).parent.parent / "share/openfoam"), **os.environ}
    log = subprocess.check_output([program, "-case", "case"], env=settings, text=True)
    # Skewness is measured from centroids, which a Voronoi mesh does not promise to keep near its seeds.
    faults = [line for line in log.splitlines() if "***" in line and "skew" not in line]
    assert not faults and log.split()[-1] == "End", log
    for key in ["cells", "faces"]:
        assert re.search(rf"^ +{key}: +{report[key]}$", log, re.MULTILINE), log
    renamed = dict(report["renamed"])
    for region, volume in zip(report["regions"], VOLUMES, strict=True):
        zone = re.search(rf"^ +{renamed[region['name']]} +{region['cells']} +\d+ +([\d.]+) +\(", log, re.MULTILINE)
        assert zone, log
        assert_allclose(float(zone[1]), volume, rtol=1e-7)
    for patch in report["patches"]:
        for count in filter(None, [patch["outer_faces"], patch["inner_faces"]]):
            assert re.search(rf"^ +{renamed.get(patch['name'], patch['name'])} +{count} ", log, re.MULTILINE), log


def check_plane(site: Site) -> None:
    Path("field.poly").write_text(FIELD)
    report = mesh(site.program, "field.poly", "--size", "0.3", "-o", "out.vtu")
    grid = read_with_vtk("out.vtu")
    assert_allclose(areas(grid), cell_array(grid, "volume"), rtol=1e-9)
    assert_allclose(areas(grid).sum(), 15, rtol=1e-9)
    assert sum(map(len, meshio.read("out.vtu").cells)) == report["cells"]
    mesh(site.program, "field.poly", "--size", "0.3", "-o", "MESH")
    elements = toughio.read_input("MESH", file_format="tough")["elements"].values()
    assert_allclose(sum(element["volume"] for element in elements), 15, rtol=1e-6)


def main() -> None:
    program, start = Path(sys.argv[1]).resolve(), Path.cwd()
    sites = [Site(program, np.zeros(3)), Site(program, np.array([512_000.0, 4_100_000.0, -800.0]))]
    cases = [(check, site) for site in sites for check in (check_vtk, check_meshio, check_toughio, check_openfoam)]
    for check, site in [*cases, (check_plane, sites[0])]:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            check(site)
            os.chdir(start)
        print(f"{check.__name__} at {site.corner.tolist()}: ok", flush=True)


if __name__ == "__main__":
    main()
