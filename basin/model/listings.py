"""The model in words and tables, the same on the screen and on paper. At model scale unless marked."""

import math

from basin.campaign.folder import Campaign
from basin.model.proof import Proof
from basin.model.specifying import ballasted, target_of
from basin.tables import Listing, plus_minus, shown
from survival.model.ballast import lacking
from survival.model.decay import Decay
from survival.model.specification import MARKS, Radius, Specification
from survival.model.swing import GRAVITY_M_S2, radius_in_water_m
from survival.modeltest.methods import REVISED

AXES = (
    "x is forward of the aft perpendicular, y to port, and heights are above the baseline. KG includes the ship's rise "
    "for free surfaces. A dash is a figure that the ship file does not give."
)
ABOUT_DRAUGHTS = "The damaged ones are at the equilibrium, before the weight is shifted for the starting heel."
_SIDES = ("port", "starboard")


def _mm(length_m: float | None) -> str:
    return shown(None if length_m is None else 1000 * length_m, 1)


def specification(campaign: Campaign, spec: Specification) -> Listing:
    scale, density = campaign.scale, campaign.facility.basin.water_density

    def length(name: str, model_m: float | None) -> list[str]:
        return [name, shown(model_m and model_m * scale, 3, "m"), shown(model_m and 1000 * model_m, 1, "mm")]

    def radius(axis: str, of: str, radius: Radius | None) -> list[str]:
        if radius is None:
            return length(f"Radius of gyration in {axis}, in air", None)
        (low, high), (low_mm, high_mm) = radius.shares, (_mm(share * radius.of_m) for share in radius.shares)
        allowed = f"{low:g} to {high:g} {of}: {low_mm} to {high_mm} mm"
        allowed = allowed if campaign.method is REVISED else f"at most {high:g} {of}: {high_mm} mm"
        return length(f"Radius of gyration in {axis}, in air ({allowed})", radius.target_m)

    ship_t = spec.mass_kg and spec.mass_kg / 1000 * scale**3 * campaign.ship.particulars.water_density / density
    period_s = spec.roll_period_s
    rows = [
        length("Length between perpendiculars, Lpp", spec.lpp_m),
        length("Length overall, Loa", spec.loa_m),
        length("Breadth, B", spec.breadth_m),
        length("Height of the ro-ro deck", spec.deck_m),
        length("Least height: three standard superstructures above that", spec.height_m),
        [
            f"Mass; the model's is for tank water of {density:g} t/m³",
            shown(ship_t, 1, "t"),
            shown(spec.mass_kg, 2, "kg"),
        ],
        length("Centre of gravity, x", spec.lcg_m),
        length("Centre of gravity, y", spec.tcg_m),
        length("Centre of gravity, height KG", spec.kg_m),
        length("Intact GM", spec.gm_m),
        radius("roll", "B", spec.roll_radius),
        radius("pitch", "Loa" if campaign.method is REVISED else "Lpp", spec.pitch_radius),
        [
            "Intact roll period, 2π · 0.4 B/√(g GM)",
            shown(period_s and period_s * scale**0.5, 2, "s"),
            shown(period_s, 3, "s"),
        ],
    ]
    return Listing(("", "Ship", f"Model, 1:{scale:g}"), rows)


def starting_heel_in_words(spec: Specification) -> str:
    told = f"The runs start with at least {spec.starting_heel_deg:.2f}° of heel to {spec.opening.side}."
    if spec.heeling_moment_kg_m is None or spec.mass_kg is None:
        return f"{told} The weight shift for that needs the displacement and the damaged GZ curve."
    if spec.heeling_moment_kg_m < 1e-6 * spec.mass_kg:
        return f"{told} The flooded model lies so by itself."
    moment_kg_m = spec.heeling_moment_kg_m
    weight_kg = float(f"{moment_kg_m / (spec.breadth_m / 4):.1g}")
    return (
        f"{told} By the damaged GZ curve that takes a moment of {moment_kg_m:.4f} kg·m: such as {weight_kg:g} kg "
        f"of the ballast, moved {math.ceil(1000 * moment_kg_m / weight_kg)} mm to that side at the same height."
    )


def opening_in_words(spec: Specification) -> str:
    opening = spec.opening
    shape = (
        f"Its sides slope {opening.slope_deg:g}° from the vertical"
        if opening.slope_deg
        else "It is a rectangle from the side"
    )
    return (
        f"To {opening.side}, with its middle at x = {_mm(opening.middle_m)} mm: {_mm(opening.length_m)} mm long at the "
        f"waterline, from the baseline up without limit. {shape}; in plan it is an isosceles triangle, "
        f"{_mm(opening.depth_m)} mm deep. Where it cuts a side casing it is at least {_mm(opening.at_casings_m)} mm "
        "long. Every space that the calculation floods must be open to the water."
    )


def draughts(spec: Specification) -> Listing:
    states = spec.intact_draughts_m, spec.damaged_draughts_m
    rows = [
        [
            mark.capitalize(),
            _mm(x_m),
            _mm(y_m),
            *(_mm(each[side][n] if each else None) for each in states for side in (0, 1)),
        ]
        for n, (mark, (x_m, y_m)) in enumerate(zip(MARKS, spec.marks_m, strict=True))
    ]
    heads = [f"{state},\n{side} [mm]" for state in ("Intact", "Damaged") for side in _SIDES]
    return Listing(("Mark", "x [mm]", "Half-breadth\n[mm]", *heads), rows)


def measured_draughts(proof: Proof) -> Listing:
    rows = [
        [f"{state.capitalize()}, {side}", *(shown(each, 1) for each in row)]
        for state, trial in proof.draughts.items()
        if trial.result
        for side, row in zip(_SIDES, trial.result, strict=True)
    ]
    return Listing(("", *(f"{mark.capitalize()} [mm]" for mark in MARKS)), rows)


def ballast(campaign: Campaign, proof: Proof) -> tuple[Listing, str] | None:
    """The table, and what to do next."""
    if (found := ballasted(campaign, proof.case.condition.name)) is None:
        return None
    spec, target = proof.spec, target_of(proof.spec, found)
    aims_m = [
        spec.lcg_m,
        spec.tcg_m,
        spec.kg_m,
        spec.roll_radius.target_m,
        spec.pitch_radius.target_m if spec.pitch_radius else None,
    ]
    names = ("Centre, x", "Centre, y", "Centre, height", "Radius in roll", "Radius in pitch")
    figures = [("Mass [kg]", found.mass_kg, spec.mass_kg, 2)] + [
        (f"{name} [mm]", 1000 * has_m, None if aim_m is None else 1000 * aim_m, 1)
        for name, has_m, aim_m in zip(names, (*found.centre_m, *found.radii_m), aims_m, strict=True)
    ]
    rows = [
        [name, shown(has, places), shown(aim, places), shown(None if aim is None else has - aim, places, signed=True)]
        for name, has, aim, places in figures
    ]
    advice = "Move the weights to take out any difference; the inclining and swing tests then prove the result."
    if target and found.mass_kg > 1.001 * target.mass_kg:
        advice = f"It is {found.mass_kg - target.mass_kg:.2f} kg too heavy."
    elif target and (more := lacking(found, target)):
        x, y, z = map(_mm, more.centre_m)
        spreads = [
            f"it has too much inertia in {axis} even with that in one place"
            if math.isnan(each)
            else f"spread it {_mm(each)} mm {way}"
            for each, axis, way in zip(more.radii_m, ("roll", "pitch"), ("to each side", "fore and aft"), strict=True)
        ]
        advice = f"It lacks {more.mass_kg:.2f} kg, centred at x = {x}, y = {y} and height {z} mm; {'; '.join(spreads)}."
    return Listing(("", "Hull and weights", "Target", "Difference"), rows), advice


def inclining_in_words(proof: Proof) -> list[str]:
    given, found = proof.inclining.given, proof.inclining.result
    if not (given and found):
        return []
    by = f"{given.instrument} of {_mm(given.length_m)} mm" if given.length_m else given.instrument
    return [
        f"GM is {plus_minus(found.gm_m.times(1000), 'mm')}, against {_mm(proof.spec.gm_m)} mm specified. A weight of "
        f"{given.weight_kg:g} kg was shifted on the model of {given.mass_kg:g} kg, and the heel θ read by {by}. GM is "
        "the moment over the mass times tan θ, by a straight line through the readings."
    ]


def inclining(proof: Proof) -> Listing:
    given, found = proof.inclining.given, proof.inclining.result
    assert given and found
    rows = [
        [
            f"{n + 1}" + (": suspect, dropped" if n == found.dropped else ": SUSPECT" if n in found.suspect else ""),
            _mm(shift_m),
            shown(found.moments_kg_m[n], 4),
            shown(math.degrees(math.atan(found.tangents[n])), 3),
            shown(found.off_percent[n], 1, signed=True),
        ]
        for n, shift_m in enumerate(given.shifts_m)
    ]
    return Listing(("Reading", "Weight to starboard [mm]", "Moment [kg·m]", "Heel [deg]", "Off the line [%]"), rows)


def swings_in_words(proof: Proof) -> list[str]:
    told = []
    for axis, trial in proof.swings.items():
        if (given := trial.given) and trial.result:
            rig = (
                f"on two wires {_mm(given.length_m)} mm long and {_mm(given.spacing_m)} mm apart"
                if given.rig == "bifilar"
                else f"on a knife edge {_mm(given.below_m)} mm above its centre of gravity"
            )
            rig += f", in a cradle of {given.cradle.mass_kg:g} kg that is allowed for" if given.cradle else ""
            told.append(
                f"Swung in {given.axis} {rig}, the period was {plus_minus(trial.result.period.period_s, 's')}: a "
                f"radius of {plus_minus(trial.result.radius_m.times(1000), 'mm')}"
                + f", taken for that in {axis}" * (given.axis != axis)
                + "."
            )
    return told


def damping_in_words(decay: Decay) -> str:
    told = f"damping ratio {plus_minus(decay.damping_ratio)} over {decay.cycles:g} cycles"
    if decay.linear_per_s and decay.quadratic_per_rad:
        told += f"; linear damping {plus_minus(decay.linear_per_s, '1/s')}"
        told += f", quadratic {plus_minus(decay.quadratic_per_rad, '1/rad')}"
    return told


def roll_tests_in_words(campaign: Campaign, proof: Proof) -> list[str]:
    told, root = [], campaign.scale**0.5
    for state, trial in proof.roll_tests.items():
        if found := trial.result:
            more = (
                f", about a heel of {shown(found.decay.equilibrium_deg, 2, 'deg')}; {damping_in_words(found.decay)}"
                if found.decay
                else ""
            )
            periods = f"{plus_minus(found.period_s, 's')} ({found.period_s.value * root:.2f} s at full scale)"
            told.append(f"{state.capitalize()}: period {periods}{more}.")
            told += [f"Note: {each}." for each in (found.decay.warnings if found.decay else ())]
    if period_s := proof.spec.roll_period_s:
        told.append(
            f"By 2π · 0.4 B/√(g GM) the intact ship's period is {period_s * root:.2f} s, and the model's "
            f"{period_s:.3f} s."
        )
    intact, inclined, swung = proof.roll_tests["intact"].result, proof.inclining.result, proof.swings["roll"].result
    if intact and inclined:
        afloat = radius_in_water_m(period_s=intact.period_s, gm_m=inclined.gm_m)
        told.append(
            f"With the inclined GM, the period gives a radius afloat of {plus_minus(afloat.times(1000), 'mm')}."
        )
    if intact and swung:
        least_mm = 1000 * (2 * math.pi * swung.radius_m.value / intact.period_s.value) ** 2 / GRAVITY_M_S2
        told.append(f"With the radius in air, it shows that GM is at least {least_mm:.1f} mm.")
    return told
