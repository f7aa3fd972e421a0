"""One recording to be made, and what it is made with."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from acquisition.record import Attribute
from acquisition.recording import Header, Stream
from acquisition.video.capture import Camera
from basin import __version__
from basin.campaign.folder import Campaign
from basin.campaign.programme import Case, PlannedTrain
from basin.campaign.store import RUN, WAVES, Store
from basin.clock import utc_now
from basin.control.drives import STILL_S
from basin.control.inputs import Fit, shortcomings
from basin.control.people import Display
from basin.control.rig import Rig
from basin.control.still import Still
from wavegen import Drive
from wavegen.correction import Correction


@dataclass(frozen=True, kw_only=True)
class Take:
    """Without a `case` it is a wave calibration. `attributes` and `texts` go into its file, `logged` into the log."""

    label: str
    train: PlannedTrain
    correction: Correction
    drive: Drive
    case: Case | None = None
    attributes: dict[str, Attribute] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    logged: dict[str, Any] = field(default_factory=dict)
    cameras: dict[str, Camera] = field(default_factory=dict)

    @property
    def kind(self) -> str:
        return RUN if self.case else WAVES

    def timing(self, start_s: float) -> dict[str, Attribute]:
        return {
            "drive_start_s": start_s,
            "window_start_s": start_s + self.drive.window_start_s,
            "window_end_s": start_s + self.drive.window_end_s,
        }


@dataclass(frozen=True)
class Bench:
    campaign: Campaign
    store: Store
    rig: Rig
    fits: dict[str, Fit]
    display: Display

    def stale(self) -> list[str]:
        return shortcomings(self.campaign.facility, self.fits).stale

    def header(self, take: Take, name: str, streams: list[Stream], still: Still) -> Header:
        campaign, rig, sea = self.campaign, self.rig, take.train.sea
        texts = {fit.file.rpartition("/")[2]: fit.text for fit in self.fits.values()}
        return Header(
            streams=tuple(streams),
            drive_rate_hz=float(take.drive.rate_hz),
            attributes={
                "name": name,
                "kind": take.kind,
                "status": "recovered",  # unless the recording lives to say otherwise
                "simulated": rig.simulated,
                "software": f"roro-basin {__version__}",
                "started_utc": utc_now(),
                "witness": rig.desk.witness,
                "method": campaign.method.name,
                "scale": campaign.scale,
                "seed": take.train.seed,
                "sea": sea.name,
                "nominal_hs_m": sea.hs_m,
                "nominal_tp_s": sea.tp_s,
                "gamma": sea.gamma,
                "volts_per_m": campaign.facility.flap.volts_per_m,
                "stale_calibrations": ", ".join(self.stale()),
                "calm": still.is_calm,
                "residual_hm0_m": still.height_m,
                "still_end_s": STILL_S,
                **take.timing(STILL_S),
                **take.attributes,
            },
            texts={
                **campaign.texts,
                **texts,
                "instruments.json": json.dumps(rig.identities),
                "correction.json": json.dumps(asdict(take.correction)),
                **take.texts,
            },
        )
