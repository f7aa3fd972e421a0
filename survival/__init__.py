"""Ship and motions in, findings out. Everything here is at full scale."""

from survival.finding import Finding, Status
from survival.inputs import InputError
from survival.modeltest.capsize import Outcome, RollVerdict, judge_roll
from survival.modeltest.readings import Readings
from survival.ship import Ship, load_ship

__all__ = ["Finding", "InputError", "Outcome", "Readings", "RollVerdict", "Ship", "Status", "judge_roll", "load_ship"]
