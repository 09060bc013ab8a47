"""Mesh a sample with gmsh, solve it with CalculiX, and store its stresses.

It needs `pip install ".[samples]"`, and Debian's calculix-ccx and libglu1-mesa.
"""

import contextlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import gmsh
import h5py
import meshio
import numpy as np

from ..inputs.results import frd
from ..inputs.results.model import Array

_TRIANGLE6, _TETRA10 = 9, 11  # gmsh's types of element


class TetrahedralMesh(NamedTuple):
    points: Array
    cells: Array  # ten-node tetrahedra in VTK's order
    faces: Array  # six-node triangles of the surface


def tetrahedra(build: Callable[[], None]) -> TetrahedralMesh:
    """`build` makes the solid and sets the element sizes."""
    gmsh.initialize()
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        build()
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        gmsh.option.setNumber("Mesh.HighOrderOptimize", 1)
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.renumberNodes()
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        points = coordinates.reshape(-1, 3)[np.argsort(tags)]
        cells = _elements(_TETRA10, size=10)[:, [*range(8), 9, 8]]  # VTK swaps the last two nodes
        return TetrahedralMesh(points, cells, _elements(_TRIANGLE6, size=6))
    finally:
        gmsh.finalize()


def _elements(kind: int, size: int) -> Array:
    _, nodes = gmsh.model.mesh.getElementsByType(kind)
    return nodes.astype(int).reshape(-1, size) - 1


def face_shares(points: Array, faces: Array) -> Array:
    """(nodes, 1): in proportion to the force on each node from an even pressure on `faces`."""
    a, b, c = points[faces[:, :3]].transpose(1, 0, 2)
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1)
    return np.bincount(faces[:, 3:].ravel(), np.repeat(area, 3), len(points))[:, None]


def static_deck(points: Array, cells: Array, elastic: str, runs: list[Array]) -> str:
    """A step for each array of nodal forces, with the face x = 0 clamped."""
    lines = ["*NODE, NSET=NALL"]
    lines += [f"{n}, {x:.8f}, {y:.8f}, {z:.8f}" for n, (x, y, z) in enumerate(points, 1)]
    lines += ["*ELEMENT, TYPE=C3D10, ELSET=EALL"]
    lines += [", ".join(map(str, [n, *nodes])) for n, nodes in enumerate(cells + 1, 1)]
    lines += ["*MATERIAL, NAME=ALLOY", "*ELASTIC", elastic]
    lines += ["*SOLID SECTION, ELSET=EALL, MATERIAL=ALLOY", "*BOUNDARY"]
    lines += [f"{n + 1}, 1, 3" for n in np.flatnonzero(abs(points[:, 0]) < 1e-6)]
    for forces in runs:
        lines += ["*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        lines += [f"{n + 1}, {k + 1}, {forces[n, k]:.8e}" for n, k in np.argwhere(forces)]
        lines += ["*EL FILE", "S", "*END STEP"]
    return "\n".join(lines) + "\n"


def solve(text: str, keep_as: Path | None = None) -> list[Array]:
    """The stress of each step. CalculiX's own result file can be kept too."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.inp").write_text(text)
        subprocess.run(["ccx", "model"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        if keep_as:
            shutil.copyfile(Path(folder, "model.frd"), keep_as)
        results = frd.read(Path(folder, "model.frd"))
        return [results.read(k).point["STRESS"].values for k in range(len(results.times))]


def store(folder: Path, name: str, points: Array, cells: Array, runs: list[Array]) -> None:
    with tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as stack:
        stack.callback(os.chdir, Path.cwd())
        os.chdir(scratch)  # meshio writes the heavy data into the current folder
        with meshio.xdmf.TimeSeriesWriter(f"{name}.xdmf") as writer:
            writer.write_points_cells(points.astype("f4"), [("tetra10", cells.astype("i4"))])
            for number, stress in enumerate(runs, 1):
                rounded = np.round(stress * 1024) / 1024  # to 0.001 MPa, which compresses well
                writer.write_data(number, point_data={"stress": rounded.astype("f4")})
        with h5py.File(f"{name}.h5") as loose, h5py.File(folder / f"{name}.h5", "w") as packed:
            for key, data in loose.items():
                packed.create_dataset(key, data=data[()], compression=9, shuffle=True)
        # Other XDMF readers would take a Tensor6 to be xx xy xz yy yz zz.
        text = Path(f"{name}.xdmf").read_text().replace('"Tensor6"', '"Matrix"')
        (folder / f"{name}.xdmf").write_text(text)
