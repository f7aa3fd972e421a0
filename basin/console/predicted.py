"""The last rehearsal, as far as the console shows it."""

from dataclasses import dataclass

import numpy as np

from basin.campaign.folder import Campaign
from basin.jsontext import Json
from basin.rehearsal.stored import inputs_digest, read_rehearsal


@dataclass(frozen=True, eq=False, kw_only=True)
class PredictedCase:
    """Each of `seas` has the rows Hs, chance of capsize in per cent, and its two bounds."""

    facts: dict[str, str]
    seas: dict[str, np.ndarray]


@dataclass(frozen=True, eq=False, kw_only=True)
class Predicted:
    """It `is_current` if the input files are as they were when it was made."""

    summary: str
    is_current: bool
    warnings: tuple[str, ...]
    cases: dict[str, PredictedCase]


def predicted_for(campaign: Campaign) -> Predicted | None:
    """A file that is damaged is as none: it is no evidence, and must not keep the campaign from being read."""
    if (stored := read_rehearsal(campaign.root)) is None:
        return None
    try:
        return Predicted(
            summary=str(stored["summary"]),
            is_current=stored["inputs_sha256"] == inputs_digest(campaign),
            warnings=tuple(map(str, stored["warnings"])),
            cases={str(each["name"]): _case(each) for each in stored["cases"]},
        )
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        return None


def _case(stored: Json) -> PredictedCase:
    def rows(levels: list[Json]) -> np.ndarray:
        given = [[each["hs_m"], each["chance_of_capsize"], *each["chance_of_capsize_bounds"]] for each in levels]
        return (np.array(given, dtype=float) * [1, 100, 100, 100]).reshape(-1, 4).T

    return PredictedCase(
        facts={name: str(fact) for name, fact in stored["facts"].items()},
        seas={str(sea["name"]): rows(sea["levels"]) for sea in stored["seas"]},
    )
