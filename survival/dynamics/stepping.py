"""The equations of motion and of flow, compiled. Masses are in cubic metres of sea water, angles in radians.

The hull floats on a plane that stands in for the wave, and the water on deck lies parallel to that plane.
The compiler keeps its result until this file changes, so all that it compiles is here.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from survival.dynamics.tables import Table

GRAVITY_M_S2 = 9.81
DISCHARGE = 0.6  # of a sharp-edged gap
SEA, LEE = -1, -2  # in place of a pool's number: the sea on the damaged side, and anywhere else
# The state, which goes on with the volume in each pool. Its rates are those of half a step earlier.
HEEL, HEIGHT, TRIM, HEEL_RATE, HEIGHT_RATE, TRIM_RATE, TAKEN_IN, POOLS = range(8)
LIFT, SLOPE, PUSH, CREST = range(4)  # the forcing
OUTER, INNER, X, Y, Z, WIDTH, FLARE, TOP, FLAPS = range(9)  # a passage


class Masses(NamedTuple):
    """The weight lies `port_m` and `up_m` from the tables' origin, and `roll` and `pitch` are its inertias.

    The `added` mass has its centre `added_m` forward of the origin, and the inertia `added_pitch` about the origin.
    Each damping is over the inertia that it acts on.
    """

    weight: float
    port_m: float
    up_m: float
    roll: float
    pitch: float
    added: float
    added_m: float
    added_pitch: float
    added_damping: float
    roll_damping: float
    roll_drag: float


@njit(cache=True)
def _place(nodes: np.ndarray, value: float) -> tuple[int, float]:
    low, high = 0, len(nodes) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if nodes[middle] <= value else (low, middle)
    return low, min(max((value - nodes[low]) / (nodes[high] - nodes[low]), 0.0), 1.0)


@njit(cache=True)
def look_up(table: Table, body: int, heel: float, trim: float, third: float) -> tuple[float, float, float, float]:
    """The three quantities, and the slope of the first along the third axis."""
    (i, a), (j, b), (k, c) = _place(table.heel, heel), _place(table.trim, trim), _place(table.third, third)
    values, first, second, last, rise = table.values, 0.0, 0.0, 0.0, 0.0
    for corner in range(4):
        m, n = i + corner // 2, j + corner % 2
        share = (a if corner // 2 else 1 - a) * (b if corner % 2 else 1 - b)
        below, above = share * (1 - c), share * c
        first += below * values[body, m, n, k, 0] + above * values[body, m, n, k + 1, 0]
        second += below * values[body, m, n, k, 1] + above * values[body, m, n, k + 1, 1]
        last += below * values[body, m, n, k, 2] + above * values[body, m, n, k + 1, 2]
        rise += share * (values[body, m, n, k + 1, 0] - values[body, m, n, k, 0])
    return first, second, last, rise / (table.third[k + 1] - table.third[k])


@njit(cache=True)
def flow_m3_s(high_m: float, low_m: float, width_m: float, flare: float, top_m: float) -> float:
    """Through a gap, with water so far above its sill on its two sides: Bernoulli's speed, summed over its height.

    Below the lower surface the head is their difference. Above it, it is the depth, as over a weir.
    """
    drowned, wetted = min(max(low_m, 0.0), top_m), min(high_m, top_m)
    if wetted <= 0:
        return 0.0
    total = drowned * (width_m + flare * drowned / 2) * math.sqrt(high_m - low_m)
    deep, shallow = high_m - drowned, high_m - wetted
    at_deep, at_shallow = deep * math.sqrt(deep), shallow * math.sqrt(shallow)
    total += 2 / 3 * (width_m + flare * high_m) * (at_deep - at_shallow)
    total -= 2 / 5 * flare * (deep * at_deep - shallow * at_shallow)
    return DISCHARGE * math.sqrt(2 * GRAVITY_M_S2) * total


@njit(cache=True)
def _exchange(
    passages: np.ndarray, pools: np.ndarray, state: np.ndarray, heel: float, sea_m: float, crest_m: float, dt: float
) -> None:
    """`pools` has the capacity, level and surface area of each. No step carries two levels past each other."""
    run, rise = math.cos(state[TRIM]), math.sin(state[TRIM])
    across, upright = run * math.sin(heel), run * math.cos(heel)
    tall = max(abs(upright), 0.05)
    for row in range(len(passages)):
        outer, inner, top_m = int(passages[row, OUTER]), int(passages[row, INNER]), passages[row, TOP]
        width_m, flare = passages[row, WIDTH], passages[row, FLARE]
        sill_m = rise * passages[row, X] + across * passages[row, Y] + upright * passages[row, Z]
        if upright < 0:
            sill_m, width_m, flare = sill_m - tall * top_m, width_m + flare * top_m, -flare
        outside_m = pools[outer, 1] if outer >= 0 else sea_m + crest_m * (outer == SEA)
        inwards = outside_m > pools[inner, 1]
        high_m, low_m = (outside_m, pools[inner, 1]) if inwards else (pools[inner, 1], outside_m)
        if high_m <= sill_m or (inwards and passages[row, FLAPS]):
            continue
        source, target = (outer, inner) if inwards else (inner, outer)
        volume = dt * flow_m3_s(high_m - sill_m, low_m - sill_m, width_m / tall, flare / tall**2, top_m * tall)
        volume = min(volume, (high_m - low_m) / (1 / pools[inner, 2] + (1 / pools[outer, 2] if outer >= 0 else 0.0)))
        if source >= 0:
            volume = min(volume, state[POOLS + source])
        if target >= 0:
            volume = min(volume, pools[target, 0] - state[POOLS + target])
        for pool, gain in ((source, -volume), (target, volume)):
            if pool >= 0:
                state[POOLS + pool] += gain
                pools[pool, 1] += gain / pools[pool, 2]
            else:
                state[TAKEN_IN] -= gain


@njit(cache=True)
def _rate(rate: float, acceleration: float, damping: float, dt: float) -> float:
    """With the damping taken at the middle of the step."""
    return (rate * (1 - damping * dt / 2) + acceleration * dt) / (1 + damping * dt / 2)


@njit(cache=True)
def _heave_and_pitch(masses: Masses, state: np.ndarray, on_deck: float, force: float, moment: float, dt: float) -> None:
    """The added mass couples the two. Its damping, too, is taken at the middle of the step."""
    first, both, second = masses.added, masses.added * masses.added_m, masses.added_pitch
    force -= masses.added_damping * (first * state[HEIGHT_RATE] + both * state[TRIM_RATE])
    moment -= masses.added_damping * (both * state[HEIGHT_RATE] + second * state[TRIM_RATE])
    more = 1 + masses.added_damping * dt / 2
    first, both, second = masses.weight + on_deck + more * first, more * both, masses.pitch + more * second
    state[HEIGHT_RATE] += dt * (second * force - both * moment) / (first * second - both**2)
    state[TRIM_RATE] += dt * (first * moment - both * force) / (first * second - both**2)


@njit(cache=True, nogil=True)
def advance(
    hull: Table,
    water: Table,
    sizes: np.ndarray,
    passages: np.ndarray,
    masses: Masses,
    state: np.ndarray,
    forcing: np.ndarray,
    interval_s: float,
    steps: int,
    until_heel: float,
    motions: np.ndarray,
) -> int:
    """From the first row of `forcing` to its last, by the leapfrog method, in so many `steps` a row.

    `sizes` are each pool's capacity and the least area that its surface is given. It fills a row of `motions` with
    heel, height, trim and deck water for each row after the first, and returns how many: fewer if she passes
    `until_heel`.
    """
    dt, pools, g = interval_s / steps, np.empty((len(sizes), 3)), GRAVITY_M_S2
    for row in range(len(forcing) - 1):
        for step in range(steps):
            later = step / steps
            lift = forcing[row, LIFT] * (1 - later) + forcing[row + 1, LIFT] * later
            slope = forcing[row, SLOPE] * (1 - later) + forcing[row + 1, SLOPE] * later
            push = forcing[row, PUSH] * (1 - later) + forcing[row + 1, PUSH] * later
            crest = forcing[row, CREST] * (1 - later) + forcing[row + 1, CREST] * later
            heel, height, trim = (state[HEEL] - slope + math.pi) % math.tau - math.pi, state[HEIGHT] - lift, state[TRIM]

            force, to_port, forward, _ = look_up(hull, 0, heel, trim, height)
            sin, cos, on_deck = math.sin(heel), math.cos(heel), 0.0
            to_port -= masses.weight * (masses.port_m * cos - masses.up_m * sin)
            for pool in range(len(sizes)):
                volume, capacity = state[POOLS + pool], sizes[pool, 0]
                root = math.sqrt(max(volume, 0.0) / capacity)
                level, port_m, forward_m, rise = look_up(water, pool, heel, trim, root)
                pools[pool, 0], pools[pool, 1] = capacity, level
                pools[pool, 2] = max(2 * capacity * root / max(rise, 1e-9), sizes[pool, 1])
                on_deck, to_port, forward = on_deck + volume, to_port - volume * port_m, forward - volume * forward_m
            _exchange(passages, pools, state, heel, -height, crest, dt)

            rolling = g * to_port / masses.roll
            halfway = _rate(state[HEEL_RATE], rolling, masses.roll_damping, dt / 2)
            damping = masses.roll_damping + masses.roll_drag * abs(halfway)
            state[HEEL_RATE] = _rate(state[HEEL_RATE], rolling, damping, dt)
            force = g * (force - masses.weight - on_deck) + push
            _heave_and_pitch(masses, state, on_deck, force, g * forward + push * masses.added_m, dt)
            state[HEEL] += dt * state[HEEL_RATE]
            state[HEIGHT] = max(state[HEIGHT] + dt * state[HEIGHT_RATE], hull.third[0])
            state[TRIM] = min(max(state[TRIM] + dt * state[TRIM_RATE], hull.trim[0]), hull.trim[-1])

        motions[row, 0], motions[row, 1], motions[row, 2], motions[row, 3] = state[HEEL], state[HEIGHT], state[TRIM], 0
        for pool in range(len(sizes)):
            motions[row, 3] += state[POOLS + pool]
        if abs(state[HEEL]) > until_heel:
            return row + 1
    return len(forcing) - 1
