"""`basin rehearse`, on a box that a client might bring and on the example."""

import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from acquisition import read_record
from basin.rehearsal.chances import Level, chance_of, chance_of_passing, critical_hs
from basin.rehearsal.models import subject_of
from basin.rehearsal.results import in_words
from basin.rehearsal.runs import Procedure, Realisation, realise_each
from basin.rehearsal.search import KgTrial, Search, highest_kg_m
from basin.rehearsal.stored import inputs_digest
from survival import Outcome, Readings
from survival.modeltest.methods import ORIGINAL, REVISED, steep_sea

HS = 4.4
PROCEDURE = Procedure(
    method="2005", readings=Readings(), depth_m=100, drift_per_s=0.15, duration_s=1800, longest_s=3600, step_s=300
)


@pytest.fixture
def boxed(example, box):
    example.edit("campaign.toml", 'damage = "Engine rooms"\ncondition = "Departure"', 'damage = "Hit"')

    def made(**tables):
        (example / "ship.toml").write_bytes(box(**tables).read_bytes())
        return example

    return made


def level(hs_m, capsized, runs=10, heel_deg=2.0):
    run = Realisation(
        outcome=Outcome.SURVIVED, capsize_time_s=None, max_roll_deg=9, final_heel_deg=heel_deg, deck_water_m3=0
    )
    return Level(
        steep_sea(REVISED, hs_m=hs_m), [replace(run, outcome=Outcome.CAPSIZED)] * capsized + [run] * (runs - capsized)
    )


def test_bounds_are_those_of_clopper_and_pearson():
    assert chance_of(0, 10) == pytest.approx((0, 0, 1 - 0.025**0.1))
    assert chance_of(5, 20) == pytest.approx((0.25, 0.0866, 0.4910), abs=1e-4)


def test_a_chance_in_words_claims_no_more_than_its_seeds_show():
    told = [in_words(chance_of(count, 20)) for count in (0, 5, 20)]
    assert told == ["at most 17 %", "25 % (8 to 50 %)", "at least 83 %"]


def test_the_critical_hs_is_where_half_first_capsize_and_is_never_guessed_beyond_the_seas_tried():
    hs_m, least_m, most_m = critical_hs([level(2, 0), level(3, 2), level(4, 8), level(5, 4), level(6, 10)])
    assert hs_m == pytest.approx(3.5) and 2 < least_m < 3 and 5 < most_m < 6
    assert critical_hs([level(2, 0), level(3, 1)]) == (None, None, None)
    assert critical_hs([level(2, 10)], lost_in_calm=True) == (0, 0, 0)


def test_passing_takes_every_run_and_under_method_1995_the_repeats_too():
    assert chance_of_passing([level(4, 1)], REVISED).value == pytest.approx(0.9**10)
    assert chance_of_passing([level(4, 1), level(4, 2)], ORIGINAL).value == pytest.approx(0.72**5)
    assert chance_of_passing([level(4, n, heel_deg=-1) for n in (1, 2)], ORIGINAL).value == pytest.approx(0.72**10)
    unsettled = Level(level(4, 0).sea, [replace(level(4, 0).runs[0], outcome=Outcome.INCONCLUSIVE)])
    assert (unsettled.capsize.value, chance_of_passing([unsettled], REVISED).value) == (0, 0)


def test_the_highest_kg_lies_on_the_falling_line_that_fits_the_trials():
    def trials(*chances):
        return [KgTrial(8 + number / 10, chance_of(count, 100)) for number, count in enumerate(chances)]

    assert highest_kg_m(trials(90, 30, 50, 10)) == 8.08
    assert (highest_kg_m(trials(40, 10)), highest_kg_m(trials(90, 80))) == (None, 8.1)


def test_capsize_grows_likelier_with_hs_and_kg_and_with_less_freeboard(boxed):
    def capsizes(model, hs_m):
        runs = realise_each(model, PROCEDURE, steep_sea(REVISED, hs_m=hs_m), range(16))
        return sum(run.outcome is Outcome.CAPSIZED for run in runs)

    def subject(**tables):
        campaign = boxed(**tables).load()
        return subject_of(campaign, campaign.cases[0])

    own = subject()
    model = own.as_tested(8.0)
    assert model.heel_deg == pytest.approx(own.case.starting_heel_deg, abs=0.02)
    assert 0 == capsizes(model, HS - 1) < (usual := capsizes(model, HS)) < capsizes(model, HS + 1.5) == 16
    assert capsizes(own.as_tested(7.6), HS) < usual < capsizes(own.as_tested(8.2), HS)
    assert own.as_tested(9.5) is None
    deeper = subject(draught=5.3, kg=7.86)  # with the same damaged GM
    assert deeper.case.calculated.gm_m == pytest.approx(own.case.calculated.gm_m, abs=0.02)
    assert capsizes(deeper.as_tested(7.86), HS) > usual


def test_a_rehearsal_is_the_same_on_any_number_of_cores_and_is_never_evidence(basin, boxed, pages):
    spaces = [{"name": "Hold", "x": [50, 70], "z": [0, 7]}, {"name": "Deck", "kind": "roro", "z": [7, 12]}]
    folder, asked = boxed(compartment=spaces), ("--seeds", 6, "--hs", 3, "--json")
    folder.edit("campaign.toml", '"2005"', '"1995"')
    before = folder.contents()
    alone, shared = (basin("rehearse", folder, "--jobs", jobs, *asked) for jobs in (1, 2))
    assert (alone.status, alone.json) == (0, shared.json)
    (case,) = alone.json["cases"]
    assert [sea["name"] for sea in case["seas"]] == ["steep", "resonant"]
    assert (
        case["damage"] == "Hit" and 1 < case["critical_hs_m"] == min(s["critical_hs_m"] or 9 for s in case["seas"]) < 3
    )
    tried_m = np.array([each["hs_m"] for sea in case["seas"] for each in sea["levels"]]) - case["critical_hs_m"]
    assert tried_m[tried_m >= 0].min() - tried_m[tried_m < 0].max() <= 0.2
    assert alone.json["chance_of_passing"] < 0.5 and case["highest_kg_m"] < case["kg_m"] == 8
    assert alone.json["prediction"] and "verdict" not in alone.json and "NOT EVIDENCE" in alone.err
    assert {path.name for path in folder.contents().keys() - before.keys()} == {"rehearsal.json", "rehearsal.pdf"}
    assert json.loads((folder / "rehearsal.json").read_text())["cases"] == alone.json["cases"]
    assert all("PREDICTION, NOT EVIDENCE" in page for page in pages(folder, "rehearsal.pdf"))


def test_the_search_for_kg_does_not_step_over_a_narrow_range_in_which_she_passes():
    search = Search.__new__(Search)
    search._subject = SimpleNamespace(kg_m=8.5)
    search._with_kg = lambda kg_m: KgTrial(kg_m, chance_of(10 * (5.2 < kg_m < 5.92), 10))
    assert highest_kg_m(search.over_kg(chance_of(0, 10), lambda: None)) == pytest.approx(5.92, abs=0.04)


def test_runs_that_are_inconclusive_are_told_from_capsizes(basin, boxed):
    (folder := boxed()).edit("campaign.toml", "hs_m = 4.0", "hs_m = 0.5")
    found = basin("rehearse", folder, "--seeds", 6, "--hs", 0.5, "--jobs", 1, "--json").json
    assert found["chance_of_passing"] < 0.5 and "did not capsize but were inconclusive" in str(found["warnings"])


def test_a_measurement_made_again_under_the_same_name_outdates_a_rehearsal(finished):
    before = inputs_digest(finished.load())
    (finished / "model/roll-damaged.csv").write_bytes((finished / "model/roll-intact.csv").read_bytes())
    assert inputs_digest(finished.load()) != before


def test_a_ship_without_geometry_gets_the_harder_fit_alone_and_bad_input_a_message(basin, example):
    (case,) = basin("rehearse", example, "--json").json["cases"]
    assert case["critical_hs_m"] is None and case["harder"]["hs_m"] > 0 and "not simulated" in str(case["facts"])
    for height in (0, "nan", 13):
        assert (reply := basin("rehearse", example, "--hs", height)).status == 2 and "--hs" in reply.err


def test_the_virtual_tank_takes_water_as_the_rehearsal_does_and_its_runs_are_drawn_beside_it(basin, finished, pages):
    reply = basin("rehearse", finished, "--seeds", 6, "--hs", 4, "--jobs", 1, "--json")
    (case,) = reply.json["cases"]
    (tested,) = case["seas"][0]["levels"]
    assert case["model"]["sources"]["roll_damping"] == "the damaged roll test"
    assert np.median([run["max_roll_deg"] for run in case["runs"]]) == pytest.approx(tested["max_roll_deg"], rel=0.25)
    water = [read_record(path).channel("deck_water").at_full_scale(40) for path in (finished / "runs").glob("*.h5")]
    assert np.median([each.between(400, 2200).values.mean() for each in water]) == pytest.approx(
        tested["deck_water_m3"], rel=0.25
    )
    assert any("Prediction against measurement" in page for page in pages(finished, "rehearsal.pdf"))
    assert basin("verify", finished).status == 0
