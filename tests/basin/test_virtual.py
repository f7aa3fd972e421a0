"""The water and the model against closed forms."""

import numpy as np
import pytest

from basin.clock import FastClock
from basin.virtual.bodies import ROLL_DAMPING, CurveBody
from basin.virtual.tank import VirtualTank
from basin.virtual.water import Signal, flap_efficiency

NEAR, FAR, ROLL, HEAVE, DRIFT = 102, 104, 106, 107, 109
TIME = np.arange(30000) / 100


@pytest.fixture
def campaign(example):
    example.edit("facility.toml", "position_m = ", "units_per_volt = 1.0\nposition_m = ")
    return example.load()


def regular(campaign, *, period_s, flap_m, inputs, hull=None, seconds=300):
    tank = VirtualTank(campaign.facility, FastClock())
    tank.calm(hull)
    volts = 30 * flap_m * np.minimum(TIME / 10, 1) * np.sin(2 * np.pi * TIME / period_s)
    tank.set_demand(Signal(0.0, volts, 100, 0.0, 300.0))
    return tank.volts(inputs, TIME[: seconds * 100]).T


def line(values, period_s, start_s, cycles=20):
    part = slice(round(start_s * 100), round((start_s + cycles * period_s) * 100))
    return 2 * np.mean(values[part] * np.exp(-2j * np.pi * TIME[part] / period_s))


def hull_of(campaign, heel_deg=2.0):
    return CurveBody(campaign.ship, campaign.cases[0], scale=40, heel_deg=heel_deg)


def test_waves_travel_to_each_probe_weaker_than_theory_and_come_back(campaign):
    near, far = regular(campaign, period_s=1.6, flap_m=0.05, inputs=[NEAR, FAR])
    k, height_per_stroke = 1.57320, 1.22698
    efficiency = flap_efficiency(1 / 1.6)
    assert 0.75 <= efficiency < 0.9
    for values, place_m in ((near, 10), (far, 30)):
        expected = 0.05 * height_per_stroke * efficiency * np.exp(-1j * k * place_m)
        assert line(values, 1.6, 48) == pytest.approx(expected, rel=0.015)
    assert np.abs(far[:1200]).max() < 0.02  # at the group speed of 1.26 m/s it is 24 s away
    assert abs(line(near, 1.6, 240) / line(near, 1.6, 48) - 1) == pytest.approx(0.10, abs=0.01)


def test_the_model_floats_at_its_starting_heel_towards_the_damage(example):
    example.edit("ship.toml", '"starboard"', '"port"')
    campaign = example.load()
    roll_v, drift_v = regular(campaign, period_s=1, flap_m=0, inputs=[ROLL, DRIFT], hull=hull_of(campaign), seconds=20)
    assert (10 * roll_v[1000:].mean(), 10 * drift_v[1000:].mean()) == pytest.approx((-2, 10), abs=0.005)


def test_a_released_model_rolls_at_the_stated_period(campaign):
    released = hull_of(campaign, 2.0)
    released.lever_m = 0.0
    (roll_v,) = regular(campaign, period_s=1, flap_m=0, inputs=[ROLL], hull=released, seconds=10)
    first, _, third = TIME[np.flatnonzero(np.diff(np.convolve(roll_v, np.ones(21), "valid") > 0))[:3]]
    assert third - first == pytest.approx(17 / np.sqrt(40) / np.sqrt(1 - ROLL_DAMPING**2), rel=0.015)


def test_the_model_rides_long_waves_and_drifts_away_from_the_flap(campaign):
    waves, heave_v, drift_v = regular(
        campaign, period_s=4, flap_m=0.02, inputs=[NEAR, HEAVE, DRIFT], hull=hull_of(campaign), seconds=50
    )
    assert abs(0.05 * line(heave_v, 4, 20, 5)) == pytest.approx(abs(line(waves, 4, 20, 5)), rel=0.1)
    assert 10 * drift_v[-100:].mean() > 10.03


def test_a_model_capsizes_by_its_gz_curve(campaign):
    sound, weak = hull_of(campaign), hull_of(campaign)
    heel, gz = np.arange(-1800, 1802) / 10, np.array(sound.gz_m)
    weak.gz_m = np.where(np.abs(heel) > 4, -np.abs(gz) * np.sign(heel), gz).tolist()
    rolls = [regular(campaign, period_s=2.7, flap_m=0.05, inputs=[ROLL], hull=h, seconds=80)[0] for h in (sound, weak)]
    assert 10 * np.abs(rolls[0]).max() < 25
    assert 10 * np.abs(rolls[1]).max() > 90
