"""`basin rehearse`: the prediction on the screen, as JSON, and as a PDF."""

from collections.abc import Sequence
from pathlib import Path

from basin.cli.terminal import Terminal
from basin.control.recovery import open_campaign
from basin.parallel import workers
from basin.rehearsal.prediction import predict
from basin.rehearsal.results import case_facts, levels_listing, model_facts, summary
from basin.rehearsal.stored import DOCUMENT, NOTICE, RESULTS
from survival import InputError

HEIGHTS_M = (0.5, 12.0)
MOST_HEIGHTS = 100


def show_rehearsal(
    root: Path,
    *,
    heights_m: Sequence[float],
    first_seed: int,
    seeds: int,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> int:
    if len(heights_m) > MOST_HEIGHTS or not all(HEIGHTS_M[0] <= hs_m <= HEIGHTS_M[1] for hs_m in heights_m):
        raise InputError(f"--hs: give up to {MOST_HEIGHTS} heights, from {HEIGHTS_M[0]:g} to {HEIGHTS_M[1]:g} m")
    out = Terminal(as_json)
    campaign = open_campaign(root, out)
    out.say(f"\nRehearsal: {campaign.settings.name}", "bold")
    with workers(scheduler=scheduler, jobs=jobs) as pool:
        prediction = predict(campaign, pool, out, first_seed=first_seed, seeds=seeds, heights_m=heights_m)
    for found in prediction.cases:
        out.result(f"\n{found.case.name}, in condition {found.case.condition.name}; at full scale, with 95 % bounds")
        for sweep in found.simulation.sweeps if found.simulation else ():
            out.listing(f"Capsizes in the {sweep.tested.sea.name} sea", levels_listing(sweep))
        for name, fact in (model_facts(found.simulation) if found.simulation else []) + case_facts(found, prediction):
            out.result(f"{name}: {fact}")
    out.warn(prediction.warnings)
    out.result(f"\n{summary(prediction)}")
    out.say(NOTICE, "yellow")

    from basin.report.rehearsal import write_rehearsal  # matplotlib takes a second to import

    results = write_rehearsal(prediction)
    out.result(f"Plots: {(root / DOCUMENT).resolve()}")
    out.json(results | {"document": str((root / DOCUMENT).resolve()), "results": str((root / RESULTS).resolve())})
    return 0
