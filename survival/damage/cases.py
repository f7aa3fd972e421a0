"""The damage cases: those that the ship file lists, and those that SOLAS II-1/8.4 makes of the bulkheads."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, pairwise, product

import numpy as np

from survival.hydrostatics.vessel import Space, Vessel
from survival.inputs import InputError, require_unique
from survival.ship import SIGNS, Damage, Side

PENETRATION = 1 / 5  # of the breadth
TOUCH = 1e-5  # of the ship's length: less than this is no overlap
SHORTEST = 0.98  # of the length that SOLAS asks for, allowing for rounding
MOST_TANKS = 6


@dataclass(frozen=True, kw_only=True)
class DamageCase:
    """`x_m` is the opening, and `reach_m` all that it could cover and still flood these compartments.

    `flooded` is after cross-flooding, and `zones` counts the main compartments that are opened.
    `doubts` say why a listed damage may not be the one that SOLAS asks for.
    """

    name: str
    side: Side
    x_m: tuple[float, float]
    reach_m: tuple[float, float]
    opened: tuple[str, ...]
    flooded: tuple[str, ...]
    zones: int
    doubts: tuple[str, ...] = ()

    @property
    def sign(self) -> int:
        return SIGNS[self.side]


def damage_length_m(lpp_m: float) -> float:
    return min(3 + 0.03 * lpp_m, 11.0)


def _slack_m(vessel: Vessel) -> float:
    return TOUCH * vessel.ship.particulars.lpp


def generates(vessel: Vessel) -> bool:
    ship = vessel.ship
    return bool(vessel.spaces) and (ship.subdivision is not None or not ship.damage)


def damage_cases(vessel: Vessel, *, deepest_m: float) -> list[DamageCase]:
    """`deepest_m` is the subdivision draught, at which the B/5 line is measured."""
    inboard = InboardLine(vessel, deepest_m)
    listed = [_listed(vessel, damage, inboard) for damage in vessel.ship.damage]
    listed = [replace(case, doubts=tuple(_doubts(vessel, case, listed, inboard))) for case in listed]
    cases = [each for case in listed for each in _with_tanks_full(vessel, case)]
    for side in SIGNS if generates(vessel) else ():
        generated = _generated(vessel, side, inboard, deepest_m)
        known = {case.opened for case in generated}
        cases += [e for case in generated for e in _with_tanks_full(vessel, case) if e is case or e.opened not in known]
    try:
        require_unique("the damage name", (case.name for case in cases))
    except ValueError as error:
        raise InputError(f"{error}: a generated case has it too, so rename the one in the ship file") from None
    return cases


def along(segments: np.ndarray, span_m: tuple[float, float], sign: int) -> np.ndarray:
    """The points of an outline on one side, from one x to another."""
    first, second = segments[:, 0], segments[:, 1]
    points = [first[(first[:, 0] >= span_m[0]) & (first[:, 0] <= span_m[1])]]
    for x in span_m:
        across = (first[:, 0] - x) * (second[:, 0] - x) < 0
        a, b = first[across], second[across]
        points.append(a + (b - a) * ((x - a[:, 0]) / (b[:, 0] - a[:, 0]))[:, None])
    found = np.concatenate(points)
    return found[-sign * found[:, 1] >= 0]


class InboardLine:
    """B/5 in from the shell at the subdivision waterline."""

    def __init__(self, vessel: Vessel, draught_m: float) -> None:
        self._outline, self.depth_m = vessel.outline(draught_m), PENETRATION * vessel.ship.particulars.breadth

    def shell_m(self, span_m: tuple[float, float], sign: int) -> float:
        """The least half-breadth along the span, which lets the damage reach furthest in."""
        ends = [along(self._outline, (x, x), sign) for x in np.linspace(*span_m, 3)]
        return min(float(np.abs(points[:, 1]).max(initial=0)) for points in ends)

    def at(self, span_m: tuple[float, float], sign: int) -> float:
        """Its distance from the centreline towards that side."""
        return self.shell_m(span_m, sign) - self.depth_m


def bulkheads_m(vessel: Vessel) -> list[float]:
    """As stated, or else the ends of the compartments below the deck that no compartment reaches across."""
    subdivision, (aft, fore) = vessel.ship.subdivision, vessel.mesh.bounds[:, 0]
    slack = _slack_m(vessel)
    if subdivision and subdivision.bulkheads is not None:
        return [x for x in subdivision.bulkheads if aft + slack < x < fore - slack]
    spans = [space.mesh.bounds[:, 0] for space in _below_deck(vessel, list(vessel.spaces))]
    ends = sorted({round(float(x), 6) for span in spans for x in span if aft + slack < x < fore - slack})
    return [x for x in ends if not any(low + slack < x < high - slack for low, high in spans)]


def zone_edges_m(vessel: Vessel) -> list[float]:
    """The ends of the main compartments, from the stern to the stem."""
    aft, fore = vessel.mesh.bounds[:, 0].tolist()
    return [aft, *bulkheads_m(vessel), fore]


def _below_deck(vessel: Vessel, names: list[str] | tuple[str, ...]) -> list[Space]:
    deck_m = np.inf if vessel.deck_m is None else vessel.deck_m - _slack_m(vessel)
    return [space for name in names if not (space := vessel.spaces[name]).is_roro and space.mesh.bounds[0, 2] < deck_m]


def _hit(space: Space, span_m: tuple[float, float], sign: int, inboard_m: float, above_m: float, slack: float) -> bool:
    low, high = space.boxes[:, 0], space.boxes[:, 1]
    outboard = -low[:, 1] if sign > 0 else high[:, 1]
    lengthwise = np.minimum(high[:, 0], span_m[1]) - np.maximum(low[:, 0], span_m[0]) > slack
    return bool((lengthwise & (outboard > inboard_m + slack) & (high[:, 2] > above_m + slack)).any())


def _cross_flooded(vessel: Vessel, opened: tuple[str, ...]) -> tuple[str, ...]:
    """A duct works both ways, whichever of its two compartments names it."""
    ducts = [{each.name, other} for each in vessel.ship.compartment for other in each.cross_floods]
    flooded = set(opened)
    while more := {name for duct in ducts if duct & flooded for name in duct} - flooded:
        flooded |= more
    return tuple(name for name in vessel.spaces if name in flooded)


def _reached(vessel: Vessel, span_m: tuple[float, float], sign: int, line_m: float) -> list[str]:
    """By an opening at its full extent, which is in to `line_m`."""
    slack = _slack_m(vessel)
    return [name for name, space in vessel.spaces.items() if _hit(space, span_m, sign, line_m, -np.inf, slack)]


def _listed(vessel: Vessel, damage: Damage, inboard: InboardLine) -> DamageCase:
    span_m, slack = (damage.x[0], damage.x[1]), _slack_m(vessel)
    if span_m[1] <= vessel.mesh.bounds[0, 0] or span_m[0] >= vessel.mesh.bounds[1, 0]:
        raise InputError(
            f"the opening of damage '{damage.name}', from x = {span_m[0]:g} to {span_m[1]:g} m, is off the hull"
        )
    reached = set(_reached(vessel, span_m, damage.sign, inboard.at(span_m, damage.sign)))
    opened = set(damage.compartments if "compartments" in damage.model_fields_set else reached)
    if not opened:
        raise InputError(f"damage '{damage.name}' floods no compartments")
    for barrier in vessel.ship.barrier:  # Annex I, 2.6: a damaged barrier floods both its sides
        if opened & set(barrier.between) and reached >= set(barrier.between):
            opened |= set(barrier.between)
    names = tuple(name for name in vessel.spaces if name in opened)
    bulkheads = bulkheads_m(vessel)
    zones = {np.searchsorted(bulkheads, space.mesh.bounds[:, 0].mean()) for space in _below_deck(vessel, names)}
    crossed = sum(span_m[0] + slack < x < span_m[1] - slack for x in bulkheads)
    return DamageCase(
        name=damage.name,
        side=damage.side,
        x_m=span_m,
        reach_m=span_m,
        opened=names,
        flooded=_cross_flooded(vessel, names),
        zones=max(1, min(len(zones), 1 + crossed)),
    )


def _doubts(vessel: Vessel, case: DamageCase, listed: list[DamageCase], inboard: InboardLine) -> Iterator[str]:
    """A lesser damage is no doubt if the full one is checked too."""
    reached = _reached(vessel, case.x_m, case.sign, inboard.at(case.x_m, case.sign))
    low = _below_deck(vessel, case.opened)
    if low and not any(space.name in reached for space in low):
        yield f"its opening does not reach '{low[0].name}': check side and x (y is positive to port)"
    if generates(vessel):
        return
    alike = [
        each for each in listed if each.side == case.side and each.x_m[0] < case.x_m[1] and case.x_m[0] < each.x_m[1]
    ]
    full = max(alike, key=lambda each: len(set(each.flooded) & set(reached)))
    if spared := [name for name in reached if name not in full.flooded]:
        yield f"its opening also reaches '{spared[0]}', which it does not flood"
    elif vessel.deck_m is not None:
        above_m = vessel.deck_m + _slack_m(vessel)
        if vessel.mesh.bounds[1, 2] > above_m and all(vessel.spaces[n].mesh.bounds[1, 2] < above_m for n in reached):
            yield "no compartment is given above the deck along its opening, so the hull there stays dry"
    length_m = damage_length_m(vessel.ship.particulars.lpp)
    if all(each.x_m[1] - each.x_m[0] < SHORTEST * length_m for each in alike):
        yield f"its opening is shorter than {length_m:.2f} m"


def _zone_groups(edges_m: list[float], standard: int, length_m: float) -> Iterator[tuple[int, int]]:
    """First and last zone. Of two bulkheads closer than the damage is long, only one counts."""
    short = [high - low < length_m for low, high in pairwise(edges_m)]
    short[0] = short[-1] = False
    for first, last in combinations(range(len(edges_m)), 2):
        inner_m = edges_m[last - 1] - edges_m[first + 1]
        if last - first <= standard or (inner_m < length_m and last - first - sum(short[first:last]) <= standard):
            yield first, last - 1


def _openings(
    vessel: Vessel, edges_m: list[float], first: int, last: int, length_m: float
) -> list[tuple[tuple[float, float], tuple[float, float]]]:
    """Openings that touch all these zones and no other, each with the stretch over which it floods the same."""
    slack = _slack_m(vessel)
    length_m = min(length_m, edges_m[last + 1] - edges_m[first])
    earliest, latest = edges_m[first], edges_m[last + 1] - length_m  # for the opening's aft end
    if last > first:
        earliest, latest = max(earliest, edges_m[last] - length_m), min(latest, edges_m[first + 1])
    walls = {round(x, 6) for space in vessel.spaces.values() for x in space.boxes[:, :, 0].ravel().tolist()}
    turns = sorted(x for wall in walls for x in (wall, wall - length_m) if earliest + slack < x < latest - slack)
    stretches = [((a + b) / 2, a, b) for a, b in pairwise([earliest, *turns, latest]) if b - a > 2 * slack]
    # Where the hull narrows, the B/5 line moves in along a stretch, so its ends are tried too.
    stretches += [(aft, a, b) for _, a, b in stretches if b - a > 8 * slack for aft in (a + 3 * slack, b - 3 * slack)]
    stretches += [(earliest, earliest, earliest), (latest, latest, latest)] if first == last or not stretches else []
    return [((aft, aft + length_m), (a, b + length_m)) for aft, a, b in stretches]


def _generated(vessel: Vessel, side: Side, inboard: InboardLine, deepest_m: float) -> list[DamageCase]:
    ship, sign = vessel.ship, SIGNS[side]
    slack, length_m = _slack_m(vessel), damage_length_m(ship.particulars.lpp)
    edges_m = zone_edges_m(vessel)
    found: dict[tuple[str, ...], DamageCase] = {}
    for first, last in _zone_groups(edges_m, ship.subdivision.standard if ship.subdivision else 2, length_m):
        zones = f"{first + 1}" if first == last else f"{first + 1}-{last + 1}"
        for span_m, reach_m in _openings(vessel, edges_m, first, last, length_m):
            line_m = inboard.at(span_m, sign)
            full = [vessel.spaces[name] for name in _reached(vessel, span_m, sign, line_m)]
            if not full:
                continue
            # Lesser extents: stopping short of each inner wall, or passing above each inner bottom.
            boxes = np.concatenate([space.boxes for space in full])
            inner = {round(y, 6) for y in (-sign * boxes[:, :, 1]).min(axis=1).tolist() if y > line_m + slack}
            bottoms = {round(z, 6) for z in boxes[:, 1, 2].tolist() if z < deepest_m}
            for wall_m, bottom_m in product([line_m, *sorted(inner)], [-np.inf, *sorted(bottoms)]):
                opened = tuple(space.name for space in full if _hit(space, span_m, sign, wall_m, bottom_m, slack))
                if known := found.get(opened):
                    reach = (min(known.reach_m[0], reach_m[0]), max(known.reach_m[1], reach_m[1]))
                    found[opened] = replace(known, reach_m=reach)
                elif _below_deck(vessel, opened):
                    lesser = [f"outboard of {wall_m:g} m"] * (wall_m != line_m) + [f"above {bottom_m:g} m"] * (
                        bottom_m > -np.inf
                    )
                    found[opened] = DamageCase(
                        name=", ".join([f"{zones} {side}", *lesser]),
                        side=side,
                        x_m=(round(span_m[0], 6), round(span_m[1], 6)),
                        reach_m=reach_m,
                        opened=opened,
                        flooded=_cross_flooded(vessel, opened),
                        zones=last - first + 1,
                    )
    seen: Counter[str] = Counter()
    cases = []
    for case in found.values():
        seen[case.name] += 1
        cases.append(case if seen[case.name] == 1 else replace(case, name=f"{case.name} ({seen[case.name]})"))
    return cases


def _with_tanks_full(vessel: Vessel, case: DamageCase) -> Iterator[DamageCase]:
    """A tank's permeability is 0 or 0.95, whichever is worse, so each choice is a case of its own."""
    given = [vessel.spaces[name].compartment for name in case.flooded]
    tanks = [each.name for each in given if each.kind == "tank" and each.permeability is None]
    if len(tanks) > MOST_TANKS:
        raise InputError(f"damage '{case.name}' floods {len(tanks)} tanks; give all but {MOST_TANKS} a permeability")
    yield case
    for count in range(1, len(tanks) + 1):
        for full in combinations(tanks, count):
            opened, flooded = (
                tuple(name for name in names if name not in full) for names in (case.opened, case.flooded)
            )
            yield replace(case, name=f"{case.name}, {' and '.join(full)} full", opened=opened, flooded=flooded)
