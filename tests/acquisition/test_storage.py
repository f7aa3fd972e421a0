import errno
from dataclasses import replace

import h5py
import numpy as np
import pytest

from acquisition import RecordError, read_record, runfile
from acquisition.journal import Journal, is_cut_short, read_journal
from acquisition.recording import Header, Input, Stream
from acquisition.run import Run, Signal
from acquisition.runfile import holds, read_run, write_run

INPUTS = tuple(
    Input(name=name, role="wave", unit="m", volts_per_count=0.001, units_per_volt=0.5, zero_v=0.2, calibration="x")
    for name in ("z", "Šum a")
)
LOGGER = Stream(source="logger", rate_hz=10.0, start_s=0.0, inputs=INPUTS)
HEADER = Header(streams=(LOGGER,), drive_rate_hz=20.0, attributes={"seed": 4, "simulated": True}, texts={"a.toml": "ž"})
COUNTS = np.random.default_rng(1).integers(-32768, 32768, (50, 2)).astype(np.int16)
DRIVE = np.linspace(0, 1, 9, dtype=np.float32)
ENTRY = 9 + 2 + 40 + 4


def run_of(counts):
    signals = {each.name: Signal(counts[:, n], LOGGER.about(each)) for n, each in enumerate(INPUTS)}
    return Run(attributes=HEADER.attributes, signals=signals, texts=HEADER.texts)


def counts_in(path):
    columns = [values for _, _, values in read_journal(path).pieces()]
    return np.column_stack(columns) if columns else COUNTS[:0]


@pytest.fixture
def journal(tmp_path):
    path = tmp_path / "run.journal"
    written = Journal(path, HEADER, DRIVE)
    for block in np.split(COUNTS, 5):
        written.add_samples(0, block)
    written.close()
    return path


@pytest.mark.parametrize("in_memory", [True, False])
def test_sources_of_different_rates_and_types_come_through_whole(tmp_path, monkeypatch, in_memory):
    monkeypatch.setattr(runfile, "MOST_IN_MEMORY", 1 << 30 if in_memory else 0)
    roll = replace(INPUTS[0], name="roll", volts_per_count=1.0, units_per_volt=1.0, zero_v=0.0)
    header = replace(HEADER, streams=(LOGGER, Stream(source="b", rate_hz=4.0, start_s=0.25, inputs=(roll,))))
    counts, floats = np.resize(COUNTS[:49], (150_001, 2)), np.where(np.arange(60_000) % 9, np.arange(60_000), np.nan)
    written = Journal(tmp_path / "a.journal", header, DRIVE)
    for blocks in zip(np.array_split(counts, 37), np.array_split(floats[:, None], 37), strict=True):
        for stream, block in enumerate(blocks):
            written.add_samples(stream, block)
    written.set_attributes(seed=5)
    written.close()
    found = read_journal(tmp_path / "a.journal")
    write_run(tmp_path / "a.h5", found.run, found.pieces)
    record = read_record(tmp_path / "a.h5")
    assert record.channel("Šum a").values == pytest.approx((counts[:, 1] * 0.001 - 0.2) * 0.5)
    assert np.array_equal(record.channel("roll").values, floats, equal_nan=True)
    assert (record.channel("roll").time_s[4], record.attributes["seed"], found.unread) == (1.25, 5, 0)
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        assert np.array_equal(file["drive"], DRIVE)
        file["channels/z"][140_000] += 1
    assert not holds(tmp_path / "a.h5", found.run, found.pieces)


def test_a_journal_cut_at_any_byte_gives_every_whole_block(journal):
    data = journal.read_bytes()
    for cut in range(1, 5 * ENTRY + 1):
        journal.write_bytes(data[:-cut])
        assert np.array_equal(counts_in(journal), COUNTS[: 10 * ((5 * ENTRY - cut) // ENTRY)])
        assert not is_cut_short(journal)
    for length in range(0, len(data) - 5 * ENTRY, 7):
        journal.write_bytes(data[:length])
        assert is_cut_short(journal)


def test_a_damaged_block_ends_the_journal_and_is_counted(journal):
    data = bytearray(journal.read_bytes())
    data[-70] ^= 1
    journal.write_bytes(data)
    assert (len(counts_in(journal)), read_journal(journal).unread) == (30, 2 * ENTRY)


def test_a_write_that_a_full_disk_tears_is_made_again_in_the_reserve(tmp_path):
    written = Journal(path := tmp_path / "run.journal", HEADER, DRIVE)

    class Full:
        def __getattr__(self, name, file=written._file):
            return getattr(file, name)

        def write(self, data, file=written._file):
            if path.with_suffix(".reserve").exists():
                file.write(data[:7])
                raise OSError(errno.ENOSPC, "No space left on device")
            return file.write(data)

    written._file, file = Full(), written._file
    for block in np.split(COUNTS, 5):
        written.add_samples(0, block)
    written._file = file
    written.close()
    assert (written.disk_fault.errno, np.array_equal(counts_in(path), COUNTS)) == (errno.ENOSPC, True)


def test_a_journal_is_never_written_over(journal):
    with pytest.raises(FileExistsError):
        Journal(journal, HEADER, DRIVE)


def test_h5py_alone_reads_a_run_as_documented(tmp_path):
    write_run(tmp_path / "run.h5", run_of(COUNTS))
    with h5py.File(tmp_path / "run.h5") as file:
        channel = file["channels/z"]
        assert channel[()] * channel.attrs["gain"] + channel.attrs["offset"] == pytest.approx(
            (COUNTS[:, 0] * 0.001 - 0.2) * 0.5
        )
        assert (channel.compression, channel.fletcher32, channel.attrs["unit"]) == ("gzip", True, "m")
        assert (file.attrs["format_version"], file.attrs["simulated"]) == (1, 1)
    assert [channel.name for channel in read_record(tmp_path / "run.h5").channels] == ["z", "Šum a"]


def test_a_finished_run_is_never_rewritten(tmp_path):
    path = tmp_path / "run.h5"
    write_run(path, run_of(COUNTS))
    before = path.read_bytes()
    with pytest.raises(FileExistsError):
        write_run(path, run_of(COUNTS[:10]))
    assert path.read_bytes() == before


def test_a_run_without_samples_is_still_a_run(tmp_path):
    write_run(tmp_path / "run.h5", run_of(COUNTS[:0]))
    assert [len(channel.values) for channel in read_run(tmp_path / "run.h5").record().channels] == [0, 0]


def test_a_later_format_is_refused_as_such(tmp_path):
    write_run(tmp_path / "run.h5", run_of(COUNTS))
    with h5py.File(tmp_path / "run.h5", "r+") as file:
        file.attrs["format_version"] = 2
    with pytest.raises(RecordError, match="later roro-basin"):
        read_record(tmp_path / "run.h5")
