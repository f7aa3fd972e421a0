"""One damage in one condition: without deck water, on the way there, and with it."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from survival.damage import criteria
from survival.damage.cases import DamageCase, along
from survival.damage.deckwater import CALM_HS_M, check_barriers, water_height_m
from survival.damage.flooding import floodable, lost_buoyancy, openings, partly_flooded, with_deck_water
from survival.damage.moments import Moments, heeling_moments
from survival.finding import Finding
from survival.hydrostatics.curve import Curve, Openings, settle
from survival.hydrostatics.floating import Buoyancy, Floating, metacentric_height_m
from survival.hydrostatics.loading import Loading
from survival.hydrostatics.vessel import Vessel

STAGES = (0.25, 0.5, 0.75)  # of the water that finally enters each compartment


@dataclass(frozen=True, eq=False, kw_only=True)
class WithWater:
    """`height_m` is None where there is no final waterline or no deck to measure from."""

    height_m: float | None
    spaces: tuple[str, ...]
    curve: Curve
    findings: tuple[Finding, ...]


@dataclass(frozen=True, eq=False)
class Damaged:
    """Each part is worked out when it is first asked for."""

    vessel: Vessel
    loading: Loading
    case: DamageCase

    def _settle(
        self,
        buoyancy: Buoyancy,
        names: Collection[str],
        near: Floating,
        *,
        coarse: bool = False,
        ends: Openings | None = None,
    ) -> Curve:
        vessel, weight = self.vessel, self.loading.weight
        return settle(
            buoyancy,
            weight,
            towards=self.case.sign,
            near=near,
            openings=ends or openings(vessel, names),
            symmetric=weight.centre_m[1] == 0 and vessel.mirrored(names) == frozenset(names),
            coarse=coarse,
        )

    @cached_property
    def curve(self) -> Curve:
        flooded = self.case.flooded
        return self._settle(lost_buoyancy(self.vessel, flooded), flooded, self.loading.upright)

    @cached_property
    def final(self) -> Floating | None:
        heel_deg = self.curve.equilibrium_deg
        return None if heel_deg is None else self.curve.lying_at(heel_deg)

    @cached_property
    def draught_and_trim_m(self) -> tuple[float, float] | tuple[None, None]:
        return self.final.draught_and_trim_m(self.vessel.ship.particulars.lpp) if self.final else (None, None)

    @cached_property
    def gm_m(self) -> float | None:
        """At the equilibrium; but upright for a ship that lolls, since that is what 8.6.1 forbids."""
        if self.final is None:
            return None
        lying = self.curve.lying_at(0.0) if len(self.curve.equilibria_deg) > 1 or self._lolls else self.final
        return metacentric_height_m(lost_buoyancy(self.vessel, self.case.flooded).body, self.loading.weight, lying)

    @property
    def _lolls(self) -> bool:
        return bool(self.curve.lying_at(0.0).gz_m[0] == 0)

    @cached_property
    def freeboard_m(self) -> float | None:
        """Annex I, 1.1: the least height of the deck edge above the sea along the damage, on its side."""
        if self.final is None or self.vessel.deck_edge is None:
            return None
        edge = along(self.vessel.deck_edge, self.case.reach_m, self.case.sign)
        if not len(edge):  # the deck does not reach as far as the damage
            edge = self.vessel.deck_edge[:, 0]
        return min(float(self.curve.lying_at(angle).heights_m(edge).min()) for angle in self.curve.equilibria_deg)

    @cached_property
    def moments(self) -> Moments:
        return heeling_moments(self.vessel.ship, draught_m=self.loading.draught_m)

    def _residual(self, curve: Curve) -> list[Finding]:
        return criteria.check_residual(
            curve, zones=self.case.zones, moments=self.moments, displacement_t=self.loading.displacement_t
        )

    @cached_property
    def final_findings(self) -> list[Finding]:
        final = criteria.check_final(self.curve, zones=self.case.zones, gm_m=self.gm_m, deck_edge=self.vessel.deck_edge)
        return self._residual(self.curve) + final

    @cached_property
    def stages(self) -> dict[str, Curve]:
        """None are worked out for a ship that is lost in the end."""
        vessel, case, stages = self.vessel, self.case, {}
        if self.final is None:
            return {}
        decks = [name for name in case.opened if vessel.spaces[name].is_roro]
        filling = [name for name in case.opened if name not in decks]
        final = self.final
        if case.opened != case.flooded:
            curve = self._settle(lost_buoyancy(vessel, case.opened), case.opened, self.curve.floating, coarse=True)
            stages["before cross-flooding"] = curve
            final = final if curve.equilibrium_deg is None else curve.lying_at(curve.equilibrium_deg)
        final_m3 = {name: float(floodable(vessel, [name]).below(final.up, final.level_m).volume[0]) for name in filling}
        final_m3 = {name: volume for name, volume in final_m3.items() if volume > 1e-9 * vessel.mesh.size**3}
        near = self.loading.upright
        for share in STAGES if final_m3 else ():
            buoyancy = partly_flooded(vessel, decks, {name: share * volume for name, volume in final_m3.items()})
            stages[f"{share:.0%} flooded"] = curve = self._settle(buoyancy, case.opened, near, coarse=True)
            near = curve.floating
        return stages

    @cached_property
    def dry_findings(self) -> list[Finding]:
        return self.final_findings + criteria.check_stages(self.stages) + criteria.check_extent(self.case.doubts)

    def with_water(self, *, hs_m: float, drained: Collection[str]) -> WithWater:
        """`drained` are the ro-ro spaces that their freeing ports exempt."""
        vessel, flooded, drainage = self.vessel, self.case.flooded, self.vessel.ship.drainage
        decks = [name for name, space in vessel.spaces.items() if space.is_roro and space.compartment.floodable]
        wet = [name for name in flooded if name in decks and name not in drained]
        height_m = None if self.freeboard_m is None else water_height_m(freeboard_m=self.freeboard_m, hs_m=hs_m)
        if height_m and drainage:
            height_m = min(height_m, drainage.water_height)
        if not (height_m and wet):
            findings = self._residual(self.curve)
            if self.final and not decks and height_m != 0 and hs_m > CALM_HS_M:
                findings.append(criteria.no_deck('the ship file has no compartment of kind = "roro"'))
            return WithWater(height_m=height_m, spaces=(), curve=self.curve, findings=tuple(findings))
        buoyancy = with_deck_water(vessel, flooded, wet, height_m=height_m)
        ends = openings(vessel, flooded, wet, height_m=height_m)
        curve = self._settle(buoyancy, flooded, self.curve.floating, ends=ends)
        findings = self._residual(curve) + check_barriers(vessel, wet, height_m=height_m)
        return WithWater(height_m=height_m, spaces=tuple(wet), curve=curve, findings=tuple(findings))

    @property
    def off_midships_percent(self) -> float:
        return self.vessel.ship.particulars.off_midships_percent(self.case.x_m)
