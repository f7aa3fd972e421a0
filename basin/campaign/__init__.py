"""The campaign folder: its input files, the programme that follows from them, and its evidence."""
