"""Generated damages, their ranking, the greatest Hs and the limit curves."""

from itertools import pairwise

import numpy as np
import pytest

from survival import InputError, calculate_stability, load_vessel
from survival.damage.limits import limit_curve
from survival.damage.ranking import check_choice, rank
from survival.damage.study import Study
from survival.modeltest.methods import ORIGINAL, REVISED

DECK = {"name": "Deck", "kind": "roro", "x": [30, 90], "z": [7, 12]}


def holds(*bulkheads):
    return [{"name": str(n), "x": x, "z": [0, 7]} for n, x in enumerate(pairwise([0, *bulkheads, 120]), 1)]


def floodings(box, compartments, side="starboard", **subdivision):
    cases = Study(load_vessel(box(compartment=compartments, damage=None, subdivision=subdivision))).cases
    return sorted(" ".join(sorted(case.flooded)) for case in cases if case.side == side)


@pytest.mark.parametrize("side", ["starboard", "port"])
def test_one_or_two_compartments_are_flooded(box, side):
    assert floodings(box, holds(40, 80), side, standard=1) == ["1", "2", "3"]
    assert floodings(box, holds(40, 80), side) == ["1", "1 2", "2", "2 3", "3"]


@pytest.mark.parametrize(("length_m", "counts"), [(6.7, True), (6.5, False)])
def test_of_two_bulkheads_closer_than_the_damage_is_long_only_one_counts(box, length_m, counts):
    assert ("1 2 3" not in floodings(box, holds(40, 40 + length_m))) == counts


@pytest.mark.parametrize(("wall_m", "expected"), [(5.9, ["Wing"]), (6.1, ["Core Wing", "Wing"])])
def test_a_wall_inboard_of_a_fifth_of_the_breadth_stays_whole(box, wall_m, expected):
    spaces = [{"name": "Wing", "y": [-10, -wall_m], "z": [0, 7]}, {"name": "Core", "y": [-wall_m, 10], "z": [0, 7]}]
    assert (floodings(box, spaces), floodings(box, spaces, "port")) == (expected, ["Core"])


def test_where_the_hull_narrows_the_furthest_opening_reaches_further_in(box, tmp_path):
    (tmp_path / "lines.csv").write_text("x,0,12\n0,10,10\n90,10,10\n120,0,0\n")
    spaces = [
        {"name": "Aft", "x": [0, 90], "z": [0, 7]},
        {"name": "Wing", "x": [90, 120], "y": [-10, -4.3], "z": [0, 7]},
        {"name": "Core", "x": [90, 120], "y": [-4.3, 10], "z": [0, 7]},
    ]  # at x = 96.6 m the half-breadth is 7.8 m, and B/5 in from that is 3.8 m
    study = Study(load_vessel(box(hull={"offsets": "lines.csv"}, compartment=spaces, damage=None)))
    assert ("Aft", "Wing", "Core") in [case.flooded for case in study.cases]


def test_a_damage_may_pass_above_the_double_bottom_and_a_tank_may_be_full(box):
    spaces = [{"name": "Bottom", "z": [0, 1.5]}, {"name": "Hold", "z": [1.5, 7]}]
    assert floodings(box, spaces) == ["Bottom Hold", "Hold"]
    spaces[1]["kind"] = "tank"
    assert set(floodings(box, spaces)) >= {"Bottom Hold", "Bottom", "Hold"}


def test_an_opening_floods_the_ro_ro_space_wherever_it_can_reach_it(box):
    assert floodings(box, [*holds(40, 80), DECK], standard=1) == ["1", "1 Deck", "2 Deck", "3", "3 Deck"]


def test_a_port_damage_is_worked_out_by_itself_unless_it_mirrors_one(box):
    def count(**more):
        return len(calculate_stability(load_vessel(box(compartment=holds(60), damage=None, **more)), hs_m=4).distinct)

    assert count() == 3
    assert count(opening=[{"name": "Vent", "x": 60, "y": 10, "z": 9}]) == 6
    assert count(condition=[{"name": "Full", "draught": 5, "kg": 8, "tcg": 0.01}]) == 6


@pytest.fixture
def four(box):
    """The largest hold lies beyond 35 % from midships, and the next beyond 10 %. Of the two amidships, the
    shallow one loses waterplane and little freeboard, and the bottom tank the reverse."""
    spaces = {
        "End": {"x": [0, 18], "z": [0, 7]},
        "Quarter": {"x": [22, 44], "z": [0, 7]},
        "Shallow": {"x": [52, 68], "z": [4.5, 7]},
        "Bottom": {"x": [48, 72], "z": [0, 2]},
    }
    damages = [
        {"name": name, "side": "port", "x": each["x"], "compartments": [name, "Deck"]} for name, each in spaces.items()
    ]
    compartments = [{"name": name, **each} for name, each in spaces.items()] + [DECK | {"x": [0, 120]}]
    return Study(load_vessel(box(kg=7, compartment=compartments, damage=damages)))


def test_each_method_picks_its_own_worst_and_midship_case(four):
    assert [each.case.name for each in rank(four, REVISED).to_test] == ["Quarter", "Shallow"]
    worst, midship = rank(four, ORIGINAL).to_test
    assert (worst.case.name in ("End", "Quarter"), midship.case.name) == (True, "Bottom")


@pytest.mark.parametrize(
    ("tested", "expected"),
    [
        (["Quarter", "Shallow"], [True, True]),
        (["Quarter", "Bottom"], [True, False]),
        (["End", "Shallow"], [False, True]),
    ],
)
def test_a_test_of_other_cases_is_not_met(four, tested, expected):
    by_case = four.conditions["Full"].by_case
    assert [each.met for each in check_choice(rank(four, REVISED), [by_case[name] for name in tested])] == expected


def test_she_complies_at_the_greatest_hs_and_not_a_centimetre_above(box):
    vessel = load_vessel(box())
    hs_m = calculate_stability(vessel, hs_m=1).greatest_hs_m
    assert 1.5 < hs_m < 4
    assert [calculate_stability(vessel, hs_m=hs_m + more).complies for more in (0, 0.01)] == [True, False]
    assert [calculate_stability(load_vessel(box(kg=kg)), hs_m=4).greatest_hs_m for kg in (6, 8.5)] == [4, None]


def test_she_complies_at_the_limiting_kg_and_not_a_centimetre_above(box):
    damages = [{"name": str(x), "side": "port", "x": [x, x + 6.6]} for x in (40, 57, 72)]
    ship = {"compartment": [*holds(38, 51, 70, 82), DECK], "damage": damages}
    listing = [{"name": "Full", "draught": 5, "kg": 8, "tcg": 0.01}]
    (row,) = limit_curve(Study(load_vessel(box(**ship, condition=listing))), hs_m=4, draughts_m=[4.9], trim_m=0.4).rows

    def at(kg_m):
        condition = [{"name": "Limit", "draught": 4.9, "trim": 0.4, "kg": kg_m, "tcg": 0.01}]
        return calculate_stability(load_vessel(box(**ship, condition=condition)), hs_m=4)

    assert row.with_water.kg_m < row.dry.kg_m
    assert [at(row.dry.kg_m + more).dry_status for more in (0, 0.01)] == ["met", "not met"]
    assert at(row.with_water.kg_m).complies
    assert row.with_water.damage in [case.damage for case in at(row.with_water.kg_m + 0.01).cases if not case.complies]


def test_no_kg_is_low_enough_once_the_margin_line_is_under(box):
    (row,) = limit_curve(Study(load_vessel(box())), hs_m=4, draughts_m=[5.9]).rows
    assert (row.dry.kg_m, row.with_water.kg_m, row.dry.criterion) == (None, None, "8.6.3 Margin line above the sea")


def test_a_model_test_draws_a_line_to_six_tenths_of_the_way_to_the_lightship(box):
    spaces = [*holds(7, 16, 26, 38, 51, 70, 82, 94, 104, 113), DECK]
    study = Study(load_vessel(box(compartment=spaces, subdivision={"standard": 1, "lightship_draught": 4})))
    rows = limit_curve(study, hs_m=1.5, draughts_m=[4.2, 4.7], tested_gm_m=2.5).rows
    assert [row.draught_m for row in rows] == pytest.approx([4.2, 4.4, 4.7, 5])
    below, foot = rows[0].dry.gm_m, rows[1].dry.gm_m
    assert [row.after_test_gm_m for row in rows] == pytest.approx([below, foot, np.mean([foot, 2.5]), 2.5])
    with pytest.raises(InputError, match="lightship_draught"):
        limit_curve(Study(load_vessel(box())), hs_m=4, tested_gm_m=2)
