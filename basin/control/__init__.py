"""Working the tank: the plan, the calibrations and the runs."""
