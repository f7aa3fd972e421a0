"""The vendors' formats. Binary files are written by other libraries than those that read them, where there is one."""

import contextlib
import struct
import zipfile
import zlib
from datetime import datetime, timedelta

import h5py
import hdf5storage
import numpy as np
import openpyxl
import pytest
import xlwt
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat

from acquisition import RecordError, find_faults, read_record

TIME = np.arange(40) / 200
ROLL = np.round(3 * np.sin(30 * TIME), 3)
WAVE = np.round(50 * np.cos(20 * TIME[::2]), 2)  # at half the rate


def catman(path):
    def cell(values, n, form):
        return format(values[n], form).replace(".", ",") if n < len(values) else ""

    columns = [(TIME, ".2f"), (ROLL, ".3f"), (TIME[::2], ".2f"), (WAVE, ".2f")]
    lines = ["HBM_CATMAN_DATAFILE_40", "", "13.11.2020", "14:06", "CHANNELS: 4", "SEPARATOR: 9", "MAXLINES: 40   ", ""]
    lines += ["Time  1 - default sample rate CH=1\tRoll CH=2\tTime  2 - slow sample rate\tWave", "s\t°\ts\tmm"]
    lines += [
        "\t".join(["T0 =05.11.2020 12:13:58"] * 4),
        "dt =5 ms\tdt =5 ms\tdt =10 ms\tdt =10 ms",
        "0\t0,5\t0\t1",
        "",
    ]
    lines += ["".join(cell(values, n, form) + "\t" for values, form in columns) for n in range(40)]
    path.write_bytes("\r\n".join([*lines, ""]).encode("cp1252"))


def lvm_header(x_columns, separator="Tab"):
    return f"LabVIEW Measurement\t\nSeparator\t{separator}\nX_Columns\t{x_columns}\n***End_of_Header***\t\n\t\n"


def lvm_segment(samples, clock, units, steps, heading):
    tags = {"Channels": "2", "Samples": samples, "Time": clock, "Y_Unit_Label": units, "Delta_X": steps}
    return "".join(f"{tag}\t{cells}\t\n" for tag, cells in tags.items()) + f"***End_of_Header***\t\t\n{heading}\n"


def lvm(path):
    text = lvm_header("Multi") + "***Start_Special***\nChannels\t9\n***End_Special***\n"
    text += lvm_segment("40\t\t20", "", "deg\t\tmm", "0.005\t\t0.01", "X_Value\tRoll\tX_Value\tWave\tComment")
    for n in range(40):
        text += f"{TIME[n]:f}\t{ROLL[n]:f}" + (f"\t{TIME[2 * n]:f}\t{WAVE[n]:f}" if n < 20 else "\t\t")
        text += "\twave on\n" if n == 3 else "\n"
    path.write_text(text.replace(".", ","))


def lvm_in_segments(path):
    text = lvm_header("No", "Comma")
    for part, clock in enumerate(["23:59:59.95", "00:00:00.051"]):
        text += lvm_segment("20\t10", f"{clock}\t{clock}", "deg\tmm", "0.005\t0.01", "X_Value\tRoll\tWave\tComment")
        for n in range(20):
            text += f"\t{ROLL[20 * part + n]}\t{WAVE[10 * part + n] if n < 10 else ''}\n"
        text += "\t\n"
    path.write_text(text.replace("\t", ","))


def tdms(path):
    def channel(group, name, values, unit, step_s):
        return ChannelObject(group, name, values, {"unit_string": unit, "wf_increment": step_s, "wf_start_offset": 0.0})

    with TdmsWriter(path) as writer:
        for roll, wave in zip(np.split(ROLL, 2), np.split(WAVE, 2), strict=True):
            writer.write_segment([channel("a", "Roll", roll, "deg", 0.005), channel("b", "Wave", wave, "mm", 0.01)])


PLAIN = {"t": TIME, "Roll": ROLL, "Roll_unit": "deg", "Wave": WAVE, "fs_Wave": 100.0, "units": {"Wave": "mm"}}
NESTED = {
    "run": {
        "motions": {
            "data": np.column_stack([TIME, ROLL]),
            "names": np.array(["time", "Roll"], dtype=object),
            "units": np.array(["s", "deg"], dtype=object),
        },
        "probe": {"name": "Wave", "unit": "mm", "dt": 0.01, "values": WAVE},
    }
}
FIELDS = [(name, object) for name in ("name", "unit", "fs", "data")]
STRUCTURES = {"channel": np.array([("Roll", "deg", 200.0, ROLL), ("Wave", "mm", 100.0, WAVE)], dtype=FIELDS)}


def matlab(variables, version):
    def write(path):
        if version == 5:
            return savemat(path, variables, appendmat=False, do_compression=variables is not PLAIN)
        return hdf5storage.savemat(str(path), variables, appendmat=False, store_python_metadata=False)

    return write


def sheets():
    noon = datetime.fromisoformat("2020-03-01 12:00")
    return {
        "Notes": [["Tested by", "the tank"], ["Scale", 40]],
        "Motions": [["Run 4"], [], ["Time", "Roll"], ["s", "°"], *zip(TIME.tolist(), ROLL.tolist(), strict=True)],
        "Waves": [
            ["Clock", "Wave [mm]"],
            *([noon + timedelta(seconds=n / 100), str(v).replace(".", ",")] for n, v in enumerate(WAVE)),
        ],
    }


def xlsx(path, content=None):
    book = openpyxl.Workbook()
    for name, rows in (content or sheets()).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def xls(path):
    book, stamp = xlwt.Workbook(), xlwt.easyxf(num_format_str="hh:mm:ss.000")
    for name, rows in sheets().items():
        sheet = book.add_sheet(name)
        for y, row in enumerate(rows):
            for x, cell in enumerate(row):
                if isinstance(cell, datetime):  # xlwt itself drops fractions of a second
                    sheet.write(y, x, (cell - datetime.fromisoformat("1899-12-30")) / timedelta(1), stamp)
                else:
                    sheet.write(y, x, cell)
    book.save(path)


WRITERS = {each.__name__: each for each in (catman, lvm, lvm_in_segments, tdms, xlsx, xls)} | {
    f"MATLAB {version} {name}": matlab(variables, version)
    for version in (5, 7.3)
    for name, variables in {"plain": PLAIN, "nested": NESTED, "structures": STRUCTURES}.items()
}


@pytest.mark.parametrize("form", WRITERS)
def test_two_channels_at_two_rates_are_read_whatever_the_file_is_called(tmp_path, form):
    WRITERS[form](tmp_path / "run.017")
    record = read_record(tmp_path / "run.017")
    roll, wave = record.channel("ROLL").in_unit("deg"), record.channel("wave").in_unit("m")
    assert len(record.channels) == 2
    assert (roll.values, roll.time_s) == (pytest.approx(ROLL), pytest.approx(TIME))
    assert (wave.values, wave.time_s) == (pytest.approx(WAVE / 1000), pytest.approx(TIME[::2]))


def qualisys(path, *, bodies=("Hull",), heading=True, frames=True, lost="0.000"):
    names = ["Y", "Z", "Roll", "Pitch", "Yaw", "Residual", *(f"Rot[{n}]" for n in range(9))]
    lines = ["NO_OF_FRAMES\t40", f"NO_OF_BODIES\t{len(bodies)}", "FREQUENCY\t200", "EVENT\tgo\t3\t0.01"]
    lines += ["DATA_INCLUDED\t6D", "\t".join(["BODY_NAMES", *bodies])]
    lines += ["Frame\tTime\t" * frames + "".join("\t".join([f"{b} X", *names, "\t"]) for b in bodies)] * heading
    for n in range(40):
        blocks = [[k, 2, 3 + n, ROLL[n] + k, 5, 6, 0.4, 1, 0, 0, 0, 1, 0, 0, 0, 1] for k in range(len(bodies))]
        blocks[0] = [lost] * 16 if n in (10, 11) else blocks[0]
        lines.append(f"{n + 1}\t{TIME[n]:.5f}\t" * frames + "".join("\t".join([*map(str, b), "\t"]) for b in blocks))
    path.write_text("\n".join(lines) + "\n")


@pytest.mark.parametrize("lost", ["0.000", "", "NaN", "-1"])
@pytest.mark.parametrize(("heading", "frames"), [(True, True), (False, True), (False, False), (True, False)])
def test_qualisys_bodies_are_told_apart_and_a_dropout_is_a_gap(tmp_path, heading, frames, lost):
    qualisys(tmp_path / "x", bodies=("Hull", "Carriage 2"), heading=heading, frames=frames, lost=lost)
    record = read_record(tmp_path / "x")
    hull, other = record.channel("hull roll"), record.channel("Carriage 2/Roll")
    assert np.array_equal(hull.values, np.where(np.isin(np.arange(40), (10, 11)), np.nan, ROLL), equal_nan=True)
    assert (other.values, other.time_s) == (pytest.approx(ROLL + 1), pytest.approx(TIME))
    assert (other.unit, record.channel("hull/z").unit) == ("deg", "mm")
    assert [fault.kind for fault in find_faults(hull)] == ["gap"]
    with pytest.raises(RecordError, match="fits 2 channels"):
        record.channel("roll")


def test_a_pause_between_lvm_segments_is_a_gap(tmp_path):
    lvm_in_segments(path := tmp_path / "x")
    path.write_text(path.read_text().replace("00:00:00.051", "00:00:02.950"))
    assert read_record(path).channel("roll").time_s[19:21] == pytest.approx([0.095, 3.0])


def test_a_channel_that_is_lost_before_the_end_keeps_that_gap(tmp_path):
    rows = [(n if n < 6 else "NaN", n) for n in range(10)]
    text = lvm_header("No") + lvm_segment("5\t5", "", "deg\tmm", "1\t1", "X_Value\tRoll\tWave\tComment")
    (tmp_path / "a").write_text(text + "".join(f"\t{roll}\t{roll}\n" for roll, _ in rows))
    text = "HBM_CATMAN_DATAFILE_40\nCHANNELS: 2\nSEPARATOR: 9\n\nRoll\tWave\ndeg\tmm\ndt =1 s\tdt =1 s\n\n"
    (tmp_path / "b").write_text(text + "".join(f"{roll}\t{wave}\n" for roll, wave in rows).replace("NaN", ""))
    assert [np.isnan(read_record(tmp_path / name).channel("roll").values).sum() for name in "ab"] == [4, 4]


def test_a_table_goes_on_over_a_second_sheet(tmp_path):
    rows = [[n / 10, n % 7] for n in range(300)]
    xlsx(tmp_path / "x", {"Data": [["time", "roll"], *rows[:200]], "More": rows[200:]})
    assert read_record(tmp_path / "x").channel("roll").time_s[-1] == 29.9


def test_tdms_channels_that_began_apart_stay_apart(tmp_path):
    def channel(name, begun):
        return ChannelObject("a", name, ROLL, {"wf_increment": 0.5, "wf_start_time": np.datetime64(begun, "us")})

    with TdmsWriter(tmp_path / "x") as writer:
        writer.write_segment([channel("Roll", "2020-01-01T10:01"), channel("Wave", "2020-01-01T10:00")])
    assert [channel.time_s[0] for channel in read_record(tmp_path / "x").channels] == [60, 0]


def test_a_plain_tdms_array_has_no_time(tmp_path):
    with TdmsWriter(tmp_path / "x") as writer:
        writer.write_segment([ChannelObject("a", "Roll", ROLL, {"wf_increment": 1.0})])
    assert read_record(tmp_path / "x").channel("roll").time_s is None


EVERY = {**WRITERS, "qualisys": qualisys}


@pytest.mark.parametrize("form", [form for form in EVERY if form != "lvm_in_segments"])
def test_a_file_that_is_cut_off_is_refused(tmp_path, form):
    EVERY[form](path := tmp_path / "x")
    data = path.read_bytes()
    path.write_bytes(data[: len(data) * 5 // 7 if form != "xls" else 2000])
    with pytest.raises(RecordError, match=r"cut off|not a sound"):
        read_record(path)


@pytest.mark.parametrize("form", ["catman", "lvm", "lvm_in_segments", "qualisys", "tdms", "xlsx", "MATLAB 5 plain"])
def test_a_corrupt_file_is_read_or_refused_but_never_crashes(tmp_path, form):
    EVERY[form](path := tmp_path / "x")
    data, chance, refused = path.read_bytes(), np.random.default_rng(0), 0
    junk = [b"", b"\n", b"\t", b"-", b"9" * 12, b"e", b",", b"\xff", b'"', b"\0"]
    for _ in range(100):
        place = int(len(data) * chance.random() ** 2)
        path.write_bytes(data[:place] + junk[chance.integers(10)] + data[place + chance.choice([0, 1, 9, 10**6]) :])
        refused += 1
        with contextlib.suppress(RecordError):
            for channel in read_record(path).channels:
                assert channel.time_s is None or channel.time_s.shape == channel.values.shape
                find_faults(channel)
            refused -= 1
    assert refused > 10


def test_a_bad_cell_of_a_sheet_is_told_by_its_row(tmp_path):
    xlsx(tmp_path / "x", {"Data": [["time", "roll"], *([n, "#" + "1" if n == 150 else n] for n in range(200))]})
    with pytest.raises(RecordError, match="sheet 'Data': row 152: '#1' is not a number"):
        read_record(tmp_path / "x")


def test_a_small_workbook_that_spans_a_huge_sheet_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "x")
    with pytest.raises(RecordError, match="span 17,179,869,184 cells"):
        read_record(tmp_path / "x")


def test_another_zip_file_is_not_taken_for_a_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "x", "w") as archive:
        archive.writestr("run.csv", "t,roll\n0,1\n")
    with pytest.raises(RecordError, match="unpack it"):
        read_record(tmp_path / "x")


def test_a_small_matlab_file_that_declares_huge_arrays_is_refused(tmp_path):
    savemat(path := tmp_path / "x.mat", {})
    packed = zlib.compress(struct.pack("<II", 14, 2**32 - 8) + bytes(100))
    path.write_bytes(path.read_bytes() + 2 * (struct.pack("<II", 15, len(packed)) + packed))
    with pytest.raises(RecordError, match="limit is 4 GB"):
        read_record(path)


def test_matlab_follows_no_link_and_no_endless_nesting(tmp_path):
    matlab(PLAIN, 7.3)(path := tmp_path / "x.mat")
    with h5py.File(path, "r+") as file:
        file["outside"] = h5py.ExternalLink("x.mat", "Roll")
    assert len(read_record(path).channels) == 2
    with h5py.File(path, "r+") as file:
        file["units/loop"] = file["units"]
    with pytest.raises(RecordError, match="levels"):
        read_record(path)
