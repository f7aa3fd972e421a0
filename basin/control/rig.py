"""Connecting to the instruments that the facility file names, real or virtual."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass

from pyvisa import rname

from acquisition import Source
from basin.campaign.facility import VIRTUAL, Role
from basin.campaign.folder import FACILITY, Campaign
from basin.campaign.locks import exclusive
from basin.clock import Clock, FastClock, RealClock
from basin.control.people import Display, Operator
from basin.control.stopping import interrupts_held, stop_flap
from basin.instruments.keysight_33500b import Keysight33500B
from basin.instruments.keysight_u2300a import BLOCK_S, KeysightU2300A
from basin.virtual.generator import Generator
from basin.virtual.logger import Logger
from basin.virtual.operator import VirtualOperator
from basin.virtual.scpi import MARK, served
from basin.virtual.tank import VirtualTank
from survival import InputError
from survival.modeltest.methods import ORIGINAL, PLACES, ROLL_LIMIT_DEG
from wavegen import Wavemaker

FAST_BLOCK_S = 4.0  # on the fast virtual tank, the exchanges are what takes the time
SAMPLES_PER_SHORTEST_WAVE = 4


@dataclass(frozen=True)
class Rig:
    wavemaker: Wavemaker
    source: Source
    operator: Operator
    clock: Clock
    tank: VirtualTank | None = None

    @property
    def simulated(self) -> bool:
        """By what the instruments say of themselves, however they were addressed."""
        return MARK in self.wavemaker.identity or MARK in self.source.identity


def highest_wave_hz(campaign: Campaign) -> float:
    """At model scale. All the trains of a sea have the same band."""
    return max(train.waves().sea.band_hz[1] for case in campaign.cases for (train, *_) in case.trains.values())


def require_channels(campaign: Campaign) -> None:
    """Refuse a facility whose runs could never count."""
    facility, path = campaign.facility, campaign.root / FACILITY
    needed = [Role.DEMAND] + [Role.ROLL] * (not any(camera.motions for camera in facility.camera))
    needed += [Role.WAVE_AT_MODEL] * (campaign.method is ORIGINAL)
    for role in needed:
        if not facility.has(role):
            raise InputError(f'{path}: a run needs a [[channel]] with role = "{role}", and there is none')
    roll = next((each for each in facility.channel if each.role is Role.ROLL), None)
    if roll and (reach_deg := (roll.range_v - abs(roll.zero_v)) * abs(roll.units_per_volt or 0)) <= ROLL_LIMIT_DEG:
        raise InputError(
            f"{path}: channel '{roll.name}' reaches only {reach_deg:g}°, and so could never show a capsize"
        )
    highest_hz = highest_wave_hz(campaign)
    if facility.logger and facility.logger.rate_hz < SAMPLES_PER_SHORTEST_WAVE * highest_hz:
        raise InputError(
            f"{path}: rate_hz = {facility.logger.rate_hz} is too low for waves of up to {highest_hz:.1f} Hz; "
            f"it must be at least {math.ceil(SAMPLES_PER_SHORTEST_WAVE * highest_hz)}"
        )
    if campaign.method is not ORIGINAL and len(facility.probes) < PLACES:
        raise InputError(
            f'{path}: method 2005 needs {PLACES} channels with role = "wave", and there are {len(facility.probes)}'
        )


def _address(campaign: Campaign, table: str) -> str:
    path, settings = campaign.root / FACILITY, getattr(campaign.facility, table)
    if settings is None or not settings.address:
        raise InputError(f'{path}: [{table}] has no address; give its VISA address, or "{VIRTUAL}"')
    if settings.address == VIRTUAL:
        return VIRTUAL
    try:
        return str(rname.parse_resource_name(settings.address))
    except (ValueError, LookupError):
        raise InputError(
            f"{path}: address = '{settings.address}' in [{table}] is neither \"{VIRTUAL}\" "
            "nor a VISA address such as TCPIP::<host>::5025::SOCKET"
        ) from None


@contextmanager
def open_rig(campaign: Campaign, operator: Operator, display: Display) -> Iterator[Rig]:
    """Both instruments, identified, with the flap at rest. The virtual tank brings its own operator."""
    facility = campaign.facility
    flap_address, logger_address = _address(campaign, "wavemaker"), _address(campaign, "logger")
    assert facility.logger is not None
    fast = facility.is_virtual and not facility.virtual.real_time
    clock: Clock = FastClock() if fast else RealClock()
    library = "@py" if facility.is_virtual else ""
    tank = None
    with ExitStack() as stack:
        if facility.is_virtual:
            tank = VirtualTank(facility, clock)
            flap_address = stack.enter_context(served(Generator(tank)))
            logger_address = stack.enter_context(served(Logger(tank)))
            operator = VirtualOperator(tank, campaign)
        else:
            stack.enter_context(exclusive(flap_address.lower(), f"the wavemaker at {flap_address}"))
        wavemaker = Keysight33500B(
            flap_address, limits=facility.limits, volts_per_m=facility.flap.volts_per_m, clock=clock, library=library
        )
        stack.enter_context(closing(wavemaker))
        with interrupts_held():  # it plays on when the computer that started it dies
            if fault := stop_flap(wavemaker, display):
                raise fault
        source = KeysightU2300A(
            logger_address,
            ranges_v={channel.input: channel.range_v for channel in facility.channel},
            rate_hz=facility.logger.rate_hz,
            differential=facility.logger.wiring == "differential",
            block_s=FAST_BLOCK_S if fast else BLOCK_S,
            clock=clock,
            library=library,
        )
        stack.enter_context(closing(source))
        yield Rig(wavemaker, source, operator, clock, tank)
