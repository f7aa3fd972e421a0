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
    hull = campaign.hull_file and sha256(campaign.hull_file)
    return hashlib.sha256(json.dumps([campaign.texts, hull], sort_keys=True).encode()).hexdigest()


def read_rehearsal(root: Path) -> Json | None:
    """None if there is none that can be read; it can always be made again."""
    try:
        stored = json.loads((root / RESULTS).read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    return stored if isinstance(stored, dict) and stored.get("format") == FORMAT else None
