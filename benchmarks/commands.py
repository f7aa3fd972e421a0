"""Wall time of `basin --help` beside a bare interpreter, and time and memory of the demo (not on Windows)."""

import resource
import statistics
import subprocess
import sys
import tempfile
import time


def seconds(*arguments: str) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


if __name__ == "__main__":
    rounds = [(seconds("-m", "basin", "--help"), seconds("-c", "pass")) for _ in range(11)]
    help_s, bare_s = (statistics.median(each) for each in zip(*rounds, strict=True))
    print(f"basin --help {help_s:.2f} s, {help_s / bare_s:.1f} times a bare interpreter")
    with tempfile.TemporaryDirectory() as folder:
        demo_s = seconds("-m", "basin", "demo", folder)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"basin demo {demo_s:.0f} s, {megabytes:.0f} MB")
