"""What tank control has said, kept for every browser and passed on to the terminal."""

import logging
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime

from basin.control.people import Display

MOST_MESSAGES = 200


@dataclass(frozen=True, eq=False)
class Message:
    utc: datetime
    text: str

    @property
    def is_warning(self) -> bool:
        return self.text.startswith("Warning")


class _Passing(logging.Handler):
    def __init__(self, say: Callable[[str], object]) -> None:
        super().__init__(logging.WARNING)
        self._say = say

    def emit(self, record: logging.LogRecord) -> None:
        self._say(self.format(record))


class Board:
    """A `Display` that never waits: neither for a browser, nor for a terminal that someone has paused.

    An `order` stands until an operator says that it has been carried out. `doing` is a label and the share done.
    """

    def __init__(self, terminal: Display) -> None:
        self._terminal, self._aside = terminal, ThreadPoolExecutor(1)
        self._messages: deque[Message] = deque(maxlen=MOST_MESSAGES)
        self.order: Message | None = None
        self.doing: tuple[str, float] | None = None

    @property
    def messages(self) -> tuple[Message, ...]:
        return tuple(self._messages.copy())

    def say(self, text: str) -> None:
        self._messages.append(Message(datetime.now(UTC), text))
        self._aside.submit(self._terminal.say, text)

    def alarm(self, text: str) -> None:
        self.order = order = Message(datetime.now(UTC), text)
        self._messages.append(order)
        self._aside.submit(self._terminal.alarm, text)

    @contextmanager
    def progress(self, label: str, total: float) -> Iterator[Callable[[float], None]]:
        def done(amount: float) -> None:
            self.doing = label, min(1.0, amount / total) if total > 0 else 0.0

        done(0.0)
        try:
            yield done
        finally:
            self.doing = None

    @contextmanager
    def taking_logs(self) -> Iterator[None]:
        """The web server logs from the thread that also takes Stop, which must not wait for the terminal either."""
        handler = _Passing(lambda text: self._aside.submit(self._terminal.say, text))
        logging.root.addHandler(handler)
        try:
            yield
        finally:
            logging.root.removeHandler(handler)

    def close(self) -> None:
        """Once the terminal has all of it."""
        self._aside.shutdown()
