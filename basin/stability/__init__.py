"""A ship's calculated stability as words, tables and JSON, the same on the screen and in the reports."""
