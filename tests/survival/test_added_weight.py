"""A trimmed, asymmetric damage of the ro-pax hull by another method: boolean cuts, with the water as added weight."""

import numpy as np
import pytest
import trimesh
from manifold3d import Manifold, Mesh64
from scipy.optimize import fsolve
from scipy.spatial.transform import Rotation

from survival import calculate_stability, load_vessel

SPACES = {
    "Wing": ([35, -20, 0], [52, -9, 9], 0.95),
    "Engines": ([24, -20, 1.5], [35, 20, 9], 0.85),
    "Deck": ([15, -20, 9], [100, 20, 14], 0.9),
}
OPENING = (31, 39)
VOLUME_M3, CENTRE_M = 15000.0, np.array([73.0, 0.0, 11.5])


def moments(solid):
    """The volume and its first moments."""
    if solid.is_empty():
        return np.zeros(4)
    mesh = solid.to_mesh64()
    corners = np.array(mesh.vert_properties)[np.array(mesh.tri_verts, dtype=int)]
    volumes = np.linalg.det(corners) / 6
    return np.array([volumes.sum(), *volumes @ corners.sum(axis=1) / 4])


class Ship:
    """She is turned and sunk into a sea that stays at z = 0."""

    def __init__(self, path):
        mesh = trimesh.load_mesh(path)
        self.hull = Manifold(Mesh64(np.array(mesh.vertices), np.array(mesh.faces, dtype=np.uint64)))
        self.spaces = {name: self.cut(low, high) for name, (low, high, _) in SPACES.items()}

    def cut(self, low, high):
        return self.hull ^ Manifold.cube(tuple(np.subtract(high, low))).translate(low)

    @staticmethod
    def floor(solid):
        points = np.array(solid.to_mesh64().vert_properties)
        return points[points[:, 2] < 9 + 1e-6]

    def unbalanced(self, heel_deg, trim, sinkage_m, height_m):
        """Buoyancy less all weights, with its moments; the deck water above the sea; and the height of a point."""
        turn = Rotation.from_euler("xy", [np.radians(heel_deg), -trim]).as_matrix()

        def under(solid, z):
            return moments(solid.transform(np.column_stack([turn, [0, 0, -sinkage_m]])).trim_by_plane((0, 0, -1), -z))

        def height(points):
            return points @ turn[2] - sinkage_m

        water = sum(SPACES[name][2] * under(solid, 0) for name, solid in self.spaces.items())
        surface_m = max(0, height(self.floor(self.spaces["Deck"])).min()) + height_m
        on_deck = 0.9 * (under(self.spaces["Deck"], surface_m) - under(self.spaces["Deck"], 0))
        weight = VOLUME_M3 * np.array([1, *turn @ CENTRE_M - [0, 0, sinkage_m]])
        return (under(self.hull, 0) - weight - water - on_deck) / VOLUME_M3, on_deck[0], height

    def afloat(self, heel_deg, height_m):
        found = fsolve(lambda x: self.unbalanced(heel_deg, x[0] / 100, x[1], height_m)[0][:2], [1.0, 7.0], xtol=1e-9)
        couple, on_deck_m3, height = self.unbalanced(heel_deg, found[0] / 100, found[1], height_m)
        return -couple[2], on_deck_m3 * 1.025, height


def test_lost_buoyancy_agrees_with_added_weight(shared, box):
    path = shared / "data/hulls/ropax_repaired_zup.stl"
    spaces = [
        {"name": name, "kind": "roro" if name == "Deck" else "void", "permeability": permeability}
        | dict(zip("xyz", zip(low, high, strict=True), strict=True))
        for name, (low, high, permeability) in SPACES.items()
    ]
    ship = box(
        particulars={"lpp": 170, "breadth": 27, "deck_height": 9},
        hull={"mesh": path.as_posix()},
        compartment=spaces,
        condition=[{"name": "Full", "displacement": VOLUME_M3 * 1.025, "lcg": 73, "kg": 11.5}],
        damage=[{"name": "Aft", "side": "starboard", "x": OPENING, "compartments": list(SPACES)}],
    )
    (result,) = calculate_stability(load_vessel(ship), hs_m=4).cases
    dry, wet, other = result.damaged.curve, result.water.curve, Ship(path)
    assert dry.equilibrium_deg > 2 and result.damaged.draught_and_trim_m[1] > 1

    gz_m, _, height = other.afloat(dry.equilibrium_deg, 0)
    freeboard_m = height(other.floor(other.cut([OPENING[0], -20, 9], [OPENING[1], 0, 14]))).min()
    height_m = 0.5 * (2 - freeboard_m) / 1.7
    assert 0.3 < freeboard_m < 2
    assert (0, result.damaged.freeboard_m, result.water.height_m) == pytest.approx(
        (gz_m, freeboard_m, height_m), abs=1e-4
    )
    assert other.afloat(wet.equilibrium_deg, height_m)[0] == pytest.approx(0, abs=1e-4)
    for heel_deg in (0, 3, 8, 15, 27, 40):
        gz_m, on_deck_t, _ = other.afloat(heel_deg, height_m)
        assert dry.whole_degrees()[1][heel_deg] == pytest.approx(other.afloat(heel_deg, 0)[0], abs=1e-4)
        assert wet.whole_degrees()[1][heel_deg] == pytest.approx(gz_m, abs=1e-4)
        assert wet.whole_degrees()[2][heel_deg] * 1.025 == pytest.approx(on_deck_t, abs=0.1)
