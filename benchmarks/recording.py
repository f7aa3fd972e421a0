"""64 channels at 2 kHz, from the emulated logger over VISA to the finished and hashed file (not on Windows).

The emulator runs in the same process, and its time and memory are counted. The peer is h5py alone, writing the same
samples with the same filters. Give the minutes as arguments; each is measured in a process of its own.
"""

import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np

from basin.campaign.folder import load_campaign
from basin.campaign.starter import create_campaign
from basin.campaign.store import writing
from basin.cli.terminal import Terminal
from basin.control import rig
from basin.control.drives import calibration_drive
from basin.control.people import Desk
from basin.control.sequence import record
from basin.control.take import Bench, Take
from basin.virtual.tank import VirtualTank
from wavegen.correction import Correction

CHANNELS, RATE_HZ, COUNTER = 64, 2000, 164


def facility_text(text: str) -> str:
    text = text.replace('address = ""', 'address = "virtual"').replace("rate_hz = 100", f"rate_hz = {RATE_HZ}")
    text = text.replace("position_m = ", "units_per_volt = 0.05\nposition_m = ")
    return text + "".join(f'\n[[channel]]\nname = "c{n}"\nrole = "other"\ninput = {n}\n' for n in range(113, 165))


def counting_tank(tank: VirtualTank, inputs: list[int], time_s: np.ndarray, source: str) -> np.ndarray:
    """The demand is the generator's; the last input counts the samples; the others are waves with noise."""
    index = np.rint(time_s * RATE_HZ).astype(int)
    volts = SAMPLES.take(index, axis=0, mode="wrap")
    volts *= time_s[0] > 15  # calm at first
    volts[:, 0], volts[:, -1] = tank.demand_v(time_s), index % 30_000 * 10 / 32768
    return volts


def measure(minutes: float, root: Path) -> None:
    create_campaign(root, example=False)
    (root / "facility.toml").write_text(facility_text((root / "facility.toml").read_text("utf-8")), "utf-8")
    campaign, out = load_campaign(root), Terminal(False)
    train = replace(campaign.cases[0].trains[campaign.cases[0].seas[0]][0], duration_s=60 * minutes * 40**0.5)
    take = Take(label="", train=train, correction=Correction(), drive=calibration_drive(train, campaign.facility))
    VirtualTank.volts, rig.FAST_BLOCK_S = counting_tank, rig.BLOCK_S
    with writing(campaign, print) as store, rig.open_rig(campaign, None, Desk(), out) as opened:
        began = time.perf_counter()
        recorded = record(Bench(campaign, store, opened, {}, out), take)
        taken_s = time.perf_counter() - began
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    peer_s = 0.0
    with h5py.File(root / recorded.file, locking=False) as file, h5py.File(root / "peer.h5", "w") as peer:
        counter = file[f"channels/c{COUNTER}"][()]
        assert len(file["channels"]) == CHANNELS and (np.diff(counter) % 30_000 == 1).all(), "a sample was lost"
        for name, channel in file["channels"].items():
            values, began = channel[()], time.perf_counter()
            peer.create_dataset(name, data=values, chunks=(1 << 16,), compression="gzip", shuffle=True, fletcher32=True)
            peer_s += time.perf_counter() - began
    seconds = len(counter) / RATE_HZ
    print(
        f"{seconds / 60:.1f} min of {CHANNELS} channels, no sample lost: {taken_s:.1f} s, {seconds / taken_s:.0f} "
        f"times real time, {taken_s / peer_s:.1f} times h5py alone; {megabytes:.0f} MB of memory, "
        f"{(root / recorded.file).stat().st_size / 1e6:.0f} MB on disk"
    )


_TIME = np.arange(20 * RATE_HZ)[:, None] / RATE_HZ
SAMPLES = np.sin(2 * np.pi * 0.8 * _TIME + np.arange(CHANNELS))
SAMPLES += np.random.default_rng(1).normal(0, 0.004, SAMPLES.shape)

if __name__ == "__main__":
    if len(sys.argv) == 2:
        with tempfile.TemporaryDirectory() as folder:
            measure(float(sys.argv[1]), Path(folder))
    else:
        for each in sys.argv[1:] or ("30", "75"):
            subprocess.run([sys.executable, __file__, each], check=True)
