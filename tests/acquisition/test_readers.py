import contextlib

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition import Channel, RecordError, read_record

CLEAN = "time [s],Roll [°],wave [mm]\n0.0,1.5,-20.25\n0.5,-2.125,1040.5\n1.0,3.0,7.0\n1.5,0.25,8.0\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
BODY = CLEAN.partition("\n")[2]
SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "code page": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "no last line feed": CLEAN.rstrip().encode(),
    "decimal commas": SEMICOLONS.encode(),
    "decimal commas and spaces": SEMICOLONS.replace(";", "   ").encode(),
    "grouped thousands": SEMICOLONS.replace("1040", "1.040").encode(),
    "quoted decimal commas": "".join(
        '"' + line.replace(";", '","') + '"\n' for line in SEMICOLONS.splitlines()
    ).encode(),
    "titles": ("Tank test, run 4\nScale,40\n\n# remark\n" + CLEAN).encode(),
    "sep line": ("sep=;\n" + SEMICOLONS).encode(),
    "heading as a comment": ("# " + CLEAN).encode(),
    "row of units": ("time,Roll,wave\ns,°,mm\n" + BODY).encode(),
    "round brackets": CLEAN.replace("[", "(").replace("]", ")").encode(),
    "trailing separators": CLEAN.replace("\n", ",\n").encode(),
    "empty rows": (CLEAN.replace("\n1.0", "\n\n1.0") + ",,\n,,\n\n").encode(),
    "spaces after commas": CLEAN.replace(",", ", ").encode(),
    "true minus signs": CLEAN.replace("-", "−").encode(),
    "index column": "".join(f"{n - 1 if n else ''},{line}\n" for n, line in enumerate(CLEAN.splitlines())).encode(),
    "footer": (CLEAN + "End of file\n").encode(),
    "cut-off last row": (CLEAN + "2.0,1").encode(),
}


def read(tmp_path, content):
    (tmp_path / "record.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_record(tmp_path / "record.dat")


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it_reads_as_the_clean_one(tmp_path, form):
    record = read(tmp_path, SAVED_AS[form])
    assert len(record.channels) == 2
    assert record.channel("ROLL").in_unit("deg").values.tolist() == [1.5, -2.125, 3, 0.25]
    assert record.channel("wave").in_unit("m").values == pytest.approx([-0.02025, 1.0405, 0.007, 0.008])
    assert record.channel("wave").time_s.tolist() == [0, 0.5, 1, 1.5]


@pytest.mark.parametrize("cell", ["", "NaN", "#N/A", "inf"])
@pytest.mark.parametrize("row", [0, 2])
def test_a_missing_cell_is_a_gap(tmp_path, cell, row):
    rows = "".join(f"{n},{cell if n == row else 5}\n" for n in range(5))
    values = read(tmp_path, "time,roll\n" + rows).channel("roll").values
    assert np.isnan(values).tolist() == [n == row for n in range(5)]


def test_an_empty_line_in_a_single_column_is_a_gap(tmp_path):
    assert np.isnan(read(tmp_path, "roll\n1\n\n3\n4\n").channel("roll").values).tolist() == [False, True, False, False]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("-2.125", "2.1x"), "line 3: '2.1x' is not a number"),
        (CLEAN.replace("0.0,1.5", "0.0,about 1.5"), "line 2: 'about 1.5' is not a number"),
        (CLEAN.replace("-2.125", "2,125"), "line 3 has 4 values"),
        ("time;roll\n1;1,234\n2;2,345\n", "decimal or a thousands comma"),
        ("1,5\n2,5\n3,5\n", "one number or two"),
        ("", "no rows of numbers"),
        ("time,roll\n", "no rows of numbers"),
        (b"PK\x03\x04" + bytes(range(256)), "neither text nor HDF5"),
        ("1," * 60_000, "longer than"),
    ],
    ids=range(9),
)
def test_an_unclear_file_is_refused_with_the_reason(tmp_path, content, message):
    with pytest.raises(RecordError, match=message):
        read(tmp_path, content)


@given(st.integers(0, len(CLEAN)), st.integers(0, 6), st.text('0123456789,;.\t\n "#-e[]\x00é', max_size=6))
def test_a_corrupt_file_is_read_or_refused_but_never_crashes(tmp_path_factory, place, cut, junk):
    with contextlib.suppress(RecordError):
        record = read(tmp_path_factory.getbasetemp(), CLEAN[:place] + junk + CLEAN[place + cut :])
        assert all(channel.values.dtype == float for channel in record.channels)


def test_a_wrong_name_lists_the_channels(tmp_path):
    with pytest.raises(RecordError, match=r"no channel 'heel'.*'Roll \[°\]', 'wave \[mm\]'"):
        read(tmp_path, CLEAN).channel("heel")


def test_time_in_milliseconds_and_rounded_stamps(tmp_path):
    rows = "".join(f"{n * 0.4:.0f},{n % 3}\n" for n in range(1001))
    assert read(tmp_path, "Time [ms],roll\n" + rows).channel("roll").rate_hz == pytest.approx(2500)


def test_time_that_goes_back_is_refused():
    with pytest.raises(RecordError, match="does not go forward after 2 s"):
        Channel("roll", "deg", np.zeros(4), np.array([0, 1, 2, 1.0])).between(None, None)


def test_hdf5_takes_time_and_unit_from_wherever_the_file_states_them(tmp_path):
    with h5py.File(tmp_path / "x.bin", "w") as file:
        file["a/time"], file["a/roll"] = np.arange(5) * 0.1, np.ones((5, 1))
        file["a/roll"].attrs["Units"] = np.bytes_("rad")
        file["50 Hz/wave [mm]"] = np.arange(5, dtype="i2")
        file["b/heave"] = np.ones(7)
        file["b"].attrs["sample_rate"] = 20
        file["table"] = np.array([(0, 1), (0.25, 2)], dtype=[("t", "f8"), ("pitch_deg", "f4")])
        file["untimed"] = np.ones(9)
    record = read_record(tmp_path / "x.bin")
    found = {
        name: (record.channel(name).unit, record.channel(name).rate_hz) for name in ("roll", "wave", "heave", "pitch")
    }
    assert found == {
        "roll": ("rad", pytest.approx(10)),
        "wave": ("mm", 50),
        "heave": (None, pytest.approx(20)),
        "pitch": ("deg", 4),
    }
    assert record.channel("untimed").time_s is None


def test_hdf5_links_to_other_files_are_not_followed(tmp_path):
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file["wave"] = np.ones(5)
    with h5py.File(tmp_path / "x.h5", "w") as file:
        file["link"], file["own"] = h5py.ExternalLink(tmp_path / "other.h5", "wave"), np.ones(5)
        file.create_dataset("raw", (5,), "u1", external=[(str(tmp_path / "other.h5"), 0, 5)])
    assert [channel.name for channel in read_record(tmp_path / "x.h5").channels] == ["own"]


def test_hdf5_that_declares_a_huge_array_or_is_cut_off_is_refused(tmp_path):
    with h5py.File(tmp_path / "x.h5", "w") as file:
        file.create_dataset("wave", (10**12,), "f8", chunks=(1000,))
    with pytest.raises(RecordError, match="limit"):
        read_record(tmp_path / "x.h5")
    (tmp_path / "x.h5").write_bytes((tmp_path / "x.h5").read_bytes()[:600])
    with pytest.raises(RecordError, match="damaged or cut off"):
        read_record(tmp_path / "x.h5")


@pytest.mark.parametrize("heading", ["Time (milliseconds)", "time_msec", "t [ms]"])
def test_time_is_in_the_unit_that_its_name_gives(tmp_path, heading):
    assert read(tmp_path, f"{heading},roll\n0,1\n10,2\n").channel("roll").rate_hz == pytest.approx(100)


def test_of_two_times_each_serves_its_own_columns_or_the_file_is_refused(tmp_path):
    record = read(tmp_path, "time,wave,time,roll\n0,1,0,1\n1,2,0.25,2\n2,3,,\n")
    assert (record.channel("wave").rate_hz, record.channel("roll").rate_hz) == (1, 4)
    with pytest.raises(RecordError, match="two times"):
        read(tmp_path, "time full,time model,roll\n0,0,1\n6,1,2\n")


def test_dates_and_remarks_are_passed_over(tmp_path):
    record = read(
        tmp_path,
        "Date,Clock,Roll,Event\n2020-01-02,10:00:00,1,\n2020-01-02,10:00:01,2,wave on\n2020-01-02,10:00:02,3,\n",
    )
    assert [(c.name, c.values.tolist()) for c in record.channels] == [("Roll", [1, 2, 3])]
