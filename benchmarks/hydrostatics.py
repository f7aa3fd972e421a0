"""A GZ curve of 61 angles at free trim, from the file on, beside navaltoolbox. Needs: pip install ".[bench]"

Usage: python benchmarks/hydrostatics.py DTMB5415.stl
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import navaltoolbox
import numpy as np
import trimesh

from survival.hydrostatics.floating import Buoyancy, float_at
from survival.hydrostatics.loading import load
from survival.hydrostatics.vessel import load_vessel

ROUNDS = 11
HEELS_DEG = np.arange(61.0)
SHIP = """format = 1
name = "DTMB 5415"
particulars = {{ lpp = 142.0, breadth = 19.06 }}
hull = {{ mesh = '{}' }}
condition = [{{ name = "8635 t", displacement = 8635.0, lcg = 71.67, kg = 7.555 }}]
"""


def ours(hull: Path, ship: Path) -> np.ndarray:
    vessel = load_vessel(ship)
    loading = load(vessel, vessel.ship.condition[0])
    return float_at(Buoyancy(vessel.intact), loading.weight, HEELS_DEG, loading.upright).gz_m


def theirs(hull: Path, ship: Path) -> np.ndarray:
    calculator = navaltoolbox.StabilityCalculator(navaltoolbox.Vessel(navaltoolbox.Hull(str(hull))), 1025.0)
    return np.array(calculator.gz_curve(8_635_000.0, (71.67, 0.0, 7.555), HEELS_DEG.tolist()).values())


def timed(work: Callable[[Path, Path], np.ndarray], hull: Path, ship: Path) -> tuple[float, np.ndarray]:
    began = time.perf_counter()
    gz_m = work(hull, ship)
    return time.perf_counter() - began, gz_m


def subdivided(mesh: trimesh.Trimesh, count: int) -> trimesh.Trimesh:
    """The same surface, closed, in about `count` triangles: each in four, and last some in three."""
    while 4 * len(mesh.faces) <= count:
        mesh = mesh.subdivide()
    split = np.argsort(-mesh.area_faces)[: (count - len(mesh.faces)) // 2]
    middles = np.arange(len(split)) + len(mesh.vertices)
    fans = [np.column_stack([mesh.faces[split, n], mesh.faces[split, (n + 1) % 3], middles]) for n in range(3)]
    faces = np.concatenate([np.delete(mesh.faces, split, axis=0), *fans])
    return trimesh.Trimesh(np.concatenate([mesh.vertices, mesh.triangles_center[split]]), faces, process=False)


if __name__ == "__main__":
    original = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        fine, ship = Path(folder, "fine.stl"), Path(folder, "ship.toml")
        subdivided(trimesh.load_mesh(original), 100_000).export(fine)
        for label, hull in (("as given", original), ("100,000 triangles", fine)):
            ship.write_text(SHIP.format(hull), encoding="utf-8")
            rounds = [(timed(ours, hull, ship), timed(theirs, hull, ship)) for _ in range(ROUNDS)]
            mine, peer = (statistics.median(seconds for seconds, _ in each) for each in zip(*rounds, strict=True))
            apart = np.abs(rounds[0][0][1] - rounds[0][1][1]).max()
            print(
                f"{label}: roro-basin {mine * 1000:.0f} ms, navaltoolbox {peer * 1000:.0f} ms: "
                f"{peer / mine:.1f} times as fast; GZ differs by at most {apart * 1000:.1f} mm"
            )
