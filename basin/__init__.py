"""The application: campaigns, tank control, assessment and report. Its interface is the `basin` command."""

__all__ = ["__version__"]
__version__ = "0.1.0"
