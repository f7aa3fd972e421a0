"""The test rehearsed on a model that floods. A prediction, and never evidence."""

SEEDS = 50  # in each sea
FIRST_SEED = 1_000_001  # far from a campaign's own
