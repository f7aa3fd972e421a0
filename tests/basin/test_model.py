"""The model in a campaign: its sheet, its measurements, and what they prove."""

import re

import numpy as np
import pytest

from basin.assessment.requirements import before_testing, wanting
from basin.campaign import log
from basin.campaign.terms import terms_of
from basin.model import listings
from basin.model.proof import prove
from basin.model.specifying import specification_of
from survival.hydrostatics.loading import load


def test_the_sspa_record_gives_its_period_and_damping(basin, shared, tmp_path):
    file = shared / "data/records/sspa_roll_decay_21337.csv"
    found = basin("decay", file, "--unit", "rad", "--json", "--plot", tmp_path / "a.png").json
    assert (found["period_s"], found["damping_ratio"]) == (
        pytest.approx(2.539, rel=0.005),
        pytest.approx(0.0067, rel=0.15),
    )
    assert found["release_s"] == pytest.approx(25, abs=0.3) and found["quadratic_damping_per_rad"] > 0
    full = basin("decay", file, "--unit", "rad", "--scale", 68, "--json").json
    assert (full["period_s"], full["damping_ratio"]) == pytest.approx(
        (found["period_s"] * 68**0.5, found["damping_ratio"])
    )
    assert "--unit" in basin("decay", file).err and basin("decay", file, "--unit", "rad", "--end", 22).status == 2


def test_the_specification_of_a_stated_ship_by_hand(basin, example, pages):
    example.edit("ship.toml", "gz = [0.0, 0.052,", "gz = [-0.052, 0.052,")  # she then lies at 1°
    reply = basin("model", example, "--json")
    spec = reply.json["cases"][0]["specified"]
    assert (reply.status, reply.json["status"]) == (0, "not shown")
    assert [
        spec[key] for key in ("mass_kg", "height_m", "kg_m", "gm_m", "roll_radius_m", "pitch_radius_m", "roll_period_s")
    ] == pytest.approx(
        [10_300_000 / 1.025 / 64_000, (7.6 + 6.9) / 40, 0.26, 0.0525, 0.375 * 23 / 40, 0.225 * 139 / 40, 2.0137],
        rel=1e-4,
    )
    side = 11.5 * np.tan(np.radians(1))
    assert np.array(spec["damaged_draughts_m"]) * 40 == pytest.approx(np.add.outer([-side, side], [6.85, 6.7, 6.55]))
    assert [spec["opening"][key] for key in ("length_m", "depth_m", "slope_deg")] == pytest.approx([0.1725, 0.115, 15])
    # The weight shift is the ship's moment of 930 − 390 t·m, scaled.
    assert spec["heeling_moment_kg_m"] == pytest.approx(540_000 / 1.025 / 40**4, rel=1e-3)
    assert all(words in pages(example, "model.pdf")[0] for words in ("157.01 kg", "172.5", "B/5 = 115.0", "362.5 mm"))


def test_the_specification_of_a_hull_has_her_free_surfaces_and_trim(ferry):
    ferry.edit("campaign.toml", "# [[case]]", '[[case]]\ndamage = "7 port"\ncondition = "Arrival"')
    campaign = ferry.load()
    spec, loading = (
        specification_of(campaign, campaign.cases[0]),
        load(campaign.study.vessel, campaign.ship.condition[1]),
    )
    assert spec.kg_m * 40 == pytest.approx((7300 * 9.7 + 2350 * 9.4 + 195 * 19 + 255 * 2 + 600) / 10100)
    assert 40 * (spec.intact_draughts_m[0][0] - spec.intact_draughts_m[0][2]) == pytest.approx(loading.trim_m)
    assert (spec.opening.side, spec.opening.waterline_m) == ("port", pytest.approx(5.4 / 40))


def lacks(folder):
    campaign = folder.load()
    proofs = [prove(campaign, case) for case in campaign.cases]
    return {
        each.subject: each.status
        for each in wanting(before_testing(campaign, proofs, campaign.calculation(lambda _: None)))
    }


@pytest.mark.parametrize(
    ("old", "new", "subject", "status"),
    [
        ("shell_mm = 3.0", "shell_mm = 4.1", "Shell of the flooded spaces", "not met"),  # though it is declared too
        ("height_mm = 372.0", "height_mm = 369.5", "Model's height", "not met"),
        ("smallest_duct_mm2 = 530.0", "", "Vents and cross-flooding ducts", "not shown"),
        ("opening_slope_deg = 15.0", "opening_slope_deg = 0.0", "Slope of the opening's sides", "not met"),
        ("opening_depth_mm = 115.0", "", "Damage opening", "not shown"),
        ("heading_lines_mm = 200.0", "heading_lines_mm = 231.0", "Height of the heading lines", "not met"),
        ("weight_kg = 4.0", "weight_kg = 4.11", "GM by the inclining test", "not met"),
        ("38.7, 19.4", "38.7, 21.0", "Inclining test: suspect readings left", "not met"),
        ("length_m = 0.8", "length_m = 0.8\ndrop = 2", "Inclining test", "not shown"),
        ("spacing_m = 1.6", "spacing_m = 1.8", "Radius of gyration in pitch, in air", "not met"),
        ("port_mm = [135.5,", "port_mm = [134.9,", "Six draughts, intact, over those specified", "not met"),
        ("166.5, 173.5]", "166.5, 174.2]", "Six draughts, damaged, over those specified", "not met"),
        ("roll-intact.csv", "gone.csv", "Intact roll period", "not shown"),
        ("roll-intact.csv", "roll-damaged.csv", "Roll radius from GM and the roll period, over that in air", "not met"),
        ("opening_depth_mm = 115.0", "opening_depth_mm = 117.0", "Opening's depth", "not met"),
        ("[[built]]", '[[built]]\nby = "B"\nshell_mm = 6\n[[built]]', "Shell of the flooded spaces", "not met"),
        (
            "[[built]]",
            '[[built]]\nby = "B"\ncase = "typo"\nshell_mm = 6\n[[built]]',
            "Every table of model.toml",
            "not shown",
        ),
        ('likeness = "the example\'s workshop"', 'likeness = "No"', "Hull and inner arrangement", "not shown"),
        ("[[inclining]]", '[[inclining]]\ncondition = "Arrival"', "Inclining test", "not shown"),
        ('likeness = "the example\'s workshop"', 'likeness = " "', "Hull and inner arrangement", "not shown"),
    ],
)
def test_each_fault_of_the_examples_model_is_one_finding(ferry, old, new, subject, status):
    ferry.edit("model.toml", old, new)
    assert lacks(ferry) == {subject: status}


def verdict_on_the_model(folder):
    campaign = folder.load()
    return wanting(before_testing(campaign, [prove(campaign, case) for case in campaign.cases], None))


def test_measurements_that_cannot_all_be_true_are_no_mere_advice(ferry):
    ferry.edit("model.toml", "weight_kg = 4.0", "weight_kg = 2.0")
    assert [each.advisory for each in verdict_on_the_model(ferry) if "impossible" in each.note] == [False]


def test_readings_that_show_nothing_are_not_met(example):
    swing = '[[swing]]\nby = "A"\naxis = "roll"\nrig = "knife edge"\nbelow_m = 0.3\ncycles = 20\ntimes_s = [23, 32]'
    example.add("model.toml", f"{swing}\n[marks]\nx_m = [1.6, 1.6, 1.6]\nhalf_breadth_m = [0, 0, 0]")
    found = {each.subject: each for each in verdict_on_the_model(example)}
    assert 35 < found["Radius of gyration in roll, in air"].found < 40
    assert found["Place of the draught marks"].status == "not met"


def test_no_declaration_overrules_the_clients_own_curves(example):
    example.edit("model.toml", 'solas_90 = ""', 'solas_90 = "A"')
    example.edit("model.toml", 'worst_case = ""', 'worst_case = "A"')
    before = {each.subject for each in verdict_on_the_model(example)}
    condition = example.load().cases[0].condition.name
    example.add(
        "ship.toml",
        f'[[damage]]\nname = "Bad"\nside = "port"\nx = [36.0, 44.0]\n[[damage.stated]]\ncondition = "{condition}"\n'
        "draught = 6.0\nresidual_freeboard = 0.2\nheel = [0, 2, 6, 11, 15]\ngz = [-0.03, 0, 0.06, 0, -0.1]",
    )
    found = {each.subject: each.note for each in verdict_on_the_model(example) if each.subject not in before}
    assert found.keys() == {f"Stated GZ of Bad, in {condition}", "Worst of the stated damages"}
    assert all(each in str(found) for each in ("GZ 9 deg", "GZ 0.06 m", f"GZ {np.radians(9) * 0.03:.3g} m·rad"))


def test_an_intact_ship_that_fails_is_told_of(ferry):
    ferry.edit("ship.toml", "service_speed_knots = 20", "service_speed_knots = 59")
    assert lacks(ferry) == {"Intact stability in Departure": "not met"}


def test_a_roll_test_after_the_first_run_does_not_change_the_sea(example):
    example.edit("campaign.toml", '"2005"', "1995")
    campaign = example.load()
    case = campaign.cases[0]
    log.append(
        example.root, "started", kind="run", file="runs/run-001.h5", case=case.name, terms=terms_of(campaign, case)
    )
    example.add("model.toml", '[[roll_test]]\nby = "A"\ndamaged = true\ncycles = 10\ntimes_s = [18.6]')
    assert example.load().cases[0].seas == case.seas and not any("Second sea" in each for each in lacks(example))
    example.edit("model.toml", "[18.6]", "[16.0]")
    assert any("Second sea" in each for each in lacks(example))


def test_one_measurement_does_not_prove_two_loadings(ferry):
    cases = [
        f'[[case]]\nname = "{name}"\ndamage = "6-7 starboard, above 1.4 m"\ncondition = "{name}"'
        for name in ("Departure", "Arrival")
    ]
    ferry.edit("campaign.toml", "# [[case]]", "\n".join(cases))
    ferry.edit("model.toml", "[[inclining]]", '[[inclining]]\ncondition = "departure"')
    assert [subject for subject in lacks(ferry) if "Inclining" in subject] == ["Inclining test: Arrival"]
    assert "[[swing]] number 1 of model.toml is not used: it must name its condition" in str(ferry.load().unused)


def test_an_inclinometers_record_and_a_u_tube_give_the_same_gm(example):
    heels = np.degrees(np.arctan(np.array([0, 1, 2, 1, 0, -1, -2, -1, 0]) * 0.2 / (157 * 0.05)))
    time_s = np.arange(1800) / 10
    table = np.column_stack([time_s, 0.4 + heels[(time_s // 20).astype(int)] + 0.2 * np.sin(np.pi * time_s)])
    np.savetxt(example / "heel.csv", table, delimiter=";", header="t [s];Heel [deg]", comments="")
    common = (
        '[[inclining]]\nby = "A"\nmass_kg = 157\nweight_kg = 2\nshifts_m = [0, 0.1, 0.2, 0.1, 0, -0.1, -0.2, -0.1, 0]\n'
    )
    for how in (
        f'instrument = "inclinometer"\nrecord = "heel.csv"\naverage_s = 8\nat_s = {list(range(12, 180, 20))}',
        f'instrument = "u-tube"\nlength_m = 0.5\nreadings_mm = {(500 * np.tan(np.radians(heels))).tolist()}',
    ):
        (example / "model.toml").write_text(f"format = 1\n{common}{how}")
        campaign = example.load()
        assert prove(campaign, campaign.cases[0]).inclining.result.gm_m.value == pytest.approx(0.05, rel=1e-3)


def test_the_damaged_roll_test_sets_the_second_sea_of_method_1995(example):
    example.edit("campaign.toml", '"2005"', "1995")
    assert lacks(example)["Damaged roll period"] == "not shown"
    example.add("model.toml", '[[roll_test]]\nby = "A"\ndamaged = true\ncycles = 10\ntimes_s = [15.8, 15.9]')
    assert example.load().cases[0].seas[1].tp_s == pytest.approx(1.585 * 40**0.5, abs=0.005)
    assert not any("amaged roll period" in subject for subject in lacks(example))
    example.edit("campaign.toml", "# roll_period_s = 17.0", "roll_period_s = 17.0")
    assert lacks(example)["Second sea's Tp, at full scale, by the damaged roll period"] == "not met"


def test_run_warns_of_the_model_before_the_first_go(basin, calibrated):
    calibrated.add("model.toml", '[[built]]\nby = "A"\nshell_mm = 6.0')
    before = basin("run", calibrated, "--count", 1).out.partition("run-001")[0]
    assert "3.2.2 is NOT MET: Shell of the flooded spaces was 6 mm" in before and "Inclining test" in before


def test_ballast_says_which_weight_is_lacking(ferry):
    """The example's weights meet the targets to 0.06 kg and half a millimetre, which a sixth of the mass makes 3."""
    ferry.edit("model.toml", '"Forward, port", mass_kg = 25.0', '"Forward, port", mass_kg = 1e-6')
    campaign = ferry.load()
    _, advice = listings.ballast(campaign, prove(campaign, campaign.cases[0]))
    kg, *place_mm = map(float, re.findall(r"\d+\.\d+", advice)[:4])
    assert (kg, place_mm) == (pytest.approx(25.06, abs=0.01), pytest.approx([2201, 210, 244], abs=3))
