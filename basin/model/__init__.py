"""The model of a campaign: its specification, its measurements, and its conformity."""
