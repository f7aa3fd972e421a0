"""`basin wavetrain`: one train as CSV, at model scale."""

import io
from dataclasses import replace
from pathlib import Path

import numpy as np

from basin.campaign.facility import Facility
from basin.campaign.folder import FACILITY
from basin.campaign.programme import PlannedTrain
from basin.cli.terminal import Terminal
from basin.files import write_whole
from survival.inputs import InputError, parse, read_text
from survival.modeltest.methods import GREATEST_HS_M, HS_AIM, REVISED, RUN_S, steep_sea
from wavegen import make_drive
from wavegen.drive import ramp_s, ramped


def planned_train(
    *, hs_m: float, tp_s: float | None, gamma: float, scale: float, seed: int, duration_s: float
) -> PlannedTrain:
    if scale < 1:
        raise InputError(f"--scale is the N of 1:N, such as 40, not {scale:g}")
    sea = steep_sea(REVISED, hs_m=hs_m)
    return PlannedTrain(replace(sea, tp_s=tp_s or sea.tp_s, gamma=gamma), seed, scale, duration_s)


def export_train(train: PlannedTrain, out: Path, *, facility: Path | None, rate_hz: int, as_json: bool) -> None:
    if out.suffix.lower() not in (".csv", ".txt", ".dat"):
        raise InputError(f"--out must name a .csv, .txt or .dat file, not {out}")
    waves, flap = train.waves(), {}
    start_s: float = ramp_s(waves)
    if facility:
        path = facility / FACILITY if facility.is_dir() else facility
        tank = parse(read_text(path), Facility, source=path)
        drive = make_drive(waves, tank.paddle, distance_m=tank.places_m[0], rate_hz=rate_hz)
        tank.limits.check(drive)
        start_s, flap = drive.window_start_s, {"flap [m]": drive.position_m}
    elevation_m = ramped(waves, waves.elevation_m(rate_hz=rate_hz), window_start_s=start_s)
    columns = {"time [s]": np.arange(len(elevation_m)) / rate_hz, "elevation [m]": elevation_m, **flap}
    text = io.BytesIO()
    table = np.round(np.column_stack(list(columns.values())), 8) + 0.0  # without negative zeros
    np.savetxt(
        text, table, fmt=["%.6f"] + ["%.8f"] * (len(columns) - 1), delimiter=",", header=",".join(columns), comments=""
    )
    write_whole(out, text.getvalue())

    sea, end_s = train.sea, start_s + train.period_s
    warnings = [f"the rule goes no higher than Hs {GREATEST_HS_M:g} m"] * (sea.hs_m > GREATEST_HS_M)
    warnings += [f"the rule asks for at least {RUN_S / 60:g} minutes"] * (train.duration_s < RUN_S)
    terminal = Terminal(as_json)
    terminal.result(
        f"Wrote {out} at 1:{train.scale:g}: {', '.join(columns)} at {rate_hz} Hz\n"
        f"Full scale: Hs {sea.hs_m:g} m (made {(HS_AIM - 1) * 100:.2f} % higher, in the middle of the tolerance), "
        f"Tp {sea.tp_s:.2f} s, γ {sea.gamma:g}, seed {train.seed}\n"
        f"Analyse from {start_s:g} to {end_s:g} s in the file's time" + "".join(f"\nWarning: {w}" for w in warnings)
    )
    terminal.json(
        {
            "file": str(out),
            "window_start_s": start_s,
            "window_end_s": end_s,
            "rate_hz": rate_hz,
            "scale": train.scale,
            "seed": train.seed,
            "hs_m": sea.hs_m,
            "tp_s": sea.tp_s,
            "gamma": sea.gamma,
            "warnings": warnings,
        }
    )
