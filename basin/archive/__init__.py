"""Runs that were made before or elsewhere: into a campaign, out of it, and judged again."""
