"""The figures of a recording that must be read from across the room."""

import math

from nicegui import ui

from basin.console.live import Frame
from basin.console.pages.parts import box
from basin.console.so_far import ROLL_S, SOUND
from basin.tables import shown
from survival import Finding, RollVerdict, Status
from survival.modeltest.methods import HEEL_LIMIT_DEG, ROLL_LIMIT_DEG


class _Tile:
    def __init__(self, title: str) -> None:
        with box("card tile"):
            ui.label(title).classes("faint")
            self._figure, self._below = ui.label().classes("figure"), ui.label()

    def draw(self, figure: str, below: str, tone: str = "") -> None:
        self._figure.text, self._below.text = figure, below
        self._figure.classes(replace=f"figure {tone}")
        self._below.classes(replace=tone)


class Tiles:
    def __init__(self, *, with_roll: bool) -> None:
        with box("tiles"):
            titles = ("Greatest roll", "Mean heel", f"Mean heel above {HEEL_LIMIT_DEG:g}°, full scale")
            self._of_roll = [_Tile(title) for title in titles if with_roll]
            self._full, self._model = _Tile("Test time, full scale"), _Tile("Test time, model scale")
            self._channels = _Tile("Channels")

    def draw(self, frame: Frame) -> None:
        if frame.so_far.roll:
            self._draw_roll(frame.so_far.roll, frame.so_far.heeled_s, is_whole=frame.so_far.roll_is_whole)
        for tile, divisor in ((self._full, 1.0), (self._model, math.sqrt(frame.scale))):
            if frame.window_s:
                start_s, end_s = frame.window_s
                until_s = min(frame.now_s, end_s, frame.sight.stopped_s * math.sqrt(frame.scale))
                tile.draw(
                    _clock(max(0, until_s - start_s) / divisor), f"of {_clock((end_s - start_s) / divisor)} min:s"
                )
            else:
                tile.draw("–", "not recording")
        health = frame.so_far.health
        if faulty := [f"{name} {state}" for name, state in health.items() if state not in SOUND]:
            self._channels.draw(f"{len(faulty)} faulty", ", ".join(faulty), "bad")
        else:
            self._channels.draw(str(len(health)), "no fault seen")

    def _draw_roll(self, roll: RollVerdict, heeled_s: float, *, is_whole: bool) -> None:
        part = f"last {ROLL_S / 60:g} min: " * (not is_whole)
        greatest, mean, timer = self._of_roll
        is_past = (roll.max_roll_deg or 0) > ROLL_LIMIT_DEG
        limit = f"{part}{'PAST the ' * is_past}limit {ROLL_LIMIT_DEG:g}°"
        greatest.draw(shown(roll.max_roll_deg, 1, "deg"), limit, "bad" * is_past)
        mean_deg = float(roll.mean_heel_deg[-1]) if len(roll.mean_heel_deg) else math.nan
        side = "no reading" if math.isnan(mean_deg) else "to starboard" if mean_deg >= 0 else "to port"
        above = f", ABOVE {HEEL_LIMIT_DEG:g}°" * bool(heeled_s)
        mean.draw(shown(abs(mean_deg), 1, "deg"), side + above, "doubt" * bool(heeled_s))
        finding = _time_above(roll)
        failed = bool(finding and finding.status is Status.NOT_MET)
        below = (
            f"{part}longest {shown(finding.found, 0, 's')}, {'NOT ' * failed}{finding.required}"
            if finding
            else "unbroken"
        )
        timer.draw(shown(heeled_s, 0, "s"), below, "bad" if failed else "doubt" * bool(heeled_s))


def _time_above(roll: RollVerdict) -> Finding | None:
    """Only method 2005 sets a time."""
    return next((each for each in roll.findings if each.subject.startswith("Time with mean heel above")), None)


def _clock(seconds: float) -> str:
    minutes, seconds = divmod(int(seconds + 1e-6), 60)
    return f"{minutes}:{seconds:02d}"
