from dataclasses import replace

import numpy as np
import pytest

from survival import Readings, Status, judge_roll
from survival.finding import holds
from survival.modeltest.campaign import check_records, judge_campaign
from survival.modeltest.case import judge_case
from survival.modeltest.methods import ORIGINAL, REVISED, resonant_sea, steep_sea
from survival.modeltest.run import Decision, RunEvidence
from survival.modeltest.seas import MeasuredSea, check_places, check_sea

T = np.arange(3600) / 2
SURVIVED, CAPSIZED = (judge_roll(T, size * np.sin(T / 2), faults=[]) for size in (5, 35))
SHORT = judge_roll(T[:99], 5 * np.sin(T[:99] / 2), faults=[])
SEA = steep_sea(REVISED, hs_m=4)
SEAS_1995 = [steep_sea(ORIGINAL, hs_m=4), resonant_sea(hs_m=4, roll_period_s=17)]
GOOD = MeasuredSea(hm0_m=4.05, h13_m=3.9, tp_s=8, tz_s=6.3)
HIGH, LOW = replace(GOOD, hm0_m=4.2), replace(GOOD, hm0_m=3.9)
WITNESSED = Decision(reason="why", witness="the surveyor")


def run(number, **changes):
    usual = {"name": f"run-{number}", "train": str(number), "sea": SEA, "roll": SURVIVED, "near": GOOD}
    return RunEvidence(**usual | {"places": (GOOD,) * 3, "starting_heel_deg": 1.5, "final_heel_deg": 2} | changes)


def case(runs, method=REVISED):
    seas = [SEA] if method is REVISED else SEAS_1995
    return judge_case("A", runs, seas=seas, method=method, starting_heel_deg=1.2, readings=Readings())


NINE = [run(number) for number in range(9)]


def test_the_seas_of_both_methods():
    assert (SEA.tp_s, SEA.gamma, steep_sea(REVISED, hs_m=2.25).tp_s) == (8, 3.3, 6)
    assert [resonant_sea(hs_m=4, roll_period_s=period).tp_s for period in (11, 17)] == [11, 12]


@pytest.mark.parametrize(
    ("method", "sea", "key", "least", "most"),
    [
        (REVISED, SEA, "hm0_m", 4, 4.1),
        (REVISED, SEA, "tp_s", 7.8, 8.2),
        (REVISED, SEA, "tz_s", 5.9144, 6.5370),
        (ORIGINAL, SEAS_1995[0], "tz_s", 5.9375, 7.0),
        (ORIGINAL, SEAS_1995[1], "tz_s", 8.1429, 9.6923),
    ],
)
def test_each_tolerance_of_a_run_from_both_sides(method, sea, key, least, most):
    values = (least - 0.001, least + 0.001, most - 0.001, most + 0.001)
    checks = [check_sea(replace(GOOD, **{key: v}), sea, method=method, readings=Readings()) for v in values]
    assert [check.met for check in checks] == [False, True, True, False]


def test_1995_holds_hs_only_from_below():
    assert [check_sea(m, SEAS_1995[0], method=ORIGINAL, readings=Readings()).met for m in (LOW, HIGH)] == [False, True]


def test_hs_can_be_read_as_the_highest_third():
    assert not check_sea(GOOD, SEA, method=REVISED, readings=Readings(hs_measure="h13")).met


@pytest.mark.parametrize(("key", "least", "most"), [("hm0_m", 3.8, 4.2), ("tp_s", 7.6, 8.4)])
def test_three_places_within_five_percent(key, least, most):
    values = (least - 0.001, least, most, most + 0.001)
    checks = [check_places([GOOD, GOOD, replace(GOOD, **{key: v})], SEA, readings=Readings()) for v in values]
    assert [all(finding.met for finding in check) for check in checks] == [False, True, True, False]


def test_ten_runs_survive_and_show_only_so_much():
    assert (case(NINE).outcome, case(NINE).wanted, case([]).outcome) == ("inconclusive", {SEA: 1}, "inconclusive")
    verdict = case([*NINE, run(9)])
    assert (verdict.outcome, all(finding.met for finding in verdict.findings)) == ("survived", True)
    assert verdict.capsize_chance_below == pytest.approx(0.2589, abs=1e-4)


@pytest.mark.parametrize(
    "changes",
    [
        {"train": "0"},
        {"near": LOW},
        {"near": LOW, "accepted": WITNESSED},
        {"near": HIGH},
        {"near": HIGH, "accepted": Decision(reason="nobody saw it")},
        {"near": replace(HIGH, tp_s=9), "accepted": WITNESSED},
        {"near": None},
        {"places": (GOOD, GOOD)},
        {"places": (GOOD, GOOD, None)},
        {"places": (GOOD, GOOD, replace(GOOD, hm0_m=3.7))},
        {"starting_heel_deg": 1.19},
        {"starting_heel_deg": -1.5},
        {"starting_heel_deg": None},
        {"roll": SHORT},
        {"spoiled_by": ("the model reached the beach",)},
        {"set_aside": WITNESSED},
    ],
)
def test_a_tenth_run_that_does_not_count(changes):
    verdict = case([*NINE, run(9, **changes)])
    assert (verdict.outcome, len(verdict.counted), len(verdict.runs)) == ("inconclusive", 9, 10)
    assert verdict.why_not_counted(verdict.runs[-1])


def test_a_high_sea_counts_once_the_witness_accepts_it():
    verdict = case([*NINE, run(9, near=HIGH, accepted=WITNESSED)])
    assert verdict.outcome == "survived"
    assert "deviation" in next(finding for finding in verdict.findings if finding.subject == "Hs").note


@pytest.mark.parametrize(
    ("changes", "outcome"),
    [
        ({}, "capsized"),
        ({"near": LOW}, "capsized"),
        ({"near": HIGH}, "capsized"),
        ({"set_aside": WITNESSED}, "capsized"),
        ({"set_aside": WITNESSED, "near": LOW}, "capsized"),
        ({"set_aside": WITNESSED, "near": None}, "capsized"),
        ({"set_aside": Decision(reason="leak", model_fault=True)}, "capsized"),
        ({"set_aside": WITNESSED, "near": HIGH}, "survived"),
        ({"set_aside": replace(WITNESSED, model_fault=True)}, "survived"),
    ],
)
def test_one_capsize_fails_the_case_unless_rightly_set_aside(changes, outcome):
    assert case([*NINE, run(9), run(10, roll=CAPSIZED, **changes)]).outcome == outcome


def test_an_inconclusive_run_breaks_the_succession_until_made_good():
    broken = run(20, roll=SHORT)
    assert case([*NINE, broken, run(9)]).outcome == "inconclusive"
    assert case([*NINE, broken, run(21, train="20")]).outcome == "survived"
    assert case([*NINE, replace(broken, set_aside=WITNESSED), run(9)]).outcome == "survived"


def runs_1995(counts, first=0, **changes):
    seas = zip(SEAS_1995, (GOOD, replace(GOOD, tp_s=12, tz_s=8.9)), counts, strict=True)
    return [
        run(f"{sea.name}{first + n}", **{"sea": sea, "near": near, "at_model": near, "places": ()} | changes)
        for sea, near, count in seas
        for n in range(count)
    ]


def test_1995_needs_five_runs_in_each_sea_with_waves_measured_at_the_model():
    outcomes = [case(runs_1995(counts), ORIGINAL).outcome for counts in [(5, 5), (6, 4), (4, 6)]]
    assert outcomes == ["survived", "inconclusive", "inconclusive"]
    assert case(runs_1995((5, 5), at_model=None), ORIGINAL).outcome == "inconclusive"


@pytest.mark.parametrize(
    ("counts", "heel_deg", "wanted"),
    [
        ((0, 0), 1.5, [5, 5]),
        ((5, 4), 1.5, [0, 1]),
        ((5, 5), 1.5, [0, 0]),
        ((2, 2), 2.4, [3, 3]),
        ((2, 1), 2.6, [0, 1]),
        ((2, 2), 2.6, [0, 0]),
    ],
)
def test_1995_repeat_rule_when_no_run_ends_heeled_to_the_damage(counts, heel_deg, wanted):
    runs = runs_1995((5, 5), final_heel_deg=-1) + runs_1995(counts, 5, starting_heel_deg=heel_deg, final_heel_deg=-1)
    verdict = case(runs, ORIGINAL)
    assert list(verdict.wanted.values()) == wanted
    assert verdict.outcome == ("inconclusive" if any(wanted) else "survived")


def campaign(cases, **changes):
    usual = {
        "method": REVISED,
        "requirements": check_records(cases, method=REVISED, filmed=True),
        "evidence_faults": [],
        "simulated": False,
    }
    return judge_campaign(cases, **usual | changes)


def test_a_campaign_fares_as_its_worst_case():
    good, open_case, bad = case([*NINE, run(9)]), case(NINE), case([run(0, roll=CAPSIZED)])
    outcomes = [campaign(cases).outcome for cases in ([good, good], [good, open_case], [open_case, bad], [])]
    assert outcomes == ["survived", "inconclusive", "capsized", "inconclusive"]
    assert campaign([good]).complies


@pytest.mark.parametrize(
    "changes",
    [
        {"simulated": True},
        {"requirements": [holds("1", "Inclining test", "made", None)]},
        {"requirements": [holds("1", "Depth", "enough", False)]},
        {"evidence_faults": ["a run has changed"]},
    ],
)
def test_survival_alone_is_not_compliance(changes):
    assert not campaign([case([*NINE, run(9)])], **changes).complies


def test_a_motion_that_was_not_recorded_is_missing():
    (missing,) = campaign([case([*NINE, run(9, motions_missing=("pitch",))])]).missing
    assert (missing.status, missing.note) == (Status.NOT_SHOWN, "no pitch")


def test_a_run_that_was_not_stationary_cannot_be_repeated_away():
    sinking = run(9, roll=judge_roll(T, T / 120 + np.sin(T / 2), faults=[]))
    assert case([*NINE, sinking, run(21, train="9")]).outcome == "inconclusive"
    assert case([*NINE, replace(sinking, set_aside=WITNESSED), run(21, train="9")]).outcome == "survived"


def test_the_findings_of_a_capsized_case_show_the_capsize():
    greatest = next(f for f in case([*NINE, run(9, roll=CAPSIZED)]).findings if f.subject == "Greatest roll")
    assert (greatest.status, greatest.note) == (Status.NOT_MET, "run-9")
