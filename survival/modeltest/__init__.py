"""The model test: its seas, the capsize criteria, and the verdicts on a run, a case and a campaign."""
