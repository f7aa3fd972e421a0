"""The model that floods, against closed forms. The box is 120 × 20 m, floats at 5 m, and has its deck at 7 m."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from survival import load_vessel
from survival.damage.estimates import harder_fit, static_equivalent
from survival.damage.study import Study
from survival.dynamics import stepping
from survival.dynamics.deck import lay_out
from survival.dynamics.inertia import Inertia, Known, RollTest, inertia_from
from survival.dynamics.model import build_model
from survival.dynamics.stepping import HEEL, HEIGHT, POOLS, TAKEN_IN, TRIM
from survival.gz import GzCurve
from survival.model.specification import Opening

G, RADIUS, VOLUME, WATERPLANE = 9.81, 8.0, 120 * 20 * 5, (120 - 0.95 * 20) * 20
DRAUGHT = VOLUME / WATERPLANE
GM = DRAUGHT / 2 + 20**2 / 12 / DRAUGHT - 7.0
OPENING = Opening(side="starboard", middle_m=60, length_m=6.6, depth_m=4, slope_deg=0, waterline_m=5, at_casings_m=1)
HOLD = {"name": "Hold", "x": [50, 70], "z": [0, 7]}
DECK = {"name": "Deck", "kind": "roro", "x": [30, 90], "z": [7, 12]}
AFT = {"name": "Hit", "side": "starboard", "x": [21.7, 28.3]}
FORE = {"name": "Fore", "kind": "roro", "x": [90, 110], "z": [7, 12]}


@pytest.fixture
def damaged(box):
    def made(kg=7.0, **tables):
        return next(iter(Study(load_vessel(box(kg=kg, **tables))).conditions["Full"].by_case.values()))

    return made


def model_of(damaged, damping=0.1):
    inertia = Inertia(roll_radius_m=RADIUS, pitch_radius_m=28, linear_per_s=damping, quadratic_per_rad=0, sources={})
    return build_model(damaged, OPENING, inertia)


def in_calm(model, state, seconds, interval_s=0.125):
    return model.advance(state, np.zeros((round(seconds / interval_s) + 1, 4)), interval_s=interval_s)


def held(model):
    return replace(model, masses=model.masses._replace(added=1e18, roll=1e18, pitch=1e18))


def regular(model, period_s, amplitude_m, seconds=400):
    time_s, omega = np.arange(seconds * 8 + 1) / 8, math.tau / period_s
    factors = model.forcing(np.array([1 / period_s]), np.array([omega**2 / G]))
    wave = amplitude_m * np.minimum(time_s / 50, 1) * np.exp(1j * omega * time_s)
    return time_s[1:], np.real(factors * wave).T


def test_in_calm_water_the_box_sinks_from_her_intact_draught_to_that_of_her_lost_buoyancy(damaged):
    model = model_of(damaged())
    state = model.calm.copy()
    state[[HEEL, HEIGHT]] = 0.05, 7.0 - 5.0
    in_calm(model, state, 300)
    assert (state[HEEL], 7.0 - state[HEIGHT], state[POOLS]) == pytest.approx((0, DRAUGHT, 0), abs=1e-3)


def test_with_her_deck_edge_under_she_settles_where_the_static_calculation_has_her(damaged):
    wing = {"name": "Wing", "x": [70, 90], "y": [-10, -7], "z": [0, 7]}
    hit = {"name": "Hit", "side": "starboard", "x": [66, 73]}
    case = damaged(kg=6.0, draught=5.6, compartment=[HOLD, wing, DECK], damage=[hit])
    model, final = model_of(case), case.final
    assert case.freeboard_m < -0.3 and model.calm[POOLS] > 30
    state = np.zeros_like(model.calm)
    state[HEIGHT] = 6.0 - 5.6
    in_calm(model, state, 1500)
    assert np.degrees(state[[HEEL, TRIM]]) == pytest.approx([final.heel_deg[0], np.degrees(final.trim[0])], abs=0.03)
    assert state[HEIGHT] == pytest.approx(final.heights_m(case.loading.weight.centre_m[None])[0, 0], abs=0.005)
    assert state[POOLS] == pytest.approx(model.calm[POOLS], rel=0.03)


def test_a_shifted_and_raised_weight_heels_her_as_the_wall_sided_formula_says(damaged):
    case, tangent = damaged(), math.tan(math.radians(3))
    shift_m = tangent * (GM - 0.5 + 20**2 / 12 / DRAUGHT * tangent**2 / 2)
    assert model_of(case).ballasted(port_m=-shift_m, up_m=0.5, at=case.final).heel_deg == pytest.approx(3, abs=0.005)


def test_her_free_roll_has_the_period_of_her_gm_and_inertia_and_the_decrement_of_her_damping(damaged):
    model = model_of(damaged(), damping=0.04)
    state = model.calm.copy()
    state[HEEL] = math.radians(1)
    heel = in_calm(model, state, 100, 0.01).heel_deg
    peaks = np.flatnonzero((heel[1:-1] > heel[:-2]) & (heel[1:-1] >= heel[2:]))[:5] + 1
    period_s = math.tau / math.sqrt(G * GM / RADIUS**2 - 0.02**2)
    assert np.diff(peaks).mean() / 100 == pytest.approx(period_s, rel=0.002)
    assert heel[peaks[4]] / heel[peaks[0]] == pytest.approx(math.exp(-0.02 * 4 * period_s), rel=0.005)


def test_small_regular_waves_give_the_linear_oscillators_response_and_a_port_damage_the_same(damaged):
    port = damaged(compartment=[HOLD, DECK, {"name": "Odd", "x": [0, 9], "y": [0, 9], "z": [0, 7]}],
                   damage=[{"name": "Hit", "side": "port", "x": [56.7, 63.3]}])  # fmt: skip
    models = model_of(damaged()), model_of(port)
    assert [model.side for model in models] == [1, -1]
    for model, period_s in [(model, period_s) for model in models for period_s in (5.0, 8.0, 12.5, 25.0)]:
        omega, (time_s, forcing) = math.tau / period_s, regular(model, period_s, 0.02)
        k, moved = omega**2 / G, model.advance(model.calm.copy(), forcing, interval_s=0.125)
        smith, across = math.exp(-k * DRAUGHT), np.linspace(-10, 10, 2001)
        rise, lift = np.polyfit(across, smith * np.exp(1j * k * across), 1)
        added = math.pi / 8 * WATERPLANE**2 / 120
        damping = 0.5 * math.sqrt(G * WATERPLANE * (VOLUME + added))
        on_the_wave = G * WATERPLANE - added * omega**2 + 1j * omega * damping
        stiffness = G * GM / RADIUS**2
        expected = (
            lift * on_the_wave / (on_the_wave - VOLUME * omega**2),
            -rise * stiffness / (stiffness - omega**2 + 0.1j * omega),
        )
        for values, response in zip((moved.heave_m, np.radians(moved.heel_deg)), expected, strict=True):
            found = 2 * np.mean((values * np.exp(-1j * omega * time_s))[-1600:]) / 0.02
            assert found == pytest.approx(response, rel=0.015)
        assert not moved.deck_water_m3.any()


def test_flooded_aft_she_pitches_as_she_heaves_as_strip_theory_has_it(damaged):
    case = damaged(draught=3.0, compartment=[HOLD | {"x": [20, 30]}, DECK], damage=[AFT])
    model, omega = model_of(case), math.tau / 8
    x = np.linspace(0.005, 119.995, 12000)
    wide, arms = np.where((x > 20) & (x < 30), 1, 20) * 0.01, np.array([np.ones(len(x)), x - 60])
    plane, weight = (arms * wide) @ arms.T, 7200
    added = math.pi / 8 * plane[0, 0] ** 2 / 120
    damping = 0.5 * math.sqrt(G * plane[0, 0] * (weight + added))
    strips = plane * (G + (1j * omega * damping - omega**2 * added) / plane[0, 0])
    stiffness = strips - np.diag([omega**2 * weight, omega**2 * weight * 28**2 + G * weight * (7 - 1.65)])
    time_s, forcing = regular(model, 8, 0.05)
    moved = model.advance(model.calm.copy(), forcing, interval_s=0.125)
    lift, *found = (
        np.mean((each * np.exp(-1j * omega * time_s))[-1600:])
        for each in (forcing[1:, 0], moved.heave_m, np.radians(moved.trim_deg))
    )
    assert found == pytest.approx(np.linalg.solve(stiffness, strips[:, 0] * lift), rel=0.04)


def test_in_very_long_waves_she_rides_the_surface_and_none_comes_over_the_deck_edge(damaged):
    model = model_of(damaged())
    moved = model.advance(model.calm.copy(), regular(model, 60.0, 5.0)[1], interval_s=0.125)
    assert (np.ptp(moved.heave_m[-1600:]), moved.deck_water_m3.max()) == pytest.approx((10, 0), abs=0.3)


@pytest.mark.parametrize("heel_deg", [0.0, 0.7, 6.0, -23.0])
def test_deck_water_has_the_level_and_centre_of_its_wedge_or_layer(damaged, heel_deg):
    model, slope = model_of(damaged()), abs(math.tan(heel := math.radians(heel_deg)))
    for volume in (3.0, 60.0, 700.0):
        section = volume / 0.9 / 60
        if section < 200 * slope:
            wide = math.sqrt(2 * section / slope)
            deep, inboard, high = wide * slope, wide / 3, wide * slope / 3
        else:
            mean = section / 20
            deep, inboard, high = mean + 10 * slope, 10 - slope * 400 / 12 / mean, mean / 2 + slope**2 * 400 / 24 / mean
        cos, sin = math.cos(heel), abs(math.sin(heel))
        level, to_port, _, _ = stepping.look_up(model.water, 0, heel, 0.0, math.sqrt(volume / 5400))
        assert level == pytest.approx(deep * cos - 10 * sin, abs=0.012)
        assert to_port == pytest.approx(-np.sign(heel) * ((10 - inboard) * cos + high * sin), abs=0.04)


@given(st.floats(0.01, 6), st.floats(-1, 1), st.floats(0.1, 10), st.floats(0, 1), st.floats(0.2, 5))
def test_flow_through_a_gap_is_the_integral_of_bernoullis_speed(high, share, width, flare, top):
    def strip(height):
        return 0.6 * (width + flare * height) * math.sqrt(2 * G * (high - max(share * high, height)))

    expected = quad(strip, 0, min(high, top), points=[min(max(share * high, 0), top)])[0]
    assert stepping.flow_m3_s(high, share * high, width, flare, top) == pytest.approx(expected, rel=1e-6, abs=1e-9)


def test_the_deck_drains_through_the_opening_as_over_a_weir(damaged):
    model, area = held(model_of(damaged())), 0.9 * 60 * 20
    state = model.calm.copy()
    state[POOLS] = 0.8 * area
    depth_m = in_calm(model, state, 600).deck_water_m3 / area
    time_s = np.arange(1, len(depth_m) + 1) / 8
    assert depth_m == pytest.approx((0.8**-0.5 + 0.6 * 6.6 * math.sqrt(2 * G) / 3 / area * time_s) ** -2, rel=0.025)
    assert state[TAKEN_IN] == pytest.approx(state[POOLS] - 0.8 * area)


def test_a_wave_that_stands_above_the_deck_edge_fills_the_deck_to_its_own_level(damaged):
    model, area = held(model_of(damaged())), 0.9 * 60 * 20
    forcing = np.tile([0, 0, 0, 7 - DRAUGHT + 0.5], (3201, 1))
    depth_m = model.advance(model.calm.copy(), forcing, interval_s=0.125).deck_water_m3 / area

    def rising(_, depth):
        return 0.6 * 6.6 * np.sqrt(2 * G * np.maximum(0.5 - depth, 0)) * (depth + 2 / 3 * (0.5 - depth)) / area

    expected = solve_ivp(rising, (0, 400), [0.0], t_eval=np.arange(1, 3201) / 8, max_step=1).y[0]
    assert depth_m == pytest.approx(expected, abs=0.004)


def test_water_spills_over_a_barrier_down_to_its_top_and_none_is_lost_however_she_rolls(damaged):
    barrier = [{"name": "Door", "between": ["Fore", "Deck"], "height": 1.0}]
    whole = model_of(damaged(kg=4.0, compartment=[HOLD, DECK, FORE], barrier=barrier))
    shut = replace(whole, passages=whole.passages[1:])
    state = shut.calm.copy()
    state[POOLS] = 1.2 * 0.9 * 60 * 20
    start = state.copy()
    in_calm(held(shut), state, 3000, 1.0)
    assert state[POOLS:] == pytest.approx([1080, 216], abs=4)

    moved = shut.advance(state := start.copy(), regular(shut, 9.0, 2.0)[1], interval_s=0.125)
    assert np.ptp(moved.heel_deg) > 3 and state[POOLS + 1] > 10
    assert moved.deck_water_m3 == pytest.approx(1296, rel=1e-12)
    whole.advance(state := start.copy(), regular(whole, 9.0, 2.0)[1], interval_s=0.125)
    assert abs(state[TAKEN_IN]) > 10 and state[POOLS:].sum() - 1296 == pytest.approx(state[TAKEN_IN], rel=1e-9)


def test_a_barrier_up_to_the_deckhead_holds_and_a_side_casing_shortens_the_opening(damaged):
    casing = {"name": "Casing", "x": [30, 90], "y": [-10, -8], "z": [7, 12]}
    barrier = [{"name": "Wall", "between": ["Deck", "Fore"], "height": 5.0}]
    case = damaged(compartment=[HOLD, casing, DECK | {"y": [-8, 10]}, FORE], barrier=barrier)
    deck = lay_out(case.vessel, case.case, replace(OPENING, slope_deg=15))
    (breach,) = deck.passages
    assert deck.pools == [("Deck",)] and breach.sill_m == pytest.approx([60, -8, 7])
    assert breach.width_m == pytest.approx((6.6 + 4 * math.tan(math.radians(15))) / 2)


@pytest.mark.parametrize("flaps", [True, False])
def test_freeing_ports_drain_as_orifices_and_their_flaps_keep_the_sea_out(damaged, flaps):
    ports = {"area": 18.0, "lower_edge": 0.0, "upper_edge": 0.5, "non_return_flaps": flaps}
    model = held(model_of(damaged(compartment=[HOLD, DECK | {"freeing_ports": ports}])))
    model = replace(model, passages=model.passages[1:])
    state = model.calm.copy()
    state[POOLS] = 2 * 1080
    outflow = (2 * 1080 - in_calm(model, state, 0.125).deck_water_m3[0]) / 0.125
    assert outflow == pytest.approx(0.6 * 2 * 36 * math.sqrt(2 * G) * 2 / 3 * (2**1.5 - 1.5**1.5), rel=0.02)
    taken = model.advance(model.calm.copy(), np.tile([0, 0, 0, 2.0], (9, 1)), interval_s=0.125).deck_water_m3[-1]
    assert (taken == 0) == flaps


def test_a_ship_that_goes_down_without_rolling_is_told_as_sunk(damaged):
    model = model_of(damaged())
    assert not in_calm(model, model.calm.copy(), 60).sunk
    laden = replace(model, masses=model.masses._replace(weight=30_000.0))
    assert in_calm(laden, model.calm.copy(), 200).sunk


def test_halving_the_step_changes_little(damaged):
    model = model_of(damaged(), damping=0.15)
    forcing = sum(regular(model, period_s, 0.9)[1] for period_s in (6.1, 8.0, 9.3))
    whole, half = (
        replace(model, longest_step_s=step_s).advance(model.calm.copy(), forcing, interval_s=0.125)
        for step_s in (0.125, 0.0625)
    )
    assert whole.deck_water_m3.max() > 50
    for name in ("heel_deg", "heave_m", "deck_water_m3"):
        assert 0 < np.std(getattr(whole, name) - getattr(half, name)) < 0.03 * np.std(getattr(half, name))


def test_inertia_and_damping_come_from_the_best_measurement_that_can_be_believed():
    ship = {"breadth_m": 20, "length_m": 120, "intact_gm_m": 2.0, "damaged_gm_m": 1.0}
    intact = RollTest(period_s=math.tau * 8 / math.sqrt(G * 2 - 0.64), linear_per_s=0.2, quadratic_per_rad=0.3)
    found = inertia_from(Known(damaged=RollTest(period_s=math.tau * 10 / math.sqrt(G)), intact=intact), **ship)
    assert (found.roll_radius_m, found.linear_per_s, found.quadratic_per_rad) == pytest.approx((10, 0.2, 0.3))
    assert inertia_from(Known(damaged=RollTest(period_s=100), intact=intact), **ship).roll_radius_m == pytest.approx(8)
    swung = inertia_from(Known(roll_radius_m=7), **ship)
    assert swung.roll_radius_m == pytest.approx(7 * 1.2**0.5) and swung.sources["roll_damping"] == "assumed"


def test_the_static_equivalent_is_the_wedge_of_water_that_holds_the_box_at_her_greatest_gz(damaged):
    case = damaged(kg=8.0)
    found = static_equivalent(case, ["Deck"])
    assert found.heel_deg == case.curve.sides[0].peak[0]
    slope, y = math.tan(heel := math.radians(found.heel_deg)), np.linspace(-10, 10, 20001)[:, None]

    def net(draught, head):  # by vertical strips, with y towards the damage
        sea = draught + y * slope
        low, high = [0, 0, 7], np.minimum(np.hstack([sea, sea, sea + head / math.cos(heel)]), [12, 7, 12])
        strips = np.maximum(high - low, 0) * [120, -19, -54]
        lever = y * math.cos(heel) + ((high + low) / 2 - 8) * math.sin(heel)
        return 20 * strips.sum(axis=1).mean(), (strips * lever).sum(axis=1).mean()

    head = brentq(lambda head: net(brentq(lambda d: net(d, head)[0] - VOLUME, 4, 8), head)[1], 0, 2)
    assert (found.head_m, 0.085 * found.hs_m**1.3) == pytest.approx((head, head), abs=0.002)


def test_the_harder_fit_takes_each_of_its_two_factors_up_to_its_cap():
    def fit(gz):
        return harder_fit(GzCurve(np.array([-4.0, 2, 6, 14, 30]), np.array(gz)))

    assert fit([-0.1, 0, 0.06, -0.06, 0.3]).hs_m == pytest.approx(4 * 0.5 * 0.5)
    assert (fit([-0.1, 0, 0.3, 0.2, 0.1]).hs_m, fit([-0.1, 0, 0.3, 0.2, 0.1]).capped) == (4, True)
    assert fit([-0.1, -0.1, -0.1, -0.2, -0.3]).hs_m == 0
