"""One loading condition against all the intact criteria, each on the side where it is worse."""

from dataclasses import dataclass, replace

from survival.damage.criteria import badness
from survival.finding import Finding, Status, overall
from survival.hull.loading import check_size
from survival.hydrostatics.curve import Side
from survival.hydrostatics.loading import Loading, load
from survival.hydrostatics.vessel import Vessel
from survival.intact import criteria
from survival.intact.heeling import deck_immersion_deg, heel_under_deg, heeled, waterline_length_m
from survival.intact.weather import Areas, Roll, Wind, areas_on, roll_of, wind_on
from survival.ship import SIGNS, Condition

_NAMES = {sign: name for name, sign in SIGNS.items()}


@dataclass(frozen=True, eq=False, kw_only=True)
class Weather:
    """The figures of the weather criterion for heel to one side."""

    side: Side
    wind: Wind
    roll: Roll | None
    steady_deg: float | None
    deck_immersion_deg: float | None
    areas: Areas | None
    finding: Finding

    @property
    def towards(self) -> str:
        return _NAMES[self.side.sign]


@dataclass(frozen=True, eq=False, kw_only=True)
class IntactJudgement:
    """`flooding_deg` is None if no opening ends the range. `weather` is for the side where area b does worse."""

    name: str
    findings: list[Finding]
    flooding_deg: float | None
    weather: Weather | None

    @property
    def status(self) -> Status:
        return overall(self.findings)

    @property
    def outside_validity(self) -> tuple[str, ...]:
        return self.weather.roll.outside if self.weather and self.weather.roll else ()


def intact_findings(vessel: Vessel, condition: Condition) -> list[Finding]:
    """The general, weather and passenger criteria of the 2008 IS Code."""
    return judge_intact(vessel, load(vessel, condition)).findings


def judge_conditions(vessel: Vessel) -> list[IntactJudgement]:
    return [judge_intact(vessel, load(vessel, condition)) for condition in vessel.ship.condition]


def judge_intact(vessel: Vessel, loading: Loading) -> IntactJudgement:
    ship, curve, waterline_m = vessel.ship, heeled(vessel, loading), waterline_length_m(vessel, loading)
    wind, roll = wind_on(ship, loading), roll_of(ship, loading, waterline_m=waterline_m)
    by_subject: dict[str, list[Finding]] = {}
    weathers = []
    for side in curve.sides:
        deck_deg = deck_immersion_deg(vessel, curve, side)
        areas = areas_on(side, wind, roll) if wind and roll else None
        gust = criteria.check_gust(side, wind, roll, areas)
        for finding in (
            *criteria.check_curve(vessel, side),
            *criteria.check_steady_wind(side, wind, deck_deg=deck_deg),
            gust,
            *criteria.check_passenger_ship(ship, loading, side, waterline_m=waterline_m),
        ):
            by_subject.setdefault(finding.subject, []).append(_sided(finding, side) if curve.sides[1:] else finding)
        if wind:
            steady_deg = heel_under_deg(side, wind.lw1_m)
            weathers.append(
                Weather(
                    side=side,
                    wind=wind,
                    roll=roll,
                    steady_deg=steady_deg,
                    deck_immersion_deg=deck_deg,
                    areas=areas,
                    finding=gust,
                )
            )
    findings = [criteria.check_gm(loading), *(min(each, key=badness) for each in by_subject.values())]
    return IntactJudgement(
        name=loading.name,
        findings=[*sorted(findings, key=lambda finding: finding.clause), *check_size(vessel.warnings)],
        flooding_deg=min((side.end_deg for side in curve.sides if side.ended_by == "opening"), default=None),
        weather=min(weathers, key=lambda each: badness(each.finding), default=None),
    )


def _sided(finding: Finding, side: Side) -> Finding:
    if finding.status is Status.NOT_SHOWN:
        return finding
    return replace(finding, note="; ".join(filter(None, [f"to {_NAMES[side.sign]}", finding.note])))
