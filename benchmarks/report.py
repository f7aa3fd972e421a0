"""`basin report` on the example with two cases and 20 filmed runs, beside `basin stability` on the same ship."""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from commands import measured

CASES = '[[case]]\ndamage = "6-7 starboard, above 1.4 m"\ncondition = "Departure"\n\n'
CASES += '[[case]]\ndamage = "6-7 starboard"\ncondition = "Departure"\n'

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        root = Path(sys.argv[1] if sys.argv[1:] else folder)
        if not (root / "runs").exists():
            subprocess.run([sys.executable, "-m", "basin", "init", root, "--example"], check=True)
            text = (root / "campaign.toml").read_text(encoding="utf-8")
            text = text.replace("# [[case]]", CASES).replace("hs_m = 4.0", "hs_m = 3.0")  # which both cases survive
            (root / "campaign.toml").write_text(text, encoding="utf-8")
            for command in ("plan", "calibrate", "run"):
                measured("-m", "basin", command, root)
        rounds = [
            (measured("-m", "basin", "report", root), measured("-m", "basin", "stability", root, "--hs", 4))
            for _ in range(3)
        ]
        report_s, stability_s = (statistics.median(each[n][0] for each in rounds) for n in (0, 1))
        print(
            f"{len(list((root / 'runs').glob('*.h5')))} runs: {report_s:.1f} s, {report_s / stability_s:.1f} times the "
            f"calculation alone; {(root / 'report.pdf').stat().st_size / 1e6:.1f} MB on disk, {rounds[0][0][1]:.0f} "
            "MB of memory"
        )
