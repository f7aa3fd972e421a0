"""Annex I: how high the water on deck stands, how high barriers must be, and when freeing ports drain it."""

from collections.abc import Collection

import numpy as np

from survival.finding import Finding, holds, within
from survival.hydrostatics.vessel import Space, Vessel

CALM_HS_M, FULL_HS_M = 1.5, 4.0  # 1.3
BARRIER_PER_WATER_HEIGHT, LEAST_BARRIER_M = 8.0, 2.2  # 2.3
PORT_AREA_PER_M, PORT_FREEBOARD_M, PORT_TOP_M, PORT_SILL_M = 0.3, 1.0, 0.6, 0.02  # 2.5


def water_height_m(*, freeboard_m: float, hs_m: float) -> float:
    """Height of the water assumed on the damaged ro-ro deck (Annex I, 1.1 and 1.3)."""
    by_freeboard_m = np.interp(freeboard_m, [0.3, 2.0], [0.5, 0.0])
    return float(by_freeboard_m * np.interp(hs_m, [CALM_HS_M, FULL_HS_M], [0.0, 1.0]))


def check_barriers(vessel: Vessel, wet: Collection[str], *, height_m: float) -> list[Finding]:
    """2.3, for what holds the water in. Where no barrier is given, a space's walls are as high as it is."""
    least_m = max(BARRIER_PER_WATER_HEIGHT * height_m, LEAST_BARRIER_M)
    findings = [
        within("I 2.3", f"Height of barrier '{b.name}'", b.height, "m", least=max(least_m, b.hanging_deck or 0))
        for b in vessel.ship.barrier
        if sum(name in wet for name in b.between) == 1
    ]
    lowest = min((vessel.spaces[name] for name in wet), key=lambda space: np.ptp(space.mesh.bounds[:, 2]))
    walls_m = float(np.ptp(lowest.mesh.bounds[:, 2]))
    return [
        *findings,
        within("I 2.3", "Height of the ro-ro space's walls", walls_m, "m", least=least_m, note=lowest.name),
    ]


def check_freeing_ports(space: Space, *, worst_freeboard_m: float | None) -> list[Finding]:
    """2.5. The space takes no water on deck if all of these are met."""
    ports = space.compartment.freeing_ports
    assert ports is not None
    length_m, note = float(np.ptp(space.mesh.bounds[:, 0])), space.name
    return [
        within(
            "I 2.5.1", "Freeing ports' area on each side", ports.area, "m²", least=PORT_AREA_PER_M * length_m, note=note
        ),
        within(
            "I 2.5.2",
            "Residual freeboard in the worst damage",
            worst_freeboard_m,
            "m",
            least=PORT_FREEBOARD_M,
            note=note,
        ),
        within("I 2.5.3", "Ports' upper edge above the deck", ports.upper_edge, "m", most=PORT_TOP_M, note=note),
        within("I 2.5.3", "Ports' lower edge above the deck", ports.lower_edge, "m", most=PORT_SILL_M, note=note),
        holds("I 2.5.4", "Ports' flaps", "self-acting, non-return", ports.non_return_flaps, note=note),
    ]
