"""The commented files with which a campaign begins."""

import re
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path
from string import Template

from basin.campaign.equipment import VIRTUAL
from basin.campaign.example_records import write_roll_tests
from basin.campaign.folder import CAMPAIGN, INPUTS, MODEL, REPORT_FILE, SHIP
from survival.inputs import InputError

_CAMERAS = """[[camera]]
name = "overview"
source = {deck}

[[camera]]              # with a calibration and a board it is tracked, and compared with the logger's roll
name = "astern"
source = {astern}
calibration = "camera.yml"
board = "board.toml"
motions = false         # true to judge runs by its roll, heave and pitch"""
_CARRIAGE = """[carriage]              # follows the model's drift; a real one needs a driver of the tank's own
driver = "{driver}"
address = "{address}"
speed_m_s = 0.5
acceleration_m_s2 = 0.2"""
_DECK_WATER = """[[channel]]             # cubic metres of water on the ro-ro deck, if the model measures that
name = "deck_water"
role = "deck_water"
input = 113
units_per_volt = 0.02
$dated"""
_PICTURE = """[[picture]]
file = "model/arrangement.{form}"
shows = "arrangement"
caption = "The model's arrangement, construction and instruments"\
"""


def _commented(text: str) -> str:
    return re.sub(r"(?m)^(?=.)", "# ", text)


_EXAMPLE = {
    **dict.fromkeys(("client", "organisation"), "none, in a simulation"),
    "witness": "the virtual operator",
    "number": "EXAMPLE-1",
    "picture": _PICTURE.format(form="svg"),
    "carriage": _CARRIAGE.format(driver=VIRTUAL, address=VIRTUAL),
    "deck_water": _DECK_WATER,
    "existing": "true ",
    "preface": "An example: the ship, the tank and all their figures are invented.",
    "campaign": "Damage survival test of the example ferry",
    "tank": "Virtual tank",
    "address": VIRTUAL,
    "cameras": _CAMERAS.format(deck=f'"{VIRTUAL}"', astern=f'"{VIRTUAL}"'),
    "case": '# [[case]]\n# damage = "6-7 starboard"\n# condition = "Departure"',
}
_BLANK = {
    **dict.fromkeys(("client", "organisation", "witness"), ""),
    "number": "",
    "picture": _commented(_PICTURE.format(form="pdf")),
    "carriage": _commented(_CARRIAGE.format(driver="<name>", address="<host>")),
    "deck_water": _commented(_DECK_WATER.removesuffix("\n$dated")),
    "existing": "false",
    "preface": "Every figure below is a sample. Replace each with your own.",
    "campaign": "Damage survival test",
    "tank": "Name of the tank",
    "address": "",
    "cameras": _commented(_CAMERAS.format(deck='"rtsp://<host>/stream"', astern="0")),
    "case": '[[case]]\ndamage = "Engine rooms"\ncondition = "Departure"',
}
_EXAMPLE_SHIP = {SHIP: "example-ship.toml", "offsets.csv": "example-offsets.csv"}
_EXAMPLE_MODEL = {MODEL: "example-model.toml", "model/arrangement.svg": "example-arrangement.svg"}
_EXAMPLE_VIDEO = {"camera.yml": "example-camera.yml", "board.toml": "board.toml"}


def create_campaign(root: Path, *, example: bool) -> list[str]:
    """Write the input files that `root` lacks, and name them. A campaign is never written over."""
    if root.exists() and not root.is_dir():
        raise InputError(f"{root} is a file; name a folder")
    templates = {name: name for name in (*INPUTS, MODEL, REPORT_FILE)}
    templates |= _EXAMPLE_SHIP | _EXAMPLE_MODEL | _EXAMPLE_VIDEO if example else {}
    present = [name for name in templates if (root / name).exists()]
    # A tank's own facility file may be waiting there, but the example must never drive a real tank.
    if CAMPAIGN in present or (present and example):
        raise InputError(f"{root} already holds {present[0]}; name a new folder")
    (root / "model" if example else root).mkdir(parents=True, exist_ok=True)
    wanted = [name for name in templates if name not in present]
    dated = f"{'# ' * (not example)}calibrated_on = {datetime.now(UTC):%Y-%m-%d}"
    given = {key: text.replace("$dated", dated) for key, text in (_EXAMPLE if example else _BLANK).items()}
    for name in wanted:
        template = Template((files("basin.campaign") / "templates" / templates[name]).read_text(encoding="utf-8"))
        (root / name).write_text(template.substitute(given, dated=dated), encoding="utf-8")
    return wanted + (write_roll_tests(root / "model") if example else [])
