import contextlib
import io
import json
import os
import shutil
from functools import cache
from types import SimpleNamespace

import pytest
from filelock import FileLock
from pypdf import PdfReader

from acquisition.journal import Journal
from basin.campaign.folder import load_campaign
from basin.campaign.starter import create_campaign
from basin.cli import main
from basin.control import rig
from basin.instruments import link
from basin.virtual import devices


class Folder:
    """A campaign on disk."""

    def __init__(self, root):
        self.root = root

    def __str__(self):
        return str(self.root)

    def __truediv__(self, name):
        return self.root / name

    def edit(self, name, old, new):
        text = (self / name).read_text(encoding="utf-8")
        assert old in text
        (self / name).write_text(text.replace(old, new), encoding="utf-8")

    def add(self, name, text):
        with (self / name).open("a", encoding="utf-8") as file:
            file.write(f"\n{text}\n")

    def contents(self):
        return {path: path.is_file() and path.read_bytes() for path in self.root.rglob("*")}

    def load(self):
        return load_campaign(self.root)


@pytest.fixture
def example(tmp_path):
    """A ship given by stated results, on the virtual tank."""
    create_campaign(tmp_path / "example", example=False)
    folder = Folder(tmp_path / "example")
    folder.edit("facility.toml", 'address = ""', 'address = "virtual"')
    return folder


@pytest.fixture
def ferry(tmp_path):
    """The demo's campaign, whose ship is given by her geometry."""
    create_campaign(tmp_path / "ferry", example=True)
    return Folder(tmp_path / "ferry")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's folder, which no test changes, and the JSON that it printed. Parallel workers share one."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base
    with FileLock(base / "demo.lock"):
        if not (base / "demo.json").exists():
            with contextlib.redirect_stdout(io.StringIO()) as out:
                assert main(["demo", str(base / "demo"), "--json"]) == 0
            (base / "demo.json").write_text(out.getvalue())
    return Folder(base / "demo"), json.loads((base / "demo.json").read_text())


@pytest.fixture
def finished(demo, tmp_path):
    return Folder(shutil.copytree(demo[0].root, tmp_path / "moved"))


@pytest.fixture
def calibrated(demo, example, tmp_path):
    """The demo's campaign as it stood before its first run, and then given the files of `example`."""
    later = shutil.ignore_patterns("runs", "videos", "model", "report.pdf", "results.json", "offsets.csv")
    folder = Folder(shutil.copytree(demo[0].root, tmp_path / "calibrated", ignore=later))
    lines = (folder / "log.jsonl").read_text(encoding="utf-8").splitlines(keepends=True)
    first_run = next(number for number, line in enumerate(lines) if "runs/" in line)
    (folder / "log.jsonl").write_text("".join(lines[:first_run]), encoding="utf-8")
    for name in ("campaign.toml", "ship.toml", "facility.toml", "model.toml", "report.toml"):
        shutil.copy(example / name, folder / name)
    return folder


@pytest.fixture
def tank(monkeypatch):
    """The emulators that the next command starts; `at(seconds, action)` acts that far into its first recording.

    How soon a fault is caught depends on the logger's blocks, which the fast virtual tank would make long.
    """
    seen, plan, add_samples = SimpleNamespace(zero_s=None), {}, Journal.add_samples

    def kept(module, name):
        make = getattr(module, name)

        def made(*arguments, **keywords):
            setattr(seen, name.lower().removeprefix("virtual"), device := make(*arguments, **keywords))
            return device

        monkeypatch.setattr(module, name, made)

    def watched(journal, stream, block):
        if stream == 0:
            now_s = seen.tank.clock.now_s()
            seen.zero_s = now_s - len(block) / 100 if seen.zero_s is None else seen.zero_s
            if plan and now_s - seen.zero_s >= min(plan):
                plan.pop(min(plan))()
        add_samples(journal, stream, block)

    for module, name in ((devices, "Generator"), (devices, "Logger"), (rig, "VirtualTank"), (rig, "VirtualCarriage")):
        kept(module, name)
    monkeypatch.setattr(Journal, "add_samples", watched)
    monkeypatch.setattr(link, "TIMEOUT_S", 0.3)
    monkeypatch.setattr(rig, "FAST_BLOCK_S", 1.0)
    seen.at = plan.__setitem__
    return seen


@cache
def _pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


@pytest.fixture
def pages():
    return lambda folder, name="report.pdf": _pages((folder / name).read_bytes())
