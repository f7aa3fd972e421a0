"""`hydrostatics` and `stability` as a user calls them, and a campaign that takes its cases from them."""

import shutil

import numpy as np
import pytest
from pypdf import PdfReader

from basin.campaign.folder import load_campaign
from basin.stability.results import stability_json


def text_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def test_hydrostatics_gives_the_keys_that_scripts_rely_on(basin, box, tmp_path):
    reply = basin("hydrostatics", box(), "--json", "--draught", 4, "--plot", tmp_path / "gz.svg")
    (found,), (row,) = reply.json["conditions"], reply.json["table"]
    assert [found[key] for key in ("volume_m3", "lcb_m", "kb_m", "km_m", "gm_m")] == pytest.approx(
        [12000, 60, 2.5, 55 / 6, 7 / 6]
    )
    assert (reply.status, found["name"], found["heel_deg"], len(found["gz_m"])) == (0, "Full", list(range(61)), 61)
    assert row["km_m"] == pytest.approx(2 + 400 / 48)
    assert "Cross curves" in (tmp_path / "gz.svg").read_text(encoding="utf-8")
    assert "12300.0" in basin("hydrostatics", tmp_path).out


COMPLETE = {
    "particulars": {"lpp": 120, "breadth": 20, "deck_height": 7, "service_speed_knots": 18},
    "heeling_moments": {"passengers": 500, "survival_craft": 0, "wind_profile": [[0, 0], [120, 0], [120, 20], [0, 20]]},
}


@pytest.mark.parametrize(
    ("ship", "status", "result", "words"),
    [
        (COMPLETE, 0, "met", "outside its range of validity: B/d is 4.00"),
        ({}, 0, "not shown", "Compliance not shown. No intact criterion is missed"),
        ({"kg": 9.1}, 1, "not met", "Does not comply. The intact ship misses the 2008 IS Code in Full."),
    ],
)
def test_hydrostatics_fails_only_on_a_criterion_that_is_missed(basin, box, ship, status, result, words):
    told, reply = basin("hydrostatics", box(**ship)), basin("hydrostatics", box(**ship), "--json")
    (found,) = reply.json["conditions"]
    assert (told.status, reply.status, words in told.out) == (status, status, True)
    assert (found["status"], found["complies"], len(found["findings"])) == (result, result == "met", 11)


def test_a_missed_intact_criterion_is_told_but_leaves_the_damage_verdict(basin, box, tmp_path):
    ship = box(kg=6, **COMPLETE, opening=[{"name": "Door", "x": 60, "y": 10, "z": 9, "leads_to": "Deck"}])
    reply = basin("stability", ship, "--hs", 4, "--json", "--report", tmp_path / "c.pdf")
    summary, *others = text_of(reply.json["report"])
    assert (reply.status, reply.json["complies"], "misses the 2008 IS Code" in reply.err) == (0, True, True)
    assert "INTACT CRITERIA NOT MET" in summary
    assert all(any(words in page for page in others) for words in ("flooding at 21.8°", "Weather criterion in Full"))


@pytest.mark.parametrize(
    ("ship", "status", "words"),
    [
        ({"kg": 6}, 0, "Complies. "),
        ({"kg": 8}, 1, "Does not comply. The ship meets SOLAS 90 without"),
        ({"kg": 9}, 1, "Does not comply. The ship misses SOLAS 90"),
        ({"kg": 6, "heeling_moments": None}, 1, "Compliance not shown. "),
    ],
)
def test_the_verdict_and_the_exit_status_agree(basin, box, ship, status, words):
    reply = basin("stability", box(**ship), "--hs", 4)
    assert (reply.status, words in reply.out) == (status, True)


@pytest.mark.parametrize(
    ("ship", "options", "message"),
    [
        ({}, ["--damage", "Hti"], "did you mean 'Hit'"),
        ({}, ["--report", "r.docx"], ".pdf"),
        ({}, ["--plot", "absent/p.png"], "there is no folder"),
        ({}, ["--draught", 20], "not within the hull"),
        ({}, ["--hs", "nan"], "Invalid value for '--hs'"),
        ({"hull": None}, [], "has no [hull]"),
        ({"hull": {"mesh": "absent.stl"}}, [], "absent.stl cannot be read"),
        ({"compartment": None, "damage": None}, [], "no damage to check"),
        ({"damage": [{"name": "D", "side": "port", "x": [1, 5], "compartments": ["Hlod"]}]}, [], "did you mean 'Hold'"),
        ({"damage": [{"name": "D", "side": "port", "x": [1, 5]}]}, [], "floods no compartments"),
    ],
    ids=range(10),
)
def test_a_mistake_is_named(basin, box, ship, options, message):
    reply = basin("stability", box(**ship), "--hs", 4, *options)
    assert (reply.status, message in reply.err) == (2, True)


def test_the_calculation_report_stands_alone_and_keeps_names_as_text(basin, box, tmp_path):
    name = '#read("x") *Čiovo* $a$ Ђ'
    spaces = [{"name": name, "x": [50, 70], "z": [0, 7]}, {"name": "Rest", "x": [70, 120], "z": [0, 7]}]
    spaces.append({"name": "Deck", "kind": "roro", "x": [30, 120], "z": [7, 12]})
    damages = [{"name": name, "side": "port", "x": [55, 60]}, {"name": "Fatal", "side": "port", "x": [68, 72]}]
    conditions = [{"name": f"_{name} 船", "draught": 5, "kg": 7}]
    ship = box(name=name, compartment=spaces, damage=damages, condition=conditions)
    reply = basin("stability", ship, "--hs", 4, "--draught", 5, "--report", tmp_path / "c.pdf", "--json")
    summary, *others = pages = text_of(reply.json["report"])
    assert f"water on deck: {name}" in summary and "DOES NOT COMPLY" in summary
    assert all("roro-basin 0." in page and "UTC · metres, tonnes and degrees" in page for page in pages)
    for words in ("Hydrostatics at even keel", "She sinks", "Section at x = 57.5 m", "Limiting KG and GM", "[U+8239]"):
        assert any(words in page for page in others), words


def test_the_example_meets_solas_90_but_not_with_water_on_deck(ferry):
    results = stability_json(ferry.load().calculation(lambda _: None), None)
    assert (results["dry_status"], results["status"]) == ("met", "not met")
    assert 1.5 < results["greatest_hs_m"] < 4
    assert {case["side"] for case in results["cases"] if not case["complies"]} == {"port", "starboard"}


def test_the_plan_takes_the_worst_case_and_refuses_another(basin, ferry):
    ranked = stability_json(ferry.load().calculation(lambda _: None), None)["model_test"]["2005"]["ranked"]
    (case,) = basin("plan", ferry, "--json").json["cases"]
    assert case["damage"] == min(ranked, key=lambda each: each["area_m_rad"])["damage"]
    for damage, status in ((case["damage"].replace("starboard", "port"), 0), ("7 starboard", 1)):
        shutil.copy(ferry / "campaign.toml", ferry / "kept")
        ferry.edit("campaign.toml", "# [[case]]", f'[[case]]\ndamage = "{damage}"\ncondition = "departure"')
        assert basin("plan", ferry).status == status
        shutil.copy(ferry / "kept", ferry / "campaign.toml")


def test_method_1995_estimates_a_roll_period_and_says_so(basin, ferry):
    (ferry / "model.toml").unlink()
    ferry.edit("campaign.toml", '"2005"', '"1995"')
    plan = basin("plan", ferry, "--json").json
    assert [sea["name"] for sea in plan["cases"][0]["seas"]] == ["steep", "resonant"]
    assert [
        each["status"] for each in basin("model", ferry, "--json").json["findings"] if "Damaged roll" in each["subject"]
    ] == ["not shown"]


def test_a_case_with_runs_stays_when_another_becomes_the_worst(finished):
    finished.edit("ship.toml", "z = 9.7 }", "z = 11.2 }")
    first, second = finished.load().cases
    assert (first.condition.name, second.condition.name, first.name != second.name) == ("Departure", "Arrival", True)


@pytest.fixture
def boxed(example, box):
    def campaign(**ship):
        shutil.copy(box(**ship), example / "ship.toml")
        example.edit("campaign.toml", '[[case]]\ndamage = "Engine rooms"\ncondition = "Departure"', "")
        return example

    return campaign


def test_the_starting_heel_follows_from_the_calculated_curve(boxed):
    (case,) = load_campaign(boxed(heeling_moments={"passengers": 700, "survival_craft": 0, "wind": 200}).root).cases
    heel, draught_m = np.radians(case.starting_heel_deg), 600 / 101
    bm_m = 400 / (12 * draught_m)
    assert np.sin(heel) * (draught_m / 2 + bm_m - 8 + bm_m / 2 * np.tan(heel) ** 2) == pytest.approx(
        500 / 12300, rel=2e-3
    )


def test_the_worst_of_a_few_listed_damages_is_not_shown_to_be_the_worst(basin, boxed):
    findings = basin("plan", boxed(), "--json").json["findings"]
    assert [each["status"] for each in findings if each["subject"] == "Worst damage"] == ["not shown"]


def test_a_case_that_is_lost_in_still_water_is_not_planned(basin, boxed):
    reply = basin("plan", boxed(kg=10.5))
    assert (reply.status, "capsizes in still water" in reply.err) == (2, True)


def test_a_ship_without_geometry_needs_a_case(basin, boxed):
    assert "needs a [[case]]" in basin("plan", boxed(hull=None)).err
