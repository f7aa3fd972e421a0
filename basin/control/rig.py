"""Connecting to the instruments that the facility file names, real or virtual."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pyvisa import rname

from acquisition import Source, SourceError
from basin.campaign.equipment import VIRTUAL, Instrument
from basin.campaign.facility import Facility
from basin.campaign.folder import FACILITY, Campaign
from basin.campaign.locks import Playing, instrument_held
from basin.clock import Clock, FastClock, PacedClock, RealClock
from basin.control.attended import AskedFirst
from basin.control.people import Desk, Display, Operator
from basin.control.stopping import interrupts_held, stop_flap
from basin.instruments.carriage import Carriage, CarriageError
from basin.instruments.drivers import CARRIAGE, KEYSIGHT_LOGGER, SOURCE, WAVEMAKER, find_driver
from basin.instruments.setups import BLOCK_S, SIMULATED, CarriageSetup, Setup, SourceSetup, WavemakerSetup
from basin.virtual.carriage import VirtualCarriage
from basin.virtual.devices import virtual_source, virtual_wavemaker
from basin.virtual.operator import VirtualOperator
from basin.virtual.tank import VirtualTank
from survival import InputError
from wavegen import Wavemaker, WavemakerError

TICK_S = 0.05
FAST_BLOCK_S = 4.0  # on the fast virtual tank, the exchanges are what takes the time
PACED_BLOCK_S = 1.0
WATCHED_BLOCK_S = 0.1  # for a screen's sake; the other loggers' drivers give their samples that often anyway
_FAULTS = {WAVEMAKER: WavemakerError, SOURCE: SourceError, CARRIAGE: CarriageError}


@dataclass(frozen=True, kw_only=True)
class Rig:
    """`sources` are by name, the logger first. They give a block each `block_s`, and are looked at each `tick_s`."""

    wavemaker: Wavemaker
    sources: dict[str, Source]
    carriage: Carriage | None
    operator: Operator
    desk: Desk
    clock: Clock
    block_s: float
    tick_s: float
    tank: VirtualTank | None

    @property
    def identities(self) -> dict[str, str]:
        devices = {WAVEMAKER: self.wavemaker, **self.sources, CARRIAGE: self.carriage}
        return {name: device.identity for name, device in devices.items() if device}

    @property
    def simulated(self) -> bool:
        """By what the instruments say of themselves, however they were addressed."""
        return any(SIMULATED in identity for identity in self.identities.values())


def require_addresses(facility: Facility, path: Path) -> None:
    if not (facility.wavemaker and facility.logger):
        raise InputError(f"{path}: it needs a [wavemaker] and a [logger] to drive the tank")
    for each in facility.instruments:
        pattern, sample = each.traits.address
        if not each.address:
            raise InputError(f'{path}: {each.table} has no address; give {sample or "one"}, or "{VIRTUAL}"')
        if each.address != VIRTUAL:
            find_driver(each.kind, each.driver)
            if not (re.fullmatch(pattern, each.address) and _plain_address(each)):
                raise InputError(
                    f"{path}: address = '{each.address}' in {each.table} must be {sample}, or \"{VIRTUAL}\""
                )


def _plain_address(given: Instrument) -> str | None:
    """The same however it is abbreviated."""
    try:
        return str(rname.parse_resource_name(given.address)) if given.traits.by_visa else given.address
    except (ValueError, LookupError):
        return None


def _connected(stack: ExitStack, given: Instrument, setup: Setup) -> Any:
    """It is held by its address and then by its serial number, since one instrument can have several addresses."""
    what, fault = f"the {given.kind} at {given.address}", _FAULTS[given.kind]
    stack.enter_context(instrument_held(f"{given.kind} {_plain_address(given)}", what))
    try:
        device = stack.enter_context(closing(find_driver(given.kind, given.driver)(setup)))
        identity = device.identity
    except (fault, InputError):
        raise
    except Exception as error:
        raise fault(f"{what} cannot be opened: {error!r}") from error
    if given.kind == WAVEMAKER and SIMULATED not in identity:
        stack.enter_context(instrument_held(identity, what))
    return device


def open_wavemaker(stack: ExitStack, facility: Facility, clock: Clock, tank: VirtualTank | None = None) -> Wavemaker:
    given = facility.wavemaker
    assert given is not None
    setup = WavemakerSetup(
        address=given.address,
        options=given.options,
        clock=clock,
        limits=facility.limits,
        volts_per_m=facility.flap.volts_per_m,
    )
    return (
        stack.enter_context(closing(virtual_wavemaker(stack, tank, setup))) if tank else _connected(stack, given, setup)
    )


def _open_source(
    stack: ExitStack, facility: Facility, name: str, clock: Clock, block_s: float, tank: VirtualTank | None, desk: Desk
) -> Source:
    given, channels = facility.sources[name], facility.channels_on(name)
    if desk.pace and isinstance(clock, RealClock) and (tank or given.driver == KEYSIGHT_LOGGER):
        block_s = WATCHED_BLOCK_S
    setup = SourceSetup(
        address=given.address,
        options=given.options,
        clock=clock,
        inputs=tuple(each.input for each in channels),
        ranges_v=tuple(each.range_v for each in channels),
        rate_hz=given.rate_hz,
        differential=given.wiring == "differential",
        block_s=block_s,
    )
    if tank:
        return stack.enter_context(closing(virtual_source(stack, tank, setup, name, given)))
    return _connected(stack, given, setup)


def _open_carriage(stack: ExitStack, facility: Facility, clock: Clock) -> Any:
    if (given := facility.carriage) is None:
        return None
    setup = CarriageSetup(
        address=given.address,
        options=given.options,
        clock=clock,
        speed_m_s=given.speed_m_s,
        acceleration_m_s2=given.acceleration_m_s2,
    )
    if facility.is_virtual:
        return VirtualCarriage(setup, position_m=facility.places_m[0])
    return _connected(stack, given, setup)


def _log_last_notes(desk: Desk) -> None:
    with suppress(OSError):  # a full disk has been told already
        desk.log_notes()
    desk.root = None


def _clock_and_block_s(fast: bool, desk: Desk) -> tuple[Clock, float]:
    if not fast:
        return RealClock(), BLOCK_S
    return (PacedClock(desk.pace), PACED_BLOCK_S) if desk.pace else (FastClock(), FAST_BLOCK_S)


@contextmanager
def open_rig(campaign: Campaign, operator: Operator, desk: Desk, display: Display) -> Iterator[Rig]:
    """Every instrument, identified, with the flap at rest. The virtual tank brings its own operator."""
    facility = campaign.facility
    require_addresses(facility, campaign.root / FACILITY)
    fast = facility.is_virtual and not facility.virtual.real_time
    clock, block_s = _clock_and_block_s(fast, desk)
    tank = VirtualTank(facility, clock) if facility.is_virtual else None
    with ExitStack() as stack:
        wavemaker = open_wavemaker(stack, facility, clock, tank)
        with interrupts_held(desk):  # it may play on when the computer that started it dies
            stop_flap(wavemaker, display)
        if not tank:
            Playing(campaign.root).clear()
        sources = {name: _open_source(stack, facility, name, clock, block_s, tank, desk) for name in facility.sources}
        carriage = _open_carriage(stack, facility, clock)
        desk.root = campaign.root
        stack.callback(_log_last_notes, desk)
        rig = Rig(
            wavemaker=wavemaker,
            sources=sources,
            carriage=carriage,
            operator=VirtualOperator(tank, campaign, carriage) if tank else operator,
            desk=desk,
            clock=clock,
            block_s=block_s,
            tick_s=block_s / 2 if fast else TICK_S,
            tank=tank,
        )
        desk.show(simulated=rig.simulated, tank=tank)
        yield replace(rig, operator=AskedFirst(operator, rig.operator)) if tank and desk.pace else rig
