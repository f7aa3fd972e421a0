"""facility.toml: the basin, its flap, its instruments and their channels. All at the tank's own scale."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from basin.campaign.channels import LOGGER, ChannelSettings, Factor, Role
from basin.campaign.equipment import (
    VIRTUAL,
    CameraSettings,
    CarriageSettings,
    Instrument,
    LoggerSettings,
    SourceSettings,
    WavemakerSettings,
)
from survival.inputs import Name, Positive, Section, require_unique, suggestion
from wavegen import Flap, Limits

DRIFT_SHARE = 0.85  # of the length: waves that are already on their way carry the model further
FOLLOWING = "following"
DERIVED_CHANNELS = ("drift_speed", "carriage", "carriage_demand")


class Basin(Section):
    length_m: Annotated[float, Field(gt=0, le=2000)]
    width_m: Positive
    depth_m: Annotated[float, Field(ge=0.1, le=50)]
    drift_end_m: Positive | None = None
    water_density: Annotated[float, Field(ge=0.9, le=1.3)] = 1.0


class FlapSettings(Section):
    kind: Literal["flap", "piston"] = "flap"
    hinge_depth_m: Annotated[float, Field(ge=0.01)] | None = None
    stroke_m: Positive
    speed_m_s: Positive
    acceleration_m_s2: Positive
    volts_per_m: Factor

    @model_validator(mode="after")
    def _hinge_fits_kind(self) -> Self:
        if (self.kind == "flap") != (self.hinge_depth_m is not None):
            raise ValueError("a flap needs hinge_depth_m, and a piston has none")
        return self


class Routine(Section):
    calm_percent: Annotated[float, Field(ge=0.1, le=20)] = 2.0
    longest_wait_minutes: Annotated[float, Field(gt=0, le=120)] = 20.0
    changeover_minutes: Annotated[float, Field(ge=0, le=1440)] = 10.0
    probe_calibration_hours: Positive = 24.0
    sensor_calibration_days: Positive = 365.0


class VirtualSettings(Section):
    real_time: bool = False
    seed: Annotated[int, Field(ge=0)] = 1
    reflection: Annotated[float, Field(ge=0, le=0.5)] = 0.1
    tracked_runs: Annotated[int, Field(ge=0)] | None = None


class Facility(Section):
    """A tank with a controller of its own needs only the basin, the flap and one wave probe."""

    name: Name
    basin: Basin
    flap: FlapSettings
    wavemaker: WavemakerSettings | None = None
    logger: LoggerSettings | None = None
    source: Annotated[list[SourceSettings], Field(max_length=16)] = Field(default_factory=list)
    carriage: CarriageSettings | None = None
    channel: list[ChannelSettings] = Field(default_factory=list)
    camera: Annotated[list[CameraSettings], Field(max_length=16)] = Field(default_factory=list)
    routine: Routine = Routine()
    virtual: VirtualSettings = VirtualSettings()

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        single = [each.role for each in self.channel if not each.role.has_place and each.role is not Role.OTHER]
        require_unique("channel name", (each.name for each in self.channel))
        require_unique("role", single)
        require_unique("position_m", self.places_m)
        require_unique("camera", (each.name for each in self.camera))
        if sum(each.motions for each in self.camera) > 1:
            raise ValueError("only one [[camera]] can have motions = true")
        if not self.probes:
            raise ValueError('there is no [[channel]] with role = "wave"')
        for each in self.channel:
            if (each.position_m or 0) >= self.basin.length_m:
                raise ValueError(f"the position_m of '{each.name}' lies beyond the basin's length_m")
            if each.name.casefold() in DERIVED_CHANNELS:
                raise ValueError(f"the name '{each.name}' is kept for a channel that basin run adds")
        if not self.places_m[0] < self.drift_end_m <= self.basin.length_m:
            raise ValueError("drift_end_m in [basin] must lie between the first probe and the beach")
        if self.carriage and not self.has(Role.DRIFT):
            raise ValueError('the [carriage] follows a [[channel]] with role = "drift", and there is none')
        if len({each.address == VIRTUAL for each in self.instruments}) > 1:
            raise ValueError(f'address = "{VIRTUAL}" must be given for every instrument or for none')
        self._require_wiring()
        return self

    def _require_wiring(self) -> None:
        require_unique("source name", [LOGGER, FOLLOWING, *(each.name for each in self.source)])
        for channel in self.channel:
            if channel.source not in (LOGGER, *self.sources):
                raise ValueError(
                    f"there is no [[source]] '{channel.source}'; {suggestion(channel.source, self.sources)}"
                )
        for name, source in self.sources.items():
            require_unique("input", (each.input for each in self.channels_on(name)))
            if not self.channels_on(name):
                raise ValueError(f"no [[channel]] is on {source.table}")
            for channel in self.channels_on(name):
                source.require_fit(channel)

    @property
    def sources(self) -> dict[str, LoggerSettings]:
        """The logger, whose clock is the run's, and then the others."""
        return ({LOGGER: self.logger} if self.logger else {}) | {each.name: each for each in self.source}

    @property
    def instruments(self) -> list[Instrument]:
        return [each for each in (self.wavemaker, *self.sources.values(), self.carriage) if each]

    def channels_on(self, source: str) -> list[ChannelSettings]:
        return [each for each in self.channel if each.source == source]

    @property
    def drift_end_m(self) -> float:
        """From the flap: a run is ended once the model has drifted this far."""
        return self.basin.drift_end_m or DRIFT_SHARE * self.basin.length_m

    @property
    def is_virtual(self) -> bool:
        return self.wavemaker is not None and self.wavemaker.address == VIRTUAL

    @property
    def probes(self) -> list[ChannelSettings]:
        """The fixed wave probes, from the flap outwards. The model starts at the first."""
        return sorted((c for c in self.channel if c.role is Role.WAVE), key=lambda c: c.position_m or 0)

    @property
    def places_m(self) -> list[float]:
        return [probe.position_m or 0.0 for probe in self.probes]

    @property
    def paddle(self) -> Flap:
        return Flap(depth_m=self.basin.depth_m, hinge_depth_m=self.flap.hinge_depth_m)

    @property
    def limits(self) -> Limits:
        flap = self.flap
        return Limits(stroke_m=flap.stroke_m, speed_m_s=flap.speed_m_s, acceleration_m_s2=flap.acceleration_m_s2)

    def first(self, role: Role) -> ChannelSettings | None:
        return self.probes[0] if role is Role.WAVE else next((c for c in self.channel if c.role is role), None)

    def has(self, role: Role) -> bool:
        return self.first(role) is not None
