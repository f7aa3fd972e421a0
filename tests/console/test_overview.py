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
