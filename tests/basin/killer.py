"""Kills `basin run` at random moments, in forks of one process so as to import once."""

import json
import os
import random
import shutil
import signal
import sys
import time
from pathlib import Path

from acquisition.journal import Journal
from basin.assessment.campaign import assess
from basin.campaign.folder import load_campaign
from basin.cli import main
from basin.control import rig
from basin.instruments import keysight_33500b
from basin.virtual.model import DriftingModel


def doomed(root, chance, at_a_write, progress):
    """Half die at a write, where a kill by the clock would seldom fall. It notes the rows that its journal took."""
    add_samples, left, rows = Journal.add_samples, [chance.randrange(16)], {}

    def counted(journal, stream, block):
        add_samples(journal, stream, block)
        if stream == 0:
            name = Path(journal._file.name).stem
            rows[name] = rows.get(name, 0) + len(block)
            os.pwrite(progress, json.dumps(rows).encode().ljust(100), 0)

    def dying(call):
        def perhaps(*arguments, **keywords):
            left[0] -= 1
            if left[0] < 0:
                os.kill(os.getpid(), signal.SIGKILL)
            return call(*arguments, **keywords)

        return perhaps

    Journal.add_samples = counted
    for name in ("fsync", "rename", "unlink") * at_a_write:
        setattr(os, name, dying(getattr(os, name)))
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    main(["run", str(root)])
    os._exit(0)


source, folder, count = Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3])
motions, replayed = DriftingModel.motions, {}


def as_in_the_first_run(model, water, time_s):
    """To work them out anew is what would take the time."""
    if (key := (round(time_s[0], 3), len(time_s))) not in replayed:
        replayed[key] = motions(model, water, time_s)
    return replayed[key]


DriftingModel.motions, keysight_33500b.FADE_STEPS, rig.FAST_BLOCK_S = as_in_the_first_run, 10, 10.0
for _ in range(2):
    began_s = time.perf_counter()
    main(["run", str(source), "--count", "1", "--json"])
    run_s = time.perf_counter() - began_s
assess(load_campaign(source))
for number in range(count):
    root, chance = shutil.copytree(source, folder / str(number)), random.Random(number)
    progress = os.open(folder / f"{number}.rows", os.O_RDWR | os.O_CREAT)
    sys.stdout.flush()
    if not (child := os.fork()):
        doomed(root, chance, number % 2, progress)
    if not number % 2:
        time.sleep(chance.uniform(0, 1.2 * run_s))
        os.kill(child, signal.SIGKILL)
    assert os.waitpid(child, 0)[1] == signal.SIGKILL
