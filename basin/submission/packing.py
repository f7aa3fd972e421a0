"""A campaign, with a fresh report and a manifest, as one zip."""

import hashlib
import json
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from basin import __version__
from basin.assessment.statement import SIMULATED, WHAT_HASHES_PROVE
from basin.campaign.evidence import EVIDENCE_FOLDERS, verify
from basin.campaign.folder import Campaign
from basin.campaign.log import NAME, read_log
from basin.campaign.store import writing
from basin.control.people import Display
from basin.files import sha256
from basin.jsontext import Json
from survival import InputError

MANIFEST, READ_ME = "manifest.json", "READ-ME.txt"
FORMAT = 1
CLAIMS = ("campaign", "ship", "verdict", "complies", "simulated", "log_seal")
_PACKED_ALREADY = (".h5", ".mkv", ".webm", ".mp4", ".mov", ".avi", ".pdf", ".jpg", ".jpeg", ".png", ".gz")


@dataclass(frozen=True)
class Packed:
    results: Json
    files: int
    sha256: str


def pack(campaign: Campaign, out: Path, display: Display) -> Packed:
    from basin.report.write import report_into

    root = campaign.root
    if campaign.hull_file and not campaign.hull_inside:
        raise InputError(f"{campaign.hull_file} lies outside the campaign; copy it in, and name it so in ship.toml")
    if any(out.resolve().is_relative_to((root / each).resolve()) for each in EVIDENCE_FOLDERS):
        raise InputError(f"{out} would lie among the evidence; put it elsewhere")
    with writing(campaign, display.say) as store:
        log = read_log(root)
        if faults := verify(root, log).faults(apart_from=log.inputs() | log.documents()):
            raise InputError(f"only evidence that is as it was recorded can be submitted: {'; '.join(faults)}")
        results = report_into(store, campaign, display)
        log = read_log(root)
        # A programme may have been signed since it was issued, or thrown away: it goes in as it now is.
        signed = [each.name for each in root.glob("report-*.pdf")]
        names = sorted(name for name in {*log.hashes(), NAME, *signed} if (root / name).is_file())
        partial = out.with_name(out.name + ".partial")
        try:
            with display.progress("submission", len(names)) as done:
                _write(partial, root, names, results, done)
            partial.replace(out)
        finally:
            partial.unlink(missing_ok=True)
    return Packed(results, len(names), sha256(out))


def _write(path: Path, root: Path, names: list[str], results: Json, done: Callable[[float], None]) -> None:
    files = {}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for number, name in enumerate(names):
            stored = name.lower().endswith(_PACKED_ALREADY)
            archive.write(root / name, name, zipfile.ZIP_STORED if stored else None)
            files[name] = sha256(root / name)
            done(number)
        archive.writestr(READ_ME, read_me := _read_me(results).encode("utf-8-sig"))
        files[READ_ME], about = hashlib.sha256(read_me).hexdigest(), {key: results[key] for key in CLAIMS}
        manifest = {"format": FORMAT, "software": f"roro-basin {__version__}", **about, "sha256": files}
        archive.writestr(MANIFEST, json.dumps(manifest, indent=2))
    with zipfile.ZipFile(path) as archive:
        for name, digest in files.items():
            with archive.open(name) as member:
                if hashlib.file_digest(member, "sha256").hexdigest() != digest:  # type: ignore[call-overload]
                    raise OSError(f"{name} did not read back from the zip as it was written")


def _read_me(results: Json) -> str:
    paragraphs = [
        f"{results['campaign']}: {results['ship']}",
        *[SIMULATED] * results["simulated"],
        results["statement"],
        "report.pdf is the report, and results.json its figures. The .toml files are the inputs; runs, calibrations "
        f"and videos hold the raw data; log.jsonl says what was done, and when. {MANIFEST} has each file's SHA-256.",
        f"To check the files and work the verdict out again from the raw data, install roro-basin {__version__} or "
        "later and run: basin verify <this zip>",
        WHAT_HASHES_PROVE,
    ]
    return "\r\n\r\n".join(paragraphs) + "\r\n"
