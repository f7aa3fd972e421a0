"""Damage stability with water on deck, by calculation (Annex I, and SOLAS 90 regulation II-1/8)."""
