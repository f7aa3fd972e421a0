"""Text saved by any program on any system, as UTF-8 with line feeds. It stays bytes, since it can be large."""

import codecs
import os
import re
from pathlib import Path

from acquisition.errors import RecordError

MOST_BYTES = 2 << 30
END_BYTES = 1 << 19
LONGEST_LINE = 100_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class NotTextError(RecordError):
    pass


def read_text(path: Path) -> bytes:
    encoding = _checked_encoding(path)
    return _plain(path.read_bytes(), encoding)


def read_ends(path: Path) -> bytes | None:
    """The first and last lines of a large file as one text. None unless its rows can be parsed where they lie."""
    if (encoding := _checked_encoding(path)) not in ("utf-8", "utf-8-sig") or path.stat().st_size < 8 * END_BYTES:
        return None
    with path.open("rb") as file:
        head = file.read(END_BYTES).rpartition(b"\n")[0]
        file.seek(-END_BYTES, os.SEEK_END)
        tail = file.read().partition(b"\n")[2]
    regular = head and tail and head.count(b"\r") in (0, head.count(b"\n") + 1)
    return _plain(head + b"\n" + tail, encoding) if regular else None


def _checked_encoding(path: Path) -> str:
    if path.stat().st_size > MOST_BYTES:
        raise RecordError(f"the file is larger than {MOST_BYTES >> 30} GB, which is the limit for text")
    with path.open("rb") as file:
        encoding = _encoding(head := file.read(1 << 16))
    if re.search("[\0-\x08]", head.decode(encoding, "replace").rstrip("\0")):
        raise NotTextError("the file is not text")
    return encoding


def _plain(data: bytes, encoding: str) -> bytes:
    if encoding != "utf-8" or not data.isascii():
        data = _decoded(data, encoding).encode()
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.rstrip(b"\0\x1a")


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    head = head[:400]
    if head[1::2].count(0) > len(head) / 3:
        return "utf-16-le"
    return "utf-16-be" if head[0::2].count(0) > len(head) / 3 else "utf-8"


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return codecs.getincrementaldecoder(encoding)().decode(data)  # a file can end in the middle of a letter
    except UnicodeDecodeError:
        if encoding.startswith("utf-8"):
            data = data.removeprefix(codecs.BOM_UTF8)
            return data.decode(_code_page(data[: 1 << 16]), "replace")
        raise RecordError("the file begins as UTF-16 text and goes on as something else") from None


def _code_page(head: bytes) -> str:
    """Which one matters only for names and the degree sign: digits are the same in all."""
    for page, degree in (("cp850", b"\xf8"), ("mac-roman", b"\xa1")):
        if re.search(rb"(^|[\[(\s;,])" + degree + rb"($|[\])\s;,])", head):
            return page
    if re.search(rb"[\xc0-\xff]{4}", head):  # whole words of such letters are not Latin
        return "cp1251"
    return "cp1250" if re.search(rb"[\x8a\x8e\x9a\x9e\x9c\xb3\xb9]\w|\w[\x8a\x8e\x9a\x9e]", head) else "cp1252"


def lines_from(text: bytes, start: int, most: int) -> list[tuple[int, str]]:
    """Up to `most` lines, each with the place at which it begins."""
    lines: list[tuple[int, str]] = []
    while start < len(text) and len(lines) < most:
        end = text.find(b"\n", start, start + LONGEST_LINE + 1)
        if end < 0 and (end := len(text)) - start > LONGEST_LINE:
            raise RecordError(f"a line is longer than {LONGEST_LINE:,} characters, which is the limit")
        lines.append((start, text[start:end].decode(errors="replace")))
        start = end + 1
    return lines


def line_number(text: bytes, place: int) -> int:
    return text.count(b"\n", 0, place) + 1
