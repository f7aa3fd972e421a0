"""The rehearsal as a document for the client."""

from datetime import UTC, datetime
from functools import partial

from basin import __version__
from basin.files import write_whole
from basin.jsontext import Json, to_json
from basin.rehearsal.prediction import Prediction
from basin.rehearsal.results import case_facts, levels_listing, model_facts, prediction_json, runs_label, summary
from basin.rehearsal.stored import DOCUMENT, NOTICE, RESULTS, inputs_digest
from basin.report.chapter import Chapter
from basin.report.pdf import Content, document
from basin.report.rehearsal_plots import boundary_plot, kg_plot, measured_plot
from survival import Status

TERMS = (
    "All figures are at full scale. Hs is the significant wave height, Tp the peak period, and KG the height of the "
    "centre of gravity above the baseline.",
    "The critical Hs is that at which half of all runs capsize. A case passes only if every one of its runs survives, "
    "which takes a sea well below the critical one.",
    "Bounds, in brackets or after 'at least' or 'at most', are at 95 % confidence. They allow for the number of "
    "seeds alone, and not for what the simulation leaves out.",
    "It leaves out sloshing, the compression of air, the hull's disturbance of the waves (diffraction), and "
    "flooding through other openings. Compartments below the deck follow the sea at once.",
    "The static equivalent method and the HARDER fit are quick estimates of the critical Hs from the ship's GZ curve. "
    "They take no account of the weight that is shifted for the starting heel; the simulation does.",
    "The highest KG is for the model test alone. SOLAS 90 and the intact criteria may ask for a lower one.",
)
ABOUT_LEVELS = (
    "Chance and time are those of capsize, the time as a median; deck water is the median of the survivors' means. "
    "A run is inconclusive if it did not become stationary, or if the sea was too small to roll the model."
)


def write_rehearsal(prediction: Prediction) -> Json:
    """Into the campaign's folder, in place of the last. It gives the results."""
    root = prediction.campaign.root
    results = prediction_json(prediction) | {"inputs_sha256": inputs_digest(prediction.campaign)}
    write_whole(root / DOCUMENT, _document(prediction))
    write_whole(root / RESULTS, to_json(results).encode())
    return results


def _document(prediction: Prediction) -> bytes:
    campaign, content = prediction.campaign, Content()
    chapter, title = Chapter(content), f"Rehearsal: {campaign.settings.name}"
    chapter.page(title)
    chapter.verdict("A prediction, not a test", summary(prediction), Status.NOT_SHOWN)
    seeds = f"{prediction.seeds} a sea from seed {prediction.first_seed}, and more at the test's Hs and for each KG"
    chapter.facts([("Ship", campaign.ship.name), ("Seeds", seeds * bool(prediction.passing))])
    for found in prediction.cases:
        chapter.heading(f"{found.case.name}, in condition {found.case.condition.name}")
        chapter.facts(case_facts(found, prediction))
    chapter.items("Warnings", prediction.warnings)
    chapter.items("How to read it", TERMS)
    for found in prediction.cases:
        for sweep in found.simulation.sweeps if found.simulation else ():
            runs = [run for run in found.runs if run.evidence.sea == sweep.tested.sea]
            with chapter.one_page():
                chapter.heading(f"{found.case.name}: the {sweep.tested.sea.name} sea", 1)
                chapter.picture(partial(boundary_plot, found, sweep, runs, runs_label(prediction)))
                chapter.table("", levels_listing(sweep), ABOUT_LEVELS)
        if simulation := found.simulation:
            chapter.page(f"{found.case.name}: KG, and the model")
            chapter.picture(partial(kg_plot, simulation, found.case.condition.kg_m, campaign.settings.sea.hs_m))
            chapter.facts(model_facts(simulation))
            for sweep in simulation.sweeps:
                if runs := [run for run in found.runs if run.evidence.sea == sweep.tested.sea]:
                    chapter.heading(f"Prediction against measurement: the {sweep.tested.sea.name} sea")
                    chapter.picture(partial(measured_plot, sweep.tested, runs, runs_label(prediction)))
    issued = datetime.now(UTC).replace(microsecond=0)
    footer = f"roro-basin {__version__} · rehearsal · {issued:%Y-%m-%d %H:%M} UTC"
    return document(content, chapter.parts, title=title, footer=footer, banner=NOTICE, issued=issued)
