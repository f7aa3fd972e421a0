"""The ship as drawn from her geometry: profile, plan and section, with what is flooded."""

from collections.abc import Collection
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Patch, PathPatch, Polygon, Rectangle
from matplotlib.path import Path

from basin.report.look import BLUE, ORANGE, RED
from basin.tables import shown
from survival.damage.cases import DamageCase, InboardLine, generates, zone_edges_m
from survival.damage.flooding import deck_water_above_sea_m
from survival.damage.study import CaseResult
from survival.hydrostatics.floating import axes as sea_axes
from survival.hydrostatics.vessel import Vessel

SEA, FLOOD, STEEL, DECK = "#dcebf7", "#7fb0dc", "#444444", "#f6f0dc"


def _hull(axes: Axes, segments: np.ndarray) -> PathPatch:
    """Fills an outline, given as loose segments, by a fan of triangles. All else is clipped to it."""
    fan = np.concatenate([np.zeros_like(segments[:, :1]), segments, np.zeros_like(segments[:, :1])], axis=1)
    codes = np.tile([Path.MOVETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY], len(fan))
    patch = PathPatch(Path(fan.reshape(-1, 2), codes), facecolor="white", linewidth=0, zorder=1)
    axes.add_artist(patch)
    axes.add_collection(LineCollection(list(segments), colors="black", linewidths=0.9, capstyle="round", zorder=5))
    axes.set_aspect("equal")
    axes.grid(False)
    return patch


def _within(axes: Axes, hull: PathPatch, patch: Patch) -> None:
    axes.add_artist(patch)
    patch.set_clip_path(hull)


def _view(axes: Axes, vessel: Vessel, axis: int, level_m: float, flooded: Collection[str], *, cut: bool) -> None:
    """Square to y or z. Unless it is a `cut`, flooded spaces that lie off the plane show too."""
    across = [0, 3 - axis]
    hull = _hull(axes, vessel.mesh.section(axis, level_m)[:, :, across])
    for name, space in vessel.spaces.items():
        for box in space.boxes:
            if box[0, axis] <= level_m < box[1, axis] or (name in flooded and not cut):
                (x, y), (width, height) = box[0, across], np.ptp(box[:, across], axis=0)
                colour = FLOOD if name in flooded else DECK if space.is_roro else "none"
                patch = Rectangle((x, y), width, height, facecolor=colour, edgecolor=STEEL, linewidth=0.4)
                patch.set_zorder(3 if name in flooded else 2)
                _within(axes, hull, patch)
    (low, high), room = vessel.mesh.bounds[:, across], 0.012 * vessel.mesh.size
    axes.set(
        xlim=(low[0] - room, high[0] + room), ylim=(low[1] - room, high[1] + room), ylabel=f"{'xyz'[3 - axis]} [m]"
    )


def draw_plan(profile: Axes, plan: Axes, vessel: Vessel, deepest_m: float, case: DamageCase | None) -> None:
    """The centreline profile, and the plan at the subdivision waterline."""
    flooded = case.flooded if case else ()
    _view(profile, vessel, 1, 1e-6 * vessel.mesh.size, flooded, cut=False)
    _view(plan, vessel, 2, deepest_m, flooded, cut=True)
    profile.axhline(deepest_m, color=BLUE, linewidth=0.6, linestyle="--", zorder=6)
    profile.set_title(
        "Profile"
        + (", with the flooded spaces in blue" if case else ", with ro-ro spaces shaded")
        + "; ▼ unprotected opening" * bool(vessel.ship.opening)
    )
    profile.tick_params(labelbottom=False)
    plan.set_title(
        f"Plan at {deepest_m:.2f} m, port side up" + ", with the opening and its B/5 extent in red" * bool(case)
    )
    plan.set_xlabel("x [m]")
    for opening in vessel.ship.opening:
        profile.plot(opening.x, opening.z, "v", color=ORANGE, markersize=4, zorder=7, clip_on=False)
    if generates(vessel):
        edges = np.array(zone_edges_m(vessel))
        for zone, x in enumerate((edges[1:] + edges[:-1]) / 2, 1):
            profile.text(x, 1.02 * deepest_m, str(zone), ha="center", va="bottom", fontsize=6.5, zorder=7)
    if case:
        line = InboardLine(vessel, deepest_m)
        shell_m = max(line.shell_m((x, x), case.sign) for x in case.x_m)
        y = -case.sign * np.array([shell_m, line.at(case.x_m, case.sign)])
        plan.fill(np.repeat(case.x_m, 2), y[[0, 1, 1, 0]], fill=False, edgecolor=RED, hatch="////", zorder=7)


def _below(corners: np.ndarray, height_m: float) -> np.ndarray:
    """The part of a convex polygon under a level."""
    kept = []
    for here, ahead in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        if here[1] <= height_m:
            kept.append(here)
        if (here[1] - height_m) * (ahead[1] - height_m) < 0:
            kept.append(here + (ahead - here) * (height_m - here[1]) / (ahead[1] - here[1]))
    return np.array(kept)


def draw_section(axes: Axes, result: CaseResult) -> None:
    """Through the middle of the opening, looking forward: at rest with deck water, or failing that without."""
    damaged, water, vessel = result.damaged, result.water, result.damaged.vessel
    curve = next((each for each in (water.curve, damaged.curve) if each.equilibrium_deg is not None), None)
    lying = curve.lying_at(curve.equilibrium_deg or 0.0) if curve else damaged.loading.upright
    x_m = float(
        np.clip(np.mean(result.case.x_m), *vessel.mesh.bounds[:, 0] + np.array([1e-3, -1e-3]) * vessel.mesh.size)
    )
    up, _, port = (axis[0] for axis in sea_axes(np.radians(lying.heel_deg), lying.trim))
    frame = np.array([-port * result.case.sign * damaged.case.sign, up]).T

    def seen(points: np.ndarray) -> np.ndarray:
        return points @ frame - [0, lying.level_m[0]]

    outline = seen(vessel.mesh.section(0, x_m))
    hull, surface_m = _hull(axes, outline), 0.0
    wet = water.spaces if curve is water.curve else ()
    if wet and water.height_m:
        surface_m = float(deck_water_above_sea_m(vessel, wet, lying, height_m=water.height_m)[0])
    for name, space in vessel.spaces.items():
        for low, high in space.boxes[(space.boxes[:, 0, 0] <= x_m) & (x_m < space.boxes[:, 1, 0])]:
            corners = seen(np.array(list(product([x_m], [low[1], high[1]], [low[2], high[2]])))[[0, 1, 3, 2]])
            _within(axes, hull, Polygon(corners, fill=False, edgecolor=STEEL, linewidth=0.4, zorder=4))
            for level_m, colour, full in ((surface_m, RED, wet), (0.0, FLOOD, damaged.case.flooded)):
                if name in full and len(part := _below(corners, level_m)):
                    _within(axes, hull, Polygon(part, facecolor=colour, linewidth=0, zorder=3))
    low, high = outline.min(axis=(0, 1)), outline.max(axis=(0, 1))
    room = 0.08 * (high - low).max()
    axes.axhspan(low[1] - room, 0, color=SEA, linewidth=0, zorder=0)
    axes.axhline(0, color=BLUE, linewidth=0.6, zorder=6)
    axes.set(xlim=(low[0] - room, high[0] + room), ylim=(low[1] - room, max(high[1], 0) + room))
    axes.set(xlabel="To starboard [m]", ylabel="Above the sea [m]")
    if curve is None:
        state = "No equilibrium; drawn as intact"
    elif wet:
        tonnes = shown(float(lying.deck_water_m3[0]) * vessel.density, 0, "t")
        state = f"Heel {shown(curve.equilibrium_deg, 1, 'deg')}; {tonnes} on deck (red)"
    else:
        lost = "; none with water" * (curve is not water.curve)
        state = f"Dry equilibrium at {shown(curve.equilibrium_deg, 1, 'deg')}{lost}"
    axes.set_title(f"Section at x = {x_m:.1f} m, looking forward\n{state}", loc="center")
