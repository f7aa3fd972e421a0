"""The intact ship: her hydrostatic table, her cross curves, and each condition's GZ curve."""

from dataclasses import dataclass

import numpy as np

from survival.hydrostatics.curve import settle
from survival.hydrostatics.floating import Buoyancy, Weight, float_at
from survival.hydrostatics.loading import load
from survival.hydrostatics.vessel import Vessel
from survival.ship import Condition

KN_HEELS_DEG = np.array([0.0, 5, 10, 15, 20, 30, 40, 50, 60])


@dataclass(frozen=True, kw_only=True)
class TableRow:
    """At even keel. `kn_m` is at `KN_HEELS_DEG`, with free trim; `mct` takes the longitudinal BM for GM."""

    draught_m: float
    volume_m3: float
    displacement_t: float
    lcb_m: float
    kb_m: float
    waterplane_m2: float
    lcf_m: float
    km_m: float
    kml_m: float
    tpc_t_per_cm: float
    mct_t_m_per_cm: float
    kn_m: tuple[float, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class IntactStability:
    """GM and GZ allow for free surfaces. Heel is to starboard; `equilibrium_deg` is None if she capsizes."""

    name: str
    displacement_t: float
    volume_m3: float
    draught_m: float
    trim_m: float
    lcb_m: float
    kb_m: float
    km_m: float
    lcg_m: float
    tcg_m: float
    kg_m: float
    free_surface_m: float
    gm_m: float
    equilibrium_deg: float | None
    heel_deg: np.ndarray
    gz_m: np.ndarray
    kn_m: np.ndarray
    warnings: tuple[str, ...]


def table_draughts_m(vessel: Vessel) -> np.ndarray:
    """About a dozen round figures, from the keel to the deck."""
    low, high = max(0.0, vessel.mesh.bounds[0, 2]), vessel.deck_m or vessel.mesh.bounds[1, 2]
    if high <= low:
        low = vessel.mesh.bounds[0, 2]
    power = 10 ** np.floor(np.log10((high - low) / 16))
    step = next(power * factor for factor in (1, 2, 2.5, 5, 10) if (high - low) / (power * factor) <= 16)
    return np.round(step * np.arange(np.floor(low / step + 1e-6) + 1, np.ceil(high / step - 1e-6)), 9)


def hydrostatic_table(vessel: Vessel, draughts_m: np.ndarray) -> list[TableRow]:
    """Draughts at which the hull is not in the water, or is under it, are left out."""
    found = vessel.intact.below(np.tile([0.0, 0.0, 1.0], (len(draughts_m), 1)), np.asarray(draughts_m, dtype=float))
    rows, density = [], vessel.density
    for draught_m, (volume, *moments), plane in zip(draughts_m, found.solid, found.plane, strict=True):
        if volume <= 0 or plane[0, 0] <= 1e-9 * vessel.mesh.size**2:
            continue
        (lcb_m, _, kb_m), area = np.array(moments) / volume, plane[0, 0]
        along, across = (plane[axis, axis] - plane[0, axis] ** 2 / area for axis in (1, 2))
        heeled = float_at(Buoyancy(vessel.intact), Weight(volume, np.array([lcb_m, 0, 0])), KN_HEELS_DEG)
        rows.append(
            TableRow(
                draught_m=float(draught_m),
                volume_m3=volume,
                displacement_t=volume * density,
                lcb_m=lcb_m,
                kb_m=kb_m,
                waterplane_m2=area,
                lcf_m=plane[0, 1] / area,
                km_m=kb_m + across / volume,
                kml_m=kb_m + along / volume,
                tpc_t_per_cm=area * density / 100,
                mct_t_m_per_cm=along * density / (100 * vessel.ship.particulars.lpp),
                kn_m=tuple(heeled.gz_m.tolist()),
            )
        )
    return rows


def intact_stability(vessel: Vessel, condition: Condition) -> IntactStability:
    loading = load(vessel, condition)
    weight, upright = loading.weight, loading.upright
    curve = settle(Buoyancy(vessel.intact), weight, towards=1, near=upright)
    heel_deg, gz_m, _ = curve.whole_degrees()
    solid = vessel.intact.below(upright.up, upright.level_m).solid[0]
    lcg_m, tcg_m, fluid_kg_m = weight.centre_m.tolist()
    heel = np.radians(heel_deg)
    return IntactStability(
        name=condition.name,
        displacement_t=loading.displacement_t,
        volume_m3=weight.volume_m3,
        draught_m=loading.draught_m,
        trim_m=loading.trim_m,
        lcb_m=solid[1] / solid[0],
        kb_m=solid[3] / solid[0],
        km_m=fluid_kg_m + loading.gm_m,
        lcg_m=lcg_m,
        tcg_m=tcg_m,
        kg_m=loading.kg_m,
        free_surface_m=loading.free_surface_m,
        gm_m=loading.gm_m,
        equilibrium_deg=curve.equilibrium_deg,
        heel_deg=heel_deg,
        gz_m=gz_m,
        kn_m=gz_m + fluid_kg_m * np.sin(heel) - tcg_m * np.cos(heel),
        warnings=loading.warnings,
    )
