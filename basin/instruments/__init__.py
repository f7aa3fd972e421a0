"""Drivers for real instruments, through pyvisa. The virtual tank is reached through the same ones."""
