"""Our choices where the text of the rule leaves room. Times are at full scale."""

from typing import Annotated, Literal

from pydantic import Field

from survival.inputs import Section


class Readings(Section):
    """Each has a default, can be set in a campaign, and is printed in the report."""

    single_roll_capsizes: Annotated[
        bool, Field(description="Method 2005: one roll past 30° is a capsize; the 3 minutes belong to the heel alone.")
    ] = True
    mean_heel_window_s: Annotated[
        float, Field(ge=10, le=180, description="Mean heel is a centred moving average of roll over this time.")
    ] = 60.0
    heel_time_unbroken: Annotated[
        bool, Field(description="Method 2005: the 3 minutes above 20° are unbroken, not added up over the run.")
    ] = True
    steady_heel_window_s: Annotated[
        float, Field(ge=30, le=900, description="Method 1995: steady heel is the mean over this last part of a run.")
    ] = 180.0
    turned_over_deg: Annotated[
        float, Field(gt=30, le=90, description="Past this roll the model has capsized, whatever the count of cycles.")
    ] = 60.0
    more_heel_deg: Annotated[
        float,
        Field(ge=0.2, le=10, description="Method 1995: a repeat with more heel starts at least this further over."),
    ] = 1.0
    stationary_window_s: Annotated[
        float,
        Field(ge=120, le=1800, description="A straight line is fitted to mean heel over this last part of a run."),
    ] = 600.0
    stationary_growth_deg: Annotated[
        float, Field(gt=0, le=10, description="The run is stationary if that line grows in magnitude by at most this.")
    ] = 2.0
    hs_measure: Annotated[
        Literal["hm0", "h13"], Field(description="Which measure of a record is its Hs: Hm0 or H1/3. Both are shown.")
    ] = "hm0"
    longest_gap_s: Annotated[
        float, Field(gt=0, le=5, description="A longer gap or freeze in roll makes a run inconclusive.")
    ] = 1.0
    least_roll_deg: Annotated[
        float,
        Field(ge=0.001, le=1, description="A minute of roll with a smaller standard deviation shows no waves at work."),
    ] = 0.005
    fastest_roll_deg_s: Annotated[
        float, Field(ge=30, le=1000, description="No hull rolls faster; a jump that does is a fault of measurement.")
    ] = 90.0

    gm_tolerance_percent: Annotated[
        float, Field(ge=0, le=10, description="The model's GM may be above the ship's by at most this.")
    ] = 2.0
    roll_period_tolerance_percent: Annotated[
        float, Field(gt=0, le=20, description="Method 1995: the intact roll period is within this of its formula.")
    ] = 5.0

    def changed(self) -> list[str]:
        """The names of those that are not at their defaults."""
        return [name for name, field in type(self).model_fields.items() if getattr(self, name) != field.default]


FIXED_READINGS = (
    "Limits of roll and heel apply to either side, from the true vertical.",
    "A run that ends with mean heel above 20° has not survived.",
    "Method 1995: a roll cycle runs between up-crossings of the mean heel.",
    "A sea below nominal does not count. One above tolerance counts only as a deviation that the witness accepted.",
    "Method 1995 sets no upper limit on Hs and none on Tp, so its seas are held to Hs and Tz alone.",
    "A run that is short, not stationary, or whose roll has a gap, is frozen or clipped, or jumps past 30° as no "
    "hull could, is inconclusive. A real capsize stands however short the record is.",
    "Ramps and wave travel time are outside the 30 minutes, but a capsize during them is a capsize.",
    "An inconclusive run breaks the succession of runs until its train is run again or it is set aside. One that "
    "was not stationary, ended above 20°, or was cut short after rolling past 20°, must be set aside with a reason.",
    "Method 1995: in a run that was cut short, cycles past 30° are a capsize only if too many for a whole run.",
    "A draught within +2 mm is from 0 to 2 mm deeper than specified. Method 1995 sets no tolerance, and has ±2 mm.",
    "An inclining reading is suspect if it is 4 % of its own heel off the line; at zero, 4 % of the greatest heel.",
    "No run leaves the record. A capsize can be set aside only if its sea was above tolerance or the witness "
    "accepted a model fault.",
)
