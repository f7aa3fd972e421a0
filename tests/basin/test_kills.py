import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from fewer import ARRAY, drop_channels

from basin.assessment.campaign import assess
from basin.campaign.folder import load_campaign


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks, so as to be quick")
def test_fifty_kills_damage_no_run_and_count_none_wrongly(basin, calibrated, tmp_path):
    calibrated.edit("facility.toml", "rate_hz = 100", "rate_hz = 25")
    drop_channels(calibrated / "facility.toml", *ARRAY, "wave_model", "heave", "pitch", "drift")
    script, folder = Path(__file__).with_name("killer.py"), tmp_path / "killed"
    environment = os.environ | {"PYTHONPATH": str(script.parents[2]), "OPENBLAS_NUM_THREADS": "1"}
    subprocess.run([sys.executable, script, calibrated.root, folder, "50"], check=True, env=environment)
    first, seen = (calibrated / "runs/run-001.h5").read_bytes(), Counter()
    for number in range(50):
        root = folder / str(number)
        assert basin("note", root, "after the kill").status == 0
        found = assess(load_campaign(root))
        assert (found.verification.faults(apart_from=["programme.pdf"]), (root / "runs/run-001.h5").read_bytes()) == (
            [],
            first,
        )
        assert {path.suffix for path in (root / "runs").iterdir()} == {".h5"}
        for name, rows in json.loads((folder / f"{number}.rows").read_text() or "{}").items():
            assert len(found.runs[name].recorded.roll.values) >= rows
        (case,) = found.verdict().cases
        assert case.outcome == "inconclusive"
        for run in case.runs:
            recorded = found.runs[run.evidence.name].recorded
            demand_m = recorded.content.channel("demand").values
            # Whole: the flap played for the 30 minutes, and had stood still for 30 s when the record ends.
            whole = len(demand_m) > 25 * 370 and np.abs(demand_m[-25 * 30 :]).max() < 1e-3
            assert (run in case.counted) == (recorded.text("status") == "complete")
            assert whole or run not in case.counted
            seen[recorded.text("status")] += run.evidence.name > "run-002"
    assert seen["recovered"] >= 10 and seen["complete"] >= 5
