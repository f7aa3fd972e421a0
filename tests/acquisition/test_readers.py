import contextlib
from datetime import UTC, datetime, timedelta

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
    "cut in an exponent": (CLEAN + "2.0,1,1e").encode(),
    "comment between rows": CLEAN.replace("\n1.0", "\n# wave on\n1.0").encode(),
    "count above the heading": ("4\n" + CLEAN).encode(),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n").encode(),
    "DOS code page": CLEAN.encode("cp850"),
    "Fortran exponents": CLEAN.replace("1040.5", "1.0405D+03").encode(),
    "aligned names with spaces": ("time in s   Roll [°]   wave [mm]\n" + BODY.replace(",", "   ")).encode(),
    "remarks under the units": ("time,Roll,wave\ns,°,mm\nfilter: off,filter: 20 Hz,filter: off\n" + BODY).encode(),
    "time under another name": CLEAN.replace("time [s]", "Aufnahme [s]").encode(),
    "rate in a title": (
        "Sample rate: 2 Hz\n" + "".join(f"{x.partition(',')[2]}\n" for x in CLEAN.splitlines())
    ).encode(),
    "names lined up with tabs": CLEAN.replace(",", "\t").replace("\t", "\t\t", 1).encode(),
    "time's unit in a title": b"Time units: ms\nt,Roll [deg],wave [mm]\n"
    b"0,1.5,-20.25\n500,-2.125,1040.5\n1000,3,7\n1500,.25,8",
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


@pytest.mark.parametrize("cell", ["", "NaN", "#N/A", "inf", "#WERT!", "#NAME?"])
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
        (CLEAN.replace("-2.125", "2,125"), "line 3: there are 4 values"),
        ("time;roll\n1;1,234\n2;2,345\n", "decimal or a thousands comma"),
        ("1,5\n2,5\n3,5\n", "one number or two"),
        ("time,roll\n0,1\n1,2\n,3\n,4\n,50\n,70\n", "4 values of 'roll' have no time"),
        ("", "no rows of numbers"),
        ("time,roll\n", "no rows of numbers"),
        (b"\x89PNG" + bytes(range(256)), "none of the formats"),
        ("1," * 60_000, "longer than"),
    ],
    ids=range(10),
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


@pytest.mark.parametrize("heading", ["Time (milliseconds)", "time_msec", "Time (millisec)", "t [ms]"])
def test_time_is_in_the_unit_that_its_name_gives(tmp_path, heading):
    assert read(tmp_path, f"{heading},roll\n0,1\n10,2\n").channel("roll").rate_hz == pytest.approx(100)


def test_of_two_times_each_serves_its_own_columns_or_the_file_is_refused(tmp_path):
    record = read(tmp_path, "time,wave,time,roll\n0,1,0,1\n1,2,0.25,2\n2,3,,\n")
    assert (record.channel("wave").rate_hz, record.channel("roll").rate_hz) == (1, 4)
    with pytest.raises(RecordError, match="two times"):
        read(tmp_path, "time full,time model,roll\n0,0,1\n6,1,2\n")


def test_remarks_are_passed_over(tmp_path):
    record = read(tmp_path, "time,Roll,Event\n0,1,\n1,2,wave on\n2,3,\n")
    assert [(c.name, c.values.tolist()) for c in record.channels] == [("Roll", [1, 2, 3])]
    assert record.notes == ("column 'Event' holds text, such as 'wave on', and is left out",)


NEW_YEAR = datetime(2020, 12, 31, 23, 59, 59, tzinfo=UTC)


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Time,Roll", "%H:%M:%S.%f,"),
        ("Time;Roll", "%H:%M:%S,%f;"),
        ("Time\tRoll", "%M:%S.%f\t"),
        ("Stamp,Roll", "%Y-%m-%dT%H:%M:%S.%fZ,"),
        ("Stamp,Roll", "%Y-%m-%d %H:%M:%S.%f+01:00,"),
        ("Date;Clock;Roll", "%d.%m.%Y;%H:%M:%S,%f;"),
        ("Time,Roll", "%m/%d/%Y %I:%M:%S.%f %p,"),
        ("Time,Roll", "%d-%b-%Y %H:%M:%S.%f,"),
        ("Time;Roll", "%B %d, %Y %H:%M:%S.%f;"),
        ("Time Roll", "%Y-%m-%d %H:%M:%S.%f "),
        ("Date Time Roll", "%d/%m/%y %H:%M:%S.%f "),
        ("Time,Roll", "%H:%M:%S,"),
    ],
)
def test_times_of_day_are_counted_from_the_first_and_pass_midnight(tmp_path, heading, form):
    rows = "".join(f"{NEW_YEAR + timedelta(seconds=n / 8):{form}}{n % 7}\n" for n in range(50))
    (roll,) = read(tmp_path, f"{heading}\n{rows}").channels
    assert (roll.name, roll.values.tolist()) == ("Roll", [n % 7 for n in range(50)])
    assert roll.time_s == pytest.approx(np.arange(50) / 8)


def test_a_spreadsheets_day_numbers_are_not_taken_for_seconds(tmp_path):
    rows = "".join(f"{43904.5 + n / 864_000!r},{n % 7}\n" for n in range(50))
    assert read(tmp_path, "Time,Roll\n" + rows).channels[0].rate_hz == pytest.approx(10, rel=1e-6)


def test_a_day_between_two_stamps_stays_a_gap(tmp_path):
    rows = "01/02/2020 10:00:00.0,1\n01/02/2020 10:00:00.5,2\n02/02/2020 10:00:01.0,3\n"
    assert read(tmp_path, "Time,Roll\n" + rows).channels[0].time_s.tolist() == [0, 0.5, 86_401]


def test_stamps_to_the_second_give_the_true_rate_and_keep_a_gap(tmp_path):
    kept = [n for n in range(73, 3000) if not 1500 <= n < 1800]
    roll = read(tmp_path, "time,roll\n" + "".join(f"{n // 100},{n % 7}\n" for n in kept)).channel("roll")
    assert roll.rate_hz == pytest.approx(100)
    assert np.diff(roll.time_s).max() == pytest.approx(3, abs=1)


def test_without_a_heading_only_fractions_that_rise_evenly_are_time(tmp_path):
    def first(step):
        return read(tmp_path, "".join(f"{n * step:g} {n % 7}.5\n" for n in range(30))).channels[-1].time_s

    assert first(0.25)[-1] == 7.25
    assert (first(1), first(10)) == (None, None)


def test_one_unit_for_the_file_is_not_given_to_an_angle(tmp_path):
    record = read(tmp_path, "Units = Meters\ntime wave roll\n0 1 2\n1 2 3\n")
    assert [channel.unit for channel in record.channels] == ["m", None]


@pytest.mark.parametrize(
    ("title", "rate_hz"),
    [
        *[(f"Sample rate: {each}", 1000) for each in ("1 ms", "1.000000E+03 Hz", "1 kS/s", "0,001 s", "1000")],
        *[(f"Sample rate: {each}", None) for each in ("1,000 Hz", "1 000 Hz", "1 per minute")],
        ("dt [ms];1", 1000),
        ("dt = 1", None),
    ],
)
def test_a_rate_in_a_title_is_read_whole_or_not_at_all(tmp_path, title, rate_hz):
    channel = read(tmp_path, f"{title}\nwave;roll;heave\n1.5;2;1\n2.5;1;1\n0.5;3;1\n").channel("roll")
    assert (channel.time_s is not None and round(channel.rate_hz)) == (rate_hz or False)


def test_another_channels_unit_is_not_rolls(tmp_path):
    assert read(tmp_path, "Pitch units: deg\nTime,Roll,Pitch\n0,1,2\n1,2,3\n").channel("roll").unit is None
    assert read(tmp_path, "Units: deg\nTime,Roll [rad] stbd\n0,1\n1,2\n").channels[0].unit == "rad"


@pytest.mark.parametrize("error", ["#WERT!", "########"])
def test_a_spreadsheets_error_at_the_start_of_a_row_is_no_comment(tmp_path, error):
    values = read(tmp_path, f"roll,wave\n1,1\n{error},2\n3,3\n{error},4\n").channel("roll").values
    assert np.isnan(values).tolist() == [False, True, False, True]


def test_a_column_that_begins_late_is_a_channel_or_a_remark_by_all_that_it_holds(tmp_path):
    rows = "".join(f"{n},1,{n if n > 300 else ''},{'wet' if n == 350 else ''}\n" for n in range(400))
    record = read(tmp_path, "time,roll,late,info\n" + rows)
    assert ([channel.name for channel in record.channels], record.channel("late").values[-1]) == (["roll", "late"], 399)


def test_only_a_first_line_of_0_1_2_is_pandas_own_heading(tmp_path):
    rows = "0,1,2\n0.5,3,4\n1.0,5,6\n"
    assert [len(read(tmp_path, above + rows).channels[-1].values) for above in ("", "t,a,b\n")] == [2, 3]


def test_channels_of_one_name_can_each_be_asked_for(tmp_path):
    assert read(tmp_path, "time,WP,WP\n0,1,2\n1,3,4\n").channel("wp #2").values.tolist() == [2, 4]


@pytest.fixture(scope="module")
def long_table():
    values = np.round(np.random.default_rng(0).normal(size=(160_000, 2)), 6)
    return values, [f"{n / 100:.2f},{a:.6f},{b:.6f}" for n, (a, b) in enumerate(values.tolist())]


@pytest.mark.parametrize("form", ["plain", "Windows", "spaces", "odd line", "footer"])
def test_a_large_file_reads_as_a_small_one(tmp_path, long_table, form):
    values, lines = long_table
    text = "Title\n\ntime [s],Roll [°],wave [m]\n" + "\n".join(lines) + "\n"
    saved = {
        "Windows": lambda: text.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("cp1252"),
        "spaces": lambda: text.replace(",", "  "),
        "odd line": lambda: text.replace(lines[77_777], "# pause\n" + lines[77_777].replace("-", "−")),
        "footer": lambda: text + "End\n",
    }.get(form, lambda: text)()
    record = read(tmp_path, saved)
    assert np.array_equal(np.column_stack([channel.values for channel in record.channels]), values)
    assert (record.channel("roll").unit, record.channel("roll").time_s[-1]) == ("°", 1599.99)


def test_a_mistake_deep_in_a_large_file_is_told_by_its_line(tmp_path, long_table):
    lines = ["time,a,b", *long_table[1]]
    lines[90_000] += "x"
    with pytest.raises(RecordError, match=r"line 90001: '.*x' is not a number"):
        read(tmp_path, "\n".join(lines))


def test_hdf5_takes_names_from_a_list_and_never_guesses_a_factor(tmp_path):
    with h5py.File(tmp_path / "x.h5", "w") as file:
        file["data"] = np.column_stack([np.arange(9) * 20.0, np.ones(9), np.full(9, 2.0)])
        file["data"].attrs.update(names=["Time", "Roll", "Wave"], units=["ms", "deg", "mm"])
        file["cf"], file["raw"] = np.array([1, -99, 3], "i2"), np.array([1, 2, 3], "i2")
        file["cf"].attrs.update(scale_factor=0.5, add_offset=1, _FillValue=-99, units="m", fs="10 Hz")
        file["raw"].attrs.update(gain=0.01, units="deg")
    record = read_record(tmp_path / "x.h5")
    assert (record.channel("wave").unit, record.channel("wave").rate_hz) == ("mm", pytest.approx(50))
    assert np.array_equal(record.channel("cf").values, [1.5, np.nan, 2.5], equal_nan=True)
    assert (record.channel("cf").rate_hz, record.channel("raw").unit) == (pytest.approx(10), None)


@pytest.mark.parametrize(
    ("file", "name", "samples", "rate_hz", "std", "unit"),
    [
        ("marin_irregular_WAVE_FORE.h5m", "wave.fore", 357_113, 200.05, "0.045", None),
        ("marin_irregular_WAVEMAKER_POS.h5m", "flap 3 pos", 178_510, 100, "1.569", None),
        ("ntnu_wave_calibration_1071_1.csv", "WP_1", 13_265, 200, "0.004854", "m"),
        ("ntnu_floating_section_3102_4.csv", "WP_1", 11_006, 200, "0.017198", "m"),
        ("qats_model_test_data.dat", "WaveC", 19, 200**0.5, "0.57827", "m"),
        ("qats_data.tdms", "Load Cell 4040. 1", 21_560, 100, "0.79061", None),
        ("usace_ts3a.txt", "G4_M", 600, 20, "0.001903", "m"),
        ("qtm_2022_6D.tsv", "Roll", 3_328, 100, "4.2899", "deg"),
        ("labview_multi_ch.lvm", "F", 16_384, 1024, "0.20321", "g"),
        ("labview_multi_ch.lvm", "m_1", 16_384, 1024, "0.17130", "m/s^2"),
        ("labview_multi_ch.lvm", "m_2", 16_384, 1024, "0.23172", "m/s^2"),
    ],
)
def test_a_real_record_gives_its_reference_figures(shared, file, name, samples, rate_hz, std, unit):
    channel = read_record(shared / "data/records" / file).channel(name)
    assert (len(channel.values), channel.unit) == (samples, unit)
    assert channel.rate_hz == pytest.approx(rate_hz, rel=1e-4)
    assert f"{channel.values.std():.{len(std) - 2}f}" == std


def test_real_records_give_their_other_reference_figures(shared):
    def read(file):
        return read_record(shared / "data/records" / file)

    assert len(read("qats_model_test_data.dat").channels) == 40 - 1
    assert read("usace_ts3a.txt").channels[0].time_s[0] == 265.05
    assert read("marin_irregular_WAVE_FORE.h5m").channels[0].values.max() == pytest.approx(0.198, abs=5e-4)
    assert read("marin_irregular_WAVEMAKER_POS.h5m").channels[0].values.max() == pytest.approx(6.209, abs=5e-4)
    phi = read("sspa_roll_decay_21337.csv").channel("phi").between(25.5, 52)
    crests = [part.argmax() + start for start in range(0, 2540 + 1, 254) for part in [phi.values[start : start + 200]]]
    assert (phi.unit, phi.time_s[crests[0]]) == (None, pytest.approx(26.18, abs=0.02))
    assert np.ptp(phi.time_s[crests]) / 10 == pytest.approx(2.539, abs=0.003)
