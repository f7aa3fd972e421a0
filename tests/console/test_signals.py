import math
import time
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition import Channel
from acquisition.recording import Input, Stream
from acquisition.video.capture import LiveCamera
from basin.campaign.folder import load_campaign
from basin.console.pictures import pictures_of
from basin.console.so_far import so_far
from basin.console.traces import thinned, trace_of
from basin.control.feeds import Series
from basin.control.sight import Sight

RATE_HZ = 100


@given(count=st.integers(2, 5000), bins=st.integers(1, 900), seed=st.integers(0, 99))
def test_thinning_keeps_real_samples_in_order_and_loses_no_peak(count, bins, seed):
    values = np.random.default_rng(seed).standard_normal(count)
    time_s, kept = thinned(np.arange(float(count)), values, bins)
    assert len(kept) <= 2 * bins + 2 and (np.diff(time_s) > 0).all()
    assert (kept == values[time_s.astype(int)]).all()
    assert (kept.min(), kept.max()) == (values.min(), values.max())


def test_no_line_is_drawn_across_a_lost_sample_or_a_jump_in_time():
    time_s, values = np.arange(100_000.0), np.ones(100_000)
    values[30_001], values[30_002], time_s[70_000:] = np.nan, 35.0, time_s[70_000:] + 50
    time_s, kept = thinned(time_s, values, 100)
    assert time_s[np.isnan(kept)] == pytest.approx([30_001, 70_025], abs=1)
    assert (np.nanmax(kept), (np.diff(time_s) > 0).all()) == (35.0, True)


def test_each_trace_says_its_scale():
    def shown(role, unit):
        trace = trace_of(Channel("x", unit, np.full(2, 0.1), np.arange(2.0)), role, scale=25, bins=9)
        return trace.unit, *trace.rows[:, 1]

    assert shown("heave", "m") == ("m, full scale", 5, 2.5)
    assert shown("deck_water", "m³") == ("m³, full scale", 5, 1562.5)
    assert shown("drift", "m") == ("m, model scale", 5, 0.1)
    assert shown("other", "kg") == ("kg, model scale", 5, 0.1)


def series(name, values):
    about = Input(name=name, role=name, unit="deg", volts_per_count=1, units_per_volt=1, zero_v=0, calibration="stated")
    made = Series(about, Stream(source="logger", rate_hz=RATE_HZ, start_s=0, inputs=(about,)))
    made.add(0, values)
    return made


def test_the_timer_above_the_heel_limit_and_the_health_of_channels(small):
    """Heel grows steadily through 20° to port at 40 s of the model's time, and the record ends at 55 s."""
    time_s = np.arange(55 * RATE_HZ) / RATE_HZ
    swing = np.sin(2 * np.pi * time_s / (60 / math.sqrt(40) / 4))
    channels = {
        "roll": series("roll", -time_s / 2 + swing),
        "heave": series("heave", np.where(time_s < 50, swing, swing[50 * RATE_HZ])),
        "pitch": series("pitch", swing[: 40 * RATE_HZ]),
        "drift": series("drift", np.where(time_s < 40, swing, np.nan)),
    }
    sight = Sight(feeds=SimpleNamespace(now_s=55.0, series=channels, all_series=channels))
    found = so_far(load_campaign(small), sight, channels["roll"], None, is_flowing=True)
    assert found.heeled_s == pytest.approx(15 * math.sqrt(40), abs=1)
    assert found.health == {"roll": "moving", "heave": "FROZEN", "pitch": "SILENT", "drift": "NO READING"}


def test_a_cameras_old_frame_is_not_shown_as_if_it_were_new():
    camera, image = LiveCamera(0), np.zeros((1080, 1920, 3), np.uint8)
    sight, sources = Sight(take=SimpleNamespace(cameras={"deck": camera})), []
    for camera.latest in (None, (time.monotonic() + 60, image), (time.monotonic() - 60, image)):
        sources.append(pictures_of(sight)["deck"].source[:15])
    assert sources == ["", "data:image/jpeg", ""]
