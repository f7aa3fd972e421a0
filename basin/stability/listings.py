"""The tables of hydrostatics and of damage stability."""

from collections.abc import Sequence
from typing import Any

from basin.tables import Listing, shown
from survival import Finding
from survival.damage.cases import DamageCase
from survival.damage.limits import Limit, LimitCurve
from survival.damage.ranking import Ranking, ranking_area_m_rad
from survival.damage.study import CaseResult
from survival.finding import overall
from survival.hydrostatics.intact import KN_HEELS_DEG, IntactStability, TableRow
from survival.hydrostatics.vessel import Vessel

_CONDITION = {
    "displacement_t": "Δ [t]",
    "volume_m3": "Volume [m³]",
    "draught_m": "Draught [m]",
    "trim_m": "Trim [m]",
    "equilibrium_deg": "Heel [deg]",
    "lcb_m": "LCB [m]",
    "kb_m": "KB [m]",
    "km_m": "KM [m]",
    "kg_m": "KG [m]",
    "free_surface_m": "Free surf. [m]",
    "gm_m": "GM [m]",
}
_TABLE = {
    "draught_m": "Draught [m]",
    "volume_m3": "Volume [m³]",
    "displacement_t": "Δ [t]",
    "lcb_m": "LCB [m]",
    "kb_m": "KB [m]",
    "waterplane_m2": "WP area [m²]",
    "lcf_m": "LCF [m]",
    "km_m": "KM [m]",
    "kml_m": "KML [m]",
    "tpc_t_per_cm": "TPC [t/cm]",
    "mct_t_m_per_cm": "MCT [t·m/cm]",
}


def _stacked(columns: Sequence[str]) -> list[str]:
    return [column.replace(" [", "\n[") for column in columns]


def _cells(row: Any, keys: Sequence[str]) -> list[str]:
    """Lengths to the millimetre; amounts to five figures or more, so that a model-sized hull shows too."""

    def cell(key: str, value: float | None) -> str:
        if value is None or key.endswith(("_m", "_deg")):
            return shown(value, 3 if key.endswith("_m") else 2)
        return shown(value, 1) if value >= 1000 else f"{value:#.5g}"

    return [cell(key, getattr(row, key)) for key in keys]


def conditions(intact: Sequence[IntactStability]) -> Listing:
    rows = [[each.name, *_cells(each, list(_CONDITION))] for each in intact]
    return Listing(_stacked(["Condition", *_CONDITION.values()]), rows)


def righting_levers(intact: Sequence[IntactStability]) -> Listing:
    angles = [int(angle) for angle in KN_HEELS_DEG]
    rows = [[c.name, *(shown(c.gz_m[n] if n < len(c.gz_m) else None, 3) for n in angles)] for c in intact]
    return Listing(["GZ [m] at", *(f"{angle}°" for angle in angles)], rows)


def hydrostatics(table: Sequence[TableRow]) -> Listing:
    return Listing(_stacked(list(_TABLE.values())), [_cells(row, list(_TABLE)) for row in table], texts=0)


def cross_curves(table: Sequence[TableRow]) -> Listing:
    rows = [[*_cells(row, ["draught_m", "displacement_t"]), *(shown(kn, 3) for kn in row.kn_m[1:])] for row in table]
    return Listing(_stacked(["Draught [m]", "Δ [t]", *(f"KN {a:g}° [m]" for a in KN_HEELS_DEG[1:])]), rows, texts=0)


def compartments(vessel: Vessel) -> Listing:
    rows = [
        [
            name + "".join(f"; cross-floods {other}" for other in space.compartment.cross_floods),
            space.compartment.kind,
            *(f"{shown(low, 2)} to {shown(high, 2)}" for low, high in space.mesh.bounds.T),
            shown(space.volume_m3, 1),
            shown(space.compartment.floodable, 2),
        ]
        for name, space in vessel.spaces.items()
    ]
    return Listing(["Compartment", "Kind", "x [m]", "y [m]", "z [m]", "Volume [m³]", "Permeability"], rows)


def damages(cases: Sequence[DamageCase]) -> Listing:
    rows = [
        [case.name, "; ".join(case.flooded), f"{shown(case.x_m[0], 2)} to {shown(case.x_m[1], 2)}", str(case.zones)]
        for case in cases
    ]
    return Listing(["Damage", "Floods", "Opening, x [m]", "Zones"], rows, texts=2)


def _residual(findings: Sequence[Finding]) -> list[str]:
    found = {finding.clause: finding.found for finding in findings}
    return [shown(found["8.2.3.1"], 1), shown(found["8.2.3.2"], 4), shown(found["8.2.3.3"], 3)]


def cases(results: Sequence[CaseResult], *, wide: bool) -> Listing:
    """The wide one is of a single condition, and has the figures of 8.2.3 too."""
    residual = ["Range [deg]", "Area [m·rad]", "GZ [m]"] * wide
    columns = ["Damage", *["Condition"] * (not wide), "Draught [m]", *["Trim [m]"] * wide, "fr [m]", "Heel [deg]"]
    columns += [*residual, "Dry", "hw [m]", "Heel [deg]", *residual, "With\nwater"]
    rows = []
    for result in results:
        damaged, water = result.damaged, result.water
        rows.append(
            [
                result.damage,
                *[result.condition] * (not wide),
                *(shown(value, 3) for value in (*damaged.draught_and_trim_m[: 1 + wide], damaged.freeboard_m)),
                shown(damaged.curve.equilibrium_deg, 1),
                *_residual(damaged.dry_findings) * wide,
                overall(damaged.dry_findings),
                shown(water.height_m, 3),
                shown(water.curve.equilibrium_deg, 1),
                *_residual(water.findings) * wide,
                overall(water.findings),
            ]
        )
    return Listing(_stacked(columns), rows, texts=2 - wide)


def ranked(ranking: Ranking, most: int) -> Listing:
    rows = [
        [
            each.case.name,
            each.loading.name,
            shown(ranking_area_m_rad(each, ranking.method), 4),
            shown(each.freeboard_m, 3),
            shown(each.off_midships_percent, 1),
            ", ".join(["worst"] * (each is ranking.worst) + ["midship"] * (each is ranking.midship)),
        ]
        for place, each in enumerate(ranking.ranked)
        if place < most or each is ranking.midship
    ]
    return Listing(["Damage", "Condition", "Area [m·rad]", "fr [m]", "Off midships [% Lpp]", "To test"], rows)


def limits(curve: LimitCurve) -> Listing:
    def cells(what: str, draught_m: float, limit: Limit) -> list[str]:
        governed = ": ".join(filter(None, [limit.damage, limit.criterion]))
        return [f"{what}; {governed}", *(shown(value, 3) for value in (draught_m, limit.kg_m, limit.gm_m))]

    rows = [cells("Intact", row.draught_m, row.intact) for row in curve.rows]
    rows += [cells("Dry", row.draught_m, row.dry) for row in curve.rows]
    rows += [cells("With water", row.draught_m, row.with_water) for row in curve.rows]
    rows += [cells("Overall", row.draught_m, row.overall) for row in curve.rows]
    rows += [
        ["After the model test", *(shown(value, 3) for value in (row.draught_m, row.km_m - gm_m, gm_m))]
        for row in curve.rows
        if (gm_m := row.after_test_gm_m) is not None
    ]
    return Listing(["Limit, and what governs it", "Draught [m]", "Greatest KG [m]", "Least GM [m]"], rows)
