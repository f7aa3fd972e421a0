"""Which case or condition each table of model.toml belongs to, and the roll periods that set method 1995's sea."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from acquisition import RecordError
from basin.campaign.model_file import ModelFile
from basin.campaign.programme import Case
from survival import InputError
from survival.inputs import named, suggestion
from survival.ship import Ship

_TABLES = ("weight", "built", "inclining", "swing", "roll_test", "draughts")
_OF_ONE_CASE = ("opening_length_mm", "opening_depth_mm", "opening_slope_deg", "heading_lines_mm")


def of_these_cases(model: ModelFile, cases: Sequence[Case], ship: Ship) -> tuple[ModelFile, list[str]]:
    """Without the tables that cannot be placed, and why each cannot: one measurement must not prove two loadings."""
    tested = {"case": [each.name for each in cases], "condition": list({each.condition.name: 0 for each in cases})}
    known = tested | {"condition": [each.name for each in ship.condition]}
    kept: dict[str, list[object]] = {table: [] for table in _TABLES}
    unused, seen = [], set()
    for table in _TABLES:
        for number, entry in enumerate(getattr(model, table), 1):
            place = f"[[{table}]] number {number}"
            key = "case" if table == "built" or getattr(entry, "damaged", False) else "condition"
            shared = table == "weight" or (table == "built" and all(getattr(entry, k) is None for k in _OF_ONE_CASE))
            try:
                if (given := getattr(entry, key)) is None and len(tested[key]) > 1 and not shared:
                    raise InputError(f"it must name its {key}; {suggestion('', tested[key])}")
                name = named(given, known[key], f"there is no {key}") if given else tested[key][0]
                if (measures := (table, key, name, getattr(entry, "axis", ""))) in seen:
                    raise InputError("it measures the same as an earlier one; keep the one that holds")
            except InputError as error:
                unused.append(f"{place} of model.toml is not used: {error}")
                continue
            seen |= set() if table in ("weight", "built") else {measures}
            kept[table].append(entry)
    return model.model_copy(update=kept), unused


def damaged_periods_s(root: Path, model: ModelFile, scale: float) -> dict[str, float]:
    """At full scale, by the case's name in lower case; under "" if it names none."""
    from basin.model.measuring import period_of

    periods_s = {}
    for test in reversed([each for each in model.roll_test if each.damaged]):
        with suppress(InputError, RecordError):  # its finding says why it shows nothing
            period_s = period_of(root, test, model.uncertainty).period_s.value * scale**0.5
            periods_s[(test.case or "").casefold()] = round(period_s, 2)  # the same on every computer
    return periods_s
