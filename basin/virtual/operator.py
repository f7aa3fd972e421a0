"""The virtual tank's operator, who does at once whatever is asked."""

import numpy as np

from basin.campaign.folder import Campaign
from basin.campaign.programme import Case
from basin.virtual.carriage import VirtualCarriage
from basin.virtual.model import build_hull
from basin.virtual.tank import VirtualTank

HEEL_TO_SPARE_DEG = 0.1


class VirtualOperator:
    def __init__(self, tank: VirtualTank, campaign: Campaign, carriage: VirtualCarriage | None) -> None:
        self._tank, self._campaign, self._carriage = tank, campaign, carriage

    def set_probes(self, level_m: float) -> None:
        self._tank.calm(None)
        self._tank.probe_level_m = level_m

    def clear_basin(self) -> None:
        self._tank.calm(None)

    def launch(self, case: Case) -> None:
        ship, scale = self._campaign.ship, self._campaign.scale
        self._tank.calm(build_hull(ship, case, scale=scale, heel_deg=case.starting_heel_deg + HEEL_TO_SPARE_DEG))
        if self._carriage:
            self._carriage.place(self._campaign.facility.places_m[0])

    def go(self, what: str, *, carriage: bool = False) -> bool:
        return True

    def flap_travel_m(self) -> float:
        with self._tank.lock:
            time_s = np.linspace(self._tank.clock.now_s() - 60, self._tank.clock.now_s(), 600)
            travel_m = self._tank.flap_m(time_s)
        return round(float(travel_m[np.abs(travel_m).argmax()]), 3)
