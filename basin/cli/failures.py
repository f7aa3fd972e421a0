"""One plain message and an exit status for each kind of failure."""

import errno
import json
import sys

import typer

BAD_INPUT, FAULT, INTERRUPTED = 2, 3, 130
_WRONG_PATH = {errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.ENAMETOOLONG}


def explain(error: BaseException, *, as_json: bool) -> int:
    """Anything that is not the user's mistake or the tank's fault is ours, and keeps its traceback."""
    if hasattr(error, "format_message") and hasattr(error, "show"):  # from the parser of the command line
        error.show()
        message, status = error.format_message(), BAD_INPUT
    else:
        message, status = classify(error)
        print(f"basin: {message}", file=sys.stderr)
    if as_json:
        print(json.dumps({"error": message, "status": status}))
    return status


def classify(error: BaseException) -> tuple[str, int]:
    from acquisition import RecordError, SourceError
    from basin import CarriageError
    from survival import InputError
    from wavegen import WaveError, WavemakerError

    if isinstance(error, KeyboardInterrupt | typer.Abort):
        return "stopped. All that was recorded is kept, and the same command goes on from there", INTERRUPTED
    if isinstance(error, InputError | RecordError | WaveError):
        return str(error), BAD_INPUT
    if isinstance(error, WavemakerError | SourceError | CarriageError):
        return str(error), FAULT
    if isinstance(error, OSError):
        where = f"{str(error.filename2 or error.filename).removesuffix('.partial')}: " if error.filename else ""
        return f"{where}{error.strerror or error}", BAD_INPUT if error.errno in _WRONG_PATH else FAULT
    raise error
