"""National Instruments TDMS, through npTDMS, which also applies the file's own scaling."""

import logging
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
from nptdms import TdmsFile
from nptdms.log import log_manager

from acquisition.errors import RecordError
from acquisition.hdf5 import require_size
from acquisition.readers.arrays import Tree, channels_in
from acquisition.record import Record

LEAD_IN, BIG_ENDIAN = 28, 1 << 6
_UNSET = np.datetime64("1971")  # LabVIEW's zero is in 1904, and that of other writers in 1970
log_manager.set_level(logging.CRITICAL)  # what it would print is raised here


def read_tdms(path: Path) -> Record:
    try:
        with path.open("rb") as stream:  # by a stream, so that no index file beside it is trusted
            _require_whole(stream, path.stat().st_size)
            tree = _tree(TdmsFile.open(stream))
    except RecordError:
        raise
    except Exception as error:  # npTDMS has no error of its own
        raise RecordError(f"it is damaged or cut off ({type(error).__name__}: {str(error)[:200]})") from None
    channels = channels_in(tree)
    # The group is part of the name only where it has to be.
    short = {"/".join(place): place[-1] for place in tree.arrays}
    names = [short.get(each.name) or each.name.partition("/")[2] or each.name for each in channels]
    counts = Counter(names)
    named = [
        replace(each, name=name) if counts[name] == 1 else each for each, name in zip(channels, names, strict=True)
    ]
    return Record(tuple(named), notes=tuple(tree.notes))


def _require_whole(stream: BinaryIO, size: int) -> None:
    """Each segment says where the next begins. npTDMS would leave out one that is cut off, without a word."""
    place = 0
    while place < size:
        stream.seek(place)
        lead = stream.read(LEAD_IN)
        if len(lead) < LEAD_IN or not lead.startswith(b"TDSm"):
            break
        place += LEAD_IN + int.from_bytes(lead[12:20], "big" if lead[4] & BIG_ENDIAN else "little")
    if place != size:
        raise RecordError("it is damaged or cut off: a segment was never finished")
    stream.seek(0)


def _tree(file: TdmsFile) -> Tree:
    tree = Tree()
    channels = [channel for group in file.groups() for channel in group.channels()]
    require_size(8 * sum(map(len, channels)))
    described = [((), file.properties), *(((group.name,), group.properties) for group in file.groups())]
    for channel in channels:
        if len(channel) > 1:
            tree.add((channel.group_name, channel.name), channel[:])
            described.append(((channel.group_name, channel.name), channel.properties))
    begun = {place: each["wf_start_time"] for place, each in described if each.get("wf_start_time", _UNSET) > _UNSET}
    for place, properties in described:
        # LabVIEW gives a plain array a step of 1 and no start, which is not a time.
        untimed = properties.get("wf_increment") == 1 or properties.get("wf_xunit_string", "s") not in ("s", "")
        for key, value in properties.items():
            if key != "name" and not (untimed and key == "wf_increment"):
                tree.tell(place, key, value)
        if place in begun:
            later_s = (begun[place] - min(begun.values())) / np.timedelta64(1, "s")
            tree.tell(place, "start_s", later_s + properties.get("wf_start_offset", 0))
    return tree
