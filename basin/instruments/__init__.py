"""Drivers for real instruments, and how a tank adds its own."""
