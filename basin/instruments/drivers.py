"""The drivers by name: ours, with what is known of their instruments, and those that a tank has installed."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from survival.inputs import InputError, suggestion

WAVEMAKER, SOURCE, CARRIAGE = "wavemaker", "source", "carriage"
KEYSIGHT_GENERATOR, KEYSIGHT_LOGGER, DAQMX, QUALISYS = "keysight-33500b", "keysight-u2300a", "ni-daqmx", "qualisys"


@dataclass(frozen=True, kw_only=True)
class Traits:
    """`address` and `inputs` are each a pattern and a sample of it. Of a tank's own driver nothing is known."""

    target: str = ""
    extra: str = ""
    address: tuple[str, str] = (".+", "")
    by_visa: bool = False
    inputs: tuple[str, str] = (".+", "")
    ranges_v: tuple[float, ...] = ()
    options: tuple[str, ...] | None = None
    most_volts: float = math.inf
    most_points: float = math.inf
    shared_rate_hz: float = math.inf


_VISA = (".+", "a VISA address such as TCPIP::<host>::5025::SOCKET")
_OURS = {
    (WAVEMAKER, KEYSIGHT_GENERATOR): Traits(
        target="keysight_33500b:Keysight33500B",
        address=_VISA,
        by_visa=True,
        options=("visa_library",),
        most_volts=10.0,
        most_points=1_000_000,
    ),
    (WAVEMAKER, DAQMX): Traits(
        target="ni_output:NiOutput",
        extra="ni",
        address=(r"[\w-]+/ao\d+", "an analogue output such as Dev1/ao0"),
        options=("read_back",),
        most_volts=10.0,
    ),
    (SOURCE, KEYSIGHT_LOGGER): Traits(
        target="keysight_u2300a:KeysightU2300A",
        address=_VISA,
        by_visa=True,
        inputs=(r"1(0[1-9]|[1-5]\d|6[0-4])", "a number from 101 to 164"),
        ranges_v=(10, 5, 2.5, 1.25),
        options=("visa_library",),
        shared_rate_hz=250_000,
    ),
    (SOURCE, DAQMX): Traits(
        target="ni_input:NiInput",
        extra="ni",
        address=(r"[\w-]+", "a device's name such as Dev1"),
        inputs=(r"([\w-]+/)?ai\d+", '"ai0", or "Mod2/ai0" in another module of the chassis'),
        options=(),
    ),
    (SOURCE, QUALISYS): Traits(
        target="qualisys:Qualisys",
        extra="qualisys",
        address=(r"[\w.-]+(:\d{1,5})?", "the name of the computer that runs QTM, with :port unless that is 22223"),
        inputs=("roll|pitch|yaw|x|y|z", '"roll", "pitch", "yaw", "x", "y" or "z"'),
        options=("body",),
    ),
}


def traits(kind: str, name: str) -> Traits:
    return _OURS.get((kind, name), Traits())


def find_driver(kind: str, name: str) -> Callable[[Any], Any]:
    group = f"roro_basin.{kind}s"
    known = {each.name: each for each in entry_points(group=group)}
    known |= {
        own: EntryPoint(own, f"basin.instruments.{each.target}", group)
        for (of_kind, own), each in _OURS.items()
        if of_kind == kind
    }
    if name not in known:
        raise InputError(f"no {kind} driver '{name}' is installed; {suggestion(name, known)}")
    try:
        return known[name].load()
    except (ImportError, AttributeError) as error:
        mend = f"; install roro-basin with its extra [{extra}]" if (extra := traits(kind, name).extra) else ""
        raise InputError(f"the {kind} driver '{name}' cannot be loaded ({error}){mend}") from None
