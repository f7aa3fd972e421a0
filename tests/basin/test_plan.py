"""The programme: what it checks, the scales that it offers, and its seeds."""

from dataclasses import replace

import numpy as np
import pytest

from basin.assessment.campaign import assess
from basin.assessment.statement import remarks
from basin.control.drives import calibration_drive


def missed(plan):
    return {each["subject"]: each["advisory"] for each in plan["findings"] if each["status"] == "not met"}


def test_the_programme_has_what_a_surveyor_approves(demo, pages):
    first, checks, *_ = pages(demo[0], "programme.pdf")
    for words in (
        "SIMULATED",
        "Hs 4 m, Tp 8.00 s",
        "Hs 100.0 mm, Tp 1.265 s",
        "10 × 285 s",
        "1 to 10",
        "7.1 h",
        "signature",
    ):
        assert words in first
    assert all(
        words in checks for words in ("Basin's depth", "Drift in a run", "limit of breaking", "Rate of 'logger'")
    )
    assert not any("programme" in remark for remark in demo[1]["remarks"])


@pytest.mark.parametrize(
    ("file", "old", "new", "subject"),
    [
        ("facility.toml", "depth_m = 2.5", "depth_m = 0.2", "Steepest wave over the limit of breaking"),
        ("facility.toml", "width_m = 6.0", "width_m = 3.0", "Basin's width, for the model to drift freely"),
        ("facility.toml", "# drift_end_m = 68.0", "drift_end_m = 25.0", "Furthest probe"),
        ("facility.toml", "rate_hz = 100", "rate_hz = 50000", "Rate of 'logger'"),
        ("facility.toml", "acceleration_m_s2 = 8.0", "acceleration_m_s2 = 2.0", "Flap acceleration by theory"),
        ("campaign.toml", "# drift_speed_m_s = 0.6", "drift_speed_m_s = 1.2", "Drift in a run"),
    ],
)
def test_a_tank_that_cannot_is_told_why(basin, example, pages, file, old, new, subject):
    example.edit(file, old, new)
    reply = basin("plan", example, "--json")
    assert (reply.status, missed(reply.json)[subject], reply.json["possible_scales"]) == (1, False, [])
    assert "CANNOT BE RUN" in pages(example, "programme.pdf")[0]


def test_the_scales_offered_are_those_at_which_the_plan_passes(basin, example):
    example.edit("facility.toml", "stroke_m = 0.5", "stroke_m = 0.162")
    scales = basin("plan", example, "--json").json["possible_scales"]
    assert len(scales) > 3 and scales[-1] == 40
    campaign = example.load()
    for scale in range(scales[0] - 3, 41):
        trains = [replace(each, scale=scale) for trains in campaign.cases[0].trains.values() for each in trains]
        stroke_m = max(2 * np.abs(calibration_drive(each, campaign.facility).position_m).max() for each in trains)
        assert (scale in scales) == (stroke_m <= 0.162)
    for old, new, status in ((40, scales[0], 0), (scales[0], 41, 1)):
        example.edit("campaign.toml", f"scale = {old}", f"scale = {new}")
        assert basin("plan", example).status == status


def test_a_seed_is_passed_over_only_for_a_physical_reason(basin, example, pages):
    assert "name them with --witness" in basin("pass-over", example, 3, "--reason", "it looks rough").err
    example.edit("facility.toml", "acceleration_m_s2 = 8.0", "acceleration_m_s2 = 3.38")
    assert basin("plan", example).status == 1
    found = basin("pass-over", example, 4, "--reason", "too sharp for the flap", "--json").json
    assert (found["new_seed"], "acceleration 3.41" in found["ground"]) == (11, True)
    assert basin("pass-over", example, 4, "--reason", "again").status == 2
    assert basin("pass-over", example, 1, "--reason", "it was seen to break", "--witness", "W").status == 0
    assert basin("plan", example, "--json").json["cases"][0]["seas"][0]["seeds"] == [2, 3, *range(5, 13)]
    assert "Seed 4 was passed over: too sharp for the flap" in pages(example, "programme.pdf")[0]
    example.edit("campaign.toml", "hs_m = 4.0", "hs_m = 3.0")  # other waves, of which the reasons say nothing
    assert example.load().cases[0].passed_over == ()


def test_a_seed_that_has_been_run_stays_and_so_does_its_programme(basin, calibrated):
    basin("plan", calibrated)
    basin("run", calibrated, "--count", 1)
    approved = (calibrated / "programme.pdf").read_bytes()
    assert "can no longer" in basin("pass-over", calibrated, 1, "--reason", "x", "--witness", "W").err
    assert basin("pass-over", calibrated, 2, "--reason", "it broke", "--witness", "W").status == 0
    assert basin("plan", calibrated, "--json").json["programme"].endswith("programme-3.pdf")
    assert (calibrated / "programme.pdf").read_bytes() == approved
    (calibrated / "programme.pdf").write_bytes(approved + b"signed")
    found = assess(calibrated.load())
    assert not found.evidence_faults()
    assert remarks(found, found.verdict()) == ["Seed 2 was passed over: it broke (accepted by the witness; witness: W)"]


def test_a_signed_programme_verifies_once_a_report_has_logged_it_and_is_still_never_written_over(basin, example):
    basin("plan", example)
    (example / "programme.pdf").write_bytes(b"signed")
    assert basin("verify", example, "--json").json["changed"] == ["programme.pdf"]
    assert "programme.pdf has changed" in basin("report", example).out
    assert basin("verify", example).status == 0
    example.edit("campaign.toml", "first_seed = 1", "first_seed = 2")
    assert basin("plan", example, "--json").json["programme"].endswith("programme-2.pdf")
    assert (example / "programme.pdf").read_bytes() == b"signed"


def test_runs_of_seeds_that_no_programme_named_are_remarked_on(basin, calibrated):
    calibrated.edit("campaign.toml", "first_seed = 1", "first_seed = 2")
    assert "no programme" in basin("run", calibrated, "--count", 1).out
    basin("plan", calibrated)
    found = assess(calibrated.load())
    assert "no programme with its trains was issued before its first run" in str(remarks(found, found.verdict()))
