import h5py
import numpy as np
import pytest

from acquisition import RecordError, read_record
from acquisition.journal import Journal, read_journal
from acquisition.recording import Header, Input, Recording
from acquisition.runfile import read_run, write_run

INPUTS = tuple(
    Input(name=name, role="wave", unit="m", volts_per_count=0.001, units_per_volt=0.5, zero_v=0.2, calibration="x")
    for name in ("z", "Šum a")
)
HEADER = Header(
    rate_hz=10.0, inputs=INPUTS, drive_rate_hz=20.0, attributes={"seed": 4, "simulated": True}, texts={"a.toml": "ž"}
)
COUNTS = np.random.default_rng(1).integers(-32768, 32768, (50, 2)).astype(np.int16)
DRIVE = np.linspace(0, 1, 9, dtype=np.float32)


@pytest.fixture
def journal(tmp_path):
    path = tmp_path / "run.journal"
    written = Journal(path, HEADER, DRIVE)
    for block in np.split(COUNTS, 5):
        written.add_samples(block)
    written.close()
    return path


def test_a_journal_gives_back_what_was_written(journal):
    recording, unread = read_journal(journal)
    assert recording.as_run().same_as(Recording(HEADER, DRIVE, COUNTS).as_run())
    assert unread == 0


def test_a_journal_cut_at_any_byte_gives_every_whole_block(journal):
    data, entry = journal.read_bytes(), 9 + 40 + 4
    for cut in range(1, 5 * entry + 1):
        journal.write_bytes(data[:-cut])
        assert np.array_equal(read_journal(journal)[0].counts, COUNTS[: 10 * ((5 * entry - cut) // entry)])


def test_a_damaged_block_ends_the_journal_and_is_counted(journal):
    data = bytearray(journal.read_bytes())
    data[-70] ^= 1
    journal.write_bytes(data)
    recording, unread = read_journal(journal)
    assert (len(recording.counts), unread) == (30, 2 * 53)


def test_a_journal_is_never_written_over(journal):
    with pytest.raises(FileExistsError):
        Journal(journal, HEADER, DRIVE)


def test_h5py_alone_reads_a_run_as_documented(tmp_path):
    write_run(tmp_path / "run.h5", Recording(HEADER, DRIVE, COUNTS).as_run())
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
    write_run(path, Recording(HEADER, DRIVE, COUNTS).as_run())
    before = path.read_bytes()
    with pytest.raises(FileExistsError):
        write_run(path, Recording(HEADER, DRIVE, COUNTS[:10]).as_run())
    assert path.read_bytes() == before


def test_a_run_without_samples_is_still_a_run(tmp_path):
    write_run(tmp_path / "run.h5", Recording(HEADER, DRIVE, COUNTS[:0]).as_run())
    assert [len(channel.values) for channel in read_run(tmp_path / "run.h5").record().channels] == [0, 0]


def test_a_later_format_is_refused_as_such(tmp_path):
    write_run(tmp_path / "run.h5", Recording(HEADER, DRIVE, COUNTS).as_run())
    with h5py.File(tmp_path / "run.h5", "r+") as file:
        file.attrs["format_version"] = 2
    with pytest.raises(RecordError, match="later roro-basin"):
        read_record(tmp_path / "run.h5")
