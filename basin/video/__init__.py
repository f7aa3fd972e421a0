"""Video in the operator's work: board files, a campaign's footage, and clips."""
