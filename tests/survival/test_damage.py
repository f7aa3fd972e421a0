"""One damage, without and with water on deck."""

import json

import numpy as np
import pytest
import trimesh

from survival import InputError, calculate_stability, load_vessel, water_height_m

HOLD = {"name": "Hold", "x": [50, 70], "z": [0, 7]}
DECK = {"name": "Deck", "kind": "roro", "x": [30, 90], "z": [7, 12]}
WING = {"name": "Wing", "x": [40, 62], "y": [-10, -7], "z": [0, 7]}
HIT = {"name": "Hit", "side": "starboard", "x": [56.7, 63.3]}
PORTS = {"area": 18, "lower_edge": 0.02, "upper_edge": 0.6, "non_return_flaps": True}


def case(path, hs_m=4.0):
    return calculate_stability(load_vessel(path), hs_m=hs_m).cases[0]


def finding(findings, words):
    (found,) = (each for each in findings if words in f"{each.clause} {each.subject}")
    return found


def figures(result, length=1.0):
    curves = [result.damaged.curve, result.water.curve]
    lengths = [*result.damaged.draught_and_trim_m, result.damaged.freeboard_m]
    return np.concatenate(
        [
            np.array(lengths) / length,
            [c.equilibrium_deg for c in curves],
            *(c.whole_degrees()[1] / length for c in curves),
        ]
    )


@pytest.mark.parametrize(
    ("freeboard_m", "hs_m", "expected_m"),
    [(1.15, 2.75, 0.125), (0.3, 4, 0.5), (-1, 6, 0.5), (2, 4, 0), (0.3, 1.5, 0)],
)
def test_water_height_matches_the_directives_worked_example_and_its_ends(freeboard_m, hs_m, expected_m):
    assert water_height_m(freeboard_m=freeboard_m, hs_m=hs_m) == pytest.approx(expected_m)


@pytest.mark.parametrize("hs_m", [4.0, 2.75])
def test_the_box_ro_ro_agrees_with_the_reference(shared, basin, hs_m):
    expected = json.loads((shared / "cases/box-roro/expected.json").read_text())
    reply = basin("stability", shared / "cases/box-roro/ship.toml", "--hs", hs_m, "--json")
    (found,), wet = reply.json["cases"], expected[f"hs_{hs_m}"]
    assert [found[key] for key in ("draught_m", "residual_freeboard_m", "gm_m", "water_height_m")] == pytest.approx(
        [expected["draught_m"], expected["residual_freeboard_m"], expected["damaged_gm_m"], wet["water_height_m"]],
        abs=1e-4,
    )
    assert found["dry"]["heel_deg"] == found["with_water"]["heel_deg"] == list(range(61))
    assert found["dry"]["gz_m"][:31] == pytest.approx(expected["dry"]["gz_m"], abs=1e-4)
    assert found["with_water"]["gz_m"][:31] == pytest.approx(wet["gz_m"], abs=1e-4)
    assert found["with_water"]["deck_water_t"][:31] == pytest.approx(wet["deck_water_t"], abs=0.1)
    assert found["with_water"]["equilibrium_deg"] == pytest.approx(wet["equilibrium_deg"], abs=0.002)
    assert (reply.status, reply.json["complies"]) == (1, False)  # the file gives no heeling moments


def test_each_criterion_of_a_wall_sided_damage_by_hand(box):
    result = case(box(kg=7, opening=[{"name": "Vent", "x": 60, "y": -10, "z": 5 * 120 / 101 + 10 * np.tan(0.08)}]))
    draught_m = 5 * 120 / 101
    bm_m = 20**2 / (12 * draught_m)
    gm_m, dry = draught_m / 2 + bm_m - 7, result.damaged.dry_findings
    area = gm_m * (1 - np.cos(0.08)) + bm_m / 2 * (1 / np.cos(0.08) + np.cos(0.08) - 2)
    assert finding(dry, "8.2.3.1").found == pytest.approx(np.degrees(0.08), abs=0.002)
    assert finding(dry, "8.2.3.2 Area under GZ to 22°").found == pytest.approx(area, rel=1e-3)
    assert finding(dry, "8.2.3.3").found == pytest.approx(
        np.sin(0.08) * (gm_m + bm_m / 2 * np.tan(0.08) ** 2), rel=1e-3
    )
    assert finding(dry, "8.6.1").margin == pytest.approx(gm_m - 0.05)
    assert finding(dry, "8.6.3").found == pytest.approx(7 - 0.076 - draught_m)
    assert (result.complies, finding(dry, "8.2.3.1").status) == (False, "not met")


@pytest.mark.parametrize(("height_m", "status"), [(7.6, "not met"), (8.3, "met"), (11, "met")])
def test_a_range_under_15_degrees_needs_more_area(box, height_m, status):
    opening = {"name": "Vent", "x": 60, "y": 10, "z": height_m, "both_sides": True}
    dry = case(box(kg=7, opening=[opening])).damaged.dry_findings
    span, area = finding(dry, "8.2.3.1"), finding(dry, "8.2.3.2")
    assert span.status == status
    assert area.found - area.margin == pytest.approx(0.015 * 15 / np.clip(span.found, 10, 15))


def test_an_opening_into_a_flooded_compartment_does_not_count(box):
    opening = {"name": "Vent", "x": 60, "y": -10, "z": 6.5, "leads_to": "Hold"}
    assert case(box(kg=7, opening=[opening])).complies


@pytest.mark.parametrize(
    ("moments", "required_m"),
    [
        ({}, 0.10),
        ({"survival_craft": 1230}, 0.14),
        ({"passengers": None, "passenger_count": 2000}, 0.04 + 0.075 * 2000 * 0.45 * 20 / 12300),
        (
            {"wind": None, "wind_profile": [[0, 0], [120, 0], [120, 45], [0, 45]]},
            0.04 + 120 * (120 * 40) * (25 - 2.5) / 9810 / 12300,
        ),
    ],
)
def test_the_greatest_heeling_moment_sets_the_gz_required(box, moments, required_m):
    given = {"passengers": 500, "survival_craft": 100, "wind": 200} | moments
    result = case(box(heeling_moments={key: value for key, value in given.items() if value is not None}))
    greatest = finding(result.water.findings, "8.2.3.3")
    assert greatest.found - greatest.margin == pytest.approx(required_m)


@pytest.mark.parametrize(
    "lacking",
    [
        {"heeling_moments": None},
        {"heeling_moments": {"passengers": 500, "wind": 200}},
        {"compartment": [HOLD]},
        {"compartment": [HOLD], "particulars": {"lpp": 120, "breadth": 20}},
        {"damage": None},
        {"particulars": {"lpp": 120, "breadth": 16, "deck_height": 7}},
        {"damage": None, "compartment": [HOLD | {"x": [0, 120], "permeability": 0.1}, DECK]},
        {"damage": [HIT | {"compartments": ["Hold"]}]},
        {"compartment": [HOLD, DECK | {"x": [70, 90]}]},
        {"damage": [HIT | {"x": [60, 61]}]},
        {"damage": [HIT | {"x": [32, 39], "compartments": ["Hold", "Deck"]}]},
        {"damage": [HIT | {"compartments": ["Wing", "Deck"]}], "compartment": [WING | {"y": [9, 10]}, DECK]},
    ],
    ids=[
        "moments",
        "survival craft",
        "ro-ro space",
        "deck",
        "most compartments",
        "the hull's size",
        "the hull above the deck",
        "the deck left out",
        "nothing above",
        "too short",
        "wrong place",
        "wrong side",
    ],
)
def test_a_criterion_without_its_input_is_not_shown(box, lacking):
    assert calculate_stability(load_vessel(box(kg=6)), hs_m=4).complies
    calculation = calculate_stability(load_vessel(box(kg=6, **lacking)), hs_m=4)
    assert (calculation.status, calculation.complies, calculation.greatest_hs_m) == ("not shown", False, None)


def test_loll_is_at_the_textbook_angle_and_misses_the_gm(box):
    draught_m = 5 * 120 / 101
    bm_m = 20**2 / (12 * draught_m)
    result = case(box(kg=draught_m / 2 + bm_m + 0.01))
    assert result.damaged.curve.equilibrium_deg == pytest.approx(np.degrees(np.arctan(np.sqrt(0.02 / bm_m))), abs=0.002)
    assert (finding(result.findings, "8.6.1").found, result.complies) == (pytest.approx(-0.01), False)


def test_a_negative_freeboard_gives_the_full_height_of_water(box):
    result = case(box(draught=6, kg=5))
    over_m = (6 * 120 - 7 * 101) / (120 - 0.9 * 60)
    assert (result.damaged.freeboard_m, result.water.height_m) == pytest.approx((-over_m, 0.5))
    assert result.water.curve.whole_degrees()[2][0] == pytest.approx(0.9 * 60 * 20 * 0.5)
    assert finding(result.findings, "8.6.3").status == "not met"


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"kg": 10.5}, "no equilibrium"),
        ({"compartment": [HOLD | {"x": [5, 115]}, DECK | {"x": [5, 115]}]}, "sinks"),
        ({"compartment": [HOLD | {"x": [0, 62]}, DECK | {"x": [0, 70]}]}, "sinks"),
    ],
)
def test_a_lost_ship_is_a_result(box, basin, change, note):
    reply = basin("stability", box(**change), "--hs", 4, "--json")
    (found,) = reply.json["cases"]
    assert (reply.status, found["status"], found["draught_m"], found["dry"]["equilibrium_deg"]) == (
        1,
        "not met",
        None,
        None,
    )
    assert all(each["status"] == "not met" and note in each["note"] for each in found["with_water"]["findings"])


def test_a_list_away_from_the_damage_is_judged_on_that_side(box):
    def listing(side):
        damage = [{"name": "Hit", "side": side, "x": [56.7, 63.3]}]
        return case(box(damage=damage, condition=[{"name": "Full", "draught": 5, "kg": 7, "tcg": 0.1}])).damaged

    away, towards = listing("starboard"), listing("port")
    assert (
        away.curve.equilibrium_deg == pytest.approx(-towards.curve.equilibrium_deg)
        and towards.curve.equilibrium_deg > 3
    )
    for clause in ("8.2.3.2", "8.2.3.3", "8.6.2", "8.6.3"):
        assert finding(away.dry_findings, clause).found == pytest.approx(finding(towards.dry_findings, clause).found)


def test_a_stage_of_flooding_has_the_added_weights_gm(box):
    curve = case(box(kg=7)).damaged.stages["50% flooded"]
    depth_m = 5 * 120 / 101 / 2
    water_m3 = 0.95 * 400 * depth_m
    volume_m3 = 12000 + water_m3
    moment_m4 = volume_m3**2 / 2400 / 2 + (120 - 19) * 20**3 / 12 - 12000 * 7 - water_m3 * depth_m / 2
    assert curve.lying_at(0.5).gz_m[0] == pytest.approx(moment_m4 / 12000 * np.radians(0.5), rel=1e-3)


def test_cross_flooding_rights_her_but_the_heel_before_it_counts(box):
    other = WING | {"name": "Other", "y": [7, 10]}
    alone = case(box(kg=7, compartment=[WING, other, DECK])).damaged
    joined = case(box(kg=7, compartment=[WING, other | {"cross_floods": ["Wing"]}, DECK])).damaged
    assert (joined.curve.equilibrium_deg, alone.curve.equilibrium_deg > 5) == (0, True)
    assert finding(joined.dry_findings, "8.5").found == pytest.approx(alone.curve.equilibrium_deg, abs=0.1)


@pytest.mark.parametrize(
    ("hs_m", "more", "least_m"),
    [(4, {}, 8 * 0.5 * (2 - (7 - 600 / 101)) / 1.7), (2, {}, 2.2), (2, {"hanging_deck": 2.9}, 2.9)],
)
def test_a_barrier_is_8_hw_high_and_at_least_2_2_m_and_up_to_a_hanging_deck(box, hs_m, more, least_m):
    spaces = [HOLD, DECK, DECK | {"name": "Fore", "x": [90, 110]}]
    barrier = {"name": "Door", "between": ["Deck", "Fore"], "height": 2.21, **more}
    result = case(box(kg=6, compartment=spaces, barrier=[barrier]), hs_m)
    assert (finding(result.findings, "Door").margin, result.complies) == (pytest.approx(2.21 - least_m), least_m < 2.21)


def test_the_range_ends_where_the_sea_passes_over_a_barrier(box):
    spaces = [HOLD, DECK, DECK | {"name": "Fore", "x": [90, 110]}]
    barrier = {"name": "Sill", "between": ["Deck", "Fore"], "height": 0.01}
    span = finding(case(box(compartment=spaces, barrier=[barrier]), 1).damaged.dry_findings, "8.2.3.1")
    assert span.found == pytest.approx(np.degrees(np.arctan((7.01 - 600 / 101) / 10)), abs=0.01)


def test_an_opening_on_the_ro_ro_deck_is_reached_by_the_water_on_it(box):
    result = case(box(kg=6, opening=[{"name": "Stair", "x": 80, "y": -9.5, "z": 7.1}]))
    dry, wet = (finding(each, "8.2.3.1").found for each in (result.damaged.dry_findings, result.water.findings))
    assert (dry > 6, wet) == (True, 0)


def test_a_ro_ro_hold_below_the_deck_does_not_drain_it(box):
    lower = case(box(compartment=[HOLD | {"kind": "roro", "permeability": 0.95}, DECK]))
    assert figures(lower) == pytest.approx(figures(case(box())))


@pytest.mark.parametrize(
    ("ship", "message"),
    [
        ({"particulars": {"lpp": 120, "breadth": 20, "deck_height": 8}}, "'Deck' begins at 7 m"),
        ({"particulars": {"lpp": 120, "breadth": 20, "deck_height": 12}}, "'Deck' begins at 7 m"),
        (
            {"particulars": {"lpp": 120, "breadth": 20}, "compartment": [HOLD | {"kind": "roro"}, DECK]},
            "several heights",
        ),
        ({"subdivision": {"draught": 50}}, "not within the hull"),
        ({"heeling_moments": {"wind_profile": [[0, 0], [120, 0], [0, 25], [120, 25]]}}, "crosses itself"),
    ],
)
def test_a_ship_file_at_odds_with_itself_is_refused(box, ship, message):
    with pytest.raises(InputError, match=message):
        case(box(**ship))


def test_a_lesser_damage_may_be_listed_beside_the_full_one(box):
    damages = [HIT, HIT | {"name": "Low", "compartments": ["Hold"]}]
    assert calculate_stability(load_vessel(box(kg=6, damage=damages)), hs_m=4).complies


@pytest.mark.parametrize(("x", "limit"), [([52, 58.6], "≤ 7 deg"), ([46, 52.6], "≤ 12 deg")])
def test_two_compartment_limits_need_an_opening_across_a_bulkhead(box, x, limit):
    spaces = [HOLD | {"z": [1, 7]}, {"name": "Bottom", "x": [20, 70], "z": [0, 1]}, DECK]
    findings = case(box(compartment=spaces, damage=[HIT | {"x": x}], subdivision={"bulkheads": [20, 50, 70]})).findings
    assert finding(findings, "8.6.2").required == limit


def test_a_damaged_barrier_floods_both_its_sides(box):
    spaces = [HOLD, DECK | {"x": [30, 60]}, DECK | {"name": "Fore", "x": [60, 90]}]
    damage = [{"name": "Hit", "side": "starboard", "x": [56.7, 63.3], "compartments": ["Hold", "Deck"]}]
    split = case(
        box(compartment=spaces, damage=damage, barrier=[{"name": "D", "between": ["Deck", "Fore"], "height": 1}])
    )
    assert figures(split) == pytest.approx(figures(case(box())), abs=1e-6)


@pytest.mark.parametrize(
    ("change", "draught", "exempt"),
    [
        ({}, 5, True),
        ({"area": 17.9}, 5, False),
        ({"lower_edge": 0.03}, 5, False),
        ({"upper_edge": 0.61}, 5, False),
        ({"non_return_flaps": False}, 5, False),
        ({}, 5.06, False),
    ],
)
def test_freeing_ports_exempt_a_space_only_if_all_holds(box, change, draught, exempt):
    result = case(box(kg=6, draught=draught, compartment=[HOLD, DECK | {"freeing_ports": PORTS | change}]))
    assert result.water.spaces == (() if exempt else ("Deck",))
    assert result.damaged.vessel.intact.volume == pytest.approx(120 * 20 * 12 - 60 * 20 * 5)


def test_approved_drainage_lowers_the_water(box):
    assert case(box(drainage={"water_height": 0.1, "approval": "Letter 12"})).water.height_m == 0.1


def test_the_mirror_image_has_the_same_results(box):
    def heeled(side, y, tcg):
        condition = [{"name": "Full", "draught": 5, "trim": 0.5, "kg": 6.5, "tcg": tcg}]
        damage = [{"name": "Hit", "side": side, "x": [50, 56]}]
        return case(box(compartment=[WING | {"y": y}, DECK], damage=damage, condition=condition))

    assert figures(heeled("port", [7, 10], 0.02)) == pytest.approx(
        figures(heeled("starboard", [-10, -7], -0.02)), abs=1e-6
    )


def test_splitting_compartments_or_subdividing_the_mesh_changes_nothing(box, tmp_path):
    whole = figures(case(box(kg=6.5, compartment=[WING, DECK])))
    parts = [WING | {"x": [40, 59]}, WING | {"name": "Wing 2", "x": [59, 62]}]
    parts += [DECK | {"x": [30, 61]}, DECK | {"name": "Deck 2", "x": [61, 90]}]
    assert figures(case(box(kg=6.5, compartment=parts))) == pytest.approx(whole, abs=1e-6)
    mesh = trimesh.creation.box(bounds=[(0, -10, 0), (120, 10, 12)])
    for _ in range(5):
        mesh = mesh.subdivide()
    mesh.export(tmp_path / "fine.stl")
    fine = case(box(kg=6.5, compartment=[WING, DECK], hull={"mesh": "fine.stl"}))
    assert figures(fine) == pytest.approx(whole, abs=1e-6)


@pytest.mark.parametrize("factor", [0.025, 1.5])
def test_a_similar_ship_has_similar_results(box, factor):
    def similar(by):
        def scaled(table):
            return {k: v if isinstance(v, str) else (by * np.array(v, dtype=float)).tolist() for k, v in table.items()}

        ship = box(
            kg=6.5 * by,
            draught=5 * by,
            particulars=scaled({"lpp": 120, "breadth": 20, "deck_height": 7}),
            hull={"box": scaled({"length": 120, "breadth": 20, "depth": 12})},
            compartment=[scaled(WING), scaled(DECK)],
            damage=[scaled({"name": "Hit", "side": "starboard", "x": [50, 56]})],
            drainage={"water_height": 0.1 * by, "approval": "so that the water scales too"},
        )
        return figures(case(ship), by)

    assert similar(factor) == pytest.approx(similar(1), abs=1e-6)
