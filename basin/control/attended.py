"""The virtual tank with a person at the screen, who is asked all that a real tank would ask."""

from basin.campaign.programme import Case
from basin.control.people import Operator


class AskedFirst:
    """An `Operator`: the person says that a thing is done, and the virtual tank's own hands then do it."""

    def __init__(self, person: Operator, hands: Operator) -> None:
        self._person, self._hands = person, hands

    def set_probes(self, level_m: float) -> None:
        self._person.set_probes(level_m)
        self._hands.set_probes(level_m)

    def clear_basin(self) -> None:
        self._person.clear_basin()
        self._hands.clear_basin()

    def launch(self, case: Case) -> None:
        self._person.launch(case)
        self._hands.launch(case)

    def go(self, what: str, *, carriage: bool = False) -> bool:
        return self._person.go(what, carriage=carriage) and self._hands.go(what, carriage=carriage)

    def flap_travel_m(self) -> float:
        return self._hands.flap_travel_m()
