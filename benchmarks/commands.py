"""Wall time and memory of whole commands, each beside a bare interpreter or a smaller job (not on Windows)."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MILLION = """
import sys, trimesh
from pathlib import Path
from survival import load_vessel

ship = Path(sys.argv[1], "ship.toml")
hull = load_vessel(ship).mesh
mesh = trimesh.Trimesh(hull.vertices, hull.faces)
while len(mesh.faces) < 500_000:
    mesh = mesh.subdivide()
extra = (1_000_000 - len(mesh.faces)) // 2  # each of these faces becomes three
middles = range(len(mesh.vertices), len(mesh.vertices) + extra)
fans = [(face[n], face[n - 2], middle) for face, middle in zip(mesh.faces.tolist(), middles) for n in range(3)]
vertices = [*mesh.vertices.tolist(), *mesh.triangles_center[:extra].tolist()]
trimesh.Trimesh(vertices, [*fans, *mesh.faces[extra:].tolist()], process=False).export(ship.with_name("fine.stl"))
text = ship.read_text(encoding="utf-8").replace('offsets = "offsets.csv"', 'mesh = "fine.stl"')
ship.with_name("fine.toml").write_text(text, encoding="utf-8")
"""


def measured(*arguments: object) -> tuple[float, float]:
    """Seconds and megabytes."""
    began = time.perf_counter()
    child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"failed: {arguments}")
    return time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def show(label: str, *arguments: object, beside_s: float | None = None) -> float:
    seconds, megabytes = measured("-m", "basin", *arguments)
    ratio = f", {seconds / beside_s:.1f} times the example's" if beside_s else ""
    print(f"{label}: {seconds:.1f} s{ratio}, {megabytes:.0f} MB")
    return seconds


if __name__ == "__main__":
    rounds = [(measured("-m", "basin", "--help")[0], measured("-c", "pass")[0]) for _ in range(11)]
    help_s, bare_s = (statistics.median(each) for each in zip(*rounds, strict=True))
    print(f"--help: {help_s:.2f} s, {help_s / bare_s:.1f} times a bare interpreter")
    with tempfile.TemporaryDirectory() as folder:
        show("demo", "demo", folder)
        intact_s = show("hydrostatics of the example", "hydrostatics", folder)
        damaged_s = show("stability of the example", "stability", folder, "--hs", 4)
        show("the same with --limits", "stability", folder, "--hs", 4, "--limits")
        subprocess.run([sys.executable, "-c", MILLION, folder], check=True)
        fine = Path(folder, "fine.toml")
        show("hydrostatics at a million triangles", "hydrostatics", fine, beside_s=intact_s)
        show("stability at a million triangles", "stability", fine, "--hs", 4, beside_s=damaged_s)
