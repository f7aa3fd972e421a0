"""What the drivers assume, and only real hardware can confirm. The emulators assume the same."""

from typing import TYPE_CHECKING

from basin.instruments.drivers import (
    CARRIAGE,
    DAQMX,
    KEYSIGHT_GENERATOR,
    KEYSIGHT_LOGGER,
    QUALISYS,
    SOURCE,
    WAVEMAKER,
)

if TYPE_CHECKING:
    from basin.campaign.facility import Facility

_TANK = (
    "The hardware emergency stop halts the flap and the carriage with this computer switched off",
    "The flap's own limit switches act before its mechanical stops, and stroke_m lies within them",
    "Roll reads zero with the model truly upright, and positive when it is heeled to starboard",
    "Drift reads the distance from the flap, and grows towards the beach",
)
_OWN_DRIVER = ("It keeps its protocol's contract when its cable is pulled, and when the program is killed",)
_CARRIAGE = ("A positive speed goes towards the beach", "It stops by itself two seconds after the last demand")
_ASSUMED = {
    (WAVEMAKER, KEYSIGHT_GENERATOR): (
        "With the servo off, on an oscilloscope: VOLT can be stepped down to 2 mV in a burst with no spike or restart",
        "Likewise: it idles at the waveform's first sample, and ABOR returns to that",
        "Its output is off while a signal is loaded: a resistor holds the servo's input at zero meanwhile",
        "It holds 1,000,000 points",
        "It plays on when this computer dies, and answers a new connection meanwhile",
    ),
    (WAVEMAKER, DAQMX): (
        "With the servo off, on an oscilloscope: there is no spike when a task begins or ends",
        "It holds its last voltage when the program is killed, and the servo stands that sudden halt",
        "With the servo off: any input named as read_back shows the output's voltage, and so is truly wired to it",
        "It does not run out of samples in a whole run while this computer is busy",
    ),
    (SOURCE, KEYSIGHT_LOGGER): (
        "A known voltage reads true on each range in use: a count is taken as the range over 32,768",
        "After an overflow the buffered samples can still be read, and then an empty block comes",
    ),
    (SOURCE, DAQMX): (
        "A known voltage reads true on each input, and does not show on the next one",
        "The device allows the wiring named: single is taken as referenced to ground (RSE)",
    ),
    (SOURCE, QUALISYS): (
        "The body has x forward, y to port and z up, and the calibration has z truly vertical",
        "Roll agrees in sign with an inclinometer: the rotation matrix is taken to come by columns",
        "A covered body shows as a gap, and real time keeps up with the cameras' rate",
        "Its frames come within a few hundredths of a second of their exposure",
    ),
}


def checklist(facility: "Facility") -> list[tuple[str, str]]:
    """What each item is about, and the item."""
    items = [("tank", item) for item in _TANK]
    for each in facility.instruments:
        assumed = _ASSUMED.get((each.kind, each.driver), _OWN_DRIVER) + _CARRIAGE * (each.kind == CARRIAGE)
        items += [(f"{each.kind} {each.driver}", item) for item in assumed]
    return list(dict.fromkeys(items))
