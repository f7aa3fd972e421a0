"""The commands that work on a campaign's folder."""

from pathlib import Path
from typing import Annotated

import typer

from basin.cli.options import AsJson, Folder, Jobs, Scheduler
from basin.rehearsal import FIRST_SEED, SEEDS

Run = Annotated[str, typer.Argument(metavar="RUN", help="Such as run-003.")]
Reason = Annotated[str, typer.Option(metavar="TEXT", help="Why; it is printed in the report.")]
WITNESS = typer.Option(metavar="NAME", help="The recognised organisation's witness.")


def demo(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="A new folder. Default: basin-demo, -2, -3…")
    ] = None,
    as_json: AsJson = False,
) -> int:
    """Run a whole campaign on the virtual tank, to a PDF report."""
    from basin.cli.steps import Steps

    folder = folder or next(
        path for n in range(1, 10_000) if not (path := Path("basin-demo" + f"-{n}" * (n > 1))).exists()
    )
    steps = Steps(folder, as_json)
    steps.init(example=True, hint=False)
    steps.plan()
    steps.calibrate()
    steps.run(hint=False)
    return steps.end(steps.report())


def init(
    folder: Folder,
    example: Annotated[bool, typer.Option("--example", help="The demo's campaign, on the virtual tank.")] = False,
    as_json: AsJson = False,
) -> int:
    """Write a campaign's commented starting files."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json)
    return steps.end(steps.init(example=example))


def plan(folder: Folder, as_json: AsJson = False) -> int:
    """Write the test programme for approval, and say whether the tank can run it."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json)
    return steps.end(steps.plan(), judged="feasible")


def model(folder: Folder, as_json: AsJson = False) -> int:
    """Write the model's specification, and judge its measurements."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json)
    return steps.end(steps.model(), judged="nothing_missed")


def rehearse(
    folder: Folder,
    hs: Annotated[
        list[float] | None, typer.Option(metavar="M", help="Try this Hs; may be repeated. Default: 0.5 to 8 m.")
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", min=6, max=5000, help="Runs in each sea.")] = SEEDS,
    seed: Annotated[int, typer.Option(metavar="K", min=0, max=10**15, help="The first of their seeds.")] = FIRST_SEED,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> int:
    """Predict by simulation in which seas the model capsizes, and whether it will pass. Never evidence."""
    from basin.cli.rehearsal import show_rehearsal

    return show_rehearsal(
        folder, heights_m=hs or [], first_seed=seed, seeds=seeds, jobs=jobs, scheduler=scheduler, as_json=as_json
    )


def commission(
    folder: Folder,
    still: Annotated[bool, typer.Option("--still", help="Leave out the two signals that move the flap.")] = False,
    checklist: Annotated[bool, typer.Option("--checklist", help="Only list what to confirm by hand.")] = False,
    as_json: AsJson = False,
) -> int:
    """Check the instruments, and prove the flap's polarity and volts per metre."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json)
    return steps.end(steps.commission(move=not still, only_checklist=checklist), judged=None if checklist else "sound")


def pass_over(
    folder: Folder,
    seed: Annotated[int, typer.Argument(metavar="SEED", help="One that has not been run with the model.")],
    reason: Reason,
    witness: Annotated[str, WITNESS] = "",
    as_json: AsJson = False,
) -> int:
    """Take another seed in place of one that the tank cannot make."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json, witness=witness)
    return steps.end(steps.pass_over(seed, reason))


def calibrate(
    folder: Folder,
    probes: Annotated[bool, typer.Option("--probes", help="Calibrate the probes again.")] = False,
    waves: Annotated[bool, typer.Option("--waves", help="Measure the outstanding trains again.")] = False,
    as_json: AsJson = False,
) -> int:
    """Calibrate the probes, then each wave train without the model."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json)
    return steps.end(steps.calibrate(probes_again=probes, waves_again=waves), judged="calibrated")


def run(
    folder: Folder,
    count: Annotated[int | None, typer.Option(min=1, metavar="N", help="Make at most this many runs now.")] = None,
    witness: Annotated[str, WITNESS] = "",
    note: Annotated[str, typer.Option(metavar="TEXT", help="A note on the first of them.")] = "",
    as_json: AsJson = False,
) -> int:
    """Make the outstanding runs."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json, witness=witness, note=note)
    return steps.end(steps.run(most=count))


def note(
    folder: Folder,
    text: Annotated[str, typer.Argument(metavar="[TEXT]", help="It is printed in the report.")] = "",
    run: Annotated[str | None, typer.Option("--run", metavar="RUN", help="Default: the campaign as a whole.")] = None,
    witness: Annotated[str, WITNESS] = "",
    as_json: AsJson = False,
) -> int:
    """Add a note, or the name of a run's witness."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json, witness=witness)
    return steps.end(steps.note(text, run))


def set_aside(
    folder: Folder,
    run: Run,
    reason: Reason,
    witness: Annotated[str, WITNESS] = "",
    model_fault: Annotated[bool, typer.Option("--model-fault", help="The witness accepted a model fault.")] = False,
    as_json: AsJson = False,
) -> int:
    """Set a run aside. It stays in the record."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json)
    return steps.end(steps.decide("set aside", run, reason, witness, model_fault))


def accept(folder: Folder, run: Run, reason: Reason, witness: Annotated[str, WITNESS], as_json: AsJson = False) -> int:
    """Record that the witness accepts a sea above tolerance."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json)
    return steps.end(steps.decide("accepted", run, reason, witness, False))


def report(folder: Folder, as_json: AsJson = False) -> int:
    """Judge the campaign, and write report.pdf and results.json."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json)
    return steps.end(steps.report())


def submit(
    folder: Folder,
    out: Annotated[Path | None, typer.Option(metavar="F.zip", help="Default: DIR/submission.zip.")] = None,
    as_json: AsJson = False,
) -> int:
    """Write the report afresh, and pack it with all its evidence into one zip."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json)
    return steps.end(steps.submit(out))


def verify(
    folder: Annotated[Path, typer.Argument(metavar="DIR|F.zip", help="The campaign's folder, or a submission's zip.")],
    as_json: AsJson = False,
) -> int:
    """Find any changed, missing or added evidence, and judge the raw data again."""
    from basin.cli.steps import Steps

    steps = Steps(folder, as_json)
    return steps.end(steps.verify(), judged="intact")


COMMANDS = (
    demo,
    init,
    plan,
    model,
    rehearse,
    commission,
    pass_over,
    calibrate,
    run,
    note,
    set_aside,
    accept,
    report,
    submit,
    verify,
)
