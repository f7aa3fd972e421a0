"""The part of SCPI that the emulated instruments share, and the loopback server that speaks it."""

import io
import math
import re
import socketserver
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

MOST_BYTES = 40_000_000
Handler = Callable[[str], str | bytes | None]


class ScpiError(Exception):
    def __init__(self, code: int, text: str) -> None:
        super().__init__(f'{code:+d},"{text}"')


def out_of_range() -> ScpiError:
    return ScpiError(-222, "Data out of range")


def conflict(why: str) -> ScpiError:
    return ScpiError(-221, f"Settings conflict; {why}")


def number(text: str, least: float = -math.inf, most: float = math.inf) -> float:
    try:
        value = float(text)
    except ValueError:
        raise ScpiError(-104, "Data type error") from None
    if not least <= value <= most:
        raise out_of_range()
    return value


def choice(text: str, *words: str) -> str:
    """The short form of the word meant, each being written as in a manual: "NORMal"."""
    for word in words:
        short = re.sub("[a-z]", "", word)
        if text.strip().upper() in (short, word.upper()):
            return short
    raise ScpiError(-224, "Illegal parameter value")


def switch(text: str) -> bool:
    return choice(text, "ON", "OFF", "1", "0") in ("ON", "1")


def shown(value: object) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return f"{min(value, 9.9e37):+.13E}" if isinstance(value, float) else str(value)


def _pattern(header: str) -> re.Pattern[str]:
    """From a manual's notation, in which lower case and square brackets may be left out."""
    text = header.replace("*", r"\*").replace("?", r"\?").replace("[", "(?:").replace("]", ")?")
    return re.compile(":?" + re.sub("[a-z]+", r"(?:\g<0>)?", text), re.IGNORECASE)


class Emulator:
    """`received` keeps the latest commands, without their blocks."""

    def __init__(self, identity: str, lock: AbstractContextManager[object]) -> None:
        self.received: deque[str] = deque(maxlen=5000)
        self.block = b""
        self._lock = lock
        self._errors: deque[str] = deque()
        self._handlers: list[tuple[re.Pattern[str], Handler]] = []
        self.on("*IDN?", lambda _: identity)
        self.on("*CLS", lambda _: self._errors.clear())
        self.on("SYSTem:ERRor?", lambda _: self._errors.popleft() if self._errors else '+0,"No error"')

    def on(self, header: str, handler: Handler) -> None:
        self._handlers.append((_pattern(header), handler))

    def execute(self, line: str, block: bytes = b"") -> bytes:
        """One message in, and its answer out; there is none to a command or to a query that fails."""
        answers = []
        with self._lock:
            self.block = block
            for command in filter(None, map(str.strip, line.split(";"))):
                self.received.append(command)
                header, _, argument = command.partition(" ")
                handler = next((h for pattern, h in self._handlers if pattern.fullmatch(header)), None)
                try:
                    if handler is None:
                        raise ScpiError(-113, "Undefined header")
                    answer = handler(argument.strip())
                except ScpiError as error:
                    if len(self._errors) < 20:
                        self._errors.append(str(error))
                    continue
                if answer is not None:
                    answers.append(answer.encode() if isinstance(answer, str) else answer)
        return b";".join(answers) + b"\n" if answers else b""


def _messages(stream: io.BufferedIOBase) -> Iterator[tuple[str, bytes]]:
    """Each line, with the block that ends it; a block may itself hold line feeds."""
    while (line := stream.readline(MOST_BYTES)).endswith(b"\n"):
        block = b""
        if match := re.match(rb"([^#]*)#([1-9])(\d+)", line):
            start = match.start(3) + int(match[2])
            length = min(int(match[3][: int(match[2])]), MOST_BYTES)
            block = (line[start:] + stream.read(max(0, start + length + 1 - len(line))))[:length]
            line = match[1]
        yield line.decode("ascii", "replace"), block


@contextmanager
def served(emulator: Emulator) -> Iterator[str]:
    """The VISA address of the emulator, on a free port of the loopback interface."""

    class Connection(socketserver.StreamRequestHandler):
        disable_nagle_algorithm = True

        def handle(self) -> None:
            with suppress(ConnectionError):
                for line, block in _messages(self.rfile):
                    if answer := emulator.execute(line, block):
                        self.wfile.write(answer)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Connection) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"TCPIP::127.0.0.1::{server.server_address[1]}::SOCKET"
        finally:
            server.shutdown()
