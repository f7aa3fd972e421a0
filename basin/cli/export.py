"""`basin export`: any record as CSV or for MATLAB."""

from dataclasses import replace
from pathlib import Path

from acquisition import RecordError, read_record
from basin.archive.exporting import as_csv, as_matlab
from basin.assessment.choice import scale_of, with_time
from basin.assessment.statement import SIMULATED
from basin.cli.outputs import output_form
from basin.cli.terminal import Terminal
from basin.files import write_whole


def export_record(
    file: Path, out: Path, *, full_scale: bool, scale: float | None, rate_hz: float | None, as_json: bool
) -> int:
    form, record = output_form("--out", out, ("csv", "mat"), apart_from=[file]), read_record(file)
    try:
        scale = scale_of(record, scale)
        if full_scale and scale is None:
            raise RecordError("it does not say at what scale it is: add --scale N")
        channels = [each if each.time_s is not None else with_time(each, rate_hz, "--rate") for each in record.channels]
        if untimed := [each.name for each in channels if each.time_s is None]:
            raise RecordError(f"channel '{untimed[0]}' has no time: give its sample rate with --rate HZ")
    except RecordError as error:
        raise RecordError(f"{file}: {error}") from None
    record = replace(
        record, channels=tuple(channels), attributes={**record.attributes, **({"scale": scale} if scale else {})}
    )
    record = record.at_full_scale() if full_scale else record
    write_whole(out, as_csv(record) if form == "csv" else as_matlab(record))

    terminal, simulated = Terminal(as_json), bool(record.attributes.get("simulated"))
    at = "at full scale" if full_scale or scale == 1 else f"at 1:{scale:g}" if scale else "as they are in the file"
    terminal.warn(record.notes)
    terminal.result(
        f"{SIMULATED}\n" * simulated + f"Wrote {out}: {len(channels)} channel{'s' * (len(channels) != 1)} {at}"
    )
    names = [{"name": each.name, "unit": each.unit} for each in record.channels]
    terminal.json(
        {"file": str(out), "scale": record.attributes.get("scale"), "simulated": simulated, "channels": names}
    )
    return 0
