"""The general, weather and passenger criteria of the IS Code as findings, for heel to one side."""

from dataclasses import replace

from survival.damage.moments import heeling_moments
from survival.finding import Finding, Status, all_met, holds, within
from survival.hydrostatics.curve import Side
from survival.hydrostatics.loading import Loading
from survival.hydrostatics.vessel import Vessel
from survival.intact.heeling import GRAVITY_M_S2, heel_under_deg
from survival.intact.weather import Areas, Roll, Wind
from survival.ship import Ship

FIRST_DEG, SECOND_DEG = 30.0, 40.0  # 2.2.1 and 2.2.2
AREAS_M_RAD = ((0.0, FIRST_DEG, 0.055), (0.0, SECOND_DEG, 0.09), (FIRST_DEG, SECOND_DEG, 0.03))  # 2.2.1
LEAST_GZ_M = 0.20  # 2.2.2
PEAK_DEG, WIDE_PEAK_DEG, WIDE_B_OVER_D, WIDE_AREA_M_RAD_PER_DEG = 25.0, 15.0, 2.5, 0.001  # 2.2.3, and its alternative
LEAST_GM_M = 0.15  # 2.2.4
WEATHER_CLAUSE, STEADY_HEEL_DEG, SHARE_OF_DECK_ANGLE = "IS 2.3.1", 16.0, 0.8
PASSENGER_HEEL_DEG, TURNING_FACTOR = 10.0, 0.200  # 3.1.1 and 3.1.2
KNOT_M_S = 1852 / 3600

NO_PROFILE = "needs a wind_profile from the waterline up"


def _area_m_rad(side: Side, start_deg: float, stop_deg: float) -> float:
    return side.area_m_rad(stop_deg) - side.area_m_rad(start_deg)


def _cut_short(side: Side, before_deg: float) -> str:
    if side.equilibrium_deg is None:
        return "no equilibrium: she capsizes"
    what = {"opening": "flooding", "vanishing": "GZ vanishes", "sinking": "she sinks"}.get(side.ended_by)
    return f"{what} at {side.end_deg:.1f}°" if what and side.end_deg <= before_deg else ""


def _overcome(finding: Finding, side: Side) -> Finding:
    note = "; ".join(filter(None, ["GZ does not reach the heeling lever", _cut_short(side, side.end_deg)]))
    return replace(finding, status=Status.NOT_MET, note=note)


def check_gm(loading: Loading) -> Finding:
    return within("IS 2.2.4", "GM, after free surfaces", loading.gm_m, "m", least=LEAST_GM_M)


def check_curve(vessel: Vessel, side: Side) -> list[Finding]:
    """2.2.1 to 2.2.3. Nothing counts beyond the range, which an unprotected opening ends."""
    areas = [
        within(
            "IS 2.2.1",
            f"Area under GZ {f'from {start:g}° ' * bool(start)}to {stop:g}°",
            _area_m_rad(side, start, stop),
            "m·rad",
            least=least,
            note=_cut_short(side, stop),
        )
        for start, stop, least in AREAS_M_RAD
    ]
    heel_deg, gz_m = side.in_range()
    greatest = within(
        "IS 2.2.2",
        f"Greatest GZ at {FIRST_DEG:g}° or more",
        gz_m[heel_deg >= FIRST_DEG].max(initial=0.0),
        "m",
        least=LEAST_GZ_M,
        note=_cut_short(side, FIRST_DEG),
    )
    return [*areas, greatest, *_check_peak(vessel, side)]


def _check_peak(vessel: Vessel, side: Side) -> list[Finding]:
    """Without a stated depth, D lies somewhere from the deck to the top of the hull."""
    peak_deg, size, top_m = side.peak[0], vessel.ship.particulars, float(vessel.mesh.bounds[1, 2])

    def angle(least_deg: float, note: str) -> Finding:
        return within("IS 2.2.3", "Heel at the greatest GZ", peak_deg, "deg", least=least_deg, note=note)

    at_the_end = side.ended_by == "end of curve" and peak_deg >= side.end_deg
    usual = angle(PEAK_DEG, "or more" if at_the_end else _cut_short(side, peak_deg))
    deepest_wide_m = size.breadth / WIDE_B_OVER_D
    if usual.met or side.equilibrium_deg is None or (size.depth or vessel.deck_m or top_m) > deepest_wide_m:
        return [usual]
    note = f"the alternative for B/D ≥ {WIDE_B_OVER_D:g}"
    least = AREAS_M_RAD[0][2] + WIDE_AREA_M_RAD_PER_DEG * (FIRST_DEG - peak_deg)
    area_m_rad = _area_m_rad(side, 0, peak_deg)
    wide = [
        angle(WIDE_PEAK_DEG, note),
        within("IS 2.2.3", "Area under GZ to its greatest", area_m_rad, "m·rad", least=least, note=note),
    ]
    if all_met(wide) and (size.depth or top_m) > deepest_wide_m:
        return [replace(each, status=Status.NOT_SHOWN, note=f"{note} needs depth") for each in wide]
    return wide


def _check_heel(clause: str, subject: str, side: Side, lever_m: float | None, most_deg: float, lacks: str) -> Finding:
    if lever_m is None:
        return within(clause, subject, None, "deg", most=most_deg, note=lacks)
    heel_deg = heel_under_deg(side, lever_m)
    finding = within(clause, subject, heel_deg, "deg", most=most_deg, note=f"lever {lever_m:.3f} m")
    return _overcome(finding, side) if heel_deg is None else finding


def check_steady_wind(side: Side, wind: Wind | None, *, deck_deg: float | None) -> list[Finding]:
    lever_m = wind.lw1_m if wind else None
    steady = _check_heel(WEATHER_CLAUSE, "Heel in steady wind", side, lever_m, STEADY_HEEL_DEG, NO_PROFILE)
    subject, share = "Heel in steady wind, by the deck edge", f"{SHARE_OF_DECK_ANGLE * 100:g} %"
    if deck_deg is None:
        lacks = "needs deck_height" if wind else f"{NO_PROFILE}, and deck_height"
        return [steady, holds(WEATHER_CLAUSE, subject, f"≤ {share} of its immersion", None, note=lacks)]
    deck = _check_heel(WEATHER_CLAUSE, subject, side, lever_m, SHARE_OF_DECK_ANGLE * deck_deg, NO_PROFILE)
    return [steady, deck if deck.found is None else replace(deck, note=f"{share} of {deck_deg:.1f}°")]


def check_gust(side: Side, wind: Wind | None, roll: Roll | None, areas: Areas | None) -> Finding:
    subject = "Area b, against area a"
    if roll and areas:
        note = f"to {areas.ended_by}, {areas.end_deg:.1f}°" + "; outside the formula's range" * bool(roll.outside)
        return within(WEATHER_CLAUSE, subject, areas.b_m_rad, "m·rad", least=areas.a_m_rad, note=note)
    unjudged = holds(WEATHER_CLAUSE, subject, "≥ area a", None, note=NO_PROFILE)
    if wind is None:
        return unjudged
    if heel_under_deg(side, wind.lw2_m) is None:
        return _overcome(unjudged, side)
    return replace(unjudged, note="she rolls beyond the curve" if roll else "the roll needs a positive GM and draught")


def check_passenger_ship(ship: Ship, loading: Loading, side: Side, *, waterline_m: float) -> list[Finding]:
    crowd_t_m, knots = heeling_moments(ship, draught_m=None).passengers, ship.particulars.service_speed_knots
    crowd_m = None if crowd_t_m is None else crowd_t_m / loading.displacement_t
    arm_m = abs(loading.kg_m - loading.draught_m / 2)  # with G below half draught she heels inwards
    turn_m = None if knots is None else TURNING_FACTOR * (knots * KNOT_M_S) ** 2 / waterline_m * arm_m / GRAVITY_M_S2
    return [
        _check_heel(
            "IS 3.1.1", "Heel from crowding", side, crowd_m, PASSENGER_HEEL_DEG, "needs passengers or passenger_count"
        ),
        _check_heel("IS 3.1.2", "Heel from turning", side, turn_m, PASSENGER_HEEL_DEG, "needs service_speed_knots"),
    ]
