"""`basin import`: what became of each file, and how its run is judged."""

from pathlib import Path, PurePosixPath

from basin.archive.importing import Imported, Request, import_files, write_draft
from basin.archive.paths import passed_over_in_words
from basin.assessment.campaign import Assessment, assess
from basin.assessment.statement import run_in_words
from basin.cli.failures import BAD_INPUT
from basin.cli.terminal import Terminal
from basin.control.recovery import open_campaign
from basin.jsontext import Json
from basin.tables import shown
from survival import InputError


def show_import(root: Path, request: Request, passed_over: list[Path], as_json: bool) -> int:
    terminal = Terminal(as_json)
    campaign = open_campaign(root, terminal)
    if not request.paths:
        raise InputError("; ".join(["there are no records in that folder", *passed_over_in_words(passed_over)]))
    if not request.mapping_path(root).exists():
        drafted = write_draft(campaign, request)
        message = (
            f"Nothing is imported yet. Check the draft {drafted}, fill in what it marks NEEDED, and run this again."
        )
        terminal.say(message, "yellow")
        terminal.json({"error": message, "status": BAD_INPUT, "drafted": str(drafted)})
        return BAD_INPUT
    results: list[Imported] = []
    with terminal.progress("import", len(request.paths)) as done:
        for result in import_files(campaign, request, terminal):
            results.append(result)
            done(sum(len(each.paths) for each in results))
    assessment = assess(campaign)
    told: dict[str, list[Json]] = {"imported": [], "unchanged": [], "errors": []}
    warned: set[str] = set()
    for result in results:
        about = {"originals": [str(path) for path in result.paths], "file": result.file}
        names = ", ".join(path.name for path in result.paths)
        if result.error:
            told["errors"].append({**about, "error": result.error})
        elif not result.new:
            terminal.result(f"{names}: already imported as {result.file}, and unchanged")
            told["unchanged"].append(about)
        else:
            words, figures = _judged(assessment, result.file or "")
            terminal.result(f"{names} → {words}", figures.get("verdict", ""))
            terminal.warn(each for each in result.warnings if each.partition(": ")[2] not in warned)
            warned.update(each.partition(": ")[2] for each in result.warnings if ": " in each)
            told["imported"].append({**about, **figures, "warnings": result.warnings})
    verdict = assessment.verdict()
    terminal.cases(verdict.cases)
    for fault in assessment.evidence_faults():
        terminal.result(f"Evidence: {fault}", "not met")
    terminal.warn(passed_over_in_words(passed_over))
    for each in told["errors"]:
        terminal.error(f"not imported: {each['error']}")
    terminal.json(
        {**told, "passed_over": list(map(str, passed_over)), "verdict": verdict.outcome, "simulated": verdict.simulated}
    )
    return BAD_INPUT if told["errors"] else 0


def _judged(assessment: Assessment, file: str) -> tuple[str, Json]:
    recorded = next(each for each in assessment.recordings if each.file == file)
    figures: Json = {"train": recorded.train, "train_from": recorded.text("train_from")}
    how = f"\n  The train is {recorded.text('train_from')}; the window was {recorded.text('window_from')}."
    name = PurePosixPath(file).stem
    if name not in assessment.runs:
        heights = ", ".join(shown(place and place.hm0_m, 3) for place in recorded.places)  # type: ignore[arg-type]
        short = "" if all(recorded.places) else " (– is a probe without 30 whole minutes of waves)"
        return f"{name}  train {recorded.train}: Hm0 {heights} m by place{short}{how}", figures
    case, run = assessment.verdict_on(name)
    figures |= {"verdict": run.outcome, "counts": run in case.counted, "why_not_counted": case.why_not_counted(run)}
    return run_in_words(case, run) + how, figures
