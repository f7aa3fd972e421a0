"""The criteria of the 2008 IS Code, part A, for the intact ship."""
