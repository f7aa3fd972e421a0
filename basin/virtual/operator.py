"""The virtual tank's operator, who does at once whatever is asked."""

from basin.campaign.folder import Campaign
from basin.campaign.programme import Case
from basin.virtual.model import build_hull
from basin.virtual.tank import VirtualTank

HEEL_TO_SPARE_DEG = 0.1


class VirtualOperator:
    def __init__(self, tank: VirtualTank, campaign: Campaign) -> None:
        self._tank, self._campaign = tank, campaign

    def set_probes(self, level_m: float) -> None:
        self._tank.calm(None)
        self._tank.probe_level_m = level_m

    def clear_basin(self) -> None:
        self._tank.calm(None)

    def launch(self, case: Case) -> None:
        ship, scale = self._campaign.ship, self._campaign.scale
        self._tank.calm(build_hull(ship, case, scale=scale, heel_deg=case.starting_heel_deg + HEEL_TO_SPARE_DEG))
