"""The verdict on a case, from what its files show and what the log says that people decided."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from basin.assessment.footage import Footage
from basin.assessment.measures import Measures, Waves
from basin.campaign.folder import Campaign
from basin.campaign.log import Log
from basin.campaign.programme import Case
from survival import Outcome, RollVerdict
from survival.modeltest.case import CaseVerdict, judge_case
from survival.modeltest.methods import ROLL_LIMIT_DEG
from survival.modeltest.run import Decision, RunEvidence

SET_ASIDE, ACCEPTED = "set aside", "accepted"
SAME_ROLL_DEG = 2.0
Decisions = dict[tuple[str, str], Decision]


def decisions_in(log: Log) -> Decisions:
    """The last of each kind, by that kind and the run's name."""
    return {
        (event, entry["run"]): Decision(
            **{each.name: entry[each.name] for each in fields(Decision) if each.name in entry}
        )
        for event in (SET_ASIDE, ACCEPTED)
        for entry in log.events(event)
    }


@dataclass(frozen=True, eq=False)
class Judge:
    campaign: Campaign
    decisions: Decisions
    calibrations: Sequence[Waves]
    footage: Sequence[Footage]

    def calibration_of(self, run: Measures) -> Waves | None:
        """That whose drive it repeats; for an imported run, the last of the same train."""
        for waves in reversed(self.calibrations):
            same_train = waves.train == run.train and math.isclose(waves.nominal_tp_s, run.nominal_tp_s)
            if waves.file == run.calibration if run.calibration else same_train:
                return waves
        return None

    def verdict(self, case: Case, runs: Sequence[Measures]) -> CaseVerdict:
        return judge_case(
            case.name,
            [self._evidence(case, run) for run in runs if run.case == case.name],
            seas=case.seas,
            method=self.campaign.method,
            starting_heel_deg=case.starting_heel_deg,
            readings=self.campaign.settings.readings,
        )

    def _against_video(self, run: Measures) -> RollVerdict:
        """A run whose video may show a capsize stays open until that is tracked, or someone sets it aside."""
        roll, footage = run.roll, [each for each in self.footage if each.run == run.name]
        seen_deg = max((each.open_capsize_deg or 0.0 for each in footage), default=0.0)
        if roll.outcome is Outcome.CAPSIZED:
            return roll
        judged_deg = roll.max_roll_deg or 0
        if seen_deg > judged_deg + SAME_ROLL_DEG or seen_deg > ROLL_LIMIT_DEG >= judged_deg:
            reason = f"its video shows a capsize, with a roll of {seen_deg:.1f}°, and the roll that is judged does not"
        elif roll.max_roll_deg is None and any(each.file and not each.track for each in footage):
            reason = "it has no roll, and its video has not been tracked"
        else:
            return roll
        return replace(roll, outcome=Outcome.INCONCLUSIVE, reasons=(reason, *roll.reasons), unsettled=True)

    def _evidence(self, case: Case, run: Measures) -> RunEvidence:
        campaign, calibration, spoiled_by = self.campaign, self.calibration_of(run), [*run.spoiled_by]
        beach_m = campaign.facility.basin.length_m - campaign.ship.particulars.breadth / campaign.scale
        if run.furthest and run.furthest[0] >= beach_m:
            spoiled_by.append(f"the model reached the beach by {run.furthest[1]:.0f} s")
        if (sea := next((each for each in case.seas if each.name == run.sea), None)) is None:
            sea = replace(case.seas[0], name=run.sea, tp_s=run.nominal_tp_s)
            spoiled_by.append(f"method {campaign.method.name} has no {run.sea} sea")
        starting_deg, final_deg = (
            None if roll_deg is None else case.damage.sign * roll_deg
            for roll_deg in (run.starting_roll_deg, run.roll.final_heel_deg)
        )
        return RunEvidence(
            name=run.name,
            train=run.train,
            sea=sea,
            roll=self._against_video(run),
            near=run.near,
            at_model=run.at_model,
            places=calibration.places if calibration else (),
            starting_heel_deg=starting_deg,
            final_heel_deg=final_deg,
            motions_missing=run.motions_missing,
            spoiled_by=tuple(spoiled_by),
            accepted=self.decisions.get((ACCEPTED, run.name)),
            set_aside=self.decisions.get((SET_ASIDE, run.name)),
        )
