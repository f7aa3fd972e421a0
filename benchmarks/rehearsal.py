"""The speed of a rehearsal; or with --table, its critical Hs beside the two quick estimates for several ships.

The peer is the same model with its compiler switched off. The ro-pax needs the folder `shared` beside the checkout.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from basin.campaign.folder import load_campaign
from basin.campaign.starter import create_campaign
from basin.parallel import workers
from basin.rehearsal.models import subject_of
from basin.rehearsal.search import Search

ROPAX = Path(__file__).parents[2] / "shared/data/hulls/ropax_repaired_zup.stl"
SHIP = """format = 1
name = "Trial"
particulars = {{ lpp = {lpp}, breadth = {breadth}, deck_height = {deck} }}
hull = {{ {hull} }}
compartment = [
  {{ name = "Hold", x = {hold}, z = [-1, {deck}] }},
  {{ name = "Deck", kind = "roro", x = {roro}, z = [{deck}, {top}] }},
]
condition = [{{ name = "Full", {loading} }}]
damage = [{{ name = "Hit", side = "starboard", x = {opening} }}]
"""
BOX = {"lpp": 120, "breadth": 20, "deck": 7, "top": 12, "hull": "box = { length = 120, breadth = 20, depth = 12 }"}
BOX |= {"hold": [50, 70], "opening": [56.7, 63.3]}
PAX = {"lpp": 170, "breadth": 27, "deck": 9, "top": 21, "hull": f"mesh = '{ROPAX.as_posix()}'"}
PAX |= {"hold": [60, 85], "roro": [5, 150], "opening": [68.45, 76.55]}
SHIPS = {
    "Box, deck 60 m long, KG 8 m": BOX | {"roro": [30, 90], "loading": "draught = 5, kg = 8"},
    "Box, deck 120 m long, KG 8 m": BOX | {"roro": [0, 120], "loading": "draught = 5, kg = 8"},
    "The same, KG 7 m": BOX | {"roro": [0, 120], "loading": "draught = 5, kg = 7"},
    "The same, KG 7 m, 0.5 m deeper": BOX | {"roro": [0, 120], "loading": "draught = 5.5, kg = 7"},
    "Ro-pax, KG 12 m": PAX | {"loading": "draught = 6.4, kg = 12"},
    "Ro-pax, KG 13 m": PAX | {"loading": "draught = 6.4, kg = 13"},
}
FERRY = [("6-7 starboard, above 1.4 m", "Departure"), ("3-4 starboard", "Departure"), ("3-4 starboard", "Arrival")]


def rehearsed(root, *more):
    command = [sys.executable, "-m", "basin", "rehearse", str(root), "--json", *more]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def realisations_s(root, count, jobs=None):
    """From the input files on, with the tables and the start of the processes."""
    began_s, campaign = time.perf_counter(), load_campaign(root)
    with workers(jobs=jobs) as pool:
        search = Search(subject_of(campaign, campaign.cases[0]), pool, first_seed=1, seeds=count)
        ready_s = time.perf_counter()
        search.levels(search.model, campaign.cases[0].seas, count)
    return time.perf_counter() - began_s, (time.perf_counter() - ready_s) / count


def speed(root):
    create_campaign(root, example=True)
    whole_s, _ = realisations_s(root, 200)
    print(f"200 half-hour realisations of the example, from her files on: {whole_s:.1f} s")
    each_s, script = realisations_s(root, 50, 1)[1], [sys.executable, __file__, "--plain", str(root)]
    plain_s = float(subprocess.check_output(script, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}))
    print(f"One, made and judged: {1000 * each_s:.1f} ms, {plain_s / each_s:.0f} times as fast as plain Python")
    began_s, (case,) = time.perf_counter(), rehearsed(root)["cases"]
    print(f"basin rehearse on the example's one case: {time.perf_counter() - began_s:.1f} s; {case['facts']}")


def row(name, root):
    (case,), damaged = rehearsed(root)["cases"], load_campaign(root).cases[0].calculated
    static, harder, simulated = case["static_equivalent"], case["harder"], case["facts"]["Critical Hs, by simulation"]
    cells = [
        name,
        f"{damaged.freeboard_m:.2f}",
        f"{harder['greatest_gz_m']:.2f} at {damaged.curve.sides[0].peak[0]:.0f}°",
    ]
    cells += [
        f"{harder['range_deg']:.0f}°",
        simulated.replace(" m", ""),
        f"{static['hs_m']:.2f}" if static else "none",
        f"{harder['hs_m']:.2f}",
    ]
    print("|", " | ".join(cells), "|", flush=True)


def table(root):
    create_campaign(root, example=True)
    (root / "model.toml").unlink()  # so that every ship has the assumed inertia and damping
    settings = (root / "campaign.toml").read_text(encoding="utf-8")

    def choose(damage, condition):
        case = f'[[case]]\ndamage = "{damage}"\ncondition = "{condition}"'
        (root / "campaign.toml").write_text(settings.replace("# [[case]]", case), encoding="utf-8")

    for damage, condition in FERRY:
        choose(damage, condition)
        row(f"Example ferry, {damage.split()[0]}, {condition}", root)
    choose("Hit", "Full")
    for name, ship in SHIPS.items():
        (root / "ship.toml").write_text(SHIP.format(**ship), encoding="utf-8")
        row(name, root)


if __name__ == "__main__":
    if "--plain" in sys.argv:
        print(realisations_s(Path(sys.argv[-1]), 3, 1)[1])
    else:
        with tempfile.TemporaryDirectory() as folder:
            (table if "--table" in sys.argv else speed)(Path(folder))
