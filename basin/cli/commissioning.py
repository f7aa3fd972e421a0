"""`basin commission`: what was proved of the instruments, and what is left to confirm by hand."""

from basin.assessment.results import findings_json
from basin.campaign.folder import Campaign
from basin.cli.terminal import Terminal
from basin.control.commissioning import commission
from basin.control.people import Desk, Operator
from basin.instruments.checklist import checklist
from basin.jsontext import Json
from survival.finding import all_met, any_failed

CAUTION = "The drivers have met emulators only. Software does not replace a hardware emergency stop."


def show_checklist(campaign: Campaign, out: Terminal) -> Json:
    items = checklist(campaign.facility)
    out.result("To confirm by hand:" + "".join(f"\n  [ ] {about}: {item}" for about, item in items))
    out.result(CAUTION)
    return {"checklist": [{"about": about, "item": item} for about, item in items]}


def show_commissioning(campaign: Campaign, operator: Operator, desk: Desk, out: Terminal, *, move: bool) -> Json:
    found = commission(campaign, operator, desk, out, move=move)
    out.table(("Instrument", "Identity"), found.instruments.items())
    out.findings(found.findings)
    listed, sound = show_checklist(campaign, out), not any_failed(found.findings)
    said = "Every check is met." if all_met(found.findings) else "The flap was not moved, so its signal is not proved."
    out.result(said if sound else "A check is NOT MET: mend it before any test.", "met" if sound else "not met")
    return {
        **listed,
        "sound": sound,
        "proved": all_met(found.findings),
        "simulated": found.simulated,
        "instruments": found.instruments,
        "findings": findings_json(found.findings),
        "file": found.file,
    }
