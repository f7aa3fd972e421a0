"""`basin rehearse`: the prediction on the screen, as JSON, and as a PDF."""

from collections.abc import Sequence
from pathlib import Path

from basin.cli.terminal import Terminal
from basin.control.recovery import open_campaign
from basin.files import write_whole
from basin.jsontext import to_json
from basin.parallel import workers
from basin.rehearsal.prediction import predict
from basin.rehearsal.results import case_facts, levels_listing, model_facts, prediction_json, summary
from basin.rehearsal.stored import DOCUMENT, NOTICE, RESULTS, inputs_digest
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
    if not any(case.damage.stated_for(case.condition.name) for case in campaign.cases):
        raise InputError(f"{root}: a rehearsal needs a hull and compartments in the ship file, or at least a GZ table")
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

    from basin.report.rehearsal import rehearsal_document  # matplotlib takes a second to import

    results = prediction_json(prediction) | {"inputs_sha256": inputs_digest(campaign)}
    write_whole(root / RESULTS, to_json(results).encode())
    write_whole(root / DOCUMENT, rehearsal_document(prediction))
    out.result(f"Plots: {(root / DOCUMENT).resolve()}")
    out.json(results | {"document": str((root / DOCUMENT).resolve()), "results": str((root / RESULTS).resolve())})
    return 0
