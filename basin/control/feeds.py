"""Every source read by a thread of its own, so that nothing which the control waits for can lose a sample."""

import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial

import numpy as np

from acquisition import Source, SourceError
from acquisition.journal import Journal
from acquisition.recording import Input, Stream
from basin.campaign.channels import Role
from basin.clock import Clock, wait_until

LIVE_RATE_HZ = 100
KEPT_S = 300.0
SILENCE_S = 5.0
SLOW_DISK_S = 10.0  # more, while a block is being written


class Series:
    """One channel so far, in its unit. A fast one is thinned, to no less than `LIVE_RATE_HZ`.

    Roll is held whole, for the criteria; of any other, no less than the last `KEPT_S`, unless a screen asks for more.
    """

    def __init__(self, channel: Input, stream: Stream) -> None:
        self.channel, self._start_s = channel, stream.start_s
        self._every = max(1, int(stream.rate_hz / LIVE_RATE_HZ))
        self.rate_hz = stream.rate_hz / self._every
        self._most = math.ceil(KEPT_S * self.rate_hz) if channel.role != Role.ROLL else sys.maxsize
        self._room = np.empty(1024)
        self._held = 0, self._room[:0]  # how many were let go, and the rest: set at once, for a reader's sake

    def keep_whole(self) -> None:
        self._most = sys.maxsize

    def add(self, first: int, column: np.ndarray) -> None:
        """`first` is the number of the column's first sample. Another thread may be reading."""
        values = column[-first % self._every :: self._every] * self.channel.gain + self.channel.offset
        gone, held = self._held
        if len(held) + len(values) > len(self._room):
            gone, held = gone + max(0, len(held) - self._most), held[-self._most :]
            self._room = np.empty((len(held) + len(values)) * 3 // 2)
            self._room[: len(held)] = held
        self._room[len(held) : len(held) + len(values)] = values
        self._held = gone, self._room[: len(held) + len(values)]

    @property
    def end_s(self) -> float:
        gone, held = self._held
        return self._start_s + (gone + len(held)) / self.rate_hz

    def since(self, start_s: float) -> tuple[np.ndarray, np.ndarray]:
        """Times and values."""
        gone, held = self._held
        first = min(len(held), math.ceil(max(0.0, (start_s - self._start_s) * self.rate_hz - gone - 1e-6)))
        return self._start_s + np.arange(gone + first, gone + len(held)) / self.rate_hz, held[first:]

    def last(self, seconds: float) -> np.ndarray:
        held = self._held[1]
        return held[max(0, len(held) - math.ceil(seconds * self.rate_hz)) :]


class Feeds:
    """Sources on one clock, whose zero is the first one's first sample.

    `series` are those that control uses, by channel name. `all_series` also has those that are only kept.
    """

    def __init__(self, clock: Clock, block_s: float) -> None:
        self.streams: list[Stream] = []
        self.series: dict[str, Series] = {}
        self.all_series: dict[str, Series] = {}
        self.faults: list[BaseException] = []
        self._clock, self._patience_s = clock, SILENCE_S + block_s
        self._sources: list[Source] = []
        self._heard_s: dict[int, float] = {}  # by stream, while its thread lives
        self._arrivals: dict[int, list[tuple[float, int]]] = {}  # the first block's and the last one's
        self._flowing, self._until_s = False, math.inf

    def start(self, name: str, source: Source, inputs: tuple[Input, ...]) -> None:
        """Its own buffer holds what it samples until `flow`."""
        self._sources.append(source)
        source.start()
        if not self.streams:
            self.zero_s = self._clock.now_s()
        start_s = round(self.now_s, 6) if self.streams else 0.0
        self.streams.append(stream := Stream(source=name, rate_hz=source.rate_hz, start_s=start_s, inputs=inputs))
        self.all_series |= {each.name: Series(each, stream) for each in inputs}
        self.series |= {each.name: self.all_series[each.name] for each in inputs if each.role != Role.OTHER}

    @property
    def now_s(self) -> float:
        return self._clock.now_s() - self.zero_s

    def of(self, role: str) -> list[Series]:
        """From the flap outwards."""
        found = [each for each in self.series.values() if each.channel.role == role]
        return sorted(found, key=lambda each: each.channel.position_m or 0)

    def measured_rate_hz(self, number: int) -> float | None:
        """Of a stream, by when its blocks came."""
        if len(arrivals := self._arrivals.get(number, [])) < 2:
            return None
        (first_s, first), (last_s, last) = arrivals
        return (last - first) / (last_s - first_s) if last_s > first_s else None

    def flow(self, journal: Journal | None) -> None:
        self._flowing = True
        for number in range(len(self.streams)):
            self._heard_s[number] = self.now_s
            self._clock.spawn(partial(self._take, number, journal))

    def check(self) -> None:
        if self.faults:
            raise self.faults[0]
        for number, heard_s in list(self._heard_s.items()):
            if self.now_s - heard_s > self._patience_s:
                raise SourceError(f"'{self.streams[number].source}' has sent nothing for too long, or the disk hangs")

    def is_flowing(self, source: str) -> bool:
        """Whether its thread lives, if only to hang."""
        return any(self.streams[number].source == source for number in list(self._heard_s))

    def end(self) -> None:
        """Take in all that has been sampled until now, and stop."""
        if self._flowing:
            self._until_s = self.now_s
            wait_until(
                self._clock, lambda: not self._heard_s, most_s=2 * self._patience_s, step_s=self._patience_s / 50
            )
            self._until_s = -math.inf
        else:
            for source in self._sources:
                self._stop(source)

    def _take(self, number: int, journal: Journal | None) -> None:
        """After a fault nothing more is taken: a block may be lost, and later ones would hide that."""
        source, stream, count = self._sources[number], self.streams[number], 0
        try:
            while stream.start_s + count / stream.rate_hz < self._until_s:
                block = np.asarray(source.read())
                if block.shape[1:] != (len(stream.inputs),) or (block.dtype != np.int16 and block.dtype.kind != "f"):
                    raise SourceError(f"'{stream.source}' gave {block.dtype} {block.shape}, not a column an input")
                for column, each in enumerate(stream.inputs):
                    self.all_series[each.name].add(count, block[:, column])
                if len(block):
                    count += len(block)
                    self._arrivals.setdefault(number, [])[1:] = [(self.now_s, count)]
                    if journal:
                        self._heard_s[number] = self.now_s + SLOW_DISK_S
                        journal.add_samples(number, block)
                    self._heard_s[number] = self.now_s
        except BaseException as error:
            self.faults.append(error)
        finally:
            self._stop(source)
            del self._heard_s[number]

    def _stop(self, source: Source) -> None:
        try:
            source.stop()
        except SourceError:  # its samples are safe, and the next start shows whether it is still there
            pass
        except Exception as error:
            self.faults.append(error)


@contextmanager
def listening(
    sources: Mapping[str, Source], inputs: Mapping[str, tuple[Input, ...]], clock: Clock, block_s: float
) -> Iterator[Feeds]:
    """Without recording."""
    feeds = Feeds(clock, block_s)
    try:
        for name, source in sources.items():
            feeds.start(name, source, inputs[name])
        feeds.flow(None)
        yield feeds
    finally:
        feeds.end()
