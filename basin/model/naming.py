"""Which case or condition each table of model.toml belongs to, and the roll periods that set method 1995's sea."""

from collections.abc import Sequence
from pathlib import Path

from acquisition import RecordError
from basin.campaign.model_file import ModelFile
from basin.campaign.programme import Case
from survival import InputError
from survival.inputs import named, suggestion
from survival.ship import Ship

_OF_ONE_CASE = ("opening_length_mm", "opening_depth_mm", "opening_slope_deg", "heading_lines_mm")


def require_clear_names(model: ModelFile, cases: Sequence[Case], ship: Ship) -> None:
    """One measurement must not prove two loadings, and a later one must not hide an earlier."""
    tested = {"case": [each.name for each in cases], "condition": list({each.condition.name: 0 for each in cases})}
    known = tested | {"condition": [each.name for each in ship.condition]}
    for table in ("weight", "built", "inclining", "swing", "roll_test", "draughts"):
        seen = set()
        for number, entry in enumerate(getattr(model, table), 1):
            place = f"[[{table}]] number {number}"
            key = "case" if table == "built" or getattr(entry, "damaged", False) else "condition"
            shared = table == "weight" or (table == "built" and all(getattr(entry, k) is None for k in _OF_ONE_CASE))
            if (given := getattr(entry, key)) is None and len(tested[key]) > 1 and not shared:
                raise InputError(f"{place} must name its {key}; {suggestion('', tested[key])}")
            name = named(given, known[key], f"{place}: there is no {key}") if given else tested[key][0]
            if table not in ("weight", "built") and (key, name, getattr(entry, "axis", "")) in seen:
                raise InputError(f"{place} measures the same as an earlier one; keep the one that holds")
            seen.add((key, name, getattr(entry, "axis", "")))


def damaged_periods_s(root: Path, model: ModelFile, scale: float) -> dict[str, float]:
    """At full scale, by the case's name in lower case; under "" if it names none."""
    from basin.model.measuring import period_of

    periods_s = {}
    for number, test in enumerate(model.roll_test, 1):
        try:
            if test.damaged:
                period_s = period_of(root, test, model.uncertainty).period_s.value * scale**0.5
                periods_s[(test.case or "").casefold()] = round(period_s, 2)  # the same on every computer
        except (InputError, RecordError) as error:
            raise InputError(f"[[roll_test]] number {number}: {error}") from None
    return periods_s
