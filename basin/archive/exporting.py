"""A record as CSV or as a MATLAB file, in forms that roro-basin reads back."""

import csv
import io
import json
import re
from dataclasses import replace

import numpy as np

from acquisition import Channel, Record
from acquisition.readers.titles import EXPORT
from acquisition.record import Attribute
from basin.campaign.facility import DERIVED_CHANNELS
from basin.tables import as_text_cell

# None of them holds users' text, so they are safe in a comment line.
_KEPT = ("scale", "simulated", "method", "seed", "window_start_s", "window_end_s", "extended_to_s", "stopped_s")
_NOMINAL = ("nominal_hs_m", "nominal_tp_s", "gamma")
ROWS_AT_ONCE = 20_000


def _about(record: Record) -> dict[str, Attribute]:
    kept = {key: record.attributes[key] for key in (*_KEPT, *_NOMINAL) if key in record.attributes}
    return {key: value for key, value in kept.items() if not isinstance(value, str) or value.isdecimal()}


def _by_clock(record: Record) -> list[list[Channel]]:
    groups: list[list[Channel]] = []
    for channel in record.channels:
        if groups and channel.name in DERIVED_CHANNELS and "seed" in record.attributes and len(channel.values) > 1:
            # Slow and smooth, so they need not make a plain table ragged.
            time_s = groups[0][0].times
            channel = replace(channel, values=np.interp(time_s, channel.times, channel.values), time_s=time_s)
        same = (group for group in groups if np.array_equal(group[0].time_s, channel.time_s))  # type: ignore[arg-type]
        if (group := next(same, None)) is None:
            groups.append(group := [])
        group.append(channel)
    return groups


def as_csv(record: Record, *, about: bool = True) -> bytes:
    """Channels of another rate follow a time column of their own. A gap is an empty cell."""
    names, columns, forms = [], [], []
    for group in _by_clock(record):
        assert group[0].time_s is not None
        names += ["time [s]", *(f"{each.name} [{each.unit}]" if each.unit else each.name for each in group)]
        columns += [group[0].time_s, *(each.values for each in group)]
        forms += ["%.15g", *["%.10g"] * len(group)]
    text = io.StringIO()
    text.write(f"# {EXPORT}\n" * about)
    for key, value in _about(record).items():
        text.write(f"# {key} = {value if isinstance(value, str) else json.dumps(value)}\n")
    csv.writer(text, lineterminator="\n").writerow(map(as_text_cell, names))
    form = ",".join(forms) + "\n"
    for first in range(0, longest := max(map(len, columns)), ROWS_AT_ONCE):
        block = np.full((min(ROWS_AT_ONCE, longest - first), len(columns)), np.nan)
        for target, column in zip(block.T, columns, strict=True):
            part = column[first : first + ROWS_AT_ONCE]
            target[: len(part)] = part
        text.write((form * len(block) % tuple(block.ravel().tolist())).replace("nan", ""))
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")  # the mark is for Excel


def as_matlab(record: Record) -> bytes:
    """A structure for each channel, with `time`, `values`, `unit` and `name`."""
    from scipy.io import savemat

    from acquisition.readers.matlab import ABOUT

    variables: dict[str, object] = {ABOUT: {"format": 1, **{key: float(v) for key, v in _about(record).items()}}}
    for channel in record.channels:
        name = re.sub(r"\W+", "_", channel.name, flags=re.ASCII).strip("_")[:50]
        name = name if name[:1].isalpha() else f"channel_{name}"
        while name in variables:
            name += f"_{len(variables)}"
        parts = {"time": channel.time_s, "values": channel.values, "unit": channel.unit or "", "name": channel.name}
        variables[name] = parts
    file = io.BytesIO()
    savemat(file, variables, do_compression=True, oned_as="column", long_field_names=True)
    return file.getvalue()
