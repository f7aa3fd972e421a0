"""A calculated damage in the form in which a client would state it, so that the model test works from either."""

import math

import numpy as np

from survival.damage.cases import DamageCase
from survival.damage.damaged import Damaged
from survival.damage.flooding import lost_buoyancy
from survival.hydrostatics.curve import FINE_DEG
from survival.hydrostatics.floating import float_at
from survival.hydrostatics.loading import Loading
from survival.inputs import InputError
from survival.ship import Condition, Damage, Stated

ROLL_RADIUS = 0.4  # of the breadth; method 1995, guidance on 2.2
GRAVITY_M_S2 = 9.81


def as_stated(case: DamageCase, damaged: Damaged) -> Damage:
    """`damaged` may be that of the mirror image of `case`. The GZ table runs to both sides."""
    loading, curve = damaged.loading, damaged.curve
    draught_m, trim_m = damaged.draught_and_trim_m
    if draught_m is None or trim_m is None:
        raise InputError(
            f"damage '{case.name}' in condition '{loading.name}' cannot be tested: by calculation she "
            f"{'sinks' if curve.sinks else 'capsizes'} in still water. See: basin stability"
        )
    buoyancy = lost_buoyancy(damaged.vessel, damaged.case.flooded)
    away = float_at(buoyancy, loading.weight, np.sort(-curve.towards * FINE_DEG[1:]), curve.floating)
    rows = curve.floating.joined(away.rows(np.isfinite(away.level_m))).rows(slice(None, None, curve.towards))
    # Calculated values need none of the checks that typed ones do.
    stated = Stated.model_construct(
        condition=loading.name,
        draught=draught_m,
        trim=trim_m,
        residual_freeboard=math.nan if damaged.freeboard_m is None else damaged.freeboard_m,
        heel=(curve.towards * rows.heel_deg + 0.0).tolist(),
        gz=(curve.towards * rows.gz_m + 0.0).tolist(),
    )
    return Damage.model_construct(
        name=case.name, side=case.side, x=list(case.x_m), compartments=list(case.flooded), stated=[stated]
    )


def as_floated(loading: Loading) -> Condition:
    """With both its draught and its displacement, whichever the ship file gives."""
    return Condition.model_construct(
        name=loading.name, kg=loading.kg_m, draught=loading.draught_m, displacement=loading.displacement_t
    )


def estimated_roll_period_s(damaged: Damaged) -> float | None:
    """2π · 0.4 B / √(g GM), with the damaged GM; None if that is not positive."""
    if damaged.gm_m is None or damaged.gm_m <= 0:
        return None
    return 2 * math.pi * ROLL_RADIUS * damaged.vessel.ship.particulars.breadth / math.sqrt(GRAVITY_M_S2 * damaged.gm_m)
