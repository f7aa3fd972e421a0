"""From recorded signals to findings. It reads a campaign and never writes to it."""
