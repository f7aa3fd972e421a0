"""The IS Code's criteria against closed forms for a box, which is wall-sided until its bilge or deck edge crosses."""

from math import atan, cos, degrees, radians, sin, sqrt, tan

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

from survival import intact_findings, load_vessel
from survival.damage.limits import limit_curve
from survival.damage.study import Study
from survival.intact.judgement import judge_conditions

# At 10 m in a box 20 m wide and 20 m deep, the sides are walls up to 45°.
BM, KM, MASS_T = 10 / 3, 25 / 3, 24600
STEADY, DECK, GUST = "Heel in steady wind", "Heel in steady wind, by the deck edge", "Area b, against area a"
PEAK, PEAK_AREA = "Heel at the greatest GZ", "Area under GZ to its greatest"


def gz(heel, gm, bm=BM):
    return sin(heel) * (gm + bm / 2 * tan(heel) ** 2)


def area(heel_deg, gm):
    heel = radians(heel_deg)
    return gm * (1 - cos(heel)) + BM / 2 * (1 / cos(heel) + cos(heel) - 2)


def heel_under(lever, gm):
    return degrees(brentq(lambda heel: gz(heel, gm) - lever, 0, radians(45)))


def profile(height):
    return {"wind_profile": [[0, 0], [120, 0], [120, height], [0, height]]}


def vent(flooding_deg, y=-10):
    return [{"name": "Vent", "x": 60, "y": y, "z": 10 + 10 * tan(radians(flooding_deg))}]


def height_for(lw1):
    """A Z = 120 (h − 10) h/2."""
    return 5 + sqrt(25 + lw1 * 9810 * MASS_T / 504 / 60)


@pytest.fixture
def judged(box):
    def judge(gm=1.0, *, size=None, moments=None, opening=None, draught=10, top=20, **condition):
        path = box(
            particulars={"lpp": 120, "breadth": 20, **(size or {})},
            hull={"box": {"length": 120, "breadth": 20, "depth": top}},
            heeling_moments=moments,
            opening=opening,
            compartment=None,
            damage=None,
            condition=[{"name": "C", "draught": draught, "kg": KM - gm, **condition}],
        )
        return judge_conditions(load_vessel(path))[0]

    return judge


@pytest.fixture
def found(judged):
    return lambda *given, **more: {each.subject: each for each in judged(*given, **more).findings}


def test_areas_and_gm_follow_the_wall_sided_formula_after_free_surfaces(found):
    by = found(1.0, free_surface_moment=0.25 * MASS_T)
    areas = [by[f"Area under GZ {span}"].found for span in ("to 30°", "to 40°", "from 30° to 40°")]
    assert areas == pytest.approx([area(30, 0.75), area(40, 0.75), area(40, 0.75) - area(30, 0.75)], abs=2e-4)
    assert by["GM, after free surfaces"].found == pytest.approx(0.75)


@pytest.mark.parametrize(("share", "status"), [(1.01, "met"), (0.99, "not met")])
def test_each_general_limit_from_both_sides(found, share, status):
    def gm_for(wanted, value):
        return brentq(lambda gm: value(gm) - wanted * share, -1, 2)

    for subject, gm, flooding_deg in (
        ("Area under GZ to 30°", gm_for(0.055, lambda gm: area(30, gm)), 44),
        ("Area under GZ to 40°", gm_for(0.09, lambda gm: area(33, gm)), 33),
        ("Area under GZ from 30° to 40°", gm_for(0.03, lambda gm: area(33, gm) - area(30, gm)), 33),
        ("GM, after free surfaces", 0.15 * share, 44),
        (PEAK, 1.0, 25 * share),
    ):
        assert found(gm, opening=vent(flooding_deg))[subject].status == status, subject
    lolling = found(gm_for(0.20, lambda gm: gz(radians(31), gm)), opening=vent(31))
    assert lolling["Greatest GZ at 30° or more"].status == status


@pytest.mark.parametrize(("y", "side"), [(-10, "starboard"), (10, "port")])
def test_an_opening_on_either_side_ends_the_curve(judged, y, side):
    result = judged(opening=vent(28, y))
    first, second, between, lever, *_ = result.findings
    assert result.flooding_deg == pytest.approx(28)
    assert (first.found, second.found) == pytest.approx([area(28, 1)] * 2, abs=2e-4)
    assert (between.status, lever.status, between.note) == ("not met", "not met", f"to {side}; flooding at 28.0°")


@pytest.mark.parametrize("tcg", [0.1, -0.1])
def test_a_list_to_either_side_takes_area_and_adds_heel(found, tcg):
    by = found(tcg=tcg, moments={"passengers": 0.05 * MASS_T})
    listed, crowded = (brentq(lambda h, lever=lever: gz(h, 1) - 0.1 * cos(h) - lever, 0, 1) for lever in (0, 0.05))
    expected = area(30, 1) - area(degrees(listed), 1) - 0.1 * (0.5 - sin(listed))
    assert by["Area under GZ to 30°"].found == pytest.approx(expected, abs=2e-4)
    assert by["Heel from crowding"].found == pytest.approx(degrees(crowded), abs=0.01)


def shallow_gz(heel, kg):
    """A box 20 × 4 m at half its depth, once the waterline runs from its bottom to its deck through the middle."""
    run = 2 / tan(heel)
    return (5 - run**2 / 60) * cos(heel) + (2 - run / 15 - kg) * sin(heel)


def test_a_wide_ship_may_have_her_greatest_gz_early(found):
    by = found(draught=2, top=4, kg=4)
    peak = minimize_scalar(lambda heel: -shallow_gz(heel, 4), bounds=(atan(0.2), 1)).x
    assert (by[PEAK].found, by[PEAK].status) == (pytest.approx(degrees(peak), abs=0.15), "met")
    until = radians(by[PEAK].found)
    under = quad(gz, 0, atan(0.2), args=(1 + 50 / 3 - 4, 50 / 3))[0] + quad(shallow_gz, atan(0.2), until, args=4)[0]
    assert 15 < by[PEAK].found < 25
    assert by[PEAK_AREA].found == pytest.approx(under, abs=1e-3)


@pytest.mark.parametrize(
    ("size", "peak_deg", "share", "statuses"),
    [
        ({"depth": 8}, 20, 1.01, ["met", "met"]),
        ({"depth": 8}, 20, 0.99, ["met", "not met"]),
        ({"depth": 8}, 15.1, 1.01, ["met", "met"]),
        ({"depth": 8}, 14.9, 1.01, ["not met", "met"]),
        ({"depth": 8.01}, 20, 1.01, ["not met"]),
        ({"deck_height": 8}, 20, 1.01, ["not shown", "not shown"]),
        ({"deck_height": 8}, 20, 0.99, ["met", "not met"]),
        ({}, 20, 1.01, ["not met"]),
    ],
)
def test_the_alternative_needs_the_breadth_the_angle_and_the_area(judged, size, peak_deg, share, statuses):
    gm = brentq(lambda gm: area(peak_deg, gm) - share * (0.085 - 0.001 * peak_deg), 0, 5)
    findings = judged(gm, size=size, opening=vent(peak_deg)).findings
    assert [each.status for each in findings if each.clause == "IS 2.2.3"] == statuses


@pytest.mark.parametrize(("heel_deg", "status"), [(9.95, "met"), (10.05, "not met")])
def test_crowding_and_turning_may_heel_her_ten_degrees(found, heel_deg, status):
    lever = gz(radians(heel_deg), 1)
    knots = sqrt(lever * 9.81 * 120 / 0.2 / (KM - 1 - 5)) / 0.514444
    by = found(size={"service_speed_knots": knots}, moments={"passenger_count": round(lever * MASS_T / 0.675)})
    for subject in ("Heel from crowding", "Heel from turning"):
        assert (by[subject].found, by[subject].status) == (pytest.approx(heel_deg, abs=0.01), status)


@pytest.mark.parametrize(("more", "status"), [(-0.05, "met"), (0.05, "not met")])
def test_steady_wind_may_heel_her_sixteen_degrees_and_four_fifths_of_the_way_to_the_deck(found, more, status):
    for subject, heel_deg in ((STEADY, 16), (DECK, 0.8 * degrees(atan(0.2)))):
        by = found(size={"deck_height": 12}, moments=profile(height_for(gz(radians(heel_deg + more), 1))))
        assert (by[subject].found, by[subject].status) == (pytest.approx(heel_deg + more, abs=0.01), status)


def by_hand(k=1.0):
    """GM 1 m and a side 40 m high. B/d = 2 and CB = 1, so X1 = X2 = 1; C = 0.3674 and T = 14.696 s."""
    lw1 = 504 * 3600 * 20 / (9810 * MASS_T)
    roll_deg = 109 * k * sqrt((0.73 + 0.6 * (22 / 3 - 10) / 10) * (0.053 - 0.009 * 0.696 / 2))
    start, gust = heel_under(lw1, 1) - roll_deg, heel_under(1.5 * lw1, 1)

    def above_lw2(end_deg):
        return area(end_deg, 1) - area(gust, 1) - 1.5 * lw1 * radians(end_deg - gust)

    return lw1, roll_deg, above_lw2(start), above_lw2


@pytest.mark.parametrize(
    ("size", "k"), [({}, 1), ({"bilge_keel_area": 54}, 0.835), ({"sharp_bilge": True, "bilge_keel_area": 1}, 0.7)]
)
def test_the_weather_criterion_agrees_with_a_hand_calculation(judged, size, k):
    weather = judged(size=size, moments=profile(40), opening=vent(42, 10)).weather
    lw1, roll_deg, a, b = by_hand(k)
    assert (weather.wind.lw1_m, weather.roll.period_s, weather.roll.angle_deg) == pytest.approx((lw1, 14.696, roll_deg))
    assert (weather.areas.a_m_rad, weather.areas.b_m_rad) == pytest.approx((a, b(42)), abs=2e-4)
    assert (weather.towards, weather.areas.ended_by, weather.roll.outside) == ("port", "flooding", ())


@pytest.mark.parametrize(("more", "status"), [(0.1, "met"), (-0.1, "not met")])
def test_area_b_must_be_as_great_as_area_a(found, more, status):
    _, _, a, b = by_hand()
    equal_deg = brentq(lambda end: b(end) - a, 15, 45)
    assert found(moments=profile(40), opening=vent(equal_deg + more))[GUST].status == status


def test_area_b_ends_at_fifty_degrees_or_the_second_intercept(judged):
    assert judged(moments=profile(40)).weather.areas.end_deg == 50
    weather = judged(draught=2, top=4, kg=7, moments=profile(20)).weather
    lw2 = 1.5 * 504 * 120 * 18 * 10 / (9810 * 4920)
    second = brentq(lambda heel: shallow_gz(heel, 7) - lw2, 0.4, 1)
    assert (weather.areas.end_deg, weather.areas.ended_by) == (
        pytest.approx(degrees(second), abs=0.01),
        "the second intercept",
    )


def test_a_fine_trimmed_hull_takes_its_factors_from_the_tables(box, tmp_path):
    (tmp_path / "lines.csv").write_text("x,0,12\n0,0,0\n48,10,10\n72,10,10\n120,0,0\n")
    condition = [{"name": "C", "draught": 20 / 3.05, "trim": 1, "kg": 5}]
    path = box(hull={"offsets": "lines.csv"}, heeling_moments=profile(20), condition=condition)
    roll = judge_conditions(load_vessel(path))[0].weather.roll
    assert (roll.waterline_m, roll.block_coefficient, roll.x1, roll.x2) == pytest.approx((120, 0.6, 0.89, 0.95))


def test_each_figure_outside_the_weather_criterions_range_is_named(judged):
    outside = judged(draught=5, kg=9, moments=profile(20)).outside_validity
    assert [words.split(",")[0] for words in outside] == ["B/d is 4.00", "KG/d is 1.80", "T is 40.5 s"]


@pytest.mark.parametrize("wind", [{"wind": 100}, profile(9), {"wind_profile": [[0, 11], [120, 11], [60, 30]]}])
def test_what_the_file_lacks_is_not_shown_and_is_named(judged, wind):
    result = judged(moments=wind)
    notes = [each.note for each in result.findings if not each.met]
    keys = ["wind_profile", "deck_height", "wind_profile", "passenger_count", "service_speed_knots"]
    assert result.status == "not shown"
    assert all(key in note for key, note in zip(keys, notes, strict=True))


def test_a_ship_that_capsizes_meets_nothing(judged):
    given = {"size": {"service_speed_knots": 20, "deck_height": 12}, "moments": {"passengers": 0, **profile(30)}}
    for tcg in (0, 0.5):
        assert {each.status for each in judged(-6, tcg=tcg, **given).findings} == {"not met"}


def test_a_hull_of_the_wrong_size_shows_nothing(judged):
    assert judged(size={"lpp": 60}).findings[-1].subject == "Hull's size"


def test_the_shared_cases_meet_the_general_criteria(shared):
    for name in ("box-roro", "dtmb5415"):
        vessel = load_vessel(shared / "cases" / name / "ship.toml")
        findings = intact_findings(vessel, vessel.ship.condition[0])
        assert all(each.status == ("met" if each.clause < "IS 2.3" else "not shown") for each in findings)


def test_the_limit_curve_and_the_model_tests_line_take_in_the_intact_limit(box):
    path = box(
        particulars={"lpp": 120, "breadth": 20, "deck_height": 7, "service_speed_knots": 40},
        compartment=[{"name": "Hold", "x": [58, 62], "z": [0, 7]}],
        damage=None,
        subdivision={"lightship_draught": 4},
    )
    curve = limit_curve(Study(load_vessel(path)), hs_m=4, draughts_m=[5], tested_gm_m=0.5)
    row, turn = curve.rows[-1], 0.2 * (40 * 1852 / 3600) ** 2 / 120 / 9.81
    kg = brentq(lambda kg: gz(radians(10), 55 / 6 - kg, 20 / 3) - turn * (kg - 2.5), 3, 9)
    assert kg - 0.005 <= row.intact.kg_m <= kg < row.with_water.kg_m
    assert (row.overall, row.intact.criterion) == (row.intact, "IS 3.1.2 Heel from turning")
    assert row.after_test_gm_m == row.intact.gm_m
    assert not curve.complete and "wind_profile" in curve.warnings[0]


def test_the_overall_limit_is_that_of_damage_where_that_is_lower(box):
    (row,) = limit_curve(Study(load_vessel(box())), hs_m=4, draughts_m=[5]).rows
    assert row.overall == row.with_water and row.overall.kg_m < row.intact.kg_m
