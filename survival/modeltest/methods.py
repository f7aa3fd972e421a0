"""The two model test methods: their numbers, each beside its clause, and the seas that they ask for."""

import math
from dataclasses import dataclass

from survival.inputs import InputError

# Both methods.
GREATEST_HS_M = 4.0
RUN_S = 1800.0
ROLL_LIMIT_DEG = 30.0
HEEL_LIMIT_DEG = 20.0
LEAST_STARTING_HEEL_DEG = 1.0
LEAST_MODEL_LENGTH_M = 3.0
SMALLEST_SCALE = 40.0
MIDSHIP_RANGE_PERCENT = 10.0
TZ_TOLERANCE = 0.05

# Method 2005.
CASE_RANGE_PERCENT = 35.0  # 3.1
LEAST_DEPTH_M = 1.0  # 4.1.2
WIDTH_OVER_MODEL_M = 2.0  # 4.1.1
PLACES = 3  # 4.1.3
PLACE_TOLERANCE = 0.05  # 4.1.5
HS_TOLERANCE = 0.025  # 4.1.6, upwards only
TP_TOLERANCE = 0.025  # 4.1.6
HEEL_TIME_S = 180.0  # 5

# Method 1995.
REPEAT_RUNS = 5  # 3.4
REPEAT_RUNS_WITH_MORE_HEEL = 2  # 3.4
CYCLES_PERCENT = 20.0  # 4

HS_AIM = 1 + HS_TOLERANCE / 2  # trains are made for the middle of the tolerance


@dataclass(frozen=True, kw_only=True)
class Method:
    """What differs between the methods in number; the rest are the clauses that findings cite."""

    name: str
    title: str
    runs_per_sea: int
    cases: str
    model: str
    length: str
    starting_heel: str
    sea: str
    tolerance: str
    runs: str
    survival: str
    report: str


REVISED = Method(
    name="2005",
    title="Directive 2005/12/EC and IMO MSC.141(76)",
    runs_per_sea=10,
    cases="3.1",
    model="3.2",
    length="3.2.1",
    starting_heel="3.3",
    sea="4.1",
    tolerance="4.1.6",
    runs="4.3",
    survival="5",
    report="6.2",
)
ORIGINAL = Method(
    name="1995",
    title="Directive 2003/25/EC as first issued",
    runs_per_sea=5,
    cases="3.5",
    model="2.2",
    length="2.2.1",
    starting_heel="3.2",
    sea="3.1",
    tolerance="3.1",
    runs="3.3",
    survival="4",
    report="5.2",
)


def method_named(name: str | int) -> Method:
    for method in (REVISED, ORIGINAL):
        if method.name == str(name):
            return method
    raise InputError(f"there is no method '{name}': it is 2005 or 1995")


@dataclass(frozen=True, kw_only=True)
class Sea:
    """A nominal sea. `tp_over_tz` is the least and the greatest nominal ratio of its periods."""

    name: str
    hs_m: float
    tp_s: float
    gamma: float
    tp_over_tz: tuple[float, float]

    @property
    def tz_limits_s(self) -> tuple[float, float]:
        least, greatest = self.tp_over_tz
        return self.tp_s / greatest * (1 - TZ_TOLERANCE), self.tp_s / least * (1 + TZ_TOLERANCE)


def steep_sea(method: Method, *, hs_m: float) -> Sea:
    """Method 2005, 4.1; method 1995, 3.1.1 and its guidance."""
    ratio = (1.285, 1.285) if method is REVISED else (1.20, 1.28)
    return Sea(name="steep", hs_m=hs_m, tp_s=4 * math.sqrt(hs_m), gamma=3.3, tp_over_tz=ratio)


def resonant_sea(*, hs_m: float, roll_period_s: float) -> Sea:
    """Method 1995, 3.1.2 and its guidance."""
    tp_s = min(roll_period_s, 6 * math.sqrt(hs_m))
    return Sea(name="resonant", hs_m=hs_m, tp_s=tp_s, gamma=1.0, tp_over_tz=(1.3, 1.4))
