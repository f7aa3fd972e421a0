"""The last rehearsal, as it is kept in the campaign's folder. The log, the report and a submission leave it out."""

import hashlib
import json
from pathlib import Path

from basin.campaign.folder import Campaign
from basin.files import sha256
from basin.jsontext import Json

FORMAT = 1
RESULTS, DOCUMENT = "rehearsal.json", "rehearsal.pdf"
NOTICE = "PREDICTION, NOT EVIDENCE: a simulation that has not been validated against a tank."


def inputs_digest(campaign: Campaign) -> str:
    """Of the files that a prediction follows from."""
    files = [*filter(None, [campaign.hull_file]), *(campaign.root / name for name in campaign.records)]
    hashes = [sha256(path) for path in files if path.is_file()]
    return hashlib.sha256(json.dumps([campaign.texts, hashes], sort_keys=True).encode()).hexdigest()


def read_rehearsal(root: Path) -> Json | None:
    """None if there is none that can be read; it can always be made again."""
    try:
        stored = json.loads((root / RESULTS).read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    return stored if isinstance(stored, dict) and stored.get("format") == FORMAT else None
