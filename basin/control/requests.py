"""What the operator is asked to do, in the same words on every screen."""

from basin.campaign.programme import Case

CLEAR_BASIN = "Take the model out."


def to_set_probes(level_m: float) -> str:
    where = f"{abs(level_m) * 1000:.0f} mm {'deeper' if level_m > 0 else 'higher'} than" if level_m else "at"
    return f"Set every wave probe {where} its working level, in calm water."


def to_launch(case: Case) -> str:
    return (
        f"Case '{case.name}': put the model beside the first probe with its {case.damage.side} side to the flap, "
        f"heeled at least {case.starting_heel_deg:.2f}° that way."
    )


def to_stand_clear(what: str, *, carriage: bool) -> str:
    return f"Next: {what}. Stand clear: {'THE FLAP AND THE CARRIAGE' if carriage else 'THE FLAP'} WILL MOVE."
