"""Whether the waves that were made are the sea that the rule asks for."""

from collections.abc import Sequence
from dataclasses import dataclass

from survival.finding import Finding, Status, all_met, holds, within
from survival.modeltest.methods import HS_TOLERANCE, PLACE_TOLERANCE, PLACES, REVISED, TP_TOLERANCE, Method, Sea
from survival.modeltest.readings import Readings


@dataclass(frozen=True, kw_only=True)
class MeasuredSea:
    hm0_m: float
    h13_m: float
    tp_s: float
    tz_s: float

    def hs_m(self, readings: Readings) -> float:
        return self.hm0_m if readings.hs_measure == "hm0" else self.h13_m


@dataclass(frozen=True)
class SeaCheck:
    hs: Finding
    periods: tuple[Finding, ...]
    nominal_hs_m: float

    @property
    def findings(self) -> tuple[Finding, ...]:
        return (self.hs, *self.periods)

    @property
    def met(self) -> bool:
        return all_met(self.findings)

    @property
    def too_high(self) -> bool:
        return self.hs.status is Status.NOT_MET and (self.hs.found or 0) > self.nominal_hs_m

    @property
    def acceptable(self) -> bool:
        """Whether a witness may accept it: higher than the tolerance, and right in all else."""
        return self.too_high and all_met(self.periods)


def check_sea(measured: MeasuredSea | None, sea: Sea, *, method: Method, readings: Readings) -> SeaCheck:
    """The tolerances during a run, at the probe nearer the wavemaker."""
    hs_m, tp_s, tz_s = (measured.hs_m(readings), measured.tp_s, measured.tz_s) if measured else (None,) * 3
    clause = method.tolerance
    tz = within(clause, "Tz", tz_s, "s", least=sea.tz_limits_s[0], most=sea.tz_limits_s[1])
    if method is not REVISED:
        return SeaCheck(within(clause, "Hs", hs_m, "m", least=sea.hs_m), (tz,), sea.hs_m)
    hs = within(clause, "Hs", hs_m, "m", least=sea.hs_m, most=sea.hs_m * (1 + HS_TOLERANCE))
    return SeaCheck(hs, (_around(clause, "Tp", tp_s, "s", sea.tp_s, TP_TOLERANCE), tz), sea.hs_m)


def check_places(places: Sequence[MeasuredSea | None], sea: Sea, *, readings: Readings) -> list[Finding]:
    """Method 2005, 4.1.3 and 4.1.5: one train at three places in the drift range, before the test."""
    enough = True if sum(place is not None for place in places) >= PLACES else None
    findings = [holds("4.1.3", "Train measured before the test", f"at {PLACES} places", enough)]
    for number, place in enumerate(places, 1):
        hs_m, tp_s = (place.hs_m(readings), place.tp_s) if place else (None, None)
        findings.append(_around("4.1.5", f"Hs at place {number}", hs_m, "m", sea.hs_m, PLACE_TOLERANCE))
        findings.append(_around("4.1.5", f"Tp at place {number}", tp_s, "s", sea.tp_s, PLACE_TOLERANCE))
    return findings


def _around(clause: str, subject: str, found: float | None, unit: str, nominal: float, share: float) -> Finding:
    return within(clause, subject, found, unit, least=nominal * (1 - share), most=nominal * (1 + share))
