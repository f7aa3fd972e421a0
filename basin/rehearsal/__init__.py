"""The test rehearsed on a model that floods. A prediction, and never evidence."""
