import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LIBRARIES = ["wavegen", "acquisition", "survival"]


def imports_in(package):
    found = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module:
                found.add(node.module.split(".")[0])
    return found & {*LIBRARIES, "basin"}


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_library_imports_neither_another_nor_basin(library):
    assert imports_in(library) == {library}


def test_help_loads_no_heavy_package():
    script = "import sys; from basin.cli import main; main(['--help']); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True, cwd=ROOT)
    assert "Usage: basin" in done.stdout
    assert not {"numpy", "scipy", "h5py", "matplotlib", "pydantic", "pyvisa"} & set(done.stdout.split())


@pytest.mark.parametrize("library", [*LIBRARIES, "basin"])
def test_the_docs_list_the_whole_public_api(library):
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    exported, section = __import__(library).__all__, page.partition(f"## {library}\n")[2].partition("\n## ")[0]
    assert [name for name in exported if f"`{name}" not in page] == []
    assert set() < set(re.findall(r"^\| `(\w+)", section, re.MULTILINE)) <= set(exported)
