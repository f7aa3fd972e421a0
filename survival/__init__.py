"""Ship and motions in, findings out. Everything here is at full scale."""

from survival.damage.calculation import calculate_stability
from survival.damage.deckwater import water_height_m
from survival.finding import Finding, Status
from survival.hydrostatics.intact import intact_stability
from survival.hydrostatics.vessel import load_vessel
from survival.inputs import InputError
from survival.intact.judgement import intact_findings
from survival.modeltest.capsize import Outcome, RollVerdict, judge_roll
from survival.modeltest.readings import Readings
from survival.ship import Ship, load_ship

__all__ = [
    "Finding",
    "InputError",
    "Outcome",
    "Readings",
    "RollVerdict",
    "Ship",
    "Status",
    "calculate_stability",
    "intact_findings",
    "intact_stability",
    "judge_roll",
    "load_ship",
    "load_vessel",
    "water_height_m",
]
