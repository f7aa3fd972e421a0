import json
import os
from dataclasses import dataclass
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin against the other worker
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(1 << 25))  # in the workers, glibc then reuses large arrays
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(1 << 29))

import pytest
from hypothesis import settings

from basin.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """One test makes the demo at once, while the other worker takes those that do not need it."""
    needing = [item for item in items if "demo" in item.fixturenames]
    items[:] = needing[:1] + [item for item in items if "demo" not in item.fixturenames] + needing[1:]


@pytest.fixture(scope="session")
def shared():
    """Public records and ship files, which are kept beside the checkout and not in it."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no folder 'shared' beside the checkout")
    return folder


@dataclass
class Reply:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} in JSON"))


@pytest.fixture
def basin(capsys):
    def command(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Reply(status, *capsys.readouterr())

    return command


def _toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


@pytest.fixture
def box(tmp_path):
    """Writes the file of a box 120 × 20 × 12 m with a deck at 7 m. Each keyword replaces a table; None drops it."""

    def written(*, kg=8.0, draught=5.0, **tables):
        ship = {
            "format": 1,
            "name": "Box",
            "particulars": {"lpp": 120, "breadth": 20, "deck_height": 7},
            "hull": {"box": {"length": 120, "breadth": 20, "depth": 12}},
            "heeling_moments": {"passengers": 500, "survival_craft": 100, "wind": 200},
            "compartment": [
                {"name": "Hold", "x": [50, 70], "z": [0, 7]},
                {"name": "Deck", "kind": "roro", "x": [30, 90], "z": [7, 12]},
            ],
            "condition": [{"name": "Full", "draught": draught, "kg": kg}],
            "damage": [{"name": "Hit", "side": "starboard", "x": [56.7, 63.3]}],
        } | tables
        text = "".join(f"{key} = {_toml(value)}\n" for key, value in ship.items() if value is not None)
        (tmp_path / "ship.toml").write_text(text, encoding="utf-8")
        return tmp_path / "ship.toml"

    return written
