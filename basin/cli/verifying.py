"""`basin verify`: a campaign's folder or a submission, against its hashes and its raw data."""

import json
import tempfile
from pathlib import Path

from basin.assessment.campaign import assess
from basin.assessment.statement import WHAT_HASHES_PROVE
from basin.campaign.evidence import verify
from basin.campaign.folder import load_campaign, require_folder
from basin.campaign.log import NAME, RESULTS, read_log
from basin.cli.terminal import Terminal
from basin.control.recovery import recover_if_free, stop_abandoned_flap
from basin.jsontext import Json
from basin.submission.packing import CLAIMS
from basin.submission.unpacking import Unpacked, against_manifest, is_unpacked, unpack
from survival import InputError, Outcome
from survival.modeltest.campaign import CampaignVerdict


def show_verification(path: Path, out: Terminal) -> Json:
    if path.is_file():
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            unpacked = unpack(path, Path(folder))
            return _verified(unpacked.root, out, unpacked)
    if is_unpacked(path):
        return _verified(path, out, against_manifest(path, path))
    if not (path / NAME).exists():
        require_folder(path)
    stop_abandoned_flap(path, out)
    recover_if_free(path, out)
    return _verified(path, out, None)


def _verified(root: Path, out: Terminal, unpacked: Unpacked | None) -> Json:
    log = read_log(root)
    found = verify(root, log)
    # A submission has its programme as it was signed, and that is for its manifest to vouch for.
    faults = [*unpacked.faults, *found.faults(apart_from=log.programmes())] if unpacked else found.faults()
    verdict = None
    try:
        verdict = _judged(root, out, in_full=bool(unpacked))
    except InputError:
        if not faults:  # otherwise a changed or missing input file is the finding
            raise
    if unpacked and verdict and not faults:
        faults += _disagreements(verdict, unpacked, log.seal)
    outcome = (
        verdict.outcome if verdict and (not faults or verdict.outcome is Outcome.CAPSIZED) else Outcome.INCONCLUSIVE
    )
    simulated, complies = verdict and verdict.simulated, bool(verdict and verdict.complies and not faults)
    for fault in faults:
        out.result(fault, "not met")
    state = "NOT as recorded" if faults else "as recorded"
    out.result(
        f"The evidence is {state}: {len(found.sound)} files match their SHA-256.", "not met" if faults else "met"
    )
    out.result(f"Verdict from the raw data: {outcome}{' (simulated)' * bool(simulated)}")
    if unpacked:
        out.result("The test meets the method in every finding." if complies else "Compliance is not shown.")
        out.result(
            f"Seal of the log's last evidence, to compare with the witness's copy: {log.seal}\n{WHAT_HASHES_PROVE}"
        )
    return {
        "verdict": outcome,
        "simulated": simulated,
        **({"complies": complies} if unpacked else {}),
        "intact": not faults,
        "faults": faults,
        "file_count": len(found.sound),
        "log_seal": log.seal,
        **{key: getattr(found, key) for key in ("changed", "missing", "added", "unfinished", "log_faults")},
    }


def _judged(root: Path, out: Terminal, *, in_full: bool) -> CampaignVerdict:
    campaign = load_campaign(root)
    if in_full and campaign.hull_file and not campaign.hull_inside:
        raise InputError("the submission's hull file is not in it")
    with out.progress("damage cases", 1) as done:
        return assess(campaign).verdict(campaign.calculation(done) if in_full else None)


def _disagreements(verdict: CampaignVerdict, unpacked: Unpacked, seal: str) -> list[str]:
    try:
        results = json.loads((unpacked.root / RESULTS).read_bytes())
    except (OSError, ValueError):
        return [f"it has no {RESULTS} that can be read"]
    campaign = load_campaign(unpacked.root)
    found = (campaign.settings.name, campaign.ship.name, verdict.outcome, verdict.complies, verdict.simulated, seal)
    recomputed = dict(zip(CLAIMS, found, strict=True))
    return [
        f"{where} gives {key} as {claims.get(key)}, and the raw data as {value}"
        for where, claims in ((RESULTS, results), ("the manifest", unpacked.claims))
        for key, value in recomputed.items()
        if claims.get(key) != value
    ]
