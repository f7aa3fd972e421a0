"""Playing one drive signal and recording it. However that ends, the flap is stopped and the data are kept."""

import json
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from acquisition import SourceError
from acquisition.journal import Journal
from acquisition.record import Attribute
from acquisition.recording import Header, Input
from acquisition.video.capture import Camera
from basin import __version__
from basin.assessment.recorded import Recorded
from basin.campaign.facility import Facility, Role
from basin.campaign.folder import Campaign
from basin.campaign.programme import PlannedTrain
from basin.campaign.store import Store
from basin.clock import utc_now
from basin.control.demand import DemandWatch
from basin.control.filming import Filming
from basin.control.people import Display
from basin.control.rig import Rig
from basin.control.stopping import interrupts_held, stop_flap
from wavegen import Drive, WavemakerError
from wavegen.correction import Correction
from wavegen.dispersion import group_speed_m_s

STILL_S = 10.0


def after_s(train: PlannedTrain, facility: Facility) -> float:
    """How long the main waves take to pass a model anywhere in the basin, once the flap has stopped."""
    peak_hz = 1 / train.waves().sea.tp_s
    return facility.basin.length_m / float(group_speed_m_s(peak_hz, depth_m=facility.basin.depth_m))


@dataclass(frozen=True, kw_only=True)
class Take:
    """One recording to be made. `attributes` and `texts` go into its file, and `logged` into the log."""

    kind: str
    label: str
    train: PlannedTrain
    correction: Correction
    drive: Drive
    after_s: float = 1.0
    attributes: dict[str, Attribute] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    logged: dict[str, Any] = field(default_factory=dict)
    cameras: dict[str, Camera] = field(default_factory=dict)


@dataclass(frozen=True)
class Recorder:
    campaign: Campaign
    store: Store
    rig: Rig
    inputs: tuple[Input, ...]
    display: Display

    def record(self, take: Take) -> Recorded:
        with interrupts_held():  # half loaded, the generator would leave the servo's input floating
            self.rig.wavemaker.load(take.drive)
        file = self.store.next_name(take.kind, ".h5")
        header = self._header(take, PurePosixPath(file).stem)
        with interrupts_held() as asked:
            logged = {"seed": take.train.seed, "cameras": list(take.cameras), **take.logged}
            journal = self.store.begin(file, header, take.drive.position_m, **logged)
            filming = Filming(take.cameras, self.store, file, self.display)
            tape = _Tape(self.rig, journal, self.inputs, take.drive, filming)
            fault: BaseException | None = None
            try:
                total_s = STILL_S + take.drive.duration_s + take.after_s
                with self.display.progress(f"{PurePosixPath(file).stem}: {take.label}", total_s) as shown:
                    tape.play(total_s, asked, shown)
            except BaseException as error:
                fault = error
            fault = stop_flap(self.rig.wavemaker, self.display) or fault
            try:
                try:
                    tape.end(fault)
                    self.store.finish(file)
                finally:
                    filming.end()
                filming.log()
            except OSError as error:
                if not isinstance(fault, WavemakerError):
                    fault = OSError(
                        f"{error}. The samples so far are in {file}'s journal; the next command recovers it"
                    )
            if fault:
                raise fault
        return Recorded.read(self.store.root, file)

    def _header(self, take: Take, name: str) -> Header:
        campaign, rig, sea = self.campaign, self.rig, take.train.sea
        return Header(
            rate_hz=rig.source.rate_hz,
            inputs=self.inputs,
            drive_rate_hz=float(take.drive.rate_hz),
            attributes={
                "name": name,
                "kind": take.kind,
                "status": "recovered",  # unless the recording lives to say otherwise
                "simulated": rig.simulated,
                "software": f"roro-basin {__version__}",
                "wavemaker": rig.wavemaker.identity,
                "logger": rig.source.identity,
                "started_utc": utc_now(),
                "method": campaign.method.name,
                "scale": campaign.scale,
                "seed": take.train.seed,
                "sea": sea.name,
                "nominal_hs_m": sea.hs_m,
                "nominal_tp_s": sea.tp_s,
                "gamma": sea.gamma,
                "volts_per_m": campaign.facility.flap.volts_per_m,
                "still_s": STILL_S,
                **_timing(take.drive, STILL_S),
                **take.attributes,
            },
            texts={**campaign.texts, "correction.json": json.dumps(asdict(take.correction)), **take.texts},
        )


def _timing(drive: Drive, start_s: float) -> dict[str, Attribute]:
    return {
        "drive_start_s": start_s,
        "window_start_s": start_s + drive.window_start_s,
        "window_end_s": start_s + drive.window_end_s,
    }


class _Tape:
    """The logger's blocks on their way into the journal."""

    def __init__(self, rig: Rig, journal: Journal, inputs: tuple[Input, ...], drive: Drive, filming: Filming) -> None:
        self._rig, self._journal, self._filming = rig, journal, filming
        self._column, self._demand = next((i, each) for i, each in enumerate(inputs) if each.role == Role.DEMAND)
        self._count, self._whole = 0, True
        self._began_s: float | None = None
        self._started_s: float | None = None
        self._drive, self._watch = drive, DemandWatch(drive)

    @property
    def _time_s(self) -> float:
        return self._count / self._rig.source.rate_hz

    def _read(self) -> np.ndarray:
        self._whole = False
        counts = self._rig.source.read()
        self._journal.add_samples(counts)
        self._whole = True
        self._count += len(counts)
        return counts[:, self._column] * self._demand.gain + self._demand.offset

    def play(self, total_s: float, asked: threading.Event, shown: Callable[[float], None]) -> None:
        self._rig.source.start()
        self._began_s = self._rig.clock.now_s()
        self._filming.begin(self._began_s)
        while self._time_s < total_s:
            self._filming.watch()
            if asked.is_set():
                raise KeyboardInterrupt
            if self._started_s is None and self._time_s >= STILL_S:
                self._started_s = self._time_s
                self._journal.set_attributes(**_timing(self._drive, self._started_s))
                self._rig.wavemaker.start()
            demand_m = self._read()
            time_s = (self._count - np.arange(len(demand_m), 0, -1)) / self._rig.source.rate_hz
            self._watch.check(demand_m, time_s - (np.inf if self._started_s is None else self._started_s))
            shown(self._time_s)

    def end(self, fault: BaseException | None) -> None:
        """With the flap at rest: take what was sampled while it faded, and say how the recording ended."""
        source, ending = self._rig.source, dict[str, Attribute](status="complete")
        try:
            if fault:
                reason = "stopped by the operator" if isinstance(fault, KeyboardInterrupt) else str(fault)
                self._journal.set_attributes(stopped_s=self._time_s, stop_reason=reason or repr(fault))
                ending["status"] = "interrupted"
            with suppress(SourceError):
                # After a fault of the logger or the disk, a block may be lost, and later ones would hide that.
                if self._began_s is not None and self._whole:
                    until_s = self._rig.clock.now_s() - self._began_s
                    while self._time_s < until_s - 1:
                        self._read()
            if self._started_s is not None:
                ending |= _timing(self._drive, self._started_s + self._watch.lag_s)
            self._journal.set_attributes(**ending, finished_utc=utc_now())
        finally:
            with suppress(SourceError):
                source.stop()
            self._journal.close()
