"""Reading a large CSV beside pandas, and reanalysing a thousand runs beside a hundred (not on Windows)."""

import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from timeit import timeit

import numpy as np
import pandas as pd
from commands import measured

from acquisition import read_record
from acquisition.recording import Input, Stream
from acquisition.run import Run, Signal
from acquisition.runfile import write_run
from basin.campaign import log
from basin.campaign.folder import load_campaign
from basin.campaign.starter import create_campaign
from basin.campaign.terms import terms_of
from basin.files import sha256
from wavegen import SeaState, make_train

RATE_HZ, SECONDS, CHANNELS = 100, 300, 16
ROLES = ["roll", "heave", "pitch", "drift", "demand", "wave_at_model", *["wave"] * 10]


def csv_beside_pandas(folder: Path) -> None:
    rows, path = 125_000, folder / "large.csv"
    block = np.random.default_rng(1).normal(size=(rows, 1 + CHANNELS))
    with path.open("w") as file:
        file.write(",".join(["time [s]", *(f"c{n} [m]" for n in range(CHANNELS))]) + "\n")
        for part in range(10):
            block[:, 0] = (part * rows + np.arange(rows)) / RATE_HZ
            file.write((",".join(["%.6f"] * (1 + CHANNELS)) + "\n") * rows % tuple(block.ravel().tolist()))
    assert np.allclose(read_record(path).channel("c15").values, pd.read_csv(path)["c15 [m]"], rtol=1e-12)

    def on_one_thread() -> None:
        with pd.option_context("mode.max_threads", 1):
            pd.read_csv(path)

    readers = {"ours": lambda: read_record(path), f"pandas {pd.__version__}": lambda: pd.read_csv(path)}
    readers |= {"pandas on one thread": on_one_thread} if hasattr(pd.options.mode, "max_threads") else {}
    rounds = [[timeit(reader, number=1) for reader in readers.values()] for _ in range(9)]
    ours_s, *others = map(statistics.median, zip(*rounds, strict=True))
    print(f"CSV of {path.stat().st_size / 1e6:.0f} MB: {ours_s:.2f} s")
    for name, seconds in zip(list(readers)[1:], others, strict=True):
        print(f"  {seconds / ours_s:.2f} times as fast as {name}")


def write_campaign(root: Path, first_seed: int) -> None:
    """Ten runs, each with its own waves, roll and noise, at a scale of 1:40."""
    create_campaign(root, example=False)
    campaign = load_campaign(root)
    (root / "runs").mkdir()
    case = campaign.cases[0]
    plain = Input(name="", role="", unit="m", volts_per_count=1 / 3276.8, units_per_volt=0.04, zero_v=0, calibration="")
    inputs = tuple(
        replace(plain, name=f"c{n}", role=role, position_m=float(n) if role == "wave" else None)
        if n
        else replace(plain, name="roll", role="roll", unit="deg", units_per_volt=10.0)
        for n, role in enumerate(ROLES)
    )
    for number, seed in enumerate(range(first_seed, first_seed + 10), 1):
        seas = SeaState(hs_m=0.10125, tp_s=8 / 40**0.5), SeaState(hs_m=10, tp_s=2.2, gamma=7)
        wave, roll = (make_train(sea, seed=seed, period_s=285).elevation_m(rate_hz=RATE_HZ) for sea in seas)
        time_s = np.arange(SECONDS * RATE_HZ) / RATE_HZ
        ramp = np.sin(np.clip(np.minimum(time_s - 4, SECONDS - time_s) / 5, 0, 1) * np.pi / 2) ** 2
        signals = [4 + ramp * np.resize(roll, len(ramp)), *[ramp * np.resize(wave, len(ramp))] * (CHANNELS - 1)]
        counts = np.column_stack(signals) / [each.gain for each in inputs]
        counts += np.random.default_rng(seed).normal(0, 4, counts.shape)
        name, sea = f"run-{number:03d}", case.seas[0]
        attributes = {"name": name, "kind": "run", "status": "complete", "simulated": True, "method": "2005"}
        attributes |= {"scale": 40.0, "seed": seed, "case": case.name, "sea": sea.name, "nominal_tp_s": sea.tp_s}
        attributes |= {"still_end_s": 4.0, "window_start_s": 10.0, "window_end_s": 295.0}
        stream = Stream(source="logger", rate_hz=RATE_HZ, start_s=0.0, inputs=inputs)
        stored = {each.name: Signal(counts[:, n].astype("i2"), stream.about(each)) for n, each in enumerate(inputs)}
        write_run(root / (file := f"runs/{name}.h5"), Run(attributes=attributes, signals=stored, texts=campaign.texts))
        log.append(root, "started", file=file, kind="run", case=case.name, terms=terms_of(campaign, case))
        log.append(root, "finished", file=file, sha256={file: sha256(root / file)})


def thousand_runs(folder: Path) -> None:
    for number in range(100):
        if not (root := folder / ("few" if number < 10 else "more") / str(number)).exists():
            write_campaign(root, 10 * number)
    few_s, few_mb = measured("-m", "basin", "reanalyse", folder / "few")
    print(f"100 runs in 10 campaigns: {few_s:.1f} s, largest process {few_mb:.0f} MB")
    for label, arguments in (
        ("1,000 runs in 100 campaigns", [folder]),
        ("the same as 1,000 files", [folder / "*/*/runs/*.h5"]),
    ):
        seconds, megabytes = measured("-m", "basin", "reanalyse", *arguments)
        print(
            f"{label}: {seconds:.1f} s, {seconds / few_s:.1f} times as long; {megabytes / few_mb:.2f} times the memory"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        thousand_runs(Path(sys.argv[1] if len(sys.argv) > 1 else scratch))
        csv_beside_pandas(Path(scratch))
