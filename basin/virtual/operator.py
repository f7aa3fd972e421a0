"""The virtual tank's operator, who does at once whatever is asked."""

from typing import TYPE_CHECKING

import numpy as np

from basin.campaign.folder import Campaign
from basin.campaign.programme import Case
from basin.virtual.bodies import Body, CurveBody, FloodingBody, size_of
from basin.virtual.carriage import VirtualCarriage
from basin.virtual.tank import VirtualTank

if TYPE_CHECKING:
    from survival.dynamics.model import FloodingModel

HEEL_TO_SPARE_DEG = 0.1


class VirtualOperator:
    def __init__(self, tank: VirtualTank, campaign: Campaign, carriage: VirtualCarriage | None) -> None:
        self._tank, self._campaign, self._carriage = tank, campaign, carriage
        self._models: dict[str, FloodingModel] = {}

    def set_probes(self, level_m: float) -> None:
        self._tank.calm(None)
        self._tank.probe_level_m = level_m

    def clear_basin(self) -> None:
        self._tank.calm(None)

    def launch(self, case: Case) -> None:
        self._tank.calm(self._body(case))
        if self._carriage:
            self._carriage.place(self._campaign.facility.places_m[0])

    def _body(self, case: Case) -> Body:
        ship, scale, heel_deg = self._campaign.ship, self._campaign.scale, case.starting_heel_deg + HEEL_TO_SPARE_DEG
        if not case.calculated:
            return CurveBody(ship, case, scale=scale, heel_deg=heel_deg)
        from basin.rehearsal.models import subject_of  # its compiler takes half a second to import

        if case.name not in self._models:
            self._models[case.name] = subject_of(self._campaign, case).heeled(heel_deg)
        return FloodingBody(self._models[case.name], size_of(ship, case, scale), scale)

    def go(self, what: str, *, carriage: bool = False) -> bool:
        return True

    def flap_travel_m(self) -> float:
        with self._tank.lock:
            time_s = np.linspace(self._tank.clock.now_s() - 60, self._tank.clock.now_s(), 600)
            travel_m = self._tank.flap_m(time_s)
        return round(float(travel_m[np.abs(travel_m).argmax()]), 3)
