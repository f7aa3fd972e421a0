"""The intact criteria in words and tables."""

from collections.abc import Sequence

from basin.stability.statement import HEADLINES
from basin.tables import Listing, shown
from survival import Status
from survival.finding import overall
from survival.hydrostatics.vessel import Vessel
from survival.intact.judgement import IntactJudgement, Weather


def status(judged: Sequence[IntactJudgement]) -> Status:
    return overall(finding for each in judged for finding in each.findings)


def statement(judged: Sequence[IntactJudgement]) -> str:
    sentences = []
    if failed := [each.name for each in judged if each.status is Status.NOT_MET]:
        sentences.append(f"The intact ship misses the 2008 IS Code in {'; '.join(failed)}.")
    lacking = {f.clause: None for each in judged for f in each.findings if f.status is Status.NOT_SHOWN}
    if lacking:
        none_missed = "No intact criterion is missed, but these" if not failed else "These"
        sentences.append(f"{none_missed} cannot be judged from the ship file: {', '.join(lacking)}.")
    if not sentences:
        sentences.append("The intact ship meets the general, weather and passenger criteria of the 2008 IS Code.")
    if any(each.outside_validity for each in judged):
        sentences.append("The weather criterion is used outside its range of validity.")
    return " ".join(sentences)


def verdict(judged: Sequence[IntactJudgement]) -> str:
    return f"{HEADLINES[status(judged)]}. {statement(judged)}"


def warnings(vessel: Vessel, judged: Sequence[IntactJudgement]) -> list[str]:
    told = [
        f"condition '{each.name}': the weather criterion is outside its range of validity: {'; '.join(outside)}"
        for each in judged
        if (outside := each.outside_validity)
    ]
    if not vessel.ship.opening:
        told.append("no [[opening]] is given, so the intact criteria take the whole hull as weathertight")
    return told


def weather(judged: Sequence[IntactJudgement]) -> Listing:
    def cells(found: Weather) -> list[str]:
        wind, roll = found.wind, found.roll
        factors = (roll.x1, roll.x2, roll.k, roll.r, roll.s) if roll else (None,) * 5
        return [
            shown(wind.area_m2, 1),
            shown(wind.arm_m, 3),
            shown(wind.lw1_m, 4),
            shown(wind.lw2_m, 4),
            shown(roll.waterline_m if roll else None, 2),
            shown(roll.block_coefficient if roll else None, 3),
            shown(roll.period_s if roll else None, 2),
            *(shown(factor, 3) for factor in factors),
            shown(roll.angle_deg if roll else None, 2),
        ]

    columns = ["Condition", "A\n[m²]", "Z\n[m]", "lw1\n[m]", "lw2\n[m]", "Lwl\n[m]", "CB", "T\n[s]"]
    columns += ["X1", "X2", "k", "r", "s", "Roll\n[deg]"]
    return Listing(columns, [[each.name, *cells(each.weather)] for each in judged if each.weather])
