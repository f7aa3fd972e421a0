"""Signals in, trustworthy records out."""

from acquisition.errors import RecordError, SourceError
from acquisition.quality import Fault, find_faults
from acquisition.readers import read_record
from acquisition.record import Channel, Record
from acquisition.source import Source

__all__ = ["Channel", "Fault", "Record", "RecordError", "Source", "SourceError", "find_faults", "read_record"]
