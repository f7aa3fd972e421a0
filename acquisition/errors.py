"""What can go wrong in recording or reading signals."""


class RecordError(ValueError):
    """A file or a channel that cannot be used as it is."""


class SourceError(RuntimeError):
    """The logger does not answer, or has lost samples."""
