"""The virtual tank in place of each instrument of a facility."""

from contextlib import ExitStack
from dataclasses import replace

from acquisition import Source
from basin.campaign.equipment import LoggerSettings
from basin.instruments.drivers import KEYSIGHT_LOGGER
from basin.instruments.keysight_33500b import Keysight33500B
from basin.instruments.keysight_u2300a import KeysightU2300A
from basin.instruments.setups import SourceSetup, WavemakerSetup
from basin.virtual.generator import Generator
from basin.virtual.logger import Logger
from basin.virtual.scpi import served
from basin.virtual.source import VirtualSource
from basin.virtual.tank import VirtualTank
from wavegen import Wavemaker

_PYVISA_PY = {"visa_library": "@py"}


def virtual_wavemaker(stack: ExitStack, tank: VirtualTank, setup: WavemakerSetup) -> Wavemaker:
    return Keysight33500B(replace(setup, address=stack.enter_context(served(Generator(tank))), options=_PYVISA_PY))


def virtual_source(stack: ExitStack, tank: VirtualTank, setup: SourceSetup, name: str, given: LoggerSettings) -> Source:
    if given.driver != KEYSIGHT_LOGGER:
        return VirtualSource(setup, tank, name)
    return KeysightU2300A(replace(setup, address=stack.enter_context(served(Logger(tank, name))), options=_PYVISA_PY))
