"""Mesh and solve a strip with two half-round notches, in tension.

    python -m pvfatigue.sample_models.notch.regenerate OUT_DIR

The strip is our own design, in mm and N. Its load is that of level flight.
"""

import sys
from pathlib import Path

import gmsh
import meshio
import numpy as np

from ...inputs.components import TENSOR
from ..solving import face_shares, solve, static_deck, tetrahedra

LENGTH, WIDTH, THICKNESS, RADIUS = 160.0, 50.0, 4.0, 6.0
NET_STRESS = 70.0  # MPa
ELASTIC = "70250, 0.33"  # the modulus of the built-in 2024-T4; Poisson's ratio is assumed


def build() -> None:
    occ = gmsh.model.occ
    strip = occ.addBox(0, -WIDTH / 2, 0, dx=LENGTH, dy=WIDTH, dz=THICKNESS)
    notches = [
        occ.addCylinder(LENGTH / 2, edge, -1, dx=0, dy=0, dz=THICKNESS + 2, r=RADIUS)
        for edge in (-WIDTH / 2, WIDTH / 2)
    ]
    occ.cut([(3, strip)], [(3, tag) for tag in notches])
    occ.synchronize()

    def element_size(dim: int, tag: int, x: float, y: float, z: float, lc: float) -> float:
        return min(0.7 + 0.25 * np.hypot(x - LENGTH / 2, abs(y) - WIDTH / 2 + RADIUS), 7)

    gmsh.model.mesh.setSizeCallback(element_size)


def main(folder: Path) -> None:
    points, cells, faces = tetrahedra(build)
    share = face_shares(points, faces[np.isclose(points[faces, 0], LENGTH).all(axis=1)])
    forces = share / share.sum() * [NET_STRESS * (WIDTH - 2 * RADIUS) * THICKNESS, 0, 0]
    folder.mkdir(parents=True, exist_ok=True)
    deck = static_deck(points, cells, ELASTIC, [forces])
    solve(deck.replace("*EL FILE", "*ELEMENT OUTPUT"), keep_as=folder / "notch.frd")  # in binary
    (stress,) = solve(deck)
    arrays = {"stress": stress.astype("f4"), "node_id": np.arange(1, len(points) + 1, dtype="i4")}
    file = folder / "notch.vtu"
    meshio.Mesh(points.astype("f4"), [("tetra10", cells.astype("i4"))], arrays).write(file)
    # meshio cannot name components.
    names = "".join(f' ComponentName{k}="{name}"' for k, name in enumerate(TENSOR))
    file.write_text(file.read_text().replace('Name="stress"', f'Name="stress"{names}'))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
