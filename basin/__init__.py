"""The application. Its interface is the `basin` command; what is exported here serves a tank's own drivers."""

from basin.instruments.carriage import Carriage, CarriageError
from basin.instruments.setups import CarriageSetup, SourceSetup, WavemakerSetup

__all__ = ["Carriage", "CarriageError", "CarriageSetup", "SourceSetup", "WavemakerSetup", "__version__"]
__version__ = "0.1.0"
