"""The programme for the recognised organisation to approve before the test."""

import hashlib
import json
from datetime import UTC, datetime

from basin import __version__
from basin.assessment.programme import (
    cases_listing,
    passed_over_in_words,
    scales_in_words,
    seas_listing,
    seeds_of,
    tank_time_in_words,
)
from basin.assessment.statement import SIMULATED
from basin.campaign.folder import Campaign
from basin.campaign.log import PROGRAMME, Log, read_log
from basin.campaign.store import RUN, writing
from basin.control.criteria import EXTENSION_STEP_S
from basin.control.people import Display
from basin.control.plan import Plan
from basin.files import sha256, write_whole
from basin.report.back import readings_listing
from basin.report.chapter import Chapter
from basin.report.pdf import Content, document
from basin.stability.statement import statement
from basin.tables import by_clause
from survival import Status
from survival.modeltest.readings import FIXED_READINGS


def issue_programme(campaign: Campaign, plan: Plan, display: Display) -> str:
    """The file's name. One that would say the same is not issued again, and one that runs were made by is kept."""
    log, content = read_log(campaign.root), Content()
    chapter = _chapter(Chapter(content), campaign, plan, log)
    digest = hashlib.sha256(json.dumps(chapter.parts, sort_keys=True).encode()).hexdigest()
    issues, name = log.events(PROGRAMME), "programme.pdf"
    if issues:
        ((name, issued_digest),), last = issues[-1]["sha256"].items(), issues[-1]
        as_issued = (campaign.root / name).is_file() and sha256(campaign.root / name) == issued_digest
        if last["content"] == digest and (campaign.root / name).is_file():
            return name
        run_since = any(log.entries.index(entry) > log.entries.index(last) for entry in log.recordings(RUN))
        if run_since or ((campaign.root / name).exists() and not as_issued):  # it may have been signed
            name = f"programme-{len(issues) + 1}.pdf"
    elif (campaign.root / name).exists():
        name = "programme-1.pdf"
    issued, revision = datetime.now(UTC).replace(microsecond=0), len(issues) + 1
    pdf = document(
        content,
        chapter.parts,
        title=f"Test programme: {campaign.settings.name}",
        footer=f"roro-basin {__version__} · programme, revision {revision} · issued {issued:%Y-%m-%d %H:%M} UTC",
        banner=SIMULATED * campaign.facility.is_virtual,
        issued=issued,
    )
    with writing(campaign, display.say) as store:
        write_whole(campaign.root / name, pdf)
        store.note(PROGRAMME, files=(name,), revision=revision, content=digest, seeds=seeds_of(campaign))
    return name


def _chapter(chapter: Chapter, campaign: Campaign, plan: Plan, log: Log) -> Chapter:
    settings, facility, size = campaign.settings, campaign.facility, campaign.ship.particulars
    basin, people = facility.basin, settings.people
    chapter.page(f"Test programme: {settings.name}")
    chapter.text(
        "Damage survival model test of a ro-ro passenger ship (Stockholm Agreement, Directive 2003/25/EC), "
        "for approval by the recognised organisation before the test."
    )
    headline = "The tank can run this programme" if plan.feasible else "This programme cannot be run as it stands"
    chapter.verdict(headline, scales_in_words(plan.scales), Status.MET if plan.feasible else Status.NOT_MET)
    facts = [
        ("Ship", f"{campaign.ship.name}; Lpp {size.lpp:g} m, B {size.breadth:g} m"),
        ("Method", f"{campaign.method.name}: {campaign.method.title}"),
        ("Model", f"1:{campaign.scale:g}; Lpp {size.lpp / campaign.scale:.3f} m at model scale"),
        ("Tank", f"{facility.name}; {basin.length_m:g} × {basin.width_m:g} m, {basin.depth_m:g} m deep"),
        ("Wave probes", f"{', '.join(f'{each:g}' for each in facility.places_m)} m from the flap"),
        ("Drift range", f"from the first probe to {facility.drift_end_m:g} m from the flap"),
        ("Tank time", tank_time_in_words(plan)),
        ("By calculation", statement(plan.calculation) if plan.calculation else ""),
        ("Client", people.client),
        ("Engineer", people.engineer),
        ("Recognised organisation", people.organisation),
        ("Witness", people.witness),
    ]
    chapter.facts(facts)
    chapter.table("Damage cases, at full scale", cases_listing(campaign))
    about = "Long-crested JONSWAP, of significant height Hs, peak period Tp and peak enhancement γ."
    about += " Each run has its own train, named by its seed."
    chapter.table("Seas and trains", seas_listing(campaign), about)
    chapter.items("Seeds passed over", passed_over_in_words(campaign, log))
    chapter.signatures(["For the tank", "For the client", "Approved for the recognised organisation"])

    chapter.page("Checks and procedure")
    chapter.text(
        f"Clauses are those of method {campaign.method.name}, and one marked I is of Annex I. A limit marked tank is "
        "this tank's own, and its figures are at model scale. A margin is the distance to the nearest limit."
    )
    chapter.findings("The rule and the tank", by_clause(plan.findings))
    chapter.items("Procedure", _procedure(campaign))
    about = "Where the text leaves room, the runs will be judged as follows. Times are at full scale."
    chapter.table("Readings of the rule", readings_listing(settings.readings), about)
    chapter.items("Fixed readings", FIXED_READINGS)
    return chapter


def _procedure(campaign: Campaign) -> list[str]:
    sea = campaign.settings.sea
    longer = (
        f" One that is not stationary goes on, {EXTENSION_STEP_S / 60:g} minutes at a time, to at most "
        f"{sea.longest_s / 60:g} minutes."
    )
    return [
        "The wave probes are calibrated at five levels, and zeroed in still water before each recording. Roll is "
        "measured from the true vertical, and is never zeroed.",
        "Each train is measured at every fixed probe without the model, and corrected until it is within tolerance.",
        "The model starts beside the first probe, heeled towards its damage, and drifts freely, beam on.",
        f"A run lasts {sea.run_minutes:g} minutes at full scale, besides ramps and the waves' travel."
        + longer * (sea.longest_s > 60 * sea.run_minutes),
        "The waves are ramped down early if the model capsizes or reaches the end of the drift range.",
        "A run that does not count stays in the record, and is repeated with the same train.",
        "A seed is passed over only before it has been run with the model, and for a physical reason that is recorded. "
        "The next unused seed of its case takes its place.",
    ]
