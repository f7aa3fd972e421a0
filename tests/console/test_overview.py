import json

from basin.console.guidance import Step
from basin.console.overview import overview_of
from basin.console.reader import version_of


def test_the_next_step_and_whether_the_report_is_up_to_date_follow_the_files(basin, small):
    def seen():
        overview = overview_of(version_of(small))
        assert (overview.outcome, overview.complies, overview.simulated) == ("inconclusive", False, True)
        return overview.step, overview.report_is_current

    assert seen() == (Step.PLAN, False)
    assert basin("report", small).status == 0
    assert seen() == (Step.PLAN, True)
    (small / "runs").mkdir()
    (stray := small / "runs" / "run-001.h5").write_text("not in the log")
    assert seen() == (Step.NONE, False)
    stray.unlink()
    with (small / "ship.toml").open("a") as ship:
        ship.write("# edited\n")
    assert seen() == (Step.PLAN, False)


def test_a_rehearsal_is_shown_as_current_only_with_its_own_inputs_and_a_damaged_one_not_at_all(basin, small):
    def seen():
        return overview_of(version_of(small)).predicted

    assert seen() is None
    results = basin("rehearse", small, "--json").json
    (case,) = results["cases"]
    assert seen().is_current and seen().cases[case["name"]].facts == case["facts"]

    level = {"hs_m": 3, "chance_of_capsize": 0.25, "chance_of_capsize_bounds": [0.1, 0.5]}
    (stored := small / "rehearsal.json").write_text(
        json.dumps(results | {"cases": [case | {"seas": [{"name": "steep", "levels": [level]}]}]})
    )
    assert seen().cases[case["name"]].seas["steep"].tolist() == [[3], [25], [10], [50]]
    with (small / "ship.toml").open("a") as ship:
        ship.write("# edited\n")
    assert not seen().is_current
    for damaged in ("{", json.dumps(results | {"cases": [7]}), json.dumps(results | {"cases": [case | {"facts": 1}]})):
        stored.write_text(damaged)
        assert seen() is None
