"""Bytes to lines, for files saved by any program on any system."""

import codecs
import re
from pathlib import Path

from acquisition.errors import RecordError

MOST_BYTES = 1 << 30
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_lines(path: Path) -> list[str]:
    if path.stat().st_size > MOST_BYTES:
        raise RecordError(f"the file is larger than {MOST_BYTES >> 30} GB, which is the limit for text")
    data = path.read_bytes()
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        # A Windows code page. Which one matters only for names: digits and ° are the same in all.
        text = data.decode("cp1252", "replace")
    text = text.rstrip("\0\x1a")
    if re.search("[\0-\x08]", text[:65536]):
        raise RecordError("the file is neither text nor HDF5; export it as CSV")
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head[1::2].count(0) > len(head) / 3:
        return "utf-16-le"
    return "utf-16-be" if head[0::2].count(0) > len(head) / 3 else "utf-8"
