"""The decisions about a run that the rule leaves to people. Each goes into the log and the report."""

from basin.assessment.campaign import assess
from basin.assessment.judging import ACCEPTED, SET_ASIDE
from basin.campaign.folder import Campaign
from basin.campaign.store import writing
from survival import InputError
from survival.modeltest.run import Decision, RunVerdict, may_set_aside

LONGEST_TEXT = 300


def set_aside(campaign: Campaign, run: str, decision: Decision) -> str:
    with writing(campaign) as store:
        verdict = _verdict_on(campaign, run, decision)
        if decision.model_fault and not decision.witness:
            raise InputError("a model fault is the witness's to accept: name them with --witness")
        if not may_set_aside(verdict.outcome, verdict.sea, decision):
            raise InputError(
                f"{verdict.evidence.name} capsized. It can be set aside only if its sea was above tolerance, which "
                "the record does not show, or if the witness accepted a model fault (--model-fault --witness NAME)"
            )
        store.note(SET_ASIDE, run=verdict.evidence.name, **vars(decision))
        return verdict.evidence.name


def accept_sea(campaign: Campaign, run: str, decision: Decision) -> str:
    with writing(campaign) as store:
        verdict = _verdict_on(campaign, run, decision)
        if not decision.witness:
            raise InputError("a deviation is the witness's to accept: name them with --witness")
        if not verdict.sea.acceptable:
            raise InputError(
                f"only a sea whose Hs is above tolerance, with its periods within it, can be accepted; "
                f"that of {verdict.evidence.name} is not"
            )
        store.note(ACCEPTED, run=verdict.evidence.name, **vars(decision))
        return verdict.evidence.name


def _verdict_on(campaign: Campaign, run: str, decision: Decision) -> RunVerdict:
    if not decision.reason:
        raise InputError("--reason must say why")
    if max(len(decision.reason), len(decision.witness)) > LONGEST_TEXT:
        raise InputError(f"--reason and --witness may have at most {LONGEST_TEXT} characters")
    assessment = assess(campaign)
    return assessment.verdict_on(assessment.run_named(run).recorded.name)[1]
