"""The signals as they come, made ready once for all browsers. It only looks: nothing here can reach the run."""

import logging
import math
import threading
import time
from dataclasses import dataclass

from acquisition import Channel
from basin.campaign.channels import Role
from basin.campaign.folder import Campaign
from basin.console.pictures import Picture, pictures_of
from basin.console.so_far import SoFar, roll_since_s, so_far
from basin.console.station import Station
from basin.console.traces import Trace, in_order, trace_of, with_mean_heel
from basin.control.drives import STILL_S
from basin.control.feeds import Series
from basin.control.inputs import to_calibrate
from basin.control.sight import Sight

FRAME_S, PICTURE_S, JUDGING_S = 0.1, 0.3, 1.0
STRIP_S = 120.0  # at full scale
MAIN_BINS, STRIP_BINS = 700, 100


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame:
    """`main` is roll with its mean heel, or the near probe if there is no model.

    Times are at full scale. `window_s` is the test proper, and is only foreseen until the flap has started.
    """

    sight: Sight
    scale: float
    is_flowing: bool
    now_s: float
    window_s: tuple[float, float] | None
    main: Trace
    is_roll: bool
    strips: list[Trace]
    so_far: SoFar
    pictures: dict[str, Picture]


class Live:
    """`frame` is the last that was made. It stays, no longer flowing, until there are new signals."""

    def __init__(self, station: Station) -> None:
        self._station, self._closed = station, threading.Event()
        self.frame: Frame | None = None
        self._watched: tuple[Campaign, Sight] | None = None
        self._judged_s = self._pictured_s = -math.inf
        threading.Thread(target=self._watch, daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def _watch(self) -> None:
        due_s, told = time.monotonic(), False
        while not self._closed.wait(max(FRAME_S / 4, (due_s := due_s + FRAME_S) - time.monotonic())):
            due_s = max(due_s, time.monotonic() - FRAME_S)
            try:
                self._look()
            except Exception:  # better no signals than old ones that seem new
                self.frame = None
                if not told:
                    logging.getLogger(__name__).exception("The signals cannot be shown")
                told = True

    def _look(self) -> None:
        if (job := self._station.job) and job.campaign and (sight := job.desk.sight).feeds:
            self._watched = job.campaign, sight
        if self._watched and (frame := self._frame(*self._watched)):
            self.frame = frame

    def _frame(self, campaign: Campaign, sight: Sight) -> Frame | None:
        feeds, take, scale, now_s = sight.feeds, sight.take, campaign.scale, time.monotonic()
        assert feeds is not None
        is_flowing = any(feeds.is_flowing(stream.source) for stream in feeds.streams)
        last = self.frame if self.frame and self.frame.sight.feeds is feeds else None
        if last and not (last.is_flowing or is_flowing):
            return None
        near = feeds.of(Role.WAVE)[0]
        roll = next(iter(feeds.of(Role.ROLL)), None) if take and take.case else None
        window_s = None
        if take and sight.is_recorded:
            start_s = sight.start_s if sight.start_s < math.inf else STILL_S
            window_s = start_s + take.drive.window_start_s, start_s + take.drive.window_end_s + sight.extension_s
        if last and is_flowing and now_s - self._judged_s < JUDGING_S:
            judged = last.so_far
        else:
            judged, self._judged_s = so_far(campaign, sight, roll, window_s, is_flowing=is_flowing), now_s
        if last and is_flowing and now_s - self._pictured_s < PICTURE_S:
            pictures = last.pictures
        else:
            pictures, self._pictured_s = pictures_of(sight) if is_flowing and window_s else {}, now_s

        # While the probes are being calibrated, they are read in volts.
        in_volts = set() if take else {each.name for each in to_calibrate(campaign.facility)}
        root, end_s = math.sqrt(scale), max(each.end_s for each in feeds.series.values())

        def trace(series: Series, since_s: float, bins: int) -> Trace:
            (time_s, values), about = series.since(since_s), series.channel
            channel = Channel(about.name, "V" if about.name in in_volts else about.unit, values, time_s)
            return trace_of(channel, about.role, scale=scale, bins=bins)

        main = trace(roll or near, roll_since_s(roll or near, scale), MAIN_BINS)
        names = in_order({name: each.channel.role for name, each in feeds.all_series.items()}, near.channel.name)
        return Frame(
            sight=sight,
            scale=scale,
            is_flowing=is_flowing,
            now_s=end_s * root,
            window_s=window_s and (window_s[0] * root, window_s[1] * root),
            main=with_mean_heel(main, judged.roll) if roll else main,
            is_roll=roll is not None,
            strips=[trace(feeds.all_series[name], end_s - STRIP_S / root, STRIP_BINS) for name in names],
            so_far=judged,
            pictures=pictures,
        )
